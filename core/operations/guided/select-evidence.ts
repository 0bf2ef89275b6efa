import { z } from "zod";
import { SCREENING_LEVEL, screen } from "../../guided/screening";
import { quotedList } from "../../presentation/format";
import type { Table } from "../../presentation/types";
import { readPattern } from "../../workspace/pattern";
import { defineOperation } from "../operation";
import { covariateParameter, described, pointsParameter } from "../parameters";

export const selectEvidence = defineOperation({
  id: "selectEvidence",
  title: "Select evidence for a model",
  group: "Evidence",
  help:
    "Says which surfaces are worth putting in a model. It leaves out those with no clear link to the deposits, those " +
    "that repeat a stronger one, and the weakest if there are fewer than ten deposits for each.",
  keywords: ["screening", "feature selection", "redundant", "shortlist"],
  params: z.strictObject({
    points: pointsParameter(),
    covariates: described(z.array(covariateParameter()).min(1), { title: "Evidence" }),
  }),
  suggestName: () => "selection",
  async run({ points, covariates }, context) {
    const verdicts = await screen([...new Set(covariates)], (await readPattern(context, points)).sites, context);
    const kept = verdicts.filter(({ reason }) => reason === null).map(({ name }) => name);
    if (!verdicts.some(({ p }) => p < SCREENING_LEVEL))
      context.warn(
        `None of the evidence shows a clear link with "${points}" by itself. The strongest is kept all the same.`,
      );
    const table: Table = {
      title: "Evidence, strongest first",
      columns: [
        { title: "Evidence" },
        { title: "Bits per point" },
        { title: "p", format: "p-value" },
        { title: "Verdict" },
      ],
      rows: verdicts.map(({ name, information, p, reason }) => {
        return [name, Number(information.toFixed(2)), p, reason === null ? "Kept" : `Left out: ${reason}`];
      }),
    };
    const summary = [
      `The screening keeps ${kept.length} of ${verdicts.length}: ${quotedList(kept)}.`,
      "Each is judged on its own, and the p-values are too small if the points cluster.",
    ];
    return { fields: { kept, verdicts }, presentation: { summary, tables: [table] }, state: null };
  },
});
