import { Plus, SquareDashed, X } from "lucide-react";
import { useState, type ReactNode } from "react";
import { alternativesOf, isBox, isRequired, itemSchema } from "../../core/api/parameter-schema";
import { askForBox } from "../map/requests";
import { useSession } from "../state/project";
import { Button, IconButton } from "../ui/Button";
import { Select, TextInput } from "../ui/inputs";
import { ParameterField, ValueControl, type ValueControlProps } from "./ParameterField";
import { alternativeLabel, fits, isRecord, withValue } from "./schema";

const listIn = ({ value, schema }: ValueControlProps): unknown[] => {
  const given = value ?? schema.default;
  return Array.isArray(given) ? given : [];
};

/** A part of a compound value, which has no label of its own. */
function Part(props: ValueControlProps) {
  return <ValueControl {...props} required control={{ "aria-label": props.title }} />;
}

export function UnionControl(props: ValueControlProps) {
  const { schema, title, value, onChange } = props;
  const alternatives = alternativesOf(schema);
  const fitting = (given: unknown) => alternatives.findIndex((alternative) => fits(alternative, given));
  const [picked, setPicked] = useState(() => Math.max(0, fitting(value ?? schema.default)));
  // What is half typed may fit another form, or none: only a value set from outside changes the form.
  const [typed, setTyped] = useState(value);
  const index = value === typed || value === undefined || fitting(value) < 0 ? picked : fitting(value);
  const alternative = alternatives[index];
  const change = (next: unknown, form = index) => {
    setPicked(form);
    setTyped(next);
    onChange(next);
  };
  const shown = { ...alternative, default: fits(alternative, schema.default) ? schema.default : undefined };
  const required = props.required || schema.default !== undefined;
  const control = (
    <ValueControl key={index} {...props} schema={shown} required={required} onChange={(v) => change(v)} />
  );
  if (alternatives.length < 2) return control;

  const pick = (form: number) => {
    const tags = Object.entries(alternatives[form].properties ?? {}).filter(([, part]) => part.const !== undefined);
    change(tags.length > 0 ? Object.fromEntries(tags.map(([key, part]) => [key, part.const])) : undefined, form);
  };
  const choices = alternatives.map((one, form) => ({ value: form, label: alternativeLabel(one) }));
  return (
    <div className={choices.some(({ label }) => label.length > 16) ? "union stacked" : "union"}>
      <Select aria-label={`${title}: given as`} value={index} choices={choices} onChange={pick} />
      <div className="stack tight">{control}</div>
    </div>
  );
}

const BOX_PARTS = ["x min", "y min", "x max", "y max"];

export function TupleControl(props: ValueControlProps) {
  const { schema, title, onChange, control } = props;
  const parts = schema.prefixItems ?? [];
  const values = listIn(props);
  // Where boxes are typed in degrees, one drawn in map coordinates would be misread.
  const canDraw = useSession((session) => !session.project?.frame.typedCrs) && isBox(schema);
  const change = (index: number, value: unknown) => {
    const next = parts.map((_, i) => (i === index ? value : values[i]) ?? null);
    onChange(next.every((part) => part === null) ? undefined : next);
  };
  const draw = async () => {
    const box = await askForBox(`Drag a box for “${title}”.`);
    if (box) onChange(box);
  };
  return (
    <div className={isBox(schema) ? "tuple box" : "tuple"} role="group" aria-label={title} {...control}>
      {parts.map((part, index) => {
        const name = part.title ?? (isBox(schema) ? BOX_PARTS[index] : undefined);
        return (
          <div key={index}>
            {name && <span className="faint">{name}</span>}
            <Part
              {...props}
              schema={part}
              title={`${title}: ${name ?? index + 1}`}
              value={values[index] ?? undefined}
              onChange={(value) => change(index, value)}
            />
          </div>
        );
      })}
      {canDraw && (
        <Button icon={SquareDashed} onClick={draw}>
          Draw on the map
        </Button>
      )}
    </div>
  );
}

interface RowsProps<Row> {
  readonly of: ValueControlProps;
  readonly rows: readonly Row[];
  readonly blank: Row;
  readonly onChange: (rows: Row[]) => void;
  readonly children: (row: Row, change: (row: Row) => void, title: string) => ReactNode;
}

function Rows<Row>({ of: { title, control }, rows, blank, onChange, children }: RowsProps<Row>) {
  return (
    <div className="stack tight rows" role="group" aria-label={title} {...control}>
      {rows.map((row, index) => (
        <div key={`${index} of ${rows.length}`} className="row">
          {children(row, (next) => onChange(rows.with(index, next)), `${title} ${index + 1}`)}
          <IconButton
            icon={X}
            label={`Remove ${title} ${index + 1}`}
            onClick={() => onChange(rows.toSpliced(index, 1))}
          />
        </div>
      ))}
      <Button icon={Plus} aria-label={`Add to ${title}`} onClick={() => onChange([...rows, blank])}>
        Add
      </Button>
    </div>
  );
}

export function ListControl(props: ValueControlProps) {
  const schema = itemSchema(props.schema);
  const change = (rows: unknown[]) => props.onChange(rows.length > 0 ? rows : undefined);
  return (
    <Rows<unknown> of={props} rows={listIn(props)} blank={null} onChange={change}>
      {(row, changeRow, title) => (
        <Part
          {...props}
          {...{ schema, title }}
          value={row ?? undefined}
          onChange={(value) => changeRow(value ?? null)}
        />
      )}
    </Rows>
  );
}

export function RecordControl(props: ValueControlProps) {
  const { additionalProperties: inner } = props.schema;
  const schema = itemSchema({ ...props.schema, items: typeof inner === "object" ? inner : {} });
  // Rows are kept here, as an object cannot hold two of one name while they are being typed.
  const [rows, setRows] = useState(() => Object.entries(isRecord(props.value) ? props.value : {}));
  const change = (next: [string, unknown][]) => {
    setRows(next);
    const filled = next.filter(([key, value]) => key !== "" || value !== null);
    props.onChange(filled.length > 0 ? Object.fromEntries(filled) : undefined);
  };
  return (
    <Rows<[string, unknown]> of={props} rows={rows} blank={["", null]} onChange={change}>
      {([key, value], changeRow, title) => (
        <>
          <TextInput
            aria-label={`${title}: name`}
            placeholder="Name"
            value={key}
            onChange={(k) => changeRow([k, value])}
          />
          <Part
            {...props}
            schema={schema}
            title={`${title}: value`}
            value={value ?? undefined}
            onChange={(next) => changeRow([key, next ?? null])}
          />
        </>
      )}
    </Rows>
  );
}

export function ObjectControl({ schema, title, value, onChange, params, control }: ValueControlProps) {
  const given = value ?? schema.default;
  const values = isRecord(given) ? given : {};
  const properties = Object.entries(schema.properties ?? {});
  const tags = properties.filter(([, part]) => part.const !== undefined);
  const change = (key: string, entry: unknown) => {
    const next = withValue(values, key, entry);
    const fixed = Object.fromEntries(tags.map(([name, part]) => [name, part.const]));
    onChange(Object.keys(next).length > 0 ? { ...fixed, ...next } : undefined);
  };
  return (
    <div className="stack nested" role="group" aria-label={title} {...control}>
      {properties
        .filter((property) => !tags.includes(property))
        .map(([key, part]) => (
          <ParameterField
            key={key}
            name={key}
            schema={part}
            required={isRequired(schema, key)}
            value={values[key]}
            onChange={(entry) => change(key, entry)}
            params={{ ...params, ...values }}
          />
        ))}
    </div>
  );
}
