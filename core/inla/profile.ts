/** The log posterior at distance z from the mode, as its fall from there, and the slope of that fall. */
export interface Knot {
  readonly z: number;
  readonly fall: number;
  readonly slope: number;
  /** How far θ lies there from the straight line, if it does. */
  readonly aside?: readonly number[];
}

/** No profile is followed further than this many sds. */
const FARTHEST = 40;

/** How the log posterior falls along one direction from its mode: a cubic between knots, and a parabola beyond. */
export class Profile {
  private knots: Knot[] = [{ z: 0, fall: 0, slope: 0 }];

  add(knot: Knot): void {
    if (this.knots.every(({ z }) => z !== knot.z)) this.knots = [...this.knots, knot].sort((a, b) => a.z - b.z);
  }

  fallAt(z: number): number {
    const { knots } = this;
    if (knots.length === 1) return (z * z) / 2;
    const after = knots.findIndex((knot) => knot.z > z);
    const [a, b] = after < 0 ? knots.slice(-2) : [knots[after - 1], knots[after]];
    const width = b.z - a.z;
    if (after < 0) {
      const bend = Math.max(0, (b.slope - a.slope) / width);
      return b.fall + (z - b.z) * (Math.max(0, b.slope) + (bend * (z - b.z)) / 2);
    }
    // Slopes of more than three times the chord's would make the cubic turn back, as it might before a steep wall.
    const rise = b.fall - a.fall;
    const [first, last] = [a, b].map(({ slope }) => Math.min(slope * width, 3 * Math.abs(rise)));
    const t = (z - a.z) / width;
    return a.fall + t * (first + t * (3 * rise - 2 * first - last + t * (first + last - 2 * rise)));
  }

  /** How far hyperparameter j lies from the straight line: a parabola up to the first knot, and straight from there. */
  asideAt(z: number, j: number): number {
    const { knots } = this;
    if (knots.length === 1) return 0;
    const after = knots.findIndex((knot) => knot.z > z);
    const [a, b] = after < 0 ? knots.slice(-2) : [knots[after - 1], knots[after]];
    const [from, to] = [a.aside?.[j] ?? 0, b.aside?.[j] ?? 0];
    const t = (z - a.z) / (b.z - a.z);
    return from + (to - from) * (after === 1 ? t * t : t);
  }

  /** The distance at which it has fallen so far. */
  reach(fall: number): number {
    let [near, far] = [0, FARTHEST];
    for (let k = 0; k < 24; k++) {
      const middle = (near + far) / 2;
      if (this.fallAt(middle) < fall) near = middle;
      else far = middle;
    }
    return far;
  }
}
