import { useState } from "react";
import { counted } from "../../../core/presentation/format";
import { showResult } from "../../operations/actions";
import { useStepResult } from "../../operations/hooks";
import { TableSection, TableView } from "../../results/TableView";
import { call } from "../../state/api";
import { useProject } from "../../state/project";
import { useAsync } from "../../state/use-async";
import { Field, Section } from "../../ui/Field";
import { Select } from "../../ui/inputs";
import { Notice, Spinner, Warnings } from "../../ui/Notice";
import {
  coefficientTable,
  criteriaTable,
  dataKey,
  type CoxFields,
  type FittedModel,
  type Interval,
} from "./comparison";

function BesidePoisson({ model: { fields } }: { model: FittedModel }) {
  const others = (useProject()?.steps ?? []).filter(({ info, stale }) => info?.model === "poisson" && !stale);
  const [id, setId] = useState<string>();
  const other = others.find((step) => step.id === id);
  const found = useStepResult(other).value?.fields.coefficients as Record<string, Interval> | undefined;
  const choices = [
    { value: undefined, label: "The same formula on the same cells" },
    ...others.map((step) => ({ value: step.id, label: step.title })),
  ];
  const poisson = other ? found : fields.poisson.coefficients;
  return (
    <>
      {poisson ? <TableSection table={coefficientTable(fields, poisson)} /> : <Spinner />}
      <Field inline label="Poisson model">
        {(control) => <Select {...control} value={other?.id} choices={choices} onChange={setId} />}
      </Field>
    </>
  );
}

/** The project's Cox models. `id` is the one that the others are set against, by default the newest. */
export function ComparePane({ id, onChoose }: { id?: string; onChoose: (id: string) => void }) {
  const steps = (useProject()?.steps ?? []).filter(({ op, stale }) => op === "lgcp" && !stale);
  const loaded = useAsync(JSON.stringify(steps.map((step) => [step.id, step.name, step.key, step.ranAt])), () =>
    Promise.all(
      steps.map(async (step) => ({
        step,
        fields: (await call("steps.result", { id: step.id })).fields as unknown as CoxFields,
      })),
    ),
  );
  if (steps.length === 0)
    return <p className="faint">Each model that you fit is listed here, with its DIC and WAIC.</p>;
  if (loaded.problem) return <Notice level="error">{loaded.problem.message}</Notice>;
  const all = loaded.latest ?? [];
  const chosen = all.find(({ step }) => step.id === id) ?? all.at(-1);
  if (!chosen) return <Spinner />;
  const alike = all
    .filter(({ fields }) => dataKey(fields) === dataKey(chosen.fields))
    .sort((a, b) => a.fields.dic - b.fields.dic);
  const choose = (next: string) => {
    onChoose(next);
    showResult(next);
  };
  const table = criteriaTable(alike, chosen);
  const apart = all.length - alike.length;
  return (
    <>
      <Field
        inline
        label="Cox model"
        help={[chosen.fields.formula, ...Object.keys(chosen.step.params.effects ?? {})].join(" · ")}
      >
        {(control) => (
          <Select
            {...control}
            value={chosen.step.id}
            choices={all.map(({ step }) => ({ value: step.id, label: step.title }))}
            onChange={choose}
          />
        )}
      </Field>
      <Warnings warnings={chosen.step.warnings} />
      <Section title={table.title}>
        <TableView
          table={table}
          selected={[alike.indexOf(chosen)]}
          onRowClick={(row) => alike[row] && choose(alike[row].step.id)}
        />
        <p className="field-help">
          Lower is better, and a gap under 5 or so means little.
          {alike.some(({ fields }) => !fields.waicReliable) && " WAIC is left out where it is unreliable."}
          {apart > 0 &&
            ` ${counted(apart, "model")} of other points, cells or responses cannot be compared with these.`}
        </p>
      </Section>
      <BesidePoisson model={chosen} />
    </>
  );
}
