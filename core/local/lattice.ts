// Values that change slowly over a box, kept at the nodes of a square lattice and read anywhere between them.

/** Plain data, which projects store. Node (i, j) lies at ((i − 1) × spacing, (j − 1) × spacing) from the box's corner. */
export interface Lattice {
  readonly across: number;
  readonly up: number;
  readonly spacing: number;
  /** `width` numbers for each node, x varying fastest. */
  readonly width: number;
  readonly values: Float64Array;
}

export type Nodes = Pick<Lattice, "across" | "up" | "spacing">;

/** A cubic may depart this far from the straight interpolation. More means that the nodes do not follow a smooth curve. */
const MAX_BEND = 0.25;

/** One more node on each side gives every place in the box the sixteen that a cubic needs. */
export function nodesOver(width: number, height: number, spacing: number): Nodes {
  return { across: Math.ceil(width / spacing) + 3, up: Math.ceil(height / spacing) + 3, spacing };
}

function catmullRom(t: number, into: Float64Array): void {
  into[0] = (-t * (1 - t) * (1 - t)) / 2;
  into[1] = 1 + t * t * (1.5 * t - 2.5);
  into[2] = t * (0.5 + t * (2 - 1.5 * t));
  into[3] = (-t * t * (1 - t)) / 2;
}

/** Reads a lattice at one place after another. Beyond the box, it reads the nearest edge. */
export class Reader {
  /** What was read last. */
  readonly found: Float64Array;
  private readonly bends: Float64Array;
  private readonly alongX = new Float64Array(4);
  private readonly alongY = new Float64Array(4);
  private corner = 0;
  private s = 0;
  private t = 0;

  constructor(private readonly lattice: Lattice) {
    this.found = new Float64Array(lattice.width);
    this.bends = new Float64Array(lattice.width);
  }

  moveTo(x: number, y: number): this {
    const { across, up, spacing, width } = this.lattice;
    const u = Math.min(Math.max(x / spacing, 0), across - 3);
    const v = Math.min(Math.max(y / spacing, 0), up - 3);
    const i = Math.min(u | 0, across - 4);
    const j = Math.min(v | 0, up - 4);
    this.corner = (j * across + i) * width;
    catmullRom((this.s = u - i), this.alongX);
    catmullRom((this.t = v - j), this.alongY);
    return this;
  }

  /** One value, as a weighted mean of the four nearest nodes. */
  straight(k: number): number {
    const { across, width, values } = this.lattice;
    const { s, t } = this;
    const low = this.corner + (across + 1) * width + k;
    const high = low + across * width;
    return (
      (1 - t) * ((1 - s) * values[low] + s * values[low + width]) +
      t * ((1 - s) * values[high] + s * values[high + width])
    );
  }

  /** The values from `from` up to `to`, by cubics that are straightened, all alike, where the nodes are wild. */
  curved(from: number, to: number): Float64Array {
    const { across, width, values } = this.lattice;
    const { alongX, alongY, found, bends } = this;
    let size = 0;
    for (let k = from; k < to; k++) {
      let cubic = 0;
      for (let j = 0, at = this.corner + k; j < 4; j++, at += across * width) {
        const west = alongX[0] * values[at] + alongX[1] * values[at + width];
        cubic += alongY[j] * (west + alongX[2] * values[at + 2 * width] + alongX[3] * values[at + 3 * width]);
      }
      found[k] = this.straight(k);
      bends[k] = cubic - found[k] || 0;
      size += bends[k] * bends[k];
    }
    const share = size > MAX_BEND ** 2 ? MAX_BEND / Math.sqrt(size) : 1;
    for (let k = from; k < to; k++) found[k] += share * bends[k];
    return found;
  }
}
