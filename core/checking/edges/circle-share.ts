import type { Outline } from "../../boundary/outline";
import { accumulate } from "../../numerics/summaries";

/** With more edges than this within reach of a centre, its shares are interpolated between `KNOTS` exact ones. */
const MANY_EDGES = 48;
const KNOTS = 512;
/** For each edge within reach: its least and greatest distances, that of its line (negative from behind), its angles. */
const [NEAREST, FARTHEST, OFFSET, FROM, TO, SIZE] = [0, 1, 2, 3, 4, 5];

/**
 * The share of a circle that lies in a region, for Ripley's isotropic correction. Seen from the centre, the outline
 * subtends a full turn. Each piece of it that lies within the circle takes its own signed angle away from that.
 */
export class CircleShare {
  /** Circles up to this radius lie wholly inside. */
  clearance = 0.5;
  private readonly lengths: Float64Array;
  private readonly near: Float64Array;
  private nearCount = 0;
  private fullAngle = 0.5;
  private readonly table = new Float64Array(KNOTS + 2);
  private readonly steps = new Float64Array(KNOTS + 3);
  private knotsPerUnit = 0.5;

  constructor(private readonly outline: Outline) {
    const { ends } = outline;
    this.lengths = new Float64Array(ends.length / 4).map((_, i) =>
      Math.hypot(ends[4 * i + 2] - ends[4 * i], ends[4 * i + 3] - ends[4 * i + 1]),
    );
    this.near = new Float64Array(SIZE * this.lengths.length);
  }

  /** Prepares for circles about (x, y) of radius up to `reach`. */
  centreOn(x: number, y: number, reach: number): void {
    this.fullAngle = 2 * Math.PI;
    this.gather(x, y, reach);
    // From on the edge, or just beyond an approximate one, the outline subtends less than a turn.
    if (this.clearance <= 4 * this.outline.tolerance + this.outline.blur) {
      this.gather(x, y, Infinity);
      this.fullAngle = 0;
      for (let at = 0; at < SIZE * this.nearCount; at += SIZE) this.fullAngle += this.wholeAngle(at);
      this.gather(x, y, reach);
      this.clearance = 0;
    }
    if (this.nearCount > MANY_EDGES) this.tabulate(reach);
  }

  private gather(x: number, y: number, reach: number): void {
    const { near, lengths } = this;
    const { ends, tolerance } = this.outline;
    let clearance = Infinity;
    let at = 0;
    for (let edge = 0; edge < lengths.length; edge++) {
      const x0 = ends[4 * edge] - x;
      const y0 = ends[4 * edge + 1] - y;
      const start = x0 * x0 + y0 * y0;
      const length = lengths[edge];
      if (start > (reach + length) * (reach + length)) continue;
      const x1 = ends[4 * edge + 2] - x;
      const y1 = ends[4 * edge + 3] - y;
      const end = x1 * x1 + y1 * y1;
      const offset = (x0 * y1 - x1 * y0) / length;
      const away = Math.abs(offset);
      const from = (x0 * (x1 - x0) + y0 * (y1 - y0)) / length;
      const nearest = from > 0 ? Math.sqrt(start) : from + length < 0 ? Math.sqrt(end) : away;
      if (nearest < clearance) clearance = nearest;
      if (nearest >= reach || away <= tolerance) continue;
      near[at + NEAREST] = nearest;
      near[at + FARTHEST] = Math.sqrt(start > end ? start : end);
      near[at + OFFSET] = offset;
      near[at + FROM] = Math.atan(from / away);
      near[at + TO] = Math.atan((from + length) / away);
      at += SIZE;
    }
    this.nearCount = at / SIZE;
    this.clearance = clearance;
  }

  private wholeAngle(at: number): number {
    const angle = this.near[at + TO] - this.near[at + FROM];
    return this.near[at + OFFSET] > 0 ? angle : -angle;
  }

  /** The signed angle of the part of an edge that lies within a circle which crosses it. */
  private partAngle(at: number, radius: number): number {
    const { near } = this;
    const offset = near[at + OFFSET];
    const half = Math.acos(Math.min(1, Math.abs(offset) / radius));
    const angle = Math.min(near[at + TO], half) - Math.max(near[at + FROM], -half);
    return offset > 0 ? angle : -angle;
  }

  /** Knots are even in the square root of the radius, which gives small circles as much care as large ones. */
  private tabulate(reach: number): void {
    const { near, table, steps } = this;
    const knotsPerUnit = (this.knotsPerUnit = KNOTS / Math.sqrt(reach));
    table.fill(0);
    steps.fill(0);
    for (let at = 0; at < SIZE * this.nearCount; at += SIZE) {
      const beyond = Math.min(KNOTS + 2, Math.ceil(Math.sqrt(near[at + FARTHEST]) * knotsPerUnit));
      for (let knot = Math.floor(Math.sqrt(near[at + NEAREST]) * knotsPerUnit) + 1; knot < beyond; knot++) {
        table[knot] += this.partAngle(at, (knot / knotsPerUnit) * (knot / knotsPerUnit));
      }
      steps[beyond] += this.wholeAngle(at);
    }
    accumulate(steps);
    for (let knot = 0; knot < table.length; knot++) table[knot] += steps[knot];
  }

  shareAt(radius: number): number {
    const { near, nearCount, table } = this;
    let lost = 0;
    if (nearCount > MANY_EDGES) {
      const position = Math.sqrt(radius) * this.knotsPerUnit;
      const knot = position | 0;
      lost = table[knot] + (position - knot) * (table[knot + 1] - table[knot]);
    } else {
      for (let at = 0; at < SIZE * nearCount; at += SIZE) {
        if (radius <= near[at + NEAREST]) continue;
        lost += radius >= near[at + FARTHEST] ? this.wholeAngle(at) : this.partAngle(at, radius);
      }
    }
    return (this.fullAngle - lost) / (2 * Math.PI);
  }

  /** Whether `shareAt` is exact for the centre in hand. */
  get exact(): boolean {
    return this.nearCount <= MANY_EDGES && this.outline.blur === 0;
  }
}
