// The Dirichlet (Voronoi) tiles of some points.
import { Delaunay } from "d3-delaunay";
import { outlineOf } from "../../boundary/outline";
import { boundsOf, heightOf, widthOf, type Box } from "../../geometry/box";
import { indexSegments } from "../../geometry/segment-index";
import type { Region } from "../../surfaces/region";

/** Places are measured from the box's corner, with its longer side this long, which suits the library's tolerances. */
const SIDE = 1e4;

/** The distinct places among some points, triangulated. */
export class Tessellation {
  /** For each point, its place. */
  readonly placeOf: Uint32Array;
  /** For each place, its first point. */
  readonly firsts: number[] = [];
  readonly places: Float64Array;
  readonly scale: number;
  private readonly delaunay: Delaunay<unknown>;

  constructor(
    xy: Float64Array,
    private readonly box: Box,
  ) {
    this.scale = SIDE / Math.max(widthOf(box), heightOf(box));
    const local = this.local(xy);
    const known = new Map<string, number>();
    this.placeOf = new Uint32Array(xy.length / 2).map((_, i) => {
      // To a billionth of the box: a point and a tile's centre may differ by rounding alone.
      const key = `${Math.round(local[2 * i] * 1e5)} ${Math.round(local[2 * i + 1] * 1e5)}`;
      if (!known.has(key)) known.set(key, this.firsts.push(i) - 1);
      return known.get(key) as number;
    });
    this.places = new Float64Array(2 * this.firsts.length).map((_, k) => local[2 * this.firsts[k >> 1] + (k & 1)]);
    // Four far corners, which are nearest to no ground, keep points on one line from being a special case.
    const far = 4 * SIDE;
    const corners = [-far, -far, SIDE + far, -far, -far, SIDE + far, SIDE + far, SIDE + far];
    const framed = new Float64Array(this.places.length + corners.length);
    framed.set(this.places);
    framed.set(corners, this.places.length);
    this.delaunay = new Delaunay(framed);
  }

  local(xy: ArrayLike<number>): Float64Array {
    return Float64Array.from(xy, (value, k) => (value - this.box[k & 1]) * this.scale);
  }

  /** The first point at the place nearest to each location, or −1 far outside the box. */
  nearest(xy: Float64Array): Int32Array {
    const { box, scale, firsts, delaunay } = this;
    const found = new Int32Array(xy.length / 2);
    for (let i = 0, last = 0; i < found.length; i++) {
      const place = delaunay.find((xy[2 * i] - box[0]) * scale, (xy[2 * i + 1] - box[1]) * scale, last);
      found[i] = firsts[place] ?? -1;
      if (place >= 0) last = place;
    }
    return found;
  }

  /** The corners of a place's tile within the box, anticlockwise. */
  tile(place: number): number[] {
    const { places, box, scale } = this;
    const [x, y, east, north] = [places[2 * place], places[2 * place + 1], widthOf(box) * scale, heightOf(box) * scale];
    let corners = [0, 0, east, 0, east, north, 0, north];
    for (const other of this.delaunay.neighbors(place)) {
      if (other >= this.firsts.length) continue;
      const [dx, dy] = [places[2 * other] - x, places[2 * other + 1] - y];
      corners = behind(corners, x + dx / 2, y + dy / 2, dx, dy);
    }
    return corners;
  }
}

/** The part of a convex polygon behind the line through (x, y) that faces (dx, dy). */
function behind(corners: readonly number[], x: number, y: number, dx: number, dy: number): number[] {
  const kept: number[] = [];
  for (let i = 0, j = corners.length - 2; i < corners.length; j = i, i += 2) {
    const from = (corners[j] - x) * dx + (corners[j + 1] - y) * dy;
    const to = (corners[i] - x) * dx + (corners[i + 1] - y) * dy;
    if (from * to < 0) {
      const share = from / (from - to);
      kept.push(
        corners[j] + share * (corners[i] - corners[j]),
        corners[j + 1] + share * (corners[i + 1] - corners[j + 1]),
      );
    }
    if (to <= 0) kept.push(corners[i], corners[i + 1]);
  }
  return kept;
}

function areaOf(corners: readonly number[]): number {
  let twice = 0;
  for (let i = 0, j = corners.length - 2; i < corners.length; j = i, i += 2) {
    twice += (corners[i] + corners[j] - 2 * corners[0]) * (corners[i + 1] - corners[j + 1]);
  }
  return twice / 2;
}

/** Measures convex polygons, each with some ground in it, within the outline whose edges have the ground on their left. */
function clippedArea(ends: Float64Array): (corners: readonly number[]) => number {
  const index = indexSegments(ends);
  return (corners) => {
    const [xmin, ymin, xmax, ymax] = boundsOf(corners);
    if (index.search(xmin, ymin, xmax, ymax).length === 0) return areaOf(corners);
    // The ground is what lies under its westward edges, less what lies under its eastward ones.
    let area = 0;
    for (const edge of index.search(xmin, ymin, xmax, Infinity)) {
      const [x0, y0, x1, y1] = ends.subarray(4 * edge, 4 * edge + 4);
      const sign = Math.sign(x0 - x1);
      const strip = behind(behind(corners, Math.min(x0, x1), 0, -1, 0), Math.max(x0, x1), 0, 1, 0);
      area += sign * areaOf(behind(strip, x0, y0, sign * (y1 - y0), sign * (x0 - x1)));
    }
    return Math.max(0, area);
  };
}

/** The area of the region that is nearest to each of its points. Points at one place share it equally. */
export async function dirichletWeights(xy: Float64Array, region: Region, unitLength: number): Promise<Float64Array> {
  const tessellation = new Tessellation(xy, region.box);
  const { placeOf, firsts, scale } = tessellation;
  const ends = region.conditions.length > 0 ? (await outlineOf(region)).ends : [];
  const measure = ends.length > 0 ? clippedArea(tessellation.local(ends)) : areaOf;
  const sharers = new Uint32Array(firsts.length);
  for (const place of placeOf) sharers[place]++;
  const shares = firsts.map(
    (_, place) => measure(tessellation.tile(place)) / (sharers[place] * (scale * unitLength) ** 2),
  );
  return Float64Array.from(placeOf, (place) => shares[place]);
}
