import { intersectsSegment } from "ol/extent";
import { boundsOf, boxHolds, type Box } from "../../core/geometry/box";
import { featureCount, type Geometry } from "../../core/geometry/geometry";
import { unitedExtent } from "./extents";

const knownBounds = new WeakMap<Geometry, Float64Array>();

/** Four numbers for each feature. */
function featureBounds(geometry: Geometry): Float64Array {
  let bounds = knownBounds.get(geometry);
  if (bounds) return bounds;
  const { xy, partStarts, featureStarts } = geometry;
  bounds = new Float64Array(4 * featureCount(geometry));
  for (let f = 0; f < featureCount(geometry); f++) {
    const box = boundsOf(xy, partStarts[featureStarts[f]], partStarts[featureStarts[f + 1]]);
    for (let side = 0; side < 4; side++) bounds[4 * f + side] = box[side];
  }
  knownBounds.set(geometry, bounds);
  return bounds;
}

function featureBox(geometry: Geometry, feature: number): Box {
  const [west, south, east, north] = featureBounds(geometry).subarray(4 * feature, 4 * feature + 4);
  return [west, south, east, north];
}

/** The features whose bounds meet a box. */
export function featuresInBox(geometry: Geometry, [west, south, east, north]: Box): Uint32Array {
  const bounds = featureBounds(geometry);
  const found = new Uint32Array(featureCount(geometry));
  let count = 0;
  for (let f = 0, b = 0; f < found.length; f++, b += 4) {
    if (bounds[b] <= east && bounds[b + 2] >= west && bounds[b + 1] <= north && bounds[b + 3] >= south)
      found[count++] = f;
  }
  return found.subarray(0, count);
}

/** Where the rings of a polygon cross the level `y`, from west to east. */
function crossings({ xy, partStarts, featureStarts }: Geometry, feature: number, y: number): number[] {
  const found: number[] = [];
  for (let part = featureStarts[feature]; part < featureStarts[feature + 1]; part++) {
    for (let i = 2 * partStarts[part]; i < 2 * partStarts[part + 1] - 2; i += 2) {
      if (xy[i + 1] > y === xy[i + 3] > y) continue;
      found.push(xy[i] + ((y - xy[i + 1]) / (xy[i + 3] - xy[i + 1])) * (xy[i + 2] - xy[i]));
    }
  }
  return found.sort((a, b) => a - b);
}

function touches(geometry: Geometry, feature: number, box: Box): boolean {
  const { kind, xy, partStarts, featureStarts } = geometry;
  for (let part = featureStarts[feature]; part < featureStarts[feature + 1]; part++) {
    for (let i = 2 * partStarts[part]; i < 2 * partStarts[part + 1]; i += 2) {
      if (boxHolds(box, xy[i], xy[i + 1])) return true;
      if (i > 2 * partStarts[part] && intersectsSegment([...box], [xy[i - 2], xy[i - 1]], [xy[i], xy[i + 1]]))
        return true;
    }
  }
  return kind === "polygons" && crossings(geometry, feature, box[1]).filter((x) => x < box[0]).length % 2 === 1;
}

/** The features that have some part in a box. */
export function featuresIn(geometry: Geometry, box: Box): Uint32Array {
  return featuresInBox(geometry, box).filter((feature) => touches(geometry, feature, box));
}

export function maskedExtent(geometry: Geometry, mask: Uint8Array): Box | null {
  const bounds = featureBounds(geometry);
  const box: [number, number, number, number] = [Infinity, Infinity, -Infinity, -Infinity];
  mask.forEach((chosen, f) => {
    if (!chosen) return;
    for (let side = 0; side < 4; side++) box[side] = (side < 2 ? Math.min : Math.max)(box[side], bounds[4 * f + side]);
  });
  return unitedExtent([box]);
}

/** A place on the feature for its label: the middle of a line, or of a polygon's widest stretch at half height. */
export function labelPlace(geometry: Geometry, feature: number): [number, number] {
  const { kind, xy, partStarts, featureStarts } = geometry;
  if (kind !== "polygons") {
    const part = featureStarts[feature];
    const middle = (partStarts[part] + partStarts[part + 1] - 1) / 2;
    const [before, after] = [2 * Math.floor(middle), 2 * Math.ceil(middle)];
    return [(xy[before] + xy[after]) / 2, (xy[before + 1] + xy[after + 1]) / 2];
  }
  const [west, south, , north] = featureBox(geometry, feature);
  const y = (south + north) / 2;
  const xs = crossings(geometry, feature, y);
  let [x, widest] = [west, -1];
  for (let i = 0; i + 1 < xs.length; i += 2) {
    if (xs[i + 1] - xs[i] > widest) [x, widest] = [(xs[i] + xs[i + 1]) / 2, xs[i + 1] - xs[i]];
  }
  return [x, y];
}
