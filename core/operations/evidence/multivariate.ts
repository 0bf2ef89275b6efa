// Several layers at once: log-ratios, principal components and correlations.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { z } from "zod";
import { UserError } from "../../errors";
import { cutSurface } from "../../evidence/classes";
import { classAreas, groundOf } from "../../evidence/ground";
import { momentsOver } from "../../evidence/moments";
import { NUMBER } from "../../expression/operand";
import { sum } from "../../numerics/summaries";
import { formatNumber, formatPercent, quotedList, withUnit } from "../../presentation/format";
import type { Chart, HeatMap, Table } from "../../presentation/types";
import { areaUnit } from "../../presentation/units";
import { deriveSurface, type Surface } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { covariateParameter, described } from "../parameters";
import { GROUP, inputsParameter, numericInputs } from "./parameters";

/** Beyond this correlation, two layers in one model blur each other's effects. */
const STRONG = 0.7;

/** Σ weightⱼ × term(valueⱼ, j) */
function weightedSum(surfaces: Surface[], weights: readonly number[], term: (value: number, j: number) => number) {
  return deriveSurface(surfaces, NUMBER, (...columns) => {
    const totals = new Float64Array(columns[0].length);
    for (const [j, column] of columns.entries())
      for (let i = 0; i < totals.length; i++) totals[i] += weights[j] * term(column[i], j);
    return totals;
  });
}

/** A matrix of numbers from −1 to 1, as a table and as a heat map. */
function showMatrix(title: string, rows: readonly string[], columns: readonly string[], matrix: number[][]) {
  const table: Table = {
    title,
    columns: ["Layer", ...columns].map((name) => ({ title: name })),
    rows: rows.map((name, j) => [name, ...matrix[j].map((value) => Number(value.toFixed(3)))]),
  };
  const chart: HeatMap = {
    type: "heat-map",
    title,
    x: { title: "", categories: columns },
    y: { title: "", categories: rows },
    value: { title, view: [-1, 1] },
    signed: true,
    xs: [...columns.keys()],
    ys: [...rows.keys()],
    values: matrix.flat(),
  };
  return { table, chart };
}

async function readParts({ inputs, part }: { inputs: string[]; part: string }, context: StepContext) {
  if (inputs.includes(part)) return numericInputs(inputs, context);
  const message = `The part "${part}" must be one of the layers: ${quotedList(inputs, "or")}.`;
  throw new UserError("bad-parameter", message, { parameter: "part", choices: inputs });
}

export const logRatio = defineOperation({
  id: "logRatio",
  title: "Centred log-ratio",
  group: GROUP,
  help:
    "Compares one element with the geometric mean of several. Concentrations are shares of a whole, so dilution " +
    "moves them all together: the log-ratio removes that, and leaves true enrichment.",
  keywords: ["clr", "compositional", "closure", "geochemistry", "aitchison"],
  params: z.strictObject({
    inputs: inputsParameter("The parts of the composition."),
    part: covariateParameter({ title: "Part to map", description: "One of those layers.", prefill: "nothing" }),
  }),
  suggestName: ({ part }) => part && `clr_${part}`,
  check: readParts,
  async run(given, context) {
    const surfaces = await readParts(given, context);
    const ground = await groundOf(context, given.inputs);
    for (const [j, surface] of surfaces.entries()) {
      const [lost, kept] = (await classAreas(cutSurface(surface, [0], ["", ""]), ground)).areas;
      if (lost === 0) continue;
      context.warn(
        `"${given.inputs[j]}" is not positive on ${formatPercent(lost / (lost + kept), 2)} of its ground, where the ` +
          "log-ratio has no value. If those are results below detection, replace them first, as with pmax(…, half the limit).",
      );
    }
    const summary = [`The logarithm of "${given.part}" over the geometric mean of ${quotedList(given.inputs)}.`];
    return { fields: {}, presentation: { summary }, state: null };
  },
  async product(given, _state, context) {
    const weights = given.inputs.map((name) => Number(name === given.part) - 1 / given.inputs.length);
    const surfaces = await readParts(given, context);
    return { surface: weightedSum(surfaces, weights, (value) => (value > 0 ? Math.log(value) : NaN)) };
  },
});

/** By falling variance. Each loading has length 1, and its entry of greatest magnitude is positive. */
function componentsOf(matrix: number[][]) {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(matrix), {
    assumeSymmetric: true,
  });
  const order = [...realEigenvalues.keys()].sort((a, b) => realEigenvalues[b] - realEigenvalues[a]);
  const variances = order.map((k) => Math.max(0, realEigenvalues[k]));
  const loadings = order.map((k) => {
    const vector = eigenvectorMatrix.getColumn(k);
    const greatest = vector.reduce((best, value) => (Math.abs(value) > Math.abs(best) + 1e-12 ? value : best));
    return vector.map((value) => value * Math.sign(greatest));
  });
  return { explained: variances.map((variance) => variance / sum(variances)), loadings };
}

async function readComponent({ inputs, component }: { inputs: string[]; component: number }, context: StepContext) {
  if (component <= inputs.length) return numericInputs(inputs, context);
  const message = `${inputs.length} layers have only ${inputs.length} components. Choose one of those.`;
  throw new UserError("bad-parameter", message, { parameter: "component" });
}

export const pca = defineOperation({
  id: "pca",
  title: "Principal components",
  group: GROUP,
  help:
    "Finds the few uncorrelated combinations that carry most of the variation in many layers, such as a suite of " +
    "elements or spectral bands, and maps one of them. For assays, take log-ratios first.",
  keywords: ["prcomp", "eigen", "dimension reduction", "loadings", "multi-element"],
  params: z.strictObject({
    inputs: inputsParameter("Two or more surfaces of numbers."),
    component: described(z.number().int().min(1).default(1), { title: "Component to map" }),
    scale: described(z.boolean().default(true), {
      title: "Standardise the layers",
      description: "Needed unless they share a unit.",
    }),
  }),
  suggestName: ({ component = 1 }) => `pc${component}`,
  check: readComponent,
  async run(given, context) {
    const { inputs, component, scale } = given;
    const moments = await momentsOver(inputs, await readComponent(given, context), await groundOf(context, inputs));
    const { means, sds } = moments;
    if (scale ? sds.includes(0) : sum(sds) === 0) {
      const message = `"${inputs[sds.indexOf(0)]}" has the same value all over this ground. Leave it out.`;
      throw new UserError("constant-covariate", message, { parameter: "inputs" });
    }
    const { explained, loadings } = componentsOf(scale ? moments.correlation : moments.covariance);
    const own = loadings[component - 1];
    if (explained[component - 1] < 1e-10)
      context.warn(`Component ${component} is only rounding error, as some of the layers follow from the others.`);
    const leading = [...own.keys()].sort((a, b) => Math.abs(own[b]) - Math.abs(own[a])).slice(0, 3);
    const summary = [
      `Component ${component} carries ${formatPercent(explained[component - 1])} of the variance of the ${inputs.length} ${scale ? "standardised " : ""}layers.`,
      `Its greatest loadings are ${leading.map((j) => `"${inputs[j]}" (${formatNumber(own[j], 2)})`).join(", ")}.`,
    ];
    const names = explained.map((_, k) => `PC${k + 1}`);
    const byLayer = inputs.map((_, j) => loadings.map((loading) => loading[j]));
    const { table, chart } = showMatrix("Loadings", inputs, names, byLayer);
    const shares: Table = {
      title: "Variance explained",
      columns: [{ title: "Component" }, { title: "Share", format: "percent" }, { title: "So far", format: "percent" }],
      rows: names.map((name, k) => [name, explained[k], sum(explained.slice(0, k + 1))]),
    };
    const scree: Chart = {
      type: "xy",
      title: "Variance explained",
      x: { title: "Component", categories: names },
      y: { title: "Share of the variance" },
      marks: [{ type: "bars", name: "Share", x: [...names.keys()], y: explained }],
    };
    return {
      fields: { explained, loadings },
      presentation: { summary, tables: [shares, table], charts: [scree, chart] },
      state: { means, weights: own.map((loading, j) => (scale ? loading / sds[j] : loading)) },
    };
  },
  async product({ inputs }, { means, weights }, context) {
    return { surface: weightedSum(await numericInputs(inputs, context), weights, (value, j) => value - means[j]) };
  },
});

export const correlation = defineOperation({
  id: "correlation",
  title: "Correlations between layers",
  group: GROUP,
  help:
    "Shows which layers tell the same story, as a table and a heat map. Strongly correlated layers blur each " +
    "other's coefficients in a Poisson model, and are counted twice by weights of evidence.",
  keywords: ["collinearity", "pearson", "spearman", "heat map", "redundancy", "cor"],
  params: z.strictObject({
    inputs: inputsParameter("Surfaces of numbers, or of true and false."),
    method: described(z.enum(["pearson", "spearman"]).default("pearson"), {
      title: "Method",
      description: "Spearman's compares ranks, so it suits skewed layers and curved relations.",
    }),
  }),
  suggestName: () => "correlations",
  check: ({ inputs }, context) => numericInputs(inputs, context),
  async run({ inputs, method }, context) {
    const surfaces = await numericInputs(inputs, context);
    const moments = await momentsOver(inputs, surfaces, await groundOf(context, inputs), method === "spearman");
    const matrix = moments.correlation;
    for (const name of inputs.filter((_, j) => Number.isNaN(matrix[j][j])))
      context.warn(`"${name}" has the same value all over this ground, so it has no correlation.`);
    const pairs = matrix
      .flatMap((row, j) => row.slice(0, j).map((r, k) => ({ r, names: quotedList([inputs[k], inputs[j]]) })))
      .filter(({ r }) => !Number.isNaN(r))
      .sort((a, b) => Math.abs(b.r) - Math.abs(a.r));
    const strong = pairs.filter(({ r }) => Math.abs(r) > STRONG).length;
    const ground = withUnit(moments.area, areaUnit(context.frame));
    const summary = pairs
      .slice(0, 1)
      .flatMap(({ r, names }) => [
        `Over ${ground}, the strongest correlation is ${formatNumber(r, 2)}, between ${names}.`,
        strong === 0
          ? `None is beyond ±${STRONG}, so no layer merely repeats another.`
          : `${strong} of the ${pairs.length} pairs ${strong === 1 ? "is" : "are"} beyond ±${STRONG}: keep one layer of such a pair, or take principal components.`,
      ]);
    const title = method === "spearman" ? "Spearman's rank correlation" : "Pearson's correlation";
    const { table, chart } = showMatrix(title, inputs, inputs, matrix);
    return { fields: { matrix }, presentation: { summary, tables: [table], charts: [chart] }, state: null };
  },
});
