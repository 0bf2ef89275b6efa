// Parts of the study area that are held out in turn.
import { UserError } from "../errors";
import { NUMBER } from "../expression/operand";
import { heightOf, widthOf, type Box } from "../geometry/box";
import { featureCount, geometryOf, type Geometry } from "../geometry/geometry";
import { cellAlong, gridOfSquares } from "../geometry/grid";
import { polygonIndexOf } from "../geometry/polygon-index";
import { sum } from "../numerics/summaries";
import { counted, withUnit } from "../presentation/format";
import { lengthUnit } from "../presentation/units";
import { indicesOf, pickSites, siteCount, type Sites } from "../surfaces/sites";
import { deriveSurface, valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { flagsOf, sweep } from "./sweep";

export interface FoldLayout {
  /** The index of the fold at each place, or −1. */
  readonly foldOf: Surface;
  /** One feature for each fold. */
  readonly outlines: Geometry;
  /** Such as `blocks of 50 km`. */
  readonly description: string;
  /** In the unit of the analysis; NaN for polygons. */
  readonly blockSize: number;
}

export interface Folds extends FoldLayout {
  /** Inside the study area, for each fold. */
  readonly areas: readonly number[];
  readonly points: readonly Sites[];
}

export const DEFAULT_FOLDS = 5;
const MOST_BLOCKS = 40_000;
const MOST_FOLDS = 100;
/** Blocks along a side by default: each fold then has several, far enough apart to sample the whole area. */
const BLOCKS_ACROSS = 6;

/** Block (i, j), counted from the lower left corner of the box, lies in fold (i + 2j) mod `count`. */
export function blockLayout(box: Box, blockSize: number, count: number, { frame }: StepContext): FoldLayout {
  const side = blockSize * frame.unitLength;
  const { width, height } = gridOfSquares(box, side);
  const description = `blocks of ${withUnit(blockSize, lengthUnit(frame))}`;
  if (width * height > MOST_BLOCKS) {
    const message =
      `There would be ${counted(width * height, "block")}, and the limit is ${counted(MOST_BLOCKS, "block")}. ` +
      `Give a greater block size, in ${lengthUnit(frame) ?? "map units"}.`;
    throw new UserError("too-many-blocks", message, { parameter: "blockSize" });
  }
  const edges = (axis: 0 | 1, blocks: number) =>
    Array.from({ length: blocks + 1 }, (_, i) => Math.min(box[axis] + i * side, box[axis + 2]));
  const [xs, ys] = [edges(0, width), edges(1, height)];
  const blockAt = (offset: number, blocks: number) => cellAlong(offset / side, blocks);
  const foldOf: Surface = {
    scale: NUMBER,
    details: [
      { type: "lines", axis: 0, at: xs },
      { type: "lines", axis: 1, at: ys },
    ],
    async evaluate({ xy, anchors = xy }) {
      const folds = new Float64Array(anchors.length / 2);
      for (let i = 0; i < folds.length; i++)
        folds[i] = (blockAt(anchors[2 * i] - box[0], width) + 2 * blockAt(anchors[2 * i + 1] - box[1], height)) % count;
      return folds;
    },
  };
  const rings = Array.from({ length: count }, (): number[][][] => []);
  for (let j = 0; j < height; j++) {
    for (let i = 0; i < width; i++) {
      const corners = [0, 1, 3, 2].map((corner) => [xs[i + (corner & 1)], ys[j + (corner >> 1)]]);
      rings[(i + 2 * j) % count].push(corners);
    }
  }
  return { foldOf, outlines: geometryOf("polygons", rings), description, blockSize };
}

/** The default block size. It is halved while the points lie in too few folds to learn from and judge by. */
export async function usualBlockSize(points: Sites, count: number, context: StepContext): Promise<number> {
  const { box } = await context.studyArea();
  const start = Math.sqrt(widthOf(box) * heightOf(box)) / BLOCKS_ACROSS / context.frame.unitLength;
  const sizes = [1, 2, 4, 8].map((divisor) => Number((start / divisor).toPrecision(2)));
  for (const size of sizes) {
    const held = new Set(await valuesAt(blockLayout(box, size, count, context).foldOf, points));
    if (held.size >= Math.min(count, 4)) return size;
  }
  return sizes[sizes.length - 1];
}

/** One fold for each feature. Where they overlap, the first has the ground. */
export async function polygonLayout(name: string, context: StepContext): Promise<FoldLayout> {
  const { geometry } = await context.vector(name, "polygons");
  if (featureCount(geometry) > MOST_FOLDS) {
    const message =
      `"${name}" has ${counted(featureCount(geometry), "feature")}, and each would be a fold. The limit is ` +
      `${MOST_FOLDS}. Merge some of them, or use blocks.`;
    throw new UserError("too-many-folds", message, { parameter: "folds" });
  }
  const foldOf: Surface = {
    scale: NUMBER,
    details: [{ type: "edges", polygons: geometry }],
    evaluate: async ({ xy, anchors = xy }) => Float64Array.from(polygonIndexOf(geometry).firstFeatures(anchors)),
  };
  return { foldOf, outlines: geometry, description: `the polygons of "${name}"`, blockSize: NaN };
}

function requireUsable({ areas, points, description, blockSize }: Folds, outside: number, total: number): void {
  const parameter = Number.isNaN(blockSize) ? "folds" : "blockSize";
  const advice = Number.isNaN(blockSize) ? "Choose other polygons, or use blocks." : "Give a smaller block size.";
  const refuse = (fault: string) =>
    new UserError("bad-folds", `With ${description}, ${fault}. ${advice}`, { parameter });
  if (Math.max(...areas) >= (1 - 1e-9) * (sum(areas) + outside))
    throw refuse("one fold covers the whole study area, which leaves no ground to fit to");
  const fullest = Math.max(0, ...points.map(siteCount));
  if (fullest === total) throw refuse("every point lies in one fold, which leaves none to fit to");
  if (fullest === 0) throw refuse("no point lies in any fold, so there is nothing to judge by");
}

/** Measures the folds, and refuses those that cannot be used. `points` are inside the study area. */
export async function measureFolds(layout: FoldLayout, points: Sites, context: StepContext): Promise<Folds> {
  const { foldOf, outlines } = layout;
  const indices = Array.from({ length: featureCount(outlines) }, (_, fold) => fold);
  const [surface, nowhere] = [deriveSurface([foldOf], NUMBER, (folds) => folds), { xy: new Float64Array() }];
  const tallies = await sweep(
    [-1, ...indices].map((fold) => ({ surface, points: nowhere, fold })),
    {
      region: await context.studyArea(),
      foldOf,
      aim: "0.2 % of a fold's area",
      change: (coarse, fine) => Math.abs(coarse.area / fine.area - 1) / 0.002,
    },
    context,
  );
  const [outside, ...areas] = tallies.map(({ area }) => area);
  const foldsOfPoints = await valuesAt(foldOf, points);
  const folds = {
    ...layout,
    areas,
    points: indices.map((k) => pickSites(points, indicesOf(flagsOf(foldsOfPoints, k)))),
  };
  requireUsable(folds, outside, siteCount(points));
  return folds;
}
