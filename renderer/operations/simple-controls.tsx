import { FolderOpen } from "lucide-react";
import { constantsOf, itemSchema, shapeOf } from "../../core/api/parameter-schema";
import type { ParameterSchema } from "../../core/api/operation-info";
import { baseName } from "../../core/formats/file-names";
import { fileExists, suggestedPath } from "../files/paths";
import { pickSavePath } from "../files/pick";
import { useItems, type Item } from "../state/project";
import { useAsync } from "../state/use-async";
import { Button } from "../ui/Button";
import { Checkbox, ParsedInput, Select, TextInput, type Choice } from "../ui/inputs";
import { Notice } from "../ui/Notice";
import { parseNumber, parseNumbers } from "../ui/typed-numbers";
import { choiceLabel } from "./choice-labels";
import { ExpressionEditor } from "./ExpressionEditor";
import type { ValueControlProps } from "./ParameterField";
import { referenceChoices } from "./references";
import type { Params } from "./schema";

const asText = (value: unknown): string => (Array.isArray(value) ? value.join(", ") : String(value ?? ""));

function choicesOf(schema: ParameterSchema, items: readonly Item[], params: Params): Choice<unknown>[] {
  const shape = shapeOf(schema);
  if (shape === "reference") return referenceChoices(schema, items);
  const owner = items.find((item) => item.name === params[schema.fieldOf ?? ""]);
  const scale = owner?.info?.scale;
  const parts = scale?.type === "category" ? scale.categories : owner?.info?.fields.map(({ name }) => name);
  if (shape === "field") return (parts ?? []).map((value) => ({ value, label: value }));
  return (constantsOf(schema) ?? [true, false]).map((value) => ({ value, label: choiceLabel(value) }));
}

function nothingToChoose({ accepts, families }: ParameterSchema): string {
  if (!accepts) return "There is nothing to choose from.";
  if (families) return `Fit a ${families.map(choiceLabel).join(" or ")} model first.`;
  return accepts.includes("model") ? "Fit a model first." : `The project has no ${accepts.join(" or ")} yet.`;
}

export function ChoiceControl({ schema, required, value, onChange, params, control }: ValueControlProps) {
  const choices = choicesOf(schema, useItems(), params);
  const unset =
    required || schema.default !== undefined
      ? []
      : [{ value: undefined, label: schema.accepts || schema.fieldOf ? "None" : "Default" }];
  return (
    <>
      <Select {...control} value={value ?? schema.default} choices={[...unset, ...choices]} onChange={onChange} />
      {required && choices.length === 0 && <div className="field-help">{nothingToChoose(schema)}</div>}
    </>
  );
}

/** Offers the names of a model's coefficients, covariates or the like. */
export function PartControl({
  parts,
  required,
  value,
  onChange,
  control,
}: ValueControlProps & { parts: readonly string[] }) {
  const unset = required ? [] : [{ value: undefined, label: "Default" }];
  const choices: Choice<unknown>[] = [...unset, ...parts.map((part) => ({ value: part, label: part }))];
  return (
    <>
      <Select {...control} value={value === undefined ? value : String(value)} choices={choices} onChange={onChange} />
      {parts.length === 0 && <div className="field-help">This model has none.</div>}
    </>
  );
}

/** The values stay in the order in which they were ticked. */
export function ChecklistControl({ schema, title, value, onChange, params, control }: ValueControlProps) {
  const given = value ?? schema.default;
  const chosen: unknown[] = Array.isArray(given) ? given : [];
  const known = choicesOf(itemSchema(schema), useItems(), params);
  const strays = chosen.filter((one) => !known.some((choice) => choice.value === one));
  const choices: Choice<unknown>[] = [...known, ...strays.map((one) => ({ value: one, label: String(one) }))];
  const toggle = (one: unknown, on: boolean) => {
    const next = on ? [...chosen, one] : chosen.filter((other) => other !== one);
    onChange(next.length > 0 || schema.default !== undefined ? next : undefined);
  };
  return (
    <div className="checklist" role="group" aria-label={title} {...control}>
      {choices.map(({ value: one, label, disabled }, index) => (
        <Checkbox
          key={index}
          label={label}
          disabled={disabled && !chosen.includes(one)}
          value={chosen.includes(one)}
          onChange={(on) => toggle(one, on)}
        />
      ))}
      {choices.length === 0 && <span className="faint">{nothingToChoose(itemSchema(schema))}</span>}
    </div>
  );
}

export function TextControl({ schema, value, onChange, control }: ValueControlProps) {
  const change = (text: string) => onChange(text || undefined);
  return <TextInput {...control} value={asText(value)} placeholder={asText(schema.default)} onChange={change} />;
}

export function CodeControl({ schema, value, onChange, params, problem, control }: ValueControlProps) {
  const owner = useItems().find((item) => item.name === params[schema.fieldOf ?? ""]);
  const fields = owner?.info?.fields.map(({ name, type }) => ({ name, detail: `${type} field` }));
  return (
    <ExpressionEditor
      {...control}
      language={schema.language}
      names={fields}
      value={asText(value)}
      placeholder={asText(schema.default) || undefined}
      place={problem?.place}
      onChange={(text) => onChange(text || undefined)}
    />
  );
}

export function PathControl(props: ValueControlProps) {
  const { schema, title, value, onChange } = props;
  const extensions = schema.saveAs ?? [];
  const browse = async () => {
    const filters = extensions.map((extension) => ({ name: extension.toUpperCase(), extensions: [extension] }));
    const path = await pickSavePath(title, filters, asText(value) || suggestedPath("output", extensions[0]));
    if (path) onChange(path);
  };
  const path = asText(value);
  const taken = useAsync(path || null, () => fileExists(path), 200).value;
  return (
    <>
      <div className="row">
        <TextControl {...props} />
        <Button icon={FolderOpen} onClick={browse}>
          Browse…
        </Button>
      </div>
      {taken && <Notice level="warning">{baseName(path)} is there already, and will be replaced.</Notice>}
    </>
  );
}

type TypedProps = ValueControlProps & { parse: (text: string) => unknown; format?: typeof asText; hint?: string };

function Typed({ schema, value, onChange, control, parse, format = asText, hint }: TypedProps) {
  const placeholder = format(schema.default) || hint;
  return <ParsedInput {...control} {...{ value, onChange, format, parse, placeholder }} />;
}

export function NumberControl(props: ValueControlProps) {
  return <Typed {...props} parse={parseNumber} />;
}

export function NumbersControl(props: ValueControlProps) {
  return <Typed {...props} parse={parseNumbers} hint="Numbers with commas between, such as 1, 2.5, 10" />;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text || undefined;
  }
}

export function JsonControl(props: ValueControlProps) {
  return <Typed {...props} parse={parseJson} format={(value) => JSON.stringify(value) ?? ""} />;
}
