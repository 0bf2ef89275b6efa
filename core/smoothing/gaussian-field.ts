import { nearestDistances } from "../geometry/nearest-distance";
import { runKernel } from "../kernels/runtime";
import { rangeOf } from "../numerics/summaries";
import { SiteBands } from "./site-bands";

export interface WeightedSites {
  /** [x0, y0, x1, y1, …], all finite. */
  readonly xy: Float64Array;
  readonly weights: Float64Array;
}

/** Standard deviations along x and y. */
export type Sigma = readonly [number, number];

const NODES_PER_SIGMA = 3;
/** A tile spans this many steps of the lattice, and has three more nodes for the splines at its edges. */
const TILE_STEPS = 64;
const TILE_SIDE = TILE_STEPS + 3;
const TILE_SIZE = TILE_STEPS / NODES_PER_SIGMA;
const BLUR_RADIUS = 7 * NODES_PER_SIGMA;
const MAX_TILES = 2048;
/** A tile with no more sites in reach than this is summed directly. */
const FEW_SITES = 16;
/** The same, where values are wanted only at the sites themselves. */
const FEW_SITES_FOR_THEMSELVES = 120;
/** The lattice is good to 1 % down to this share of the tile's peak. Below it sums are direct. */
const LATTICE_FLOOR = 3e-5;
/** Direct sums reach this much further than the nearest site, in squared standard deviations: to e⁻¹² of its term. */
const DIRECT_MARGIN = 24;
/** Further than this many standard deviations, a kernel underflows. */
const VANISHING = 38.5;

const BLUR_VARIANCE = NODES_PER_SIGMA ** 2 - 2 / 3;
/** Scaled so that one site's peak is its weight. */
const TAPS = new Float64Array(2 * BLUR_RADIUS + 1).map(
  (_, k) => (NODES_PER_SIGMA / Math.sqrt(BLUR_VARIANCE)) * Math.exp(-((k - BLUR_RADIUS) ** 2) / (2 * BLUR_VARIANCE)),
);

interface Tile {
  /** Null where sums are direct. */
  readonly nodes: Float64Array | null;
  readonly floor: number;
}

function rowSum(nodes: Float64Array, at: number, t: number): number {
  const rest = 1 - t;
  const ends = (rest * rest * rest * nodes[at] + t * t * t * nodes[at + 3]) / 6;
  return ends + (2 / 3 - t * t * (1 - t / 2)) * nodes[at + 1] + (2 / 3 - rest * rest * (1 - rest / 2)) * nodes[at + 2];
}

const rowSums = new Float64Array(4);

/** Cubic B-spline interpolation at a place in steps from the tile's corner. */
function readNodes(nodes: Float64Array, x: number, y: number): number {
  const column = Math.min(TILE_STEPS - 1, x | 0);
  const row = Math.min(TILE_STEPS - 1, y | 0);
  for (let j = 0; j < 4; j++) rowSums[j] = rowSum(nodes, (row + j) * TILE_SIDE + column, x - column);
  return rowSum(rowSums, 0, y - row);
}

/**
 * Σᵢ wᵢ k(u − xᵢ), where k is the Gaussian density in the plane, per square unit of the coordinates. Weights may have
 * either sign. Where sites are dense it is read from a lattice, whose tiles are made as they are needed; elsewhere it is
 * summed directly. The error is about 0.01 % within 2σ of a site, and under 1 % in the tails, which are never cut off.
 */
export class GaussianField {
  /** The sites, in standard deviations from `origin`. */
  private readonly bands: SiteBands;
  private readonly origin: readonly number[];
  private readonly peak: number;
  private readonly tiles = new Map<number, Tile>();

  constructor(
    { xy, weights }: WeightedSites,
    private readonly sigma: Sigma,
  ) {
    const [xs, ys] = [new Float64Array(weights.length), new Float64Array(weights.length)];
    this.origin = [xs, ys].map((scaled, axis) => {
      for (let i = 0; i < scaled.length; i++) scaled[i] = xy[2 * i + axis];
      const [least, greatest] = scaled.length > 0 ? rangeOf(scaled) : [0, 0];
      // The sites are centred on as few tiles as will hold them with some room to spare.
      const tile = TILE_SIZE * sigma[axis];
      const origin = (least + greatest - tile * Math.ceil((greatest - least) / tile + 0.1)) / 2;
      for (let i = 0; i < scaled.length; i++) scaled[i] = (scaled[i] - origin) / sigma[axis];
      return origin;
    });
    this.bands = new SiteBands(xs, ys, weights);
    this.peak = 1 / (2 * Math.PI * sigma[0] * sigma[1]);
  }

  private makeTile(column: number, row: number, fewSites: number): Tile {
    const { bands } = this;
    const { xs, ys, weights, runs } = bands;
    const reach = TILE_SIZE / 2 + BLUR_RADIUS / NODES_PER_SIGMA;
    const length = bands.find((column + 0.5) * TILE_SIZE, (row + 0.5) * TILE_SIZE, reach, false);
    const count = bands.countFound(length);
    if (count <= fewSites) return { nodes: null, floor: 0 };
    const sites = new Float64Array(3 * count);
    let magnitude = 0;
    for (let run = 0, at = 0; run < length; run += 2) {
      for (let k = runs[run]; k < runs[run + 1]; k++) {
        sites[at++] = xs[k] * NODES_PER_SIGMA - column * TILE_STEPS + 1;
        sites[at++] = ys[k] * NODES_PER_SIGMA - row * TILE_STEPS + 1;
        sites[at++] = weights[k];
        magnitude += Math.abs(weights[k]);
      }
    }
    const nodes = runKernel("gaussianTile", sites, TILE_SIDE, TAPS).floats();
    return { nodes, floor: LATTICE_FLOOR * Math.max(rangeOf(nodes)[1], magnitude / count) };
  }

  /** In units of a kernel's peak, at a place in standard deviations. NaN where only a direct sum will do. */
  private fromLattice(x: number, y: number, fewSites: number, tails: boolean): number {
    const column = Math.floor(x / TILE_SIZE);
    const row = Math.floor(y / TILE_SIZE);
    if (!(Math.abs(column) < 2 ** 14 && Math.abs(row) < 2 ** 14)) return NaN;
    const key = (column << 15) + row;
    let tile = this.tiles.get(key);
    if (!tile) {
      if (this.tiles.size >= MAX_TILES) this.tiles.clear();
      this.tiles.set(key, (tile = this.makeTile(column, row, fewSites)));
    }
    if (!tile.nodes) return NaN;
    const value = readNodes(
      tile.nodes,
      x * NODES_PER_SIGMA - column * TILE_STEPS,
      y * NODES_PER_SIGMA - row * TILE_STEPS,
    );
    return tails && Math.abs(value) < tile.floor ? NaN : value;
  }

  /**
   * The sum at each of [x0, y0, x1, y1, …], or NaN where a coordinate is. Without `tails` it is quicker, and its error
   * is small only beside the larger values nearby.
   */
  at(xy: Float64Array, tails = true): Float64Array {
    const { origin, sigma, bands, peak } = this;
    const values = new Float64Array(xy.length / 2);
    const [direct, places]: number[][] = [[], []];
    for (let i = 0; i < values.length; i++) {
      const x = (xy[2 * i] - origin[0]) / sigma[0];
      const y = (xy[2 * i + 1] - origin[1]) / sigma[1];
      values[i] = peak * this.fromLattice(x, y, FEW_SITES, tails);
      if (!Number.isNaN(values[i]) || !Number.isFinite(x + y)) continue;
      if (!tails) {
        values[i] = peak * bands.gaussianSum(x, y, Math.sqrt(DIRECT_MARGIN), 0, -1);
        continue;
      }
      direct.push(i);
      places.push(x, y);
    }
    if (direct.length === 0) return values;
    const ends = new Float64Array(4 * bands.xs.length).map((_, k) => (k & 1 ? bands.ys : bands.xs)[k >> 2]);
    nearestDistances(ends, Float64Array.from(places)).forEach((nearest, k) => {
      const reach = Math.sqrt(nearest * nearest + DIRECT_MARGIN);
      values[direct[k]] =
        nearest < VANISHING ? peak * bands.gaussianSum(places[2 * k], places[2 * k + 1], reach, 0, -1) : 0;
    });
    return values;
  }

  /** At each site, the logarithm of the sum over the others. Weights must be positive, and there must be two. */
  logsWithoutOwn(): Float64Array {
    const { bands } = this;
    const { xs, ys, weights, order } = bands;
    const logs = new Float64Array(xs.length);
    const logPeak = Math.log(this.peak);
    for (let i = 0; i < xs.length; i++) {
      const others = this.fromLattice(xs[i], ys[i], FEW_SITES_FOR_THEMSELVES, false) - weights[i];
      // The lattice's error in a site's own term would swamp a small remainder.
      if (others > 0.2 * weights[i]) {
        logs[order[i]] = logPeak + Math.log(others);
        continue;
      }
      const nearest = bands.nearestSquared(i, 2);
      const scaled = bands.gaussianSum(xs[i], ys[i], Math.sqrt(nearest + DIRECT_MARGIN), nearest, i);
      logs[order[i]] = logPeak + Math.log(scaled) - nearest / 2;
    }
    return logs;
  }
}

/** Gathers sites of positive weight into cells of σ/6, each at its centroid, which changes their field by about 0.1 %. */
export function gatherSites({ xy, weights }: WeightedSites, sigma: Sigma): WeightedSites {
  const places = new Map<number, number>();
  const sums: number[] = [];
  for (let i = 0; i < weights.length; i++) {
    if (!(weights[i] > 0)) continue;
    const [dx, dy] = [xy[2 * i] - xy[0], xy[2 * i + 1] - xy[1]];
    const [column, row] = [Math.floor((6 * dx) / sigma[0]), Math.floor((6 * dy) / sigma[1])];
    // A site too far out for a key stays on its own.
    const key = Math.abs(column) < 2 ** 14 && Math.abs(row) < 2 ** 14 ? (column << 15) + row : i + 0.5;
    let at = places.get(key);
    if (at === undefined) places.set(key, (at = sums.push(0, 0, 0) - 3));
    sums[at] += weights[i] * dx;
    sums[at + 1] += weights[i] * dy;
    sums[at + 2] += weights[i];
  }
  const totals = new Float64Array(places.size).map((_, k) => sums[3 * k + 2]);
  const centroids = new Float64Array(2 * places.size).map(
    (_, k) => xy[k & 1] + sums[3 * (k >> 1) + (k & 1)] / totals[k >> 1],
  );
  return { xy: centroids, weights: totals };
}
