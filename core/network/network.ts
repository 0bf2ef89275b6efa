import { UserError } from "../errors";
import type { Geometry } from "../geometry/geometry";
import { nearestDistances } from "../geometry/nearest-distance";
import { indexSegments } from "../geometry/segment-index";
import { counted, withUnit } from "../presentation/format";
import { lengthUnit } from "../presentation/units";
import type { Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";
import { segmentsWithin } from "./network-quadrature";

/** A point that moves further than this share of the study area's diagonal was hardly on the network. */
const FAR_SHARE = 0.01;

/** The nearest place on any segment to each of [x0, y0, x1, y1, …], whose `distances` from them are known. */
function project(ends: Float64Array, xy: Float64Array, distances: Float64Array): Float64Array {
  const index = indexSegments(ends);
  const moved = xy.slice();
  distances.forEach((distance, i) => {
    const [x, y] = [xy[2 * i], xy[2 * i + 1]];
    const reach = distance + 1e-9 * (distance + Math.abs(x) + Math.abs(y));
    let least = Infinity;
    for (const segment of index.search(x - reach, y - reach, x + reach, y + reach)) {
      const [x0, y0, x1, y1] = ends.subarray(4 * segment, 4 * segment + 4);
      const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
      const share = Math.min(1, Math.max(0, along));
      const place = [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
      const gap = Math.hypot(place[0] - x, place[1] - y);
      if (gap < least) moved.set(place, 2 * i);
      least = Math.min(least, gap);
    }
  });
  return moved;
}

/**
 * Moves each point to the nearest place on a line layer, and warns of long moves. Give `network` to a
 * `QuadratureRequest` to integrate along it.
 */
export async function ontoNetwork(
  context: StepContext,
  pattern: Pattern,
  name: string,
): Promise<{ pattern: Pattern; network: Geometry }> {
  const { geometry: network } = await context.vector(name, "lines");
  const { box } = await context.studyArea();
  const ends = segmentsWithin(network, box);
  if (ends.length === 0) {
    const message = `No line of the network "${name}" lies in the study area. Check the layer's CRS, or choose another.`;
    throw new UserError("empty-network", message, { parameter: "network" });
  }
  const distances = nearestDistances(ends, pattern.sites.xy);
  const far = distances.filter((distance) => distance > FAR_SHARE * Math.hypot(box[2] - box[0], box[3] - box[1]));
  if (far.length > 0) {
    const furthest = far.reduce((a, b) => Math.max(a, b)) / context.frame.unitLength;
    context.warn(
      `${counted(far.length, "point")} of "${pattern.name}" had to move a long way to reach the network "${name}", ` +
        `up to ${withUnit(furthest, lengthUnit(context.frame), 3)}. Leave out any that do not belong to it.`,
    );
  }
  return { pattern: { ...pattern, sites: { xy: project(ends, pattern.sites.xy, distances) } }, network };
}
