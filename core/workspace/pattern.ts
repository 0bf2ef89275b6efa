import type { VectorData } from "../data/dataset";
import { UserError } from "../errors";
import { boundsOf, type Box } from "../geometry/box";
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

async function allOutside({ name, sites }: Pattern, studyArea: Region): Promise<UserError> {
  const swapped = await insideFlags(studyArea, { xy: sites.xy.map((_, i) => sites.xy[i ^ 1]) });
  const advice = swapped.includes(1)
    ? "Their x and y seem to be swapped: choose the layer's x and y columns the other way round."
    : "Check the layer's CRS, or choose another study area.";
  return new UserError(
    "no-points-inside",
    `All the points of "${name}" (${describeBox(boundsOf(sites.xy))}) lie outside the study area ` +
      `(${describeBox(studyArea.box)}). ${advice}`,
  );
}

function countDuplicates({ xy }: Sites): number {
  const lastWithX = new Map<number, number>();
  const previousWithX = new Int32Array(xy.length / 2);
  let duplicates = 0;
  for (let i = 0; i < previousWithX.length; i++) {
    let other = lastWithX.get(xy[2 * i]) ?? -1;
    previousWithX[i] = other;
    while (other >= 0 && xy[2 * other + 1] !== xy[2 * i + 1]) other = previousWithX[other];
    if (other >= 0) duplicates++;
    else lastWithX.set(xy[2 * i], i);
  }
  return duplicates;
}

/** The points of a layer inside the study area, with warnings about those left out or repeated. Never empty. */
export async function readPattern(context: StepContext, name: string): Promise<Pattern> {
  const vector = await context.vector(name, "points");
  const studyArea = await context.studyArea();
  const sites = { xy: vector.geometry.xy };
  const all = { name, vector, sites, features: new Uint32Array(siteCount(sites)).map((_, i) => i) };
  if (siteCount(sites) === 0)
    throw new UserError("no-points", `"${name}" has no points. Choose a layer that has some.`);
  const pattern = keepPoints(all, await insideFlags(studyArea, sites));
  const outside = all.features.length - pattern.features.length;
  if (pattern.features.length === 0) throw await allOutside(all, studyArea);
  if (outside > 0) {
    const total = counted(all.features.length, "point");
    context.warn(
      `${outside} of the ${total} of "${name}" ${outside === 1 ? "lies" : "lie"} outside the study area, and ${outside === 1 ? "is" : "are"} left out.`,
    );
  }
  const duplicates = countDuplicates(pattern.sites);
  if (duplicates > 0) {
    context.warn(
      `"${name}" has ${counted(duplicates, "duplicate location")}. Each counts as a point of its own: ` +
        "if they record the same deposit, remove them from the layer.",
    );
  }
  return pattern;
}
