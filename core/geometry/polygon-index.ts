import Flatbush from "flatbush";
import { runKernel, type KernelArgument } from "../kernels/runtime";
import { boundsOf, heightOf, widthOf, type Box } from "./box";
import { featureCount, type Geometry } from "./geometry";
import { segmentsOf, type Segments } from "./segments";

/** A test costs as much as there are edges level with the point, so a layer with more is searched patch by patch. */
const PATCH_EDGES = 2 ** 14;
const LEAST_PATCH_SITES = 256;

function bandsOf({ ends, features }: Segments): KernelArgument[] {
  const output = runKernel("bandEdges", ends);
  return [ends, features, output.floats(0), output.integers(1), output.integers(2)];
}

/** The indices of the points in each of across × across equal patches of their bounds. */
function patchesOf(xy: Float64Array, box: Box, across: number): number[][] {
  const patches = Array.from({ length: across ** 2 }, (): number[] => []);
  const [west, south, columnsPerUnit, rowsPerUnit] = [box[0], box[1], across / widthOf(box), across / heightOf(box)];
  for (let i = 0; i < xy.length / 2; i++) {
    const column = Math.min(across - 1, ((xy[2 * i] - west) * columnsPerUnit) | 0);
    patches[Math.min(across - 1, ((xy[2 * i + 1] - south) * rowsPerUnit) | 0) * across + column].push(i);
  }
  return patches.filter(({ length }) => length > 0);
}

/** The edges of a large layer that bear on the points in a box. */
class LocalEdges {
  private readonly index: Flatbush;
  /** Where each feature's edges start, and the last one's end. */
  private readonly starts: Uint32Array;
  private readonly margin: number;

  constructor(
    private readonly edges: Segments,
    count: number,
  ) {
    const { ends, features } = edges;
    const starts = (this.starts = new Uint32Array(count + 1));
    for (let edge = 0; edge < features.length; edge++) starts[features[edge] + 1]++;
    const index = (this.index = new Flatbush(count));
    for (let feature = 0; feature < count; feature++) {
      starts[feature + 1] += starts[feature];
      const own = starts[feature + 1] > starts[feature] && boundsOf(ends, 2 * starts[feature], 2 * starts[feature + 1]);
      index.add(...(own || ([ends[0], ends[1], ends[0], ends[1]] as const)));
    }
    index.finish();
    this.margin = 1e-12 * Math.max(...[index.minX, index.minY, index.maxX, index.maxY].map(Math.abs));
  }

  private featuresIn(box: Box): number[] {
    const { margin } = this;
    return this.index.search(box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin);
  }

  countIn(box: Box): number {
    return this.featuresIn(box).reduce((count, feature) => count + this.starts[feature + 1] - this.starts[feature], 0);
  }

  /** Those that a ray to the east can meet, of the features that reach the box, in their own order. */
  within(box: Box): Segments {
    const { ends, features } = this.edges;
    const [west, south, north] = [box[0] - this.margin, box[1] - this.margin, box[3] + this.margin];
    const kept: number[] = [];
    for (const feature of Uint32Array.from(this.featuresIn(box)).sort()) {
      for (let at = 4 * this.starts[feature], end = 4 * this.starts[feature + 1]; at < end; at += 4) {
        if (ends[at + 1] < south && ends[at + 3] < south) continue;
        if ((ends[at + 1] <= north || ends[at + 3] <= north) && (ends[at] >= west || ends[at + 2] >= west))
          kept.push(at);
      }
    }
    const local = { ends: new Float64Array(4 * kept.length), features: new Uint32Array(kept.length) };
    for (let i = 0; i < local.ends.length; i++) local.ends[i] = ends[kept[i >> 2] + (i & 3)];
    for (let i = 0; i < kept.length; i++) local.features[i] = features[kept[i] >> 2];
    return local;
  }
}

/** Point-in-polygon tests. A feature's boundary is inside it. Each call copies the index, so ask in batches. */
export class PolygonIndex {
  private readonly edges: LocalEdges | readonly KernelArgument[];

  constructor(polygons: Geometry) {
    const edges = segmentsOf(polygons);
    this.edges = edges.features.length > PATCH_EDGES ? new LocalEdges(edges, featureCount(polygons)) : bandsOf(edges);
  }

  /** For each of [x0, y0, x1, y1, …], the first feature after `after` that holds it, or −1. */
  firstFeatures(xy: Float64Array, after = -1): Int32Array {
    const { edges } = this;
    const search = (bands: readonly KernelArgument[], places: Float64Array) =>
      runKernel("featuresAt", ...bands, places, after).integers();
    if (!(edges instanceof LocalEdges)) return search(edges, xy);
    const box = boundsOf(xy);
    const across = Math.ceil(Math.sqrt(Math.min(edges.countIn(box) / PATCH_EDGES, xy.length / 2 / LEAST_PATCH_SITES)));
    if (across <= 1) return search(bandsOf(edges.within(box)), xy);
    const found = new Int32Array(xy.length / 2);
    for (const patch of patchesOf(xy, box, across)) {
      const places = new Float64Array(2 * patch.length);
      for (let i = 0; i < places.length; i++) places[i] = xy[2 * patch[i >> 1] + (i & 1)];
      const own = search(bandsOf(edges.within(boundsOf(places))), places);
      for (let i = 0; i < own.length; i++) found[patch[i]] = own[i];
    }
    return found;
  }

  /** Every feature that holds one point. */
  featuresAt(x: number, y: number): number[] {
    const next = (after: number) => this.firstFeatures(Float64Array.of(x, y), after)[0];
    const found: number[] = [];
    for (let feature = next(-1); feature >= 0; feature = next(feature)) found.push(feature);
    return found;
  }

  /** 1 for each of [x0, y0, x1, y1, …] that any feature holds, else 0. */
  cover(xy: Float64Array): Float64Array {
    if (!(this.edges instanceof LocalEdges)) return runKernel("cover", ...this.edges, xy).floats();
    const [found, inside] = [this.firstFeatures(xy), new Float64Array(xy.length / 2)];
    for (let i = 0; i < inside.length; i++) inside[i] = found[i] >= 0 ? 1 : 0;
    return inside;
  }
}

const indices = new WeakMap<Geometry, PolygonIndex>();

export function polygonIndexOf(polygons: Geometry): PolygonIndex {
  const index = indices.get(polygons) ?? new PolygonIndex(polygons);
  indices.set(polygons, index);
  return index;
}
