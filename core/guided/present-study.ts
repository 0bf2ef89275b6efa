import { capitalised, counted, formatNumber } from "../presentation/format";
import type { Presentation, Table } from "../presentation/types";
import { roundedAuc } from "../validation/present-leaderboard";
import { formatAuc } from "../validation/present-roc";
import type { Screened } from "./candidates";
import type { Study } from "./study";

const listed = (items: readonly string[]) =>
  items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join("");

/** The evidence that the chosen model reads, strongest first. */
export function evidenceUsed({ screened, ranked }: Study): Screened[] {
  const [{ candidate, step }] = ranked;
  const used = candidate.uses?.(step.result) ?? step.result.inputs;
  return screened.filter(({ name }) => used.includes(name));
}

/** Such as "a random forest on distance to faults and magnetics". */
export function describeChoice(study: Study): string {
  return `${study.ranked[0].candidate.description} on ${listed(evidenceUsed(study).map(({ label }) => label))}`;
}

function tablesOf(study: Study): Table[] {
  const { screened, rejected, ranked, trials } = study;
  const used = evidenceUsed(study);
  const verdictOf = (one: Screened) => {
    if (used.includes(one)) return "Used";
    if (ranked[0].step.result.inputs.includes(one.name)) return "Left out: the penalty dropped it";
    return `Left out: ${one.reason ?? "another form of the layer stands for it"}`;
  };
  const models: Table = {
    title: "Models tried",
    columns: [{ title: "Model" }, { title: "AUC held out" }, { title: "AUC fitted" }],
    rows: ranked.map(({ candidate, scores }) => {
      return [
        capitalised(candidate.description.replace(/^an? /, "")),
        roundedAuc(scores.auc),
        roundedAuc(scores.fitted.auc),
      ];
    }),
  };
  const evidence: Table = {
    title: "Evidence",
    columns: [{ title: "Evidence" }, { title: "Bits per point" }, { title: "Verdict" }],
    rows: [
      ...screened.map((one) => [one.label, Number(one.information.toFixed(2)), verdictOf(one)]),
      ...rejected.map(({ label, reason }) => [label, NaN, `Left out: ${reason}`]),
    ],
  };
  const nested: Table = {
    title: "The whole study again without each fold",
    columns: [
      { title: "Fold", format: "integer" },
      { title: "Points", format: "integer" },
      { title: "Layers kept", format: "integer" },
      { title: "Winner" },
      { title: "AUC" },
    ],
    rows: trials.map(({ fold, count, kept, candidate, auc }) => [
      fold,
      count,
      kept.length,
      candidate.id,
      roundedAuc(auc),
    ]),
  };
  return [models, evidence, nested];
}

export function presentStudy(study: Study): Presentation {
  const { ranked, folds, auc, se, targets, book } = study;
  const summary = [
    `The best of ${counted(ranked.length, "model")} is ${describeChoice(study)}.`,
    `On unseen ground its AUC is about ${formatAuc(auc)} (standard error ${formatNumber(se, 2)}), where 0.5 is chance and 1 ` +
      `is perfect. Quote this score: the evidence and the model were chosen again without each fold of ${folds.description}, ` +
      "which was then used only to judge.",
    targets.result.presentation.summary[0],
    `Its ${counted(book.steps.length, "step")} follow it in the history, where each can be changed. This result stays as it is until it runs again.`,
  ];
  return { summary, tables: tablesOf(study) };
}
