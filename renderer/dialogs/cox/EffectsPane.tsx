import { Plus } from "lucide-react";
import { numericalChoices } from "../../operations/references";
import type { StepForm } from "../../operations/use-step-form";
import { unitText, useItems } from "../../state/project";
import { Button } from "../../ui/Button";
import { Field } from "../../ui/Field";
import { Checkbox, NumberInput, ParsedInput, Select } from "../../ui/inputs";
import { openMenu } from "../../ui/Menu";
import { parseNumber } from "../../ui/typed-numbers";
import { Card } from "./Card";
import { EFFECT_KINDS, changed, effectsOf, namesIn, unusedName, withEffectRenamed } from "./parts";
import type { Effect, EffectType, Plan } from "./parts";
import { PriorField, rangeChoices, sdChoices } from "./PriorField";

/** Anything but two numbers is passed on as it is, for validation to refuse. */
const parseLimits = (text: string) =>
  text.trim() === ""
    ? undefined
    : (text
        .trim()
        .split(/\s*(?:to|,|\s)\s*/)
        .map(parseNumber) as [number, number]);

function CurveFields({ effect, change }: { effect: Effect; change: (changes: Partial<Effect>) => void }) {
  const choices = numericalChoices(useItems());
  return (
    <>
      {effect.type === "rw1" && (
        <Field inline label="Covariate">
          {(control) => (
            <Select
              {...control}
              value={effect.covariate}
              choices={choices}
              onChange={(covariate) => change({ covariate })}
            />
          )}
        </Field>
      )}
      <Field inline label="Bins">
        {(control) => (
          <div className="row cox-bins">
            <NumberInput
              {...control}
              min={2}
              placeholder="25"
              value={effect.bins}
              onChange={(bins) => change({ bins })}
            />
            <span aria-hidden>over</span>
            <ParsedInput
              aria-label="Limits"
              placeholder="all values, or e.g. 0 to 20"
              value={effect.limits}
              format={(limits) => limits?.join(" to ") ?? ""}
              parse={parseLimits}
              onChange={(limits) => change({ limits })}
            />
          </div>
        )}
      </Field>
      {effect.type === "nearest" && (
        <Checkbox
          label="Leave out cells that are nearer to the edge than to a point"
          value={effect.edge ?? false}
          onChange={(edge) => change({ edge: edge || undefined })}
        />
      )}
    </>
  );
}

export function EffectsPane({ form, plan }: { form: StepForm; plan?: Plan }) {
  const { params } = form;
  const effects = effectsOf(params);
  const firstCovariate = numericalChoices(useItems()).find(({ disabled }) => !disabled)?.value;
  const put = (name: string, effect: Effect) => form.setParam("effects", { ...effects, [name]: effect });
  const additions = (Object.keys(EFFECT_KINDS) as EffectType[]).map((type) => ({
    label: EFFECT_KINDS[type].title,
    disabled: type === "nearest" && Object.values(effects).some((effect) => effect.type === type),
    run: () =>
      put(unusedName(EFFECT_KINDS[type].name, params), type === "rw1" ? { type, covariate: firstCovariate } : { type }),
  }));
  const shorterSide = plan ? Math.min(...plan.grid.map((count, axis) => count * plan.cell[axis])) : 10;

  return (
    <>
      {Object.entries(effects).map(([name, effect], index) => {
        const change = (changes: Partial<Effect>) => put(name, changed(effect, changes));
        const { title, help } = EFFECT_KINDS[effect.type];
        return (
          <Card
            key={index}
            kind={title}
            name={name}
            taken={namesIn(params)}
            onRename={(to) => form.setParams(withEffectRenamed(params, name, to))}
          >
            <p className="field-help">{help}</p>
            {(effect.type === "rw1" || effect.type === "nearest") && <CurveFields effect={effect} change={change} />}
            <PriorField
              label="Strength (sd)"
              choices={sdChoices(1)}
              value={effect.sd}
              onChange={(sd) => change({ sd })}
              words={plan?.priors[`${name}.sd`]}
            />
            {effect.type === "matern" && (
              <PriorField
                label="Range"
                unit={unitText("length")}
                choices={rangeChoices(Number((shorterSide / 10).toPrecision(2)))}
                value={effect.range}
                onChange={(range) => change({ range })}
                words={plan?.priors[`${name}.range`]}
              />
            )}
          </Card>
        );
      })}
      {!params.effects && <p className="faint">With no effects, this is a Poisson model of the counts in the cells.</p>}
      <div className="row">
        <Button
          icon={Plus}
          aria-haspopup="menu"
          onClick={(event) => openMenu("Effects", additions, event.currentTarget)}
        >
          Add an effect
        </Button>
      </div>
    </>
  );
}
