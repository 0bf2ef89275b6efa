import type { ComponentType } from "react";
import { shapeOf, titleOf, type Shape } from "../../core/api/parameter-schema";
import type { ParameterSchema } from "../../core/api/operation-info";
import type { Problem } from "../../core/errors";
import { unitText, useItems } from "../state/project";
import { Field, type ControlProps } from "../ui/Field";
import { Checkbox } from "../ui/inputs";
import { ListControl, ObjectControl, RecordControl, TupleControl, UnionControl } from "./compound-controls";
import type { Params } from "./schema";
import {
  ChecklistControl,
  ChoiceControl,
  CodeControl,
  JsonControl,
  NumberControl,
  NumbersControl,
  PartControl,
  PathControl,
  TextControl,
} from "./simple-controls";

export interface ValueControlProps {
  readonly schema: ParameterSchema;
  /** Names the parts of a compound value for a screen reader. */
  readonly title: string;
  readonly required: boolean;
  /** Undefined where the user has given nothing. */
  readonly value: unknown;
  readonly onChange: (value: unknown) => void;
  /** All of the operation's, for a parameter that depends on another. */
  readonly params: Params;
  readonly problem?: Problem;
  readonly control: ControlProps;
}

export function ValueControl(props: ValueControlProps) {
  const controls: Record<Shape, ComponentType<ValueControlProps>> = {
    union: UnionControl,
    choice: ChoiceControl,
    reference: ChoiceControl,
    field: ChoiceControl,
    boolean: ChoiceControl,
    code: CodeControl,
    path: PathControl,
    text: TextControl,
    number: NumberControl,
    tuple: TupleControl,
    numbers: NumbersControl,
    checklist: ChecklistControl,
    list: ListControl,
    object: ObjectControl,
    record: RecordControl,
    json: JsonControl,
  };
  const Control = controls[shapeOf(props.schema)];
  return <Control {...props} />;
}

/** One parameter with its label, unit, help and error. */
export function ParameterField({ name, ...props }: Omit<ValueControlProps, "title" | "control"> & { name: string }) {
  const { schema, required, value, onChange, params, problem } = props;
  const title = titleOf(name, schema);
  const known = useItems().find((item) => item.name === params.model)?.info?.parts;
  const parts = schema.part && known && (known[schema.part] ?? []);
  if (parts?.length === 0 && !required && value === undefined && !problem) return null;
  if (shapeOf(schema) === "boolean" && schema.default !== undefined) {
    return (
      <div className="field">
        <Checkbox label={title} value={Boolean(value ?? schema.default)} onChange={onChange} />
        <div className={problem ? "field-error" : "field-help"}>{problem?.message ?? schema.description}</div>
      </div>
    );
  }
  return (
    <Field
      label={title}
      unit={unitText(schema.unit)}
      help={schema.description}
      error={problem?.message}
      optional={!required && schema.default === undefined}
    >
      {(control) =>
        parts ? (
          <PartControl {...props} parts={parts} title={title} control={control} />
        ) : (
          <ValueControl {...props} title={title} control={control} />
        )
      }
    </Field>
  );
}
