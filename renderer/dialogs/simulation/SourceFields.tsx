import { Dices } from "lucide-react";
import { useState } from "react";
import { intensityUnit } from "../../../core/presentation/units";
import { referenceChoices } from "../../operations/references";
import { withValue } from "../../operations/schema";
import { parameterOf, type StepForm } from "../../operations/use-step-form";
import { hasRole, isStep, useItems, useProject } from "../../state/project";
import { IconButton } from "../../ui/Button";
import { Field } from "../../ui/Field";
import { NumberInput, Select, type Choice } from "../../ui/inputs";
import { depositsOf, isModel, sourceOf, withSource } from "./settings";

const CONSTANT = 0;

/** What to simulate from, and how many patterns. */
export function SourceFields({ form }: { form: StepForm }) {
  const { params, setParams } = form;
  const [items, frame] = [useItems(), useProject()?.frame];
  const source = sourceOf(params);
  const [constant, setConstant] = useState(typeof source === "number");
  const errorOf = (...keys: string[]) => form.problems.find((one) => keys.includes(parameterOf(one) ?? ""))?.message;

  const models = items.filter((item) => hasRole(item, "model"));
  const surfaces = items.filter((item) => item.info?.scale?.type === "number" && !models.includes(item));
  const maps = [...surfaces.filter(isStep).reverse(), ...surfaces.filter((item) => !isStep(item))];
  const choices: Choice<string | number>[] = [
    ...referenceChoices({ accepts: ["model"] }, models.toReversed()),
    ...referenceChoices({ accepts: ["surface"] }, maps).slice(0, maps.length),
    { value: CONSTANT, label: "A constant intensity" },
  ];
  const change = (next: string | number | undefined) => {
    const changed = withValue(withSource(params, next), "compare", undefined);
    setParams(isModel(next) ? changed : withValue(changed, "compare", depositsOf(changed)));
  };
  const choose = (choice: string | number) => {
    setConstant(choice === CONSTANT);
    change(choice === CONSTANT ? undefined : choice);
  };
  const setCount = (nsim: number | undefined) =>
    setParams({
      ...withValue(params, "nsim", nsim),
      realisation: Math.min(Number(params.realisation ?? 1), nsim ?? 1),
    });

  return (
    <>
      <div className="simulation-source">
        <Field label="Simulate from" error={constant ? undefined : errorOf("intensity", "model")}>
          {(control) => (
            <Select
              {...control}
              value={constant ? CONSTANT : (source ?? "Choose…")}
              choices={choices}
              onChange={choose}
            />
          )}
        </Field>
        <Field label="Patterns" error={errorOf("nsim")}>
          {(control) => (
            <NumberInput
              {...control}
              min={1}
              placeholder="1"
              value={params.nsim as number | undefined}
              onChange={setCount}
            />
          )}
        </Field>
        <IconButton
          icon={Dices}
          label="Draw new patterns"
          onClick={() => form.setParam("seed", Number(params.seed ?? 1) + 1)}
        />
      </div>
      {constant && (
        <Field label="Intensity" unit={frame && `points ${intensityUnit(frame)}`} error={errorOf("intensity")}>
          {(control) => <NumberInput {...control} min={0} value={source as number | undefined} onChange={change} />}
        </Field>
      )}
    </>
  );
}
