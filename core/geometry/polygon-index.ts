import { boundsOf, heightOf, type Box } from "./box";
import type { Geometry } from "./geometry";
import type { Grid } from "./grid";
import { segmentsOf } from "./segments";

/** Bands are made thin until an edge lies in about this many of them on average. */
const BANDS_PER_EDGE = 3;

/** Point-in-polygon tests, from edges sorted into horizontal bands. A feature's boundary is inside it. */
export class PolygonIndex {
  private readonly box: Box;
  private readonly ends: Float64Array;
  private readonly features: Uint32Array;
  private readonly bandCount: number;
  private readonly bandsPerUnit: number;
  /** Band b holds edges[bandStarts[b]] up to edges[bandStarts[b + 1]], in the order of their features. */
  private readonly bandStarts: Uint32Array;
  private readonly edges: Uint32Array;
  /** A point this near an edge is on it: a few roundings of a coordinate. */
  private readonly tolerance: number;

  constructor(polygons: Geometry) {
    const { ends, features } = segmentsOf(polygons);
    [this.ends, this.features, this.box] = [ends, features, boundsOf(polygons.xy)];
    this.tolerance = features.length > 0 ? 1e-14 * Math.max(...this.box.map(Math.abs)) : 0;
    let rise = 0;
    for (let i = 0; i < ends.length; i += 4) rise += Math.abs(ends[i + 3] - ends[i + 1]);
    const height = heightOf(this.box);
    this.bandCount = rise > 0 ? Math.ceil(((BANDS_PER_EDGE - 1) * features.length * height) / rise) : 1;
    this.bandsPerUnit = rise > 0 ? this.bandCount / height : 0;

    const starts = new Uint32Array(this.bandCount + 1);
    const spans = new Uint32Array(2 * features.length);
    for (let edge = 0; edge < features.length; edge++) {
      const first = this.bandOf(Math.min(ends[4 * edge + 1], ends[4 * edge + 3]) - this.tolerance);
      const last = this.bandOf(Math.max(ends[4 * edge + 1], ends[4 * edge + 3]) + this.tolerance);
      spans[2 * edge] = first;
      spans[2 * edge + 1] = last;
      for (let band = first; band <= last; band++) starts[band]++;
    }
    for (let band = 1; band < starts.length; band++) starts[band] += starts[band - 1];
    const edges = new Uint32Array(starts[this.bandCount]);
    for (let edge = features.length - 1; edge >= 0; edge--) {
      for (let band = spans[2 * edge]; band <= spans[2 * edge + 1]; band++) edges[--starts[band]] = edge;
    }
    [this.bandStarts, this.edges] = [starts, edges];
  }

  private bandOf(y: number): number {
    return Math.max(0, Math.min(this.bandCount - 1, Math.floor((y - this.box[1]) * this.bandsPerUnit)));
  }

  /** The first feature after `after` that holds the point, or −1. */
  featureAt(x: number, y: number, after = -1): number {
    const { ends, features, edges, tolerance, box } = this;
    if (!(x >= box[0] - tolerance && x <= box[2] + tolerance && y >= box[1] - tolerance && y <= box[3] + tolerance)) {
      return -1;
    }
    const band = this.bandOf(y);
    // The feature whose edges a ray to the east has crossed an odd number of times.
    let odd = -1;
    for (let i = this.bandStarts[band], last = this.bandStarts[band + 1]; i < last; i++) {
      const edge = edges[i];
      const feature = features[edge];
      if (odd >= 0 && feature !== odd) break;
      const x0 = ends[4 * edge] - x;
      const x1 = ends[4 * edge + 2] - x;
      if ((x0 < -tolerance && x1 < -tolerance) || feature <= after) continue;
      const y0 = ends[4 * edge + 1] - y;
      const y1 = ends[4 * edge + 3] - y;
      if ((y0 < -tolerance && y1 < -tolerance) || (y0 > tolerance && y1 > tolerance)) continue;
      const cross = x0 * y1 - x1 * y0;
      const reaches = x0 <= tolerance || x1 <= tolerance;
      if (reaches && Math.abs(cross) <= tolerance * (Math.abs(x1 - x0) + Math.abs(y1 - y0))) return feature;
      if (y0 > 0 !== y1 > 0 && cross > 0 === y1 > y0) odd = odd < 0 ? feature : -1;
    }
    return odd;
  }

  featuresAt(x: number, y: number): number[] {
    const found: number[] = [];
    for (let feature = this.featureAt(x, y); feature >= 0; feature = this.featureAt(x, y, feature)) found.push(feature);
    return found;
  }

  /** 1 for each of [x0, y0, x1, y1, …] that any feature holds, else 0. */
  cover(xy: Float64Array): Float64Array {
    const inside = new Float64Array(xy.length / 2);
    for (let i = 0; i < inside.length; i++) {
      const repeated = i > 0 && xy[2 * i] === xy[2 * i - 2] && xy[2 * i + 1] === xy[2 * i - 1];
      inside[i] = repeated ? inside[i - 1] : this.featureAt(xy[2 * i], xy[2 * i + 1]) >= 0 ? 1 : 0;
    }
    return inside;
  }

  /** `cover` for the centres `xy` of an unrotated grid. Only the cells beside an edge need a test of their own. */
  coverGrid({ width, height, transform }: Grid, xy: Float64Array): Float64Array {
    const { ends, edges, tolerance } = this;
    const inside = new Float64Array(width * height);
    const besideEdge = new Uint8Array(width);
    for (let row = 0; row < height; row++) {
      const y = xy[2 * row * width + 1];
      const band = this.bandOf(y);
      besideEdge.fill(0)[0] = 1;
      for (let i = this.bandStarts[band]; i < this.bandStarts[band + 1]; i++) {
        const at = 4 * edges[i];
        const y0 = ends[at + 1] - y;
        const y1 = ends[at + 3] - y;
        if ((y0 < -tolerance && y1 < -tolerance) || (y0 > tolerance && y1 > tolerance)) continue;
        const level = Math.abs(y1 - y0) <= 1e6 * tolerance;
        const crossing = ends[at] + ((ends[at + 2] - ends[at]) * y0) / (y0 - y1);
        const from = ((level ? ends[at] : crossing) - transform[0]) / transform[1];
        const to = ((level ? ends[at + 2] : crossing) - transform[0]) / transform[1];
        const last = Math.floor(Math.max(from, to)) + 2;
        if (last > 0) besideEdge.fill(1, Math.max(0, Math.floor(Math.min(from, to))), last);
      }
      for (let column = 0, i = row * width; column < width; column++, i++) {
        inside[i] = besideEdge[column] ? (this.featureAt(xy[2 * i], y) >= 0 ? 1 : 0) : inside[i - 1];
      }
    }
    return inside;
  }
}

const indices = new WeakMap<Geometry, PolygonIndex>();

export function polygonIndexOf(polygons: Geometry): PolygonIndex {
  const index = indices.get(polygons) ?? new PolygonIndex(polygons);
  indices.set(polygons, index);
  return index;
}
