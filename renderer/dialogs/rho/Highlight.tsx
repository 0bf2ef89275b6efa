import { X } from "lucide-react";
import { useMemo } from "react";
import { print, quoteName } from "../../../core/expression/syntax";
import { formatNumber, formatPercent } from "../../../core/presentation/format";
import type { Table } from "../../../core/presentation/types";
import type { Range } from "../../charts/ChartView";
import { useMapOverlay } from "../../map/requests";
import { runStep } from "../../operations/actions";
import { useStepPreview } from "../../operations/hooks";
import type { Params } from "../../operations/schema";
import { TableView } from "../../results/TableView";
import { useProject } from "../../state/project";
import { Button, IconButton } from "../../ui/Button";
import { Field } from "../../ui/Field";
import { NumberInput } from "../../ui/inputs";
import { only } from "./estimators";

/** Lights up the ground of the subset where a condition holds. */
function useHighlight(condition: string | null, { subset }: Params): void {
  const frame = useProject()?.frame;
  const parts = condition ? [condition] : [];
  if (condition && typeof subset === "string") parts.push(quoteName(subset));
  if (condition && Array.isArray(subset) && frame && !frame.typedCrs) {
    const [west, south, east, north] = subset.map((value) => Number(value) / frame.unitLength);
    if (west < east && south < north) parts.push(`x >= ${west} & x <= ${east} & y >= ${south} & y <= ${north}`);
  }
  const expression = parts.join(" & ");
  useMapOverlay(useMemo(() => (expression ? { type: "mask", expression } : null), [expression]));
}

interface RangeHighlightProps {
  readonly params: Params;
  readonly range: Range | null;
  /** Stands in for an end that is not yet given. */
  readonly view: Range;
  readonly onChange: (range: Range | null) => void;
}

function Shares({ fields, params }: { fields: Readonly<Record<string, unknown>>; params: Params }) {
  const [area, points, ratio] = [fields.areaShare, fields.pointShare, fields.ratio].map(Number);
  const ground = params.network ? "network" : params.edgeRestrict ? "restricted ground" : "ground";
  return (
    <>
      <strong>{formatPercent(area)}</strong> of the {ground} holds <strong>{formatPercent(points)}</strong> of the
      points
      {area > 0 && `: ${formatNumber(ratio, 2)} times the average`}.
    </>
  );
}

/** A range of the covariate, brushed or typed: its ground on the map, and its shares of the area and of the points. */
export function RangeHighlight({ params, range, view, onChange }: RangeHighlightProps) {
  const [from, to] = range ?? [];
  const usable = range !== null && range[0] <= range[1];
  const request = usable
    ? { ...only(params, ["points", "model", "covariate", "subset", "network", "edgeRestrict"]), from, to }
    : null;
  const { latest, problem } = useStepPreview("valueRange", request);
  const name = quoteName(String(params.covariate));
  useHighlight(usable ? `${name} >= ${from} & ${name} <= ${to}` : null, params);
  const setEnd = (end: number) => (value: number | undefined) => {
    const ends = (range ?? view).with(end, value ?? view[end]);
    onChange([ends[0], ends[1]]);
  };
  const hint =
    range && !usable
      ? "The first value must not be above the second."
      : "Drag across the chart to see that ground on the map.";
  return (
    <>
      <Field label="Highlight" inline>
        {(control) => (
          <div className="rho-range">
            <NumberInput {...control} placeholder="from" value={from} onChange={setEnd(0)} />
            <span className="faint">to</span>
            <NumberInput aria-label="Highlight up to" placeholder="to" value={to} onChange={setEnd(1)} />
            {range && <IconButton icon={X} label="Clear the highlight" onClick={() => onChange(null)} />}
            <span className="spacer" />
            {request && (
              <Button onClick={() => runStep("valueRange", request, { quiet: true })}>Keep as a layer</Button>
            )}
          </div>
        )}
      </Field>
      <p className={latest ? "rho-shares" : "rho-shares faint"} role="status" aria-label="Shares of the highlight">
        {latest ? <Shares fields={latest.fields} params={params} /> : (problem?.message ?? hint)}
      </p>
    </>
  );
}

interface CategoryHighlightProps {
  readonly params: Params;
  readonly table: Table;
  readonly categories: readonly (string | boolean)[];
  readonly chosen: number | null;
  readonly onChange: (row: number | null) => void;
}

/** The categories with their shares. The chosen one lights up on the map. */
export function CategoryHighlight({ params, table, categories, chosen, onChange }: CategoryHighlightProps) {
  const category = chosen === null ? undefined : categories[chosen];
  const value =
    typeof category === "string"
      ? print({ type: "text", value: category, start: 0, end: 0 })
      : String(category).toUpperCase();
  useHighlight(category === undefined ? null : `(${quoteName(String(params.covariate))} == ${value})`, params);
  const brief = useMemo(() => {
    const kept = table.columns.flatMap(({ title, format }, i) =>
      i < 2 || format === "percent" || title === "ρ" ? i : [],
    );
    return {
      ...table,
      columns: kept.map((i) => table.columns[i]),
      rows: table.rows.map((row) => kept.map((i) => row[i])),
    };
  }, [table]);
  return (
    <>
      <TableView
        table={brief}
        selected={chosen === null ? [] : [chosen]}
        onRowClick={(row) => onChange(row === chosen ? null : row)}
      />
      <p className="faint">Click a category to see its ground on the map.</p>
    </>
  );
}
