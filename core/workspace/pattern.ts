import { transformBetween } from "../crs/transform";
import type { VectorData } from "../data/dataset";
import { UserError } from "../errors";
import { boundsOf, type Box } from "../geometry/box";
import { countRepeats } from "../geometry/repeats";
import { counted, formatCell } from "../presentation/format";
import { insideFlags, type Region } from "../surfaces/region";
import { indicesOf, pickSites, siteCount, type Sites } from "../surfaces/sites";
import type { StepContext } from "./step-context";

/** The points of a layer that lie on some ground. */
export interface Pattern {
  readonly name: string;
  /** The whole layer. */
  readonly vector: VectorData;
  /** For each point, its feature in the layer. */
  readonly features: Uint32Array;
  readonly sites: Sites;
}

export function wholePattern(name: string, vector: VectorData): Pattern {
  const sites = { xy: vector.geometry.xy };
  return { name, vector, sites, features: new Uint32Array(siteCount(sites)).map((_, i) => i) };
}

/** The points whose flag is set. */
export function keepPoints(pattern: Pattern, flags: Uint8Array): Pattern {
  if (!flags.includes(0)) return pattern;
  const indices = indicesOf(flags);
  return { ...pattern, features: indices.map((i) => pattern.features[i]), sites: pickSites(pattern.sites, indices) };
}

function describeBox(box: Box): string {
  const [xmin, ymin, xmax, ymax] = box.map((value) => formatCell(Number(value.toPrecision(7)), "coordinate"));
  return `x ${xmin} to ${xmax}, y ${ymin} to ${ymax}`;
}

/** Where the points would lie if x and y were exchanged in their file, before any reprojection. */
async function swappedPoints({ name, vector }: Pattern, context: StepContext): Promise<Sites> {
  const { frame } = context;
  const { dataset } = await context.product(name);
  const own = dataset?.type === "vector" ? dataset : vector;
  const xy = own.geometry.xy.map((_, i, all) => all[i ^ 1]);
  return { xy: transformBetween(own.crs ?? frame.typedCrs, frame.crs)?.forward(xy) ?? xy };
}

async function allOutside(pattern: Pattern, studyArea: Region, context: StepContext): Promise<UserError> {
  const { name, sites } = pattern;
  const swapped = await insideFlags(studyArea, await swappedPoints(pattern, context));
  const advice = swapped.includes(1)
    ? "Their x and y seem to be swapped: choose the layer's x and y columns the other way round."
    : "Check the layer's CRS, or choose another study area.";
  return new UserError(
    "no-points-inside",
    `All the points of "${name}" (${describeBox(boundsOf(sites.xy))}) lie outside the study area ` +
      `(${describeBox(studyArea.box)}). ${advice}`,
  );
}

/** The points of a layer inside the study area, with warnings about those left out or repeated. Never empty. */
export async function readPattern(context: StepContext, name: string): Promise<Pattern> {
  const vector = await context.vector(name, "points");
  const studyArea = await context.studyArea();
  const all = wholePattern(name, vector);
  const { sites } = all;
  if (siteCount(sites) === 0)
    throw new UserError("no-points", `"${name}" has no points. Choose a layer that has some.`);
  const pattern = keepPoints(all, await insideFlags(studyArea, sites));
  const outside = all.features.length - pattern.features.length;
  if (pattern.features.length === 0) throw await allOutside(all, studyArea, context);
  if (outside > 0) {
    const total = counted(all.features.length, "point");
    context.warn(
      `${outside} of the ${total} of "${name}" ${outside === 1 ? "lies" : "lie"} outside the study area, and ${outside === 1 ? "is" : "are"} left out.`,
    );
  }
  // The duplicates of a layer were reported when it was read.
  const { dataset } = await context.product(name);
  const duplicates = dataset ? 0 : countRepeats(pattern.sites.xy);
  if (duplicates > 0) {
    context.warn(
      `"${name}" has ${counted(duplicates, "duplicate location")}. Each counts as a point of its own: ` +
        "if they record the same deposit, remove them from the layer.",
    );
  }
  return pattern;
}
