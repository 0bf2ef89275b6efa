import { geometryOf } from "../../core/geometry/geometry";

/** Coordinates of UTM size, which expose lost precision. */
export const [EAST, NORTH] = [500_000, 7_000_000];

export const metres = { crs: null, unit: "m", unitLength: 1, typedCrs: null, warnings: [] };

/** Seeded uniform numbers in (0, 1), by Lehmer's generator. */
export function uniforms(seed) {
  let state = (seed * 7919 + 104729) % 2147483647;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** A simple ring with ragged radii round a centre. */
export function starRing(random, x, y, radius, corners) {
  return Array.from({ length: corners }, (_, i) => {
    const [angle, reach] = [(2 * Math.PI * i) / corners, radius * (0.4 + 0.6 * random())];
    return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
  });
}

export const boxRing = (xmin, ymin, xmax, ymax) => [
  [xmin, ymin],
  [xmax, ymin],
  [xmax, ymax],
  [xmin, ymax],
];

export function ringArea(ring) {
  const [x0, y0] = ring[0];
  const cross = ([ax, ay], [bx, by]) => (ax - x0) * (by - y0) - (bx - x0) * (ay - y0);
  return Math.abs(ring.reduce((total, vertex, i) => total + cross(vertex, ring[(i + 1) % ring.length]), 0)) / 2;
}

/** Each feature is a list of rings. */
export const polygons = (...features) => geometryOf("polygons", features);
