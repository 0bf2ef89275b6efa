// A random forest that tells points from background. Its trees see balanced resamples, so the odds of its vote are
// proportional to the intensity.
import { Bins } from "../numerics/bins";
import { NUMBER } from "../expression/operand";
import { runKernel } from "../kernels/runtime";
import type { Model } from "../models/model";
import { countUpTo, distinctSorted } from "../numerics/sorted";
import { intensityUnit } from "../presentation/units";
import type { Frame } from "../crs/types";
import { roughIfVarying } from "../surfaces/jumps";
import type { Region } from "../surfaces/region";
import { deriveSurface, type Surface } from "../surfaces/surface";
import { inputsFor } from "./request";

/** Trees see levels, not values: a category's index, or how many of some rising edges lie below a number. */
export type Coding = { readonly edges: Float64Array } | { readonly categories: number };

export interface Trees {
  readonly codings: readonly Coding[];
  /** Three numbers each, as core/kernels/assembly/forest-grow.ts lays them out. */
  readonly nodes: Int32Array;
  readonly roots: Int32Array;
  /** For each tree, and each category of each categorical covariate: its rank in that tree. */
  readonly ranks: Int32Array;
}

export interface Forest extends Trees {
  /** The intensity where the odds are even. */
  readonly scale: number;
}

export interface ForestSettings {
  readonly trees: number;
  readonly nodeSize?: number;
  readonly seed: number;
}

/** Quantiles of the points, and as many of the background, become edges. */
const QUANTILES = 128;
/** A tree sees at most this many points. */
const MOST_DRAWS = 5000;
const LEAST_VOTE = 0.01;

function codingOf({ scale }: Surface, column: Float64Array, points: number): Coding {
  if (scale.type === "category") return { categories: scale.categories.length };
  const distinct = distinctSorted(column);
  const quantiles = [column.slice(0, points).sort(), column.slice(points).sort()].flatMap((sorted) =>
    Array.from({ length: QUANTILES }, (_, i) => sorted[Math.floor((i * sorted.length) / QUANTILES)]),
  );
  const edges = Array.from(distinct.length <= 2 * QUANTILES ? distinct : quantiles).flatMap((value) => {
    const next = distinct[countUpTo(distinct, value)];
    return next === undefined ? [] : Number.isFinite(value + next) ? (value + next) / 2 : value;
  });
  return { edges: distinctSorted(edges).slice() };
}

/** The kernels' first arguments. A missing value takes level 0. */
function encode(codings: readonly Coding[], columns: readonly Float64Array[]): Int32Array[] {
  const width = codings.length;
  const levels = new Int32Array(width * columns[0].length);
  const starts = new Int32Array(width + 1);
  codings.forEach((coding, j) => {
    const [column, bins] = [columns[j], "edges" in coding ? new Bins(coding.edges) : null];
    for (let i = 0; i < column.length; i++) levels[i * width + j] = bins ? bins.indexOf(column[i]) : column[i];
    starts[j + 1] = starts[j] + ("edges" in coding ? coding.edges.length + 1 : coding.categories);
  });
  return [levels, starts, Int32Array.from(codings, (coding) => Number("categories" in coding))];
}

/** The chance that a point gets more of the vote than a background location, from trees that saw neither. */
function outOfBagAuc(votes: Float64Array, points: number): number {
  const means = Float64Array.from({ length: votes.length / 2 }, (_, i) => votes[2 * i] / votes[2 * i + 1]);
  const [own, others] = [means.subarray(0, points), means.subarray(points)].map((part) =>
    part.filter(Number.isFinite).sort(),
  );
  const negated = others.map((vote) => -vote).reverse();
  const beaten = (vote: number) => (countUpTo(others, vote) + others.length - countUpTo(negated, -vote)) / 2;
  return own.reduce((total, vote) => total + beaten(vote), 0) / own.length / others.length;
}

/** Each column holds one covariate's values at the `points` points, and then at the background. */
export function growTrees(
  surfaces: readonly Surface[],
  columns: readonly Float64Array[],
  points: number,
  settings: ForestSettings,
): { trees: Trees; importance: number[]; auc: number } {
  const codings = surfaces.map((surface, j) => codingOf(surface, columns[j], points));
  const draws = Math.min(points, MOST_DRAWS);
  const { nodeSize = Math.max(10, Math.round(draws / 50)), seed } = settings;
  const tries = Math.round(Math.sqrt(columns.length));
  const grown = runKernel(
    "growForest",
    ...encode(codings, columns),
    points,
    draws,
    settings.trees,
    tries,
    nodeSize,
    seed,
  );
  const losses = Array.from(grown.floats(3), (loss) => Math.max(0, loss));
  const total = losses.reduce((a, b) => a + b);
  return {
    trees: { codings, nodes: grown.integers(0), roots: grown.integers(1), ranks: grown.integers(2) },
    importance: losses.map((loss) => (total > 0 ? loss / total : 1 / losses.length)),
    auc: outOfBagAuc(grown.floats(4), points),
  };
}

/** The intensity, or with `spread` the trees' standard deviation carried to its scale. NaN where a value is missing. */
export function forestValues(forest: Forest, columns: readonly Float64Array[], spread = false): Float64Array {
  const { codings, nodes, roots, ranks, scale } = forest;
  const sums = runKernel("forestVotes", ...encode(codings, columns), nodes, roots, ranks).floats();
  const values = new Float64Array(sums.length / 2);
  for (let i = 0; i < values.length; i++) {
    const mean = sums[2 * i] / roots.length;
    const vote = Math.min(1 - LEAST_VOTE, Math.max(LEAST_VOTE, mean));
    // Trees that all agree say only that the vote is within its limit.
    const sd = spread ? Math.sqrt(Math.max(LEAST_VOTE ** 2, sums[2 * i + 1] / roots.length - mean * mean)) : 0;
    values[i] = spread ? (scale * sd) / (1 - vote) ** 2 : (scale * vote) / (1 - vote);
  }
  for (const column of columns) for (let i = 0; i < values.length; i++) if (Number.isNaN(column[i])) values[i] = NaN;
  return values;
}

export function forestModel(
  forest: Forest,
  basis: { points: string; region: Region; covariates: ReadonlyMap<string, Surface> },
  frame: Frame,
): Model {
  return {
    ...basis,
    family: "forest",
    meanings: { se: `How far the trees disagree on the intensity of "${basis.points}", ${intensityUnit(frame)}` },
    async predict(request, context) {
      const named = await inputsFor("A forest", ["intensity", "se"], basis.covariates, request, context);
      const inputs = [...named.values()];
      const jumps = inputs.flatMap((input) => (input.scale.type === "number" ? roughIfVarying(input) : [])).slice(0, 1);
      const combine = (...columns: Float64Array[]) => forestValues(forest, columns, request.type === "se");
      return deriveSurface(inputs, NUMBER, combine, jumps);
    },
  };
}
