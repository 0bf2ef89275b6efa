import { Plus } from "lucide-react";
import { ExpressionEditor, surfaceNames } from "../../operations/ExpressionEditor";
import { referenceChoices } from "../../operations/references";
import type { StepForm } from "../../operations/use-step-form";
import { itemByName, useItems } from "../../state/project";
import { Button } from "../../ui/Button";
import { Field } from "../../ui/Field";
import { Select, type Choice } from "../../ui/inputs";
import { Card } from "./Card";
import { changed, effectsOf, namesIn, renamed, responsesOf, unlessEmpty, unusedName } from "./parts";
import type { Plan, Response } from "./parts";
import { PriorField, SHARE_CHOICES, sdChoices } from "./PriorField";

const FAMILIES: Choice<Response["family"]>[] = [
  { value: "gaussian", label: "Measurements (Gaussian)" },
  { value: "poisson", label: "Counts (Poisson)" },
];

const fieldsOf = (layer: unknown) => itemByName(String(layer))?.info?.fields ?? [];

/** The likeliest column to model: a number that is no coordinate or identifier. */
const likelyValue = (layer: unknown): string | undefined =>
  fieldsOf(layer).find(({ name, type }) => type === "number" && !/^(x|y|f?id)$/i.test(name))?.name;

interface ResponseFieldsProps {
  readonly form: StepForm;
  readonly name: string;
  readonly response: Response;
  readonly plan?: Plan;
}

function ResponseFields({ form, name, response, plan }: ResponseFieldsProps) {
  const { params } = form;
  const items = useItems();
  const change = (changes: Partial<Response>) =>
    form.setParam("responses", { ...responsesOf(params), [name]: changed(response, changes) });
  const columns = fieldsOf(response.points ?? params.points).map((field) => ({ name: field.name, detail: field.type }));
  const layers = [
    { value: undefined, label: "The points themselves (a mark)" },
    ...referenceChoices({ accepts: ["points"] }, items).filter(({ value }) => value !== params.points),
  ];
  const place = form.problems.find((problem) => problem.place)?.place;
  return (
    <>
      <Field inline label="Measured at">
        {(control) => (
          <Select
            {...control}
            value={response.points}
            choices={layers}
            onChange={(points) => change({ points, value: likelyValue(points ?? params.points) })}
          />
        )}
      </Field>
      <Field inline label="Value" help="A column, or an expression such as log(tonnes).">
        {(control) => (
          <ExpressionEditor
            {...control}
            rows={1}
            names={columns}
            place={place}
            value={response.value ?? ""}
            onChange={(value) => change({ value })}
          />
        )}
      </Field>
      <Field inline label="Kind">
        {(control) => (
          <Select
            {...control}
            value={response.family ?? "gaussian"}
            choices={FAMILIES}
            onChange={(family) => change({ family })}
          />
        )}
      </Field>
      <Field inline label="Depends on">
        {(control) => (
          <ExpressionEditor
            {...control}
            language="formula"
            rows={1}
            placeholder="~ 1"
            names={[...columns, ...surfaceNames(items)]}
            place={place}
            value={response.formula ?? ""}
            onChange={(formula) => change({ formula: formula || undefined })}
          />
        )}
      </Field>
      {Object.keys(effectsOf(params)).map((effect) => (
        <PriorField
          key={effect}
          label={`Share of ${effect}`}
          choices={SHARE_CHOICES}
          value={response.shares?.[effect]}
          onChange={(share) => change({ shares: unlessEmpty(changed(response.shares ?? {}, { [effect]: share })) })}
          words={response.shares?.[effect] === undefined ? undefined : plan?.priors[`${name}.${effect}`]}
        />
      ))}
      <PriorField
        label="Noise (sd)"
        choices={sdChoices(1)}
        value={response.noise}
        onChange={(noise) => change({ noise })}
        words={plan?.priors[`${name}.noise`]}
      />
    </>
  );
}

export function ResponsesPane({ form, plan }: { form: StepForm; plan?: Plan }) {
  const { params } = form;
  const responses = responsesOf(params);
  const add = () => {
    const field = Object.entries(effectsOf(params)).find(([, { type }]) => type === "matern" || type === "rw2d")?.[0];
    const value = likelyValue(params.points);
    const response = changed<Response>({}, { value, shares: field === undefined ? undefined : { [field]: "free" } });
    form.setParam("responses", { ...responses, [unusedName("mark", params)]: response });
  };
  return (
    <>
      <p className="faint">
        A response is fitted together with the pattern, and may share its fields: the size or grade of each deposit, or
        a soil variable that was measured at a few sites.
      </p>
      {Object.entries(responses).map(([name, response], index) => (
        <Card
          key={index}
          kind="Response"
          name={name}
          taken={namesIn(params)}
          onRename={(to) => form.setParam("responses", unlessEmpty(renamed(responses, name, to)))}
        >
          <ResponseFields form={form} name={name} response={response} plan={plan} />
        </Card>
      ))}
      <div className="row">
        <Button icon={Plus} onClick={add}>
          Add a response
        </Button>
      </div>
    </>
  );
}
