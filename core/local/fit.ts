// Local likelihood: Baddeley, Rubak and Turner (2015), section 9.13. All lengths here are in map units.
import { heightOf, widthOf, type Box } from "../geometry/box";
import { runKernel } from "../kernels/runtime";
import { sum } from "../numerics/summaries";
import { Reader, nodesOver, type Lattice } from "./lattice";
import { LEADING, inUnitsOf, type Rows } from "./rows";

export interface LocalData {
  readonly box: Box;
  /** Weighted by the counts that the global fit expects. */
  readonly ground: Rows;
  readonly points: Rows;
  readonly constant: boolean;
  /** Σ log λ(xᵢ) under the global fit. */
  readonly globalAtPoints: number;
}

/** Nodes in one standard deviation of the kernel: for the model, and for a bandwidth that is only being tried. */
export const NODES_PER_SIGMA = { final: 4, trial: 2 };
const LEAST_CELLS = 6;
/** The widest group of rows that is merged, in standard deviations of the kernel or of a column. */
const GROUP_WIDTH = 0.12;
/** With many columns, groups are widened until there are about this many rows under one kernel. */
const ROWS_IN_REACH = 8000;
/** Those rows lie on this many squared standard deviations. */
const AREA_IN_REACH = 65;
/** Of more points than this, an even sample is left out in turn. */
export const MAX_LEFT_OUT = 4000;
const BATCH = 4096;

const NONE = { floats: new Float64Array(), integers: new Int32Array() };

/** The local fits of one bandwidth. */
export class LocalFitter {
  /** In units of sigma. */
  readonly ground: Float64Array;
  private readonly points: Float64Array;
  private readonly p: number;

  constructor(
    private readonly data: LocalData,
    private readonly sigma: number,
  ) {
    const { box, ground, points } = data;
    this.p = ground.stride - LEADING;
    this.points = inUnitsOf(points, sigma);
    const budget = ROWS_IN_REACH * Math.max(1, (widthOf(box) * heightOf(box)) / (AREA_IN_REACH * sigma ** 2));
    const all = inUnitsOf(ground, sigma);
    let [rows, width] = [runKernel("condenseRows", all, ground.stride, GROUP_WIDTH).floats(), GROUP_WIDTH];
    while (rows.length / ground.stride > budget && width < 0.5) {
      rows = runKernel("condenseRows", rows, ground.stride, (width *= 1.3)).floats();
    }
    this.ground = rows;
  }

  /** `places` are in units of sigma. */
  private fitsAt(
    places: Float64Array,
    variances: boolean,
    starts = NONE.floats,
    omitted = NONE.integers,
  ): Float64Array {
    const { box, constant } = this.data;
    const [across, up] = [widthOf(box), heightOf(box)].map((side) => Math.ceil(side / this.sigma));
    const rows = [this.ground, this.points, this.p, Number(constant), across, up];
    return runKernel("localFits", ...rows, places, starts, omitted, Number(variances)).floats();
  }

  /** At each node: δ, the logarithm of the kernel-weighted number of points, and if it is `final` the variances of δ. */
  lattice(purpose: keyof typeof NODES_PER_SIGMA, onProgress?: (fraction: number) => void): Lattice {
    const { p, sigma } = this;
    const sides = [widthOf(this.data.box), heightOf(this.data.box)] as const;
    const nodes = nodesOver(...sides, Math.min(sigma / NODES_PER_SIGMA[purpose], Math.max(...sides) / LEAST_CELLS));
    const { across, up, spacing } = nodes;
    const width = p + 1 + (purpose === "final" ? (p * (p + 1)) / 2 : 0);
    const values = new Float64Array(across * up * width);
    // To and fro, so that each fit starts from its neighbour's.
    const nodeAt = (turn: number) => {
      const row = Math.floor(turn / across);
      return row % 2 === 0 ? turn : (2 * row + 1) * across - 1 - turn;
    };
    for (let first = 0; first < across * up; first += BATCH) {
      onProgress?.(first / (across * up));
      const batch = Array.from({ length: Math.min(BATCH, across * up - first) }, (_, i) => nodeAt(first + i));
      const steps = batch.flatMap((node) => [(node % across) - 1, Math.floor(node / across) - 1]);
      const found = this.fitsAt(
        Float64Array.from(steps, (step) => (step * spacing) / sigma),
        purpose === "final",
      );
      batch.forEach((node, i) => values.set(found.subarray(i * width, (i + 1) * width), node * width));
    }
    return { ...nodes, width, values };
  }

  /** δ·z in the row that begins at `at`. */
  private departure(delta: Float64Array, rows: Float64Array, at: number): number {
    let total = 0;
    for (let k = 0; k < this.p; k++) total += delta[k] * rows[at + LEADING + k];
    return total;
  }

  /** Calls `visit` with each row's weight, its log of λ over the global λ, and its log of the points nearby. */
  scan(lattice: Lattice, visit: (weight: number, departure: number, nearby: number) => void, rows = this.ground): void {
    const reader = new Reader(lattice);
    for (let at = 0; at < rows.length; at += LEADING + this.p) {
      const delta = reader.moveTo(rows[at] * this.sigma, rows[at + 1] * this.sigma).curved(0, this.p);
      visit(rows[at + 2], this.departure(delta, rows, at), reader.straight(this.p));
    }
  }

  /** ∫ λ(u) du. */
  expectedCount(lattice: Lattice): number {
    let count = 0;
    this.scan(lattice, (weight, departure) => (count += weight * Math.exp(departure)));
    return count;
  }

  /** Σᵢ log λ₋ᵢ(xᵢ) − ∫ λ(u) du, where λ₋ᵢ is fitted without point i. */
  crossValidated(lattice: Lattice): number {
    const { p, points, sigma } = this;
    const stride = LEADING + p;
    const count = points.length / stride;
    const taken = Math.min(count, MAX_LEFT_OUT);
    const omitted = Int32Array.from({ length: taken }, (_, i) => Math.floor((i * count) / taken));
    const [places, starts] = [new Float64Array(2 * taken), new Float64Array(p * taken)];
    const reader = new Reader(lattice);
    omitted.forEach((point, i) => {
      places.set(points.subarray(point * stride, point * stride + 2), 2 * i);
      const delta = reader.moveTo(places[2 * i] * sigma, places[2 * i + 1] * sigma).curved(0, p);
      starts.set(delta.subarray(0, p), p * i);
    });
    const fits = this.fitsAt(places, false, starts, omitted);
    // A sample gives only what leaving a point out costs. The rest is summed over all the points.
    const costs = Array.from(omitted, (point, i) => {
      const [within, without] = [starts.subarray(p * i), fits.subarray((p + 1) * i)];
      return this.departure(within, points, point * stride) - this.departure(without, points, point * stride);
    });
    let atPoints = this.data.globalAtPoints;
    this.scan(lattice, (_, departure) => (atPoints += departure), points);
    return atPoints - (sum(costs) * count) / taken - this.expectedCount(lattice);
  }
}
