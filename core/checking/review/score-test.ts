// Whether the counts in some parts of the ground fit a model, allowing for what the model has fitted.
import { chiSquareTail } from "../../numerics/distributions";
import { sum } from "../../numerics/summaries";
import type { Surface } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { mapSums, residualsOf, residualSums, standardDeviationsOf, type ResidualSums } from "../residual-sums";
import { integrate, largestChange, type Subject } from "../subject";
import { sumByTile, tileNames } from "../tiles";

export interface ScoreTest {
  readonly statistic: number;
  /** 0, and p is NaN, if the model fits every part's count by construction. */
  readonly df: number;
  readonly p: number;
  /** The part whose count is the most standard deviations out. `name` is null for the pool of small parts. */
  readonly worst: { readonly name: string | null; readonly observed: number; readonly expected: number };
}

/** Parts that expect fewer points than this are pooled. */
const LEAST_EXPECTED = 5;
/** A count with less than this share of its variance left, given the fit and the other counts, adds no information. */
const LEAST_VARIANCE = 0.02;

/** For each part, its place among the pooled parts. The pool, if there is one, is place 0. */
function pooling(expected: Float64Array): { places: Float64Array; names: (number | null)[] } {
  const rising = [...expected.keys()].sort((a, b) => expected[a] - expected[b]);
  let [pooled, total] = [0, 0];
  const needsMore = () => expected[rising[pooled]] < LEAST_EXPECTED || (total > 0 && total < LEAST_EXPECTED);
  while (pooled < rising.length && needsMore()) total += expected[rising[pooled++]];
  const places = new Float64Array(expected.length);
  rising.slice(pooled).forEach((part, k) => (places[part] = k + 1));
  return { places, names: [null, ...rising.slice(pooled)] };
}

/** RᵀΣ⁻R, where Σ = diag(μ) − A V Aᵀ is the covariance of the residuals R, by Cholesky's method with pivoting. */
function quadraticForm(sums: ResidualSums): { statistic: number; df: number } {
  const parts = [...sums.expected.keys()].filter((i) => sums.expected[i] > 0);
  const scaled = (values: Float64Array) => parts.map((i) => values[i] / Math.sqrt(sums.expected[i]));
  const [residuals, slopes] = [scaled(residualsOf(sums)), sums.slopes.map(scaled)];
  const covariance = parts.map((_, i) =>
    parts.map((_, j) => slopes.reduce((left, a) => left - a[i] * a[j], Number(i === j))),
  );
  let [statistic, df] = [0, 0];
  for (; df < parts.length; df++) {
    const pivot = covariance.reduce((best, row, i) => (row[i] > covariance[best][best] ? i : best), 0);
    const [column, residual] = [[...covariance[pivot]], residuals[pivot]];
    if (column[pivot] < LEAST_VARIANCE) break;
    statistic += residual ** 2 / column[pivot];
    covariance.forEach((row, i) => {
      residuals[i] -= (column[i] * residual) / column[pivot];
      for (let j = 0; j < row.length; j++) row[j] -= (column[i] * column[j]) / column[pivot];
    });
  }
  return { statistic, df };
}

/**
 * Rao's score test for giving each part a level of its own. Unlike Pearson's X² with p degrees of freedom taken off,
 * it has its χ² law although the model was fitted to the points and not to these counts.
 */
export async function scoreTest(context: StepContext, subject: Subject, tiling: Surface): Promise<ScoreTest> {
  const all = await integrate<ResidualSums>(context, subject, tiling, {
    aim: "0.1 of a standard deviation",
    compute: (quadrature) => residualSums(subject, "raw", tiling, quadrature),
    change: (coarse, { expected }) => largestChange(coarse.expected, expected, (i) => 0.1 * Math.sqrt(expected[i] + 1)),
  });
  const { places, names } = pooling(all.expected);
  let sums = mapSums(all, (values) => sumByTile(places, names.length, values));
  // Of a model with no coefficients to allow for, only the total is taken as fitted, which errs towards accepting it.
  if (!subject.model) sums = { ...sums, slopes: [sums.expected.map((count) => count / Math.sqrt(sum(sums.expected)))] };
  const { statistic, df } = quadraticForm(sums);
  const sds = standardDeviationsOf(sums);
  const sizes = residualsOf(sums).map(
    (residual, i) => Math.abs(residual) / Math.max(sds[i], Math.sqrt(LEAST_VARIANCE * sums.expected[i])) || 0,
  );
  const worst = sizes.indexOf(Math.max(...sizes));
  const part = names[worst];
  return {
    statistic,
    df,
    p: df > 0 ? chiSquareTail(statistic, df) : NaN,
    worst: {
      name: part === null ? null : tileNames(tiling)[part],
      observed: sums.observed[worst],
      expected: sums.expected[worst],
    },
  };
}
