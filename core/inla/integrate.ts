// Integration over the hyperparameters, on a central composite design (Rue, Martino and Chopin 2009, section 6.5).
// Its points lie where a normal density would have fallen by R²/2, with R² = d + 2, which matches its moments to the
// fourth along the radius. Each half of each principal axis is stretched to the posterior's real fall.
import { dot, sum } from "../numerics/summaries";
import { moved, type Peak } from "./find-mode";
import { ROUGH, type Approximation, type Laplace } from "./laplace";
import { Profile } from "./profile";

export interface DesignPoint {
  readonly approximation: Approximation;
  /** They sum to 1. */
  readonly weight: number;
}

/** The posterior along the crest that starts out on one principal axis, in its sds. */
export interface AxisShape {
  readonly axis: readonly number[];
  readonly ahead: Profile;
  readonly behind: Profile;
}

export interface Integration {
  /** The mode comes first. */
  readonly points: readonly DesignPoint[];
  readonly shapes: readonly AxisShape[];
  /** The highest place met, which is the mode unless there is a better one. */
  readonly highest: Approximation;
  /** The posterior was seen to fall away in every direction. */
  readonly enclosed: boolean;
}

const MAX_TRIES = 5;
/** A point counts for at most this many times what it would under a normal posterior. */
const MAX_RATIO = 4;
/** A lopsided profile also gets knots near these falls. */
const EXTRA_FALLS = [0.8, 5.5];

/** One half of a principal axis. */
class Arm {
  /** How the posterior falls along it, and along the crest beside it, where the other axes are at their best. */
  private readonly profile = new Profile();
  readonly crest = new Profile();
  /** The point tried whose fall is nearest to the design's. */
  star?: { z: number; misfit: number; approximation: Approximation };
  private tries = 0;
  private limit = Infinity;
  private extras: number[] = [];

  constructor(
    readonly direction: readonly number[],
    private readonly others: readonly (readonly number[])[],
    private readonly centre: Approximation,
    private readonly fall: number,
  ) {}

  /** Where to look next, if anywhere. */
  next(): number | undefined {
    const settled = this.tries >= MAX_TRIES || (this.star !== undefined && this.star.misfit < 0.35);
    const fall = settled ? this.extras.pop() : this.fall;
    return fall && Math.min(this.profile.reach(fall), this.limit, 3 * (this.star?.z ?? Infinity));
  }

  record(z: number, approximation: Approximation): void {
    const fall = this.centre.logPosterior - approximation.logPosterior;
    const slope = -dot(approximation.gradient, this.direction);
    const misfit = fall > 0 ? Math.abs(Math.log(fall / this.fall)) : Number.MAX_VALUE;
    if (this.tries++ === 0 && !(misfit < 0.35)) {
      this.extras = EXTRA_FALLS.filter((extra) => Math.abs(Math.log(extra / this.fall)) > 0.5);
    }
    if (Number.isNaN(fall)) return void (this.limit = z / 2);
    this.profile.add({ z, fall, slope });
    // A Newton step across the axis leads to the crest, and gains half the squared gradient. It is damped, as it
    // cannot undo the whole fall.
    const pulls = this.others.map((axis) => dot(approximation.gradient, axis));
    const kept = fall > 0 ? 1 / (1 + dot(pulls, pulls) / (2 * fall)) : 1;
    const aside = this.direction.map(
      (_, j) =>
        kept *
        dot(
          pulls,
          this.others.map((axis) => axis[j]),
        ),
    );
    this.crest.add({ z, fall: kept * fall, slope: kept * kept * slope, aside });
    if (!this.star || misfit < this.star.misfit) this.star = { z, misfit, approximation };
  }
}

/** The signs of a two-level design of resolution IV: Walsh functions of odd order, so all odd moments vanish. */
export function cornerSigns(dimensions: number): number[][] {
  if (dimensions < 2) return [];
  const isOdd = (bits: number): boolean => bits > 0 && isOdd(bits >> 1) !== (bits % 2 === 1);
  const runs = Array.from({ length: 2 ** Math.ceil(Math.log2(2 * dimensions)) }, (_, run) => run);
  const columns = runs.filter(isOdd).slice(0, dimensions);
  return runs.map((run) => columns.map((column) => (isOdd(run & column) ? -1 : 1)));
}

/** About how many approximations `integrate` makes. */
export const designSize = (dimensions: number): number => 2 * dimensions + cornerSigns(dimensions).length;

export async function integrate(laplace: Laplace, { centre, axes }: Peak): Promise<Integration> {
  const d = axes.length;
  const radiusSquared = d + 2;
  let highest = centre;
  async function visit(thetas: readonly (readonly number[])[]): Promise<Approximation[]> {
    const found = await laplace.atEach(
      thetas.map((theta) => ({ theta, start: centre.latent.modes, tolerance: ROUGH })),
    );
    for (const each of found) if (each.logPosterior > highest.logPosterior) highest = each;
    return found;
  }

  const armAlong = (axis: readonly number[], sign: number) =>
    new Arm(
      axis.map((part) => sign * part),
      axes.filter((other) => other !== axis),
      centre,
      radiusSquared / 2,
    );
  const pairs = axes.map((axis) => [armAlong(axis, 1), armAlong(axis, -1)]);
  for (;;) {
    const probes = pairs.flat().flatMap((arm) => [arm.next() ?? []].flat().map((z) => ({ arm, z })));
    if (probes.length === 0) break;
    const found = await visit(probes.map(({ arm, z }) => moved(centre.theta, z, arm.direction)));
    probes.forEach(({ arm, z }, i) => arm.record(z, found[i]));
  }

  const reachOf = (arm: Arm) => arm.star?.z ?? 0;
  // The volume that a point stands for grows with the stretch of the arms that it lies along.
  const volume = (arm: Arm, a: number) => (2 * reachOf(arm)) / sum(pairs[a].map(reachOf));
  const corners = cornerSigns(d).map((signs) => signs.map((sign, a) => pairs[a][sign > 0 ? 0 : 1]));
  const atCorners = await visit(
    corners.map((arms) =>
      arms.reduce((theta, arm) => moved(theta, reachOf(arm) / Math.sqrt(d), arm.direction), centre.theta),
    ),
  );
  const outer = [
    ...pairs.flatMap((arms, a) => arms.flatMap((arm) => (arm.star ? [{ ...arm.star, size: volume(arm, a) }] : []))),
    ...corners.map((arms, i) => ({
      approximation: atCorners[i],
      size: arms.reduce((product, arm, a) => product * volume(arm, a), 1),
    })),
  ].map(({ approximation, size }) => {
    const ratio = size * Math.exp(approximation.logPosterior - centre.logPosterior + radiusSquared / 2);
    return { approximation, weight: (Math.min(ratio, MAX_RATIO) * d) / designSize(d) };
  });
  const points = [{ approximation: centre, weight: 2 }, ...outer].filter(({ weight }) => weight > 1e-4);
  const total = sum(points.map(({ weight }) => weight));

  const shapes = axes.map((axis, a) => ({ axis, ahead: pairs[a][0].crest, behind: pairs[a][1].crest }));
  return {
    points: points.map(({ approximation, weight }) => ({ approximation, weight: weight / total })),
    shapes,
    highest,
    enclosed: pairs.flat().every(({ star }) => star !== undefined && star.misfit < 1.5),
  };
}
