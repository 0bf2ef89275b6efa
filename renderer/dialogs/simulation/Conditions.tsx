import { useState } from "react";
import { withValue } from "../../operations/schema";
import { parameterOf } from "../../operations/use-step-form";
import { Field } from "../../ui/Field";
import { NumberInput, Select } from "../../ui/inputs";
import { RegionField } from "./RegionField";
import { depositsOf, simulatedOf, type PaneProps } from "./settings";

type Keeping = "none" | "all" | "region";

const COUNTS = [
  { value: false, label: "Random" },
  { value: true, label: "Fixed" },
];

/** Whether the count is fixed, and which real points every pattern keeps. */
export function Conditions({ form, preview }: PaneProps) {
  const { params } = form;
  const [fixed, setFixed] = useState(params.n !== undefined);
  const [keeping, setKeeping] = useState<Keeping>(params.keepIn ? "region" : params.keep ? "all" : "none");
  const deposits = typeof params.keep === "string" ? params.keep : depositsOf(params);
  const errorOf = (key: string) => form.problems.find((one) => parameterOf(one) === key)?.message;

  const fix = (on: boolean) => {
    const { observed = NaN, expected = 100 } = simulatedOf(preview.latest) ?? {};
    setFixed(on);
    form.setParam("n", on ? (keeping === "none" && observed) || Math.round(expected) : undefined);
  };
  // Until the explored ground is chosen, nothing is kept.
  const keep = (how: Keeping, keepIn?: unknown) => {
    setKeeping(how);
    form.setParams(
      withValue(withValue(params, "keepIn", keepIn), "keep", how === "all" || keepIn ? deposits : undefined),
    );
  };
  const keepings = [
    { value: "none", label: "None" },
    { value: "all", label: `All of ${deposits ?? "the deposits"}`, disabled: !deposits },
    { value: "region", label: "Those in explored ground", disabled: !deposits },
  ] as const;

  return (
    <>
      <div className="simulation-conditions">
        <Field label="Known points to keep" error={errorOf("keep")}>
          {(control) => (
            <Select<Keeping> {...control} value={keeping} choices={keepings} onChange={(how) => keep(how)} />
          )}
        </Field>
        <Field label="Count">
          {(control) => <Select {...control} value={fixed} choices={COUNTS} onChange={fix} />}
        </Field>
        {fixed && (
          <Field label="Points">
            {(control) => (
              <NumberInput
                {...control}
                min={0}
                value={params.n as number | undefined}
                onChange={(n) => form.setParam("n", n)}
              />
            )}
          </Field>
        )}
      </div>
      {errorOf("n") && (
        <div className="field-error" role="alert">
          {errorOf("n")}
        </div>
      )}
      {keeping === "region" && (
        <RegionField
          label="Explored ground"
          stem="explored"
          colour="#7a7f87"
          value={params.keepIn}
          error={errorOf("keepIn")}
          onChange={(region) => keep("region", region)}
        />
      )}
    </>
  );
}
