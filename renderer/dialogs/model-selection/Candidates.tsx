import { useMemo, useState } from "react";
import type { StepItem } from "../../../core/api/project-state";
import type { SmallMaps } from "../../../core/operations/models/small-maps";
import type { Ranked } from "../../../core/poisson/selection";
import { colourScale } from "../../../core/presentation/colour-scale";
import { counted } from "../../../core/presentation/format";
import { rankingTable } from "../../../core/presentation/ranking-table";
import { Figure } from "../../charts/Figure";
import { freeName } from "../../layers/layer-actions";
import { runStep } from "../../operations/actions";
import { useStepPreview, useStepResult, type Shown } from "../../operations/hooks";
import { TableView } from "../../results/TableView";
import { LegendView } from "../../styling/LegendView";
import { Button } from "../../ui/Button";
import { Notice, Spinner, Warnings } from "../../ui/Notice";
import { SmallMap } from "../model-maps/SmallMap";
import { useModelPoints } from "../model-maps/use-points";

const SIDES = ["A", "B"];

/** What sets a candidate apart from the other, as long formulas look alike when cut short. */
function distinction(own: Ranked, other: Ranked): string {
  const beyond = (a: Ranked, b: Ranked) => a.terms.filter((term) => !b.terms.includes(term));
  const [extra, lacking] = [beyond(own, other), beyond(other, own)];
  if (extra.length === own.terms.length || extra.length + lacking.length === 0) return own.formula;
  return extra.length > 0 ? `with ${extra.join(", ")}` : `without ${lacking.join(", ")}`;
}

/** Two candidates' maps on one colour scale. */
function MapPair({ model, pair }: { model: string; pair: readonly Ranked[] }) {
  const [first, second] = pair.map(({ formula }) => formula);
  const { value, latest, problem } = useStepPreview("compareMaps", { model, first, second });
  const maps = latest?.fields as SmallMaps | undefined;
  const points = useModelPoints(model);
  const scale = useMemo(
    () =>
      maps &&
      colourScale(
        maps.maps.map(({ values }) => values),
        maps.unit,
      ),
    [maps],
  );
  if (problem) return <Notice level="error">{problem.message}</Notice>;
  if (!maps || !scale) return <Spinner />;
  return (
    <div className={value ? "map-pair" : "map-pair waiting"}>
      <div className="small-maps">
        {maps.maps.map(({ title }, index) => {
          const caption = (
            <span className="clip" title={title}>
              <strong>{SIDES[index]}</strong> <code>{value ? distinction(pair[index], pair[1 - index]) : title}</code>
            </span>
          );
          return <SmallMap key={index} {...{ maps, index, scale, points, caption }} />;
        })}
      </div>
      <div className="map-pair-key">
        <LegendView legend={scale.legend} />
        <p>{latest?.presentation.summary[0]}</p>
      </div>
    </div>
  );
}

interface CandidatesProps {
  readonly step: StepItem;
  readonly onAdopted: () => void;
}

function Comparison({ step, result, onAdopted }: CandidatesProps & { readonly result: Shown }) {
  const models = result.fields.models as readonly Ranked[];
  const table = useMemo(() => rankingTable(models), [models]);
  const [shown, setShown] = useState([0, Math.min(1, models.length - 1)]);
  const origin = String(step.params.model);
  // A search's own model has the ground that all its candidates shared.
  const source = step.info?.model ? step.name : origin;
  const chart = step.info?.model ? result.presentation.charts?.[0] : undefined;
  const adopt = async (row: number) => {
    await runStep("update", { model: origin, formula: models[row].formula }, { name: freeName(`${origin}_adopted`) });
    onAdopted();
  };
  const actions = (row: number) => (
    <span className="row candidate-actions">
      {SIDES.map((side, index) => (
        <Button
          key={side}
          aria-label={`Show as map ${side}`}
          title={`Show as map ${side}`}
          aria-pressed={shown[index] === row}
          onClick={() => setShown(shown.with(index, row))}
        >
          {side}
        </Button>
      ))}
      <Button title="Fit this formula as a model of the project" onClick={() => adopt(row)}>
        Adopt
      </Button>
    </span>
  );

  return (
    <div className="candidates">
      <div className="stack tight candidates-finding">
        <p>{result.presentation.summary[0]}</p>
        {result.warnings.length > 0 && (
          <details>
            <summary>{counted(result.warnings.length, "warning")}</summary>
            <div className="stack tight">
              <Warnings warnings={result.warnings} />
            </div>
          </details>
        )}
      </div>
      <TableView table={table} selected={shown} rowActions={actions} />
      <div className="candidates-figures">
        {chart && <Figure chart={chart} height={250} />}
        <MapPair model={source} pair={shown.map((row) => models[row])} />
      </div>
    </div>
  );
}

/** The models that a step compared: their table, its chart, and any two of their maps. */
export function Candidates(props: CandidatesProps) {
  const { value: result, problem } = useStepResult(props.step);
  if (problem) return <Notice level="error">{problem.message}</Notice>;
  return result ? <Comparison {...props} result={result} /> : <Spinner />;
}
