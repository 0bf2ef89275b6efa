import { columnValues, evaluateDesign } from "../formula/design-values";
import { quantityOf } from "../models/units";
import { variance } from "../numerics/summaries";
import { confidenceFactor, twoSidedNormalP } from "../numerics/distributions";
import { formatPercent } from "../presentation/format";
import type { Chart, Mark, Table } from "../presentation/types";
import { standardErrorsOf } from "./estimate";
import type { PoissonModel } from "./model";

/** All NaN for a coefficient that is aliased or diverging. */
export interface Coefficient {
  readonly estimate: number;
  readonly se: number;
  readonly lo: number;
  readonly hi: number;
  readonly z: number;
  readonly p: number;
}

/** Wald's intervals and tests, in the order of the model's names. */
export function coefficientsOf({ estimates, state }: PoissonModel): Coefficient[] {
  const factor = confidenceFactor(state.settings.level);
  return Array.from(standardErrorsOf(state.estimate), (se, j) => {
    const estimate = estimates[j];
    const z = estimate / se;
    return { estimate, se, lo: estimate - factor * se, hi: estimate + factor * se, z, p: twoSidedNormalP(z) };
  });
}

export function coefficientTable({ names, state }: PoissonModel, coefficients: readonly Coefficient[]): Table {
  const level = formatPercent(state.settings.level);
  const { aliased, diverging } = state.estimate;
  const noteOf = (j: number) => (aliased.includes(j) ? "aliased" : diverging.includes(j) ? "no points" : "");
  const noted = aliased.length + diverging.length > 0;
  const titles = ["Coefficient", "Estimate", "Std. error", `Lower ${level}`, `Upper ${level}`, "z"];
  return {
    title: "Coefficients",
    columns: [
      ...titles.map((title) => ({ title })),
      { title: "p", format: "p-value" },
      ...(noted ? [{ title: "Note" }] : []),
    ],
    rows: coefficients.map(({ estimate, se, lo, hi, z, p }, j) => {
      return [names[j], estimate, se, lo, hi, z, p, ...(noted ? [noteOf(j)] : [])];
    }),
  };
}

/** The columns outside smooth terms, whose own coefficients mean nothing one by one. */
export function plainColumnsOf({ terms, state }: PoissonModel): number[] {
  const smooth = new Set(state.estimate.smooths?.flatMap(({ term }) => terms[term].columns));
  return [...state.estimate.theta.keys()].filter((j) => !smooth.has(j));
}

/** Numerical columns are drawn per standard deviation among the points, which puts unlike units on one axis. */
export async function forestPlot(model: PoissonModel, coefficients: readonly Coefficient[]): Promise<Chart[]> {
  const plain = new Set(plainColumnsOf(model));
  const shown = model.terms
    .flatMap(({ columns }) => columns)
    .filter((j) => plain.has(j) && Number.isFinite(coefficients[j].se));
  if (shown.length === 0) return [];
  shown.reverse();
  const atPoints = await Promise.all(model.designs.map((design) => evaluateDesign(design, model.pattern.sites)));
  const spreads = shown.map((j) => {
    if (model.designs[0].columns[j].numbers.length === 0) return 0;
    return Math.sqrt(Math.max(...atPoints.map((values) => variance(columnValues(values, j)))));
  });
  const scaled = (key: keyof Coefficient) => shown.map((j, i) => coefficients[j][key] * (spreads[i] || 1));
  const categories = shown.map((j, i) => model.names[j] + (spreads[i] ? " (per SD)" : ""));
  const name = `Estimate and ${formatPercent(model.state.settings.level)} interval`;
  const [at, estimate, lo, hi] = [shown.map((_, i) => i), scaled("estimate"), scaled("lo"), scaled("hi")];
  const marks: Mark[] = [
    { type: "rule", name: "No effect", axis: "x", at: 0 },
    { type: "intervals", name, along: "x", at, estimate, lo, hi },
  ];
  const x = { title: `Change in log ${quantityOf(model)}` };
  return [{ type: "xy", title: "Forest plot", x, y: { title: "", categories }, marks }];
}
