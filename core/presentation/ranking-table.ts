import type { Ranked } from "../poisson/selection";
import type { Table } from "./types";

/** A weight below this is shown as 0. */
const LEAST_WEIGHT = 1e-5;

export function rankingTable(models: readonly Ranked[]): Table {
  return {
    title: "Candidates",
    columns: [
      { title: "Formula" },
      { title: "df" },
      { title: "AIC", format: "tenths" },
      { title: "ΔAIC", format: "tenths" },
      { title: "Weight", format: "percent" },
      { title: "p against the best", format: "p-value" },
    ],
    rows: models.map(({ formula, df, aic, delta, weight, p }) => [
      formula,
      df,
      aic,
      delta,
      weight < LEAST_WEIGHT ? 0 : weight,
      p,
    ]),
  };
}
