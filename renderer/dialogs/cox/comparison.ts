// Fitted Cox models side by side, and one of them beside a Poisson model.
import type { StepItem } from "../../../core/api/project-state";
import type { Summary } from "../../../core/inla/marginals";
import { formatNumber } from "../../../core/presentation/format";
import type { Table } from "../../../core/presentation/types";

/** The fields of `lgcp` that are compared. */
export interface CoxFields {
  readonly formula: string;
  readonly points: string;
  readonly grid: readonly number[];
  readonly count: number;
  readonly area: number;
  readonly dic: number;
  readonly pD: number;
  readonly waic: number;
  readonly waicReliable: boolean;
  readonly converged: boolean;
  readonly coefficients: Readonly<Record<string, Summary>>;
  readonly responses: Readonly<Record<string, { points: string; value: string; family: string; count: number }>>;
  readonly poisson: {
    readonly coefficients: Readonly<Record<string, Summary>>;
    readonly dic?: number;
    readonly waic?: number;
  };
}

export interface FittedModel {
  readonly step: StepItem;
  readonly fields: CoxFields;
}

/** A coefficient of a Poisson model, fitted on the lattice or not. */
export type Interval = Pick<Summary, "lo" | "hi"> & { readonly mean?: number; readonly estimate?: number };

/** Criteria can be compared only between models of the same observations. */
export function dataKey({ points, grid, count, area, responses }: CoxFields): string {
  const others = Object.values(responses).map((each) =>
    JSON.stringify([each.points, each.value, each.family, each.count]),
  );
  return JSON.stringify([points, grid, count, area.toPrecision(9), others.sort()]);
}

/** A row for each model, and last the chosen one's formula with no effects. */
export function criteriaTable(models: readonly FittedModel[], chosen: FittedModel): Table {
  const rows = models.map(({ step, fields: { dic, waic, waicReliable, converged } }) => ({
    name: converged ? step.name : `${step.name} (not converged)`,
    dic,
    waic: waicReliable ? waic : NaN,
  }));
  const { dic, waic = NaN } = chosen.fields.poisson;
  if (dic !== undefined && chosen.step.params.effects) rows.push({ name: "Poisson, same cells", dic, waic });
  const [bestDic, bestWaic] = (["dic", "waic"] as const).map((key) =>
    Math.min(...rows.map((row) => row[key]).filter(Number.isFinite)),
  );
  const tenths = (value: number) => Math.round(10 * value) / 10;
  return {
    title: "Models of the same data",
    columns: ["Model", "DIC", "ΔDIC", "WAIC", "ΔWAIC"].map((title) => ({ title })),
    rows: rows.map((row) => [row.name, row.dic, tenths(row.dic - bestDic), row.waic, tenths(row.waic - bestWaic)]),
  };
}

export function coefficientTable(
  { coefficients }: CoxFields,
  poisson: Readonly<Record<string, Interval | undefined>>,
): Table {
  const described = (found?: Interval) => {
    if (!found) return "not in it";
    const [centre, lo, hi] = [found.mean ?? found.estimate ?? NaN, found.lo, found.hi].map((value) =>
      formatNumber(value, 3),
    );
    // A narrow column breaks before the interval, not within it.
    return `${centre} (${lo}\u00a0to\u00a0${hi})`;
  };
  return {
    title: "Coefficients, with 95 % intervals",
    columns: ["Coefficient", "Cox", "Poisson", "Wider by"].map((title) => ({ title })),
    rows: Object.entries(coefficients).map(([name, own]) => {
      const other = poisson[name];
      const ratio = other ? (own.hi - own.lo) / (other.hi - other.lo) : NaN;
      return [name, described(own), described(other), Number.isFinite(ratio) ? `× ${ratio.toFixed(1)}` : ""];
    }),
  };
}
