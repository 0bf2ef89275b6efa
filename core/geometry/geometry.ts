export type GeometryKind = "points" | "lines" | "polygons";

/**
 * The shapes of a layer, flat. A feature is a run of parts, and a part is a run of vertices.
 * A point is a feature of one part of one vertex. A polygon's parts are rings that repeat their first vertex,
 * in any order and direction: a location is in the feature if an odd number of them surround it.
 */
export interface Geometry {
  readonly kind: GeometryKind;
  /** [x0, y0, x1, y1, …] */
  readonly xy: Float64Array;
  /** Part p holds the vertices from partStarts[p] up to partStarts[p + 1]. */
  readonly partStarts: Uint32Array;
  /** Feature f holds the parts from featureStarts[f] up to featureStarts[f + 1]. */
  readonly featureStarts: Uint32Array;
}

export function featureCount(geometry: Geometry): number {
  return geometry.featureStarts.length - 1;
}

export function pointGeometry(xy: Float64Array): Geometry {
  const starts = new Uint32Array(xy.length / 2 + 1).map((_, i) => i);
  return { kind: "points", xy, partStarts: starts, featureStarts: starts };
}

/** From features, each a list of parts, each a list of [x, y, …] positions. Open rings are closed. */
export function geometryOf(kind: GeometryKind, features: Iterable<Iterable<readonly (readonly number[])[]>>): Geometry {
  const xy: number[] = [];
  const partStarts = [0];
  const featureStarts = [0];
  for (const parts of features) {
    for (const part of parts) {
      if (part.length === 0) continue;
      for (const position of part) xy.push(position[0], position[1]);
      const [first, last] = [part[0], part[part.length - 1]];
      if (kind === "polygons" && (first[0] !== last[0] || first[1] !== last[1])) xy.push(first[0], first[1]);
      partStarts.push(xy.length / 2);
    }
    featureStarts.push(partStarts.length - 1);
  }
  return {
    kind,
    xy: Float64Array.from(xy),
    partStarts: Uint32Array.from(partStarts),
    featureStarts: Uint32Array.from(featureStarts),
  };
}
