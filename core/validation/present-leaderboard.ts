import type { Frame } from "../crs/types";
import { counted, formatNumber, quotedList } from "../presentation/format";
import type { Chart, Presentation, Table } from "../presentation/types";
import { areaUnit } from "../presentation/units";
import { siteCount } from "../surfaces/sites";
import type { ModelScores } from "./cross-validate";
import type { Folds } from "./folds";
import { formatAuc } from "./present-roc";
import { meanAuc } from "./scores";

/** A fitted AUC this far above the held-out one is worth a sentence. */
const NOTABLE_OPTIMISM = 0.03;

export const roundedAuc = (auc: number): number => Number(auc.toFixed(3));

/** Whether the gap between two models, fold by fold, is within two standard errors of none. */
function isTooClose(best: ModelScores, other: ModelScores): boolean {
  const gaps = best.folds.auc.map((auc, k) => ({ auc: auc - other.folds.auc[k], count: best.folds.count[k] }));
  const { auc: gap, se } = meanAuc(gaps);
  return gap <= 2 * se;
}

function summaryOf(ranked: readonly ModelScores[], folds: Folds): string[] {
  const [best, ...others] = ranked;
  const error = best.se > 0 ? ` (standard error ${formatNumber(best.se, 2)})` : "";
  const summary = [
    `On ground that it had not seen, "${best.name}" ${others.length > 0 ? "does best, with" : "has"} an AUC of ` +
      `${formatAuc(best.auc)}${error}, against ${formatAuc(best.fitted.auc)} as fitted. ` +
      `The ${counted(folds.areas.length, "fold")} are ${folds.description}.`,
  ];
  const close = others.filter((other) => isTooClose(best, other)).map(({ name }) => name);
  if (close.length > 0) summary.push(`The folds cannot tell it apart from ${quotedList(close, "or")}.`);
  for (const { name, auc, fitted } of ranked) {
    if (!(fitted.auc - auc > NOTABLE_OPTIMISM)) continue;
    summary.push(
      `"${name}" falls from ${formatAuc(fitted.auc)} to ${formatAuc(auc)} on new ground: part of what it has learnt holds only where it learnt it.`,
    );
  }
  summary.push(
    "Choices made after seeing all the points, such as the evidence to use" +
      `${others.length > 0 ? " or the winner of this table" : ""}, are not made again in each fold, and flatter the score a little.`,
  );
  return summary;
}

function leaderboardChart(ranked: readonly ModelScores[]): Chart {
  const shown = ranked.filter(({ auc }) => !Number.isNaN(auc));
  const at = shown.map((_, i) => i);
  const limit = (sign: number) => shown.map(({ auc, se }) => Math.max(0, Math.min(1, auc + 2 * sign * se)));
  const heldOut = { at, estimate: shown.map(({ auc }) => auc), lo: limit(-1), hi: limit(1) };
  return {
    type: "xy",
    title: "Held-out and fitted AUC",
    x: { title: "AUC" },
    y: { title: "Model", categories: shown.map(({ name }) => name) },
    marks: [
      { type: "intervals", name: "Held out, ± 2 standard errors", along: "x", ...heldOut, colour: 0 },
      { type: "points", name: "Fitted", x: shown.map(({ fitted }) => fitted.auc), y: at, colour: 1 },
    ],
  };
}

export function presentLeaderboard(ranked: readonly ModelScores[], folds: Folds, frame: Frame): Presentation {
  const titles = ["Model", "AUC held out", "AUC fitted", "Log score held out", "Log score fitted"];
  const leaderboard: Table = {
    title: "Leaderboard",
    columns: titles.map((title) => ({ title })),
    rows: ranked.map(({ name, auc, logScore, fitted }) => {
      return [name, roundedAuc(auc), roundedAuc(fitted.auc), logScore, fitted.logScore];
    }),
  };
  const byFold: Table = {
    title: "Folds",
    linked: true,
    columns: [
      { title: "Fold", format: "integer" },
      { title: "Area", unit: areaUnit(frame) },
      { title: "Points", format: "integer" },
      { title: `Expected by ${ranked[0].name}` },
      ...ranked.map(({ name }) => ({ title: `AUC of ${name}` })),
    ],
    rows: folds.areas.map((area, k) => {
      const aucs = ranked.map((model) => roundedAuc(model.folds.auc[k]));
      return [k, area, siteCount(folds.points[k]), ranked[0].folds.expected[k], ...aucs];
    }),
  };
  return { summary: summaryOf(ranked, folds), tables: [leaderboard, byFold], charts: [leaderboardChart(ranked)] };
}
