import { z } from "zod";
import { pooledParameters } from "../../checking/pooled-parameters";
import { readSubject } from "../../checking/read-subject";
import {
  chiSquareP,
  countInTiles,
  monteCarloP,
  pearsonResiduals,
  pearsonStatistic,
  type TileCounts,
} from "../../checking/quadrat-counts";
import { whereKnown } from "../../checking/subject";
import { quadrats, tileNames } from "../../checking/tiles";
import { evidence } from "../../checking/wording";
import { UserError } from "../../errors";
import { heightOf, widthOf, type Box } from "../../geometry/box";
import { isPoissonModel } from "../../poisson/model";
import { capitalised, counted, formatNumber, pEquals } from "../../presentation/format";
import type { Chart } from "../../presentation/types";
import { lengthUnit } from "../../presentation/units";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { covariateParameter, described, seedParameter } from "../parameters";
import { CHECKING, checkSubject, testSubject } from "./parameters";

/** Below this expected count, the χ² law is a doubtful guide. */
const LEAST_EXPECTED = 5;
const DEFAULT_ACROSS = 5;

const across = (title: string) =>
  described(z.number().int().min(1).max(500).optional(), { title, description: `By default ${DEFAULT_ACROSS}.` });

const params = z.strictObject({
  ...testSubject,
  nx: across("Columns of quadrats"),
  ny: across("Rows of quadrats"),
  by: covariateParameter({
    title: "Or by categories of",
    description: "A categorical or true/false covariate, whose classes take the place of quadrats.",
  }).optional(),
  alternative: described(z.enum(["two.sided", "clustered", "regular"]).default("two.sided"), {
    title: "Alternative",
    description: "Counts that vary too much (clustered), too little (regular), or either.",
  }),
  nsim: described(z.number().int().min(1).max(1e6).optional(), {
    title: "Simulations",
    description: "Finds the p-value by dealing the points among the tiles this many times. Use it for small counts.",
  }),
  seed: seedParameter(),
});

async function check(request: z.output<typeof params>, context: StepContext): Promise<void> {
  checkSubject(request);
  const { by, nx, ny } = request;
  if (by === undefined) return;
  if (nx !== undefined || ny !== undefined) {
    throw new UserError("bad-parameter", 'Give either "by", or "nx" and "ny", but not both.', { parameter: "by" });
  }
  if ((await context.surface(by)).scale.type === "number") {
    const message = `"${by}" is numerical, but "by" needs a categorical or true/false covariate. Calculate a condition on it first.`;
    throw new UserError("numerical-covariate", message, { parameter: "by" });
  }
}

function residualMap({ frame }: StepContext, box: Box, nx: number, ny: number, counts: TileCounts): Chart {
  const values = new Array<number>(nx * ny).fill(NaN);
  pearsonResiduals(counts.observed, counts.expected).forEach((residual, i) => {
    const tile = counts.tiles[i];
    values[(ny - 1 - Math.floor(tile / nx)) * nx + (tile % nx)] = residual;
  });
  const centres = (from: number, length: number, count: number) =>
    Array.from({ length: count }, (_, i) => (from + (length * (i + 0.5)) / count) / frame.unitLength);
  return {
    type: "heat-map",
    signed: true,
    title: "Pearson residuals of the quadrats",
    x: { title: "x", unit: lengthUnit(frame) },
    y: { title: "y", unit: lengthUnit(frame) },
    value: { title: "Residual" },
    xs: centres(box[0], widthOf(box), nx),
    ys: centres(box[1], heightOf(box), ny),
    values,
  };
}

function residualBars(title: string, categories: readonly string[], residuals: Float64Array): Chart {
  const marks = [{ type: "bars", name: "Residual", x: [...residuals.keys()], y: [...residuals] } as const];
  return { type: "xy", title: "Pearson residuals", x: { title, categories }, y: { title: "Residual" }, marks };
}

export const quadratTest = defineOperation({
  id: "quadratTest",
  title: "Quadrat test",
  group: CHECKING,
  help:
    "Divides the ground into rectangles or into the classes of a covariate, and compares the number of points in each " +
    "with what a model, or a constant intensity, expects. It shows where the model is wrong.",
  keywords: ["chi-squared", "quadrat.test", "quadrat count", "goodness of fit", "CSR"],
  params,
  suggestName: ({ points, model = points }) => model && `${model}_quadrats`,
  check,
  async run(request, context) {
    await check(request, context);
    const { by, nx = DEFAULT_ACROSS, ny = DEFAULT_ACROSS, alternative, nsim, seed } = request;
    const { box } = await context.studyArea();
    const tiling = by === undefined ? quadrats(box, nx, ny) : await context.surface(by);
    const given = await readSubject(context, request);
    const subject = by === undefined ? given : await whereKnown(context, given, by, tiling);
    const counts = await countInTiles(context, subject, tiling);
    const { observed, expected } = counts;
    const residuals = pearsonResiduals(observed, expected);
    const statistic = pearsonStatistic(observed, expected);
    const tiles = expected.filter((count) => count > 0).length;
    const model = request.model === undefined ? undefined : await context.model(request.model);
    const multitype = model && isPoissonModel(model) && model.designs.length > 1;
    const df = tiles - (multitype ? await pooledParameters(model, context.frame.unitLength) : (subject.df ?? 1));
    const p = nsim
      ? monteCarloP(counts, { alternative, nsim, seed }, context.progress)
      : chiSquareP(statistic, df, alternative);

    const small = expected.filter((count) => count < LEAST_EXPECTED).length;
    if (small > 0 && !nsim) {
      context.warn(
        `The expected count is below ${LEAST_EXPECTED} in ${small} of the ${counted(expected.length, "tile")}, so the χ² ` +
          `p-value is doubtful. Use fewer tiles, or set "nsim" for a Monte Carlo test.`,
      );
    }
    if (df < 1 && !nsim) {
      context.warn(
        `There is no p-value: ${subject.label} has as many parameters as there are tiles (${tiles}), or more. Use more tiles.`,
      );
    }
    if (subject.df === null && !nsim) {
      context.warn(
        `${subject.label} has no set number of parameters. One is allowed for, so the test errs towards accepting it.`,
      );
    }
    const names = counts.tiles.map((tile) => tileNames(tiling)[tile]);
    const worst = residuals.reduce((best, value, i) => (Math.abs(value) > Math.abs(residuals[best]) ? i : best), 0);
    const uneven = alternative === "two.sided" ? statistic > (nsim ? tiles - 1 : df) : alternative === "clustered";
    const method = nsim ? `from ${counted(nsim, "simulation")}` : `on ${formatNumber(df)} df`;
    const summary = [
      Number.isNaN(p)
        ? `X² is ${formatNumber(statistic)}.`
        : `${capitalised(evidence(p))} that the counts in ${counted(observed.length, "tile")} vary ${uneven ? "more" : "less"} ` +
          `than ${subject.label} explains (X² = ${formatNumber(statistic)} ${method}, ${pEquals(p)}).`,
      `The worst fit is in "${names[worst]}": ${counted(observed[worst], "point")} where ${formatNumber(expected[worst], 3)} are expected.`,
    ];
    const columns = [
      { title: "Tile" },
      { title: "Observed", format: "integer" } as const,
      { title: "Expected" },
      { title: "Pearson residual" },
    ];
    const rows = names.map((name, i) => [name, observed[i], expected[i], residuals[i]]);
    const chart = by === undefined ? residualMap(context, box, nx, ny, counts) : residualBars(by, names, residuals);
    return {
      fields: { tiles: names, observed, expected, residuals, statistic, df, p },
      presentation: { summary, charts: [chart], tables: [{ title: "Counts", columns, rows }] },
      state: null,
    };
  },
});
