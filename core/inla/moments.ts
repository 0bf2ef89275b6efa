// The means and variances that stand for the posterior at each point of the design.
//
// With a flat intercept, the expected counts must add up to the observed total. Marginals centred on the mode overstate
// it, and the first-order shift of the means mends that while the variances are moderate. Where it does not, as in
// wide, empty ground under a rough field, the means and variances are taken from the variational Gaussian
// approximation instead, whose curvature is that of the expected counts exp(mean + variance / 2).
import { sum } from "../numerics/summaries";
import type { DesignPoint } from "./integrate";
import { NO_OFFSETS, ROUGH, type Approximation, type Laplace, type Marginals } from "./laplace";
import { POISSON, type LatentModel } from "./latent-model";

export interface Moments {
  readonly means: Float64Array;
  readonly variances: Float64Array;
}

/** The Gaussian that stands for the latent values at one θ. */
export interface Component {
  readonly theta: readonly number[];
  readonly weight: number;
  readonly latent: Moments;
  readonly predictors: Moments;
  /** Its precision is the curvature at these latent values, with these offsets added to the predictors. */
  readonly centre: Float64Array;
  readonly extraOffsets: Float64Array;
}

/** The share by which the first-order means may overstate the total. */
const MAX_EXCESS = 0.025;
const MAX_ROUNDS = 40;
/** The variances have settled when they would change the expected counts by less than this share. */
const SETTLED = 0.008;
/** The log of an expected count that does not matter, and the most that a log count which does may rise in a round. */
const NEGLIGIBLE = -7;
const MAX_STEP = 4;

function shifted({ modes, shifts, variances }: Marginals): Moments {
  const means = new Float64Array(modes.length);
  for (let i = 0; i < means.length; i++) means[i] = modes[i] + shifts[i];
  return { means, variances };
}

function firstOrder({ approximation: { theta, latent, predictors }, weight }: DesignPoint): Component {
  const moments = { latent: shifted(latent), predictors: shifted(predictors) };
  return { theta, weight, ...moments, centre: latent.modes, extraOffsets: NO_OFFSETS };
}

/** By what share the expected counts exceed those at the mode. */
function excessOf({ families }: LatentModel, { predictors: { modes, shifts, variances } }: Approximation): number {
  let [expected, fitted] = [0, 0];
  for (let r = 0; r < families.length; r++) {
    if (families[r] !== POISSON) continue;
    expected += Math.exp(modes[r] + shifts[r] + variances[r] / 2);
    fitted += Math.exp(modes[r]);
  }
  return expected / fitted - 1;
}

/** Seeks offsets that are half the variances which they lead to. */
class Variational {
  readonly offsets: Float64Array;
  /** The best answer so far, and by what share its expected counts miss the observed total. */
  best?: Component;
  misfit = MAX_EXCESS;
  /** For each row: the share of its gap to close in a step, signed as its last gap was. */
  private readonly paces: Float64Array;

  constructor(
    private readonly families: readonly number[],
    private readonly weight: number,
    public last: Approximation,
  ) {
    this.offsets = new Float64Array(families.length);
    this.paces = new Float64Array(families.length).fill(1);
    this.step();
  }

  get settled(): boolean {
    return this.misfit < SETTLED;
  }

  update(next: Approximation): void {
    this.last = next;
    this.judge();
    if (!this.settled) this.step();
  }

  /** A larger offset raises the curvature and so lowers the variance, so a row that overshoots is slowed down. */
  private step(): void {
    const { families, offsets, paces } = this;
    const { modes, variances } = this.last.predictors;
    for (let r = 0; r < families.length; r++) {
      if (families[r] !== POISSON) continue;
      const gap = variances[r] / 2 - offsets[r];
      const pace = gap * paces[r] < 0 ? Math.abs(paces[r]) / 2 : Math.min(1, 1.2 * Math.abs(paces[r]));
      paces[r] = gap < 0 ? -pace : pace;
      // A row whose count is negligible may rise until it is not.
      offsets[r] += Math.min(pace * gap, Math.max(MAX_STEP, NEGLIGIBLE - modes[r]));
    }
  }

  /**
   * Where a variance is in the hundreds, a slight gap multiplies an expected count many times over. So all the
   * variances are shrunk by one factor, just enough to keep each count near the one that was fitted.
   */
  private judge(): void {
    const { families, offsets, weight } = this;
    const { theta, latent, predictors } = this.last;
    const means = predictors.modes.map((mode, r) => mode - offsets[r]);
    const counted = families.flatMap((family, r) => (family === POISSON ? [r] : []));
    const fitted = counted.map((r) => Math.exp(predictors.modes[r]));
    const room = (r: number, i: number) => Math.log(1.5 * fitted[i] + Math.exp(NEGLIGIBLE)) - means[r];
    const shrink = counted.reduce((least, r, i) => Math.min(least, (2 * room(r, i)) / predictors.variances[r]), 1);
    const variances = predictors.variances.map((variance) => shrink * variance);
    const gaps = counted.map((r, i) => Math.abs(Math.exp(means[r] + variances[r] / 2) - fitted[i]));
    const misfit = sum(gaps) / sum(fitted) + (1 - shrink) / 10;
    if (!(misfit < this.misfit)) return;
    this.misfit = misfit;
    this.best = {
      theta,
      weight,
      latent: { means: latent.modes, variances: latent.variances },
      predictors: { means, variances },
      centre: latent.modes,
      extraOffsets: offsets.slice(),
    };
  }
}

/** `variational` says that the first-order means would not do everywhere. */
export async function componentsOf(
  laplace: Laplace,
  points: readonly DesignPoint[],
): Promise<{ components: Component[]; variational: boolean }> {
  const { model } = laplace;
  const excesses = points.map(({ approximation }) => excessOf(model, approximation));
  if (!(sum(points.map(({ weight }, k) => weight * excesses[k])) > MAX_EXCESS)) {
    return { components: points.map(firstOrder), variational: false };
  }
  const searches = points.map(({ approximation, weight }, k) =>
    excesses[k] > MAX_EXCESS ? new Variational(model.families, weight, approximation) : undefined,
  );
  let open = searches.filter((search) => search !== undefined);
  for (let round = 0; round < MAX_ROUNDS && open.length > 0; round++) {
    const found = await laplace.atEach(
      open.map(({ last, offsets }) => {
        return { theta: last.theta, start: last.latent.modes, tolerance: ROUGH, extraOffsets: offsets };
      }),
    );
    const succeeded = found.map(({ logMarginal }) => Number.isFinite(logMarginal));
    open.forEach((search, i) => succeeded[i] && search.update(found[i]));
    open = open.filter((search, i) => succeeded[i] && !search.settled);
  }
  const components = points.map((point, k) => searches[k]?.best ?? firstOrder(point));
  return { components, variational: searches.some((search) => search?.best) };
}
