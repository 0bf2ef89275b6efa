import { useState } from "react";
import { isRequired } from "../../core/api/parameter-schema";
import type { ParameterSchema } from "../../core/api/operation-info";
import { ParameterField } from "./ParameterField";
import { parameterOf, type StepForm } from "./use-step-form";

interface ParameterFormProps {
  readonly form: Pick<StepForm, "operation" | "params" | "setParam" | "problems">;
  /** Just these parameters, in this order, with none folded away. */
  readonly only?: readonly string[];
  readonly except?: readonly string[];
}

/** A field for each parameter of an operation. The advanced ones are folded away until one is set or at fault. */
export function ParameterForm({ form, only, except = [] }: ParameterFormProps) {
  const { operation, params, problems } = form;
  const properties: Record<string, ParameterSchema> = operation.params.properties ?? {};
  const problemOf = (key: string) => problems.find((problem) => parameterOf(problem) === key);
  // A value that no longer applies stays in sight, so that it can be cleared.
  const matters = (key: string) =>
    key in params ||
    problemOf(key) ||
    Object.entries(properties[key].when ?? {}).every(([other, values]) =>
      values.includes(String(params[other] ?? properties[other].default)),
    );
  const keys = (only ?? Object.keys(properties)).filter(
    (key) => key in properties && !except.includes(key) && matters(key),
  );
  const advanced = only ? [] : keys.filter((key) => properties[key].advanced);
  const [unfolded, setUnfolded] = useState(() => advanced.some((key) => key in params));

  const field = (key: string) => (
    <ParameterField
      key={key}
      name={key}
      schema={properties[key]}
      required={isRequired(operation.params, key)}
      value={params[key]}
      onChange={(value) => form.setParam(key, value)}
      params={params}
      problem={problemOf(key)}
    />
  );

  return (
    <>
      {keys.filter((key) => !advanced.includes(key)).map(field)}
      {advanced.length > 0 && (
        <details open={unfolded || advanced.some(problemOf)} onToggle={(e) => setUnfolded(e.currentTarget.open)}>
          <summary>Advanced</summary>
          <div className="stack">{advanced.map(field)}</div>
        </details>
      )}
    </>
  );
}
