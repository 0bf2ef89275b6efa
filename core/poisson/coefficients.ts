import { confidenceFactor, twoSidedNormalP } from "../numerics/distributions";
import { formatPercent } from "../presentation/format";
import type { Chart, Table } from "../presentation/types";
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

/** `scales` puts unlike coefficients on one axis: for each column, the change in it that is drawn. */
export function forestPlot(model: PoissonModel, coefficients: readonly Coefficient[], scales: Float64Array): Chart[] {
  const shown = model.terms.flatMap(({ columns }) => columns).filter((j) => Number.isFinite(coefficients[j].se));
  if (shown.length === 0) return [];
  shown.reverse();
  const scaled = (key: keyof Coefficient) => shown.map((j) => coefficients[j][key] * scales[j]);
  const categories = shown.map((j) => model.names[j] + (scales[j] === 1 ? "" : " (per SD)"));
  const name = `Estimate and ${formatPercent(model.state.settings.level)} interval`;
  const [at, estimate, lo, hi] = [shown.map((_, i) => i), scaled("estimate"), scaled("lo"), scaled("hi")];
  return [
    {
      type: "xy",
      title: "Forest plot",
      x: { title: "Change in log intensity" },
      y: { title: "", categories },
      marks: [
        { type: "rule", name: "No effect", axis: "x", at: 0 },
        { type: "intervals", name, along: "x", at, estimate, lo, hi },
      ],
    },
  ];
}
