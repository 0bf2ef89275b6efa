import { featureCount, type Geometry } from "./geometry";

/** The straight pieces of a layer, in the order of its features. A lone vertex is a piece of no length. */
export interface Segments {
  /** [x0, y0, x1, y1] for each. */
  readonly ends: Float64Array;
  readonly features: Uint32Array;
}

const known = new WeakMap<Geometry, Segments>();

export function segmentsOf(geometry: Geometry): Segments {
  const segments = known.get(geometry) ?? split(geometry);
  known.set(geometry, segments);
  return segments;
}

function split(geometry: Geometry): Segments {
  const { xy, partStarts, featureStarts } = geometry;
  const ends = new Float64Array(2 * xy.length);
  const features = new Uint32Array(xy.length / 2);
  let count = 0;
  for (let feature = 0, last = featureCount(geometry); feature < last; feature++) {
    for (let part = featureStarts[feature]; part < featureStarts[feature + 1]; part++) {
      const step = partStarts[part + 1] - partStarts[part] > 1 ? 2 : 0;
      for (let i = 2 * partStarts[part]; i + step < 2 * partStarts[part + 1]; i += 2) {
        ends[4 * count] = xy[i];
        ends[4 * count + 1] = xy[i + 1];
        ends[4 * count + 2] = xy[i + step];
        ends[4 * count + 3] = xy[i + step + 1];
        features[count++] = feature;
      }
    }
  }
  return { ends: ends.subarray(0, 4 * count), features: features.subarray(0, count) };
}
