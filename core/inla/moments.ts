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
const SETTLED = 0.004;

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
  settled = false;

  constructor(
    private readonly families: readonly number[],
    public last: Approximation,
  ) {
    this.offsets = last.predictors.variances.map((v, r) => (families[r] === POISSON ? Math.min(v / 2, 2) : 0));
  }

  /** A larger offset raises the curvature and so lowers the variance: a step must be shorter the larger they are. */
  update(next: Approximation): void {
    const { families, offsets } = this;
    const { modes, variances } = (this.last = next).predictors;
    let [change, total] = [0, 0];
    for (let r = 0; r < families.length; r++) {
      if (families[r] !== POISSON) continue;
      change += Math.abs(Math.exp(modes[r] + variances[r] / 2 - offsets[r]) - Math.exp(modes[r]));
      total += Math.exp(modes[r]);
    }
    this.settled = change < SETTLED * total;
    if (this.settled) return;
    for (let r = 0; r < families.length; r++) {
      const gap = families[r] === POISSON ? variances[r] / 2 - offsets[r] : 0;
      // What matters is how far a row's expected count is from counting at all: a negligible row can move freely.
      const room = Math.max(0, -12 - modes[r]);
      offsets[r] +=
        Math.min(Math.abs(gap), room + Math.abs(gap) / (1 + 0.25 * Math.max(gap, 0) + 0.25 * offsets[r])) *
        Math.sign(gap);
    }
  }

  component(weight: number): Component {
    const { theta, latent, predictors } = this.last;
    const means = predictors.modes.map((mode, r) => mode - this.offsets[r]);
    return {
      theta,
      weight,
      latent: { means: latent.modes, variances: latent.variances },
      predictors: { means, variances: predictors.variances },
      centre: latent.modes,
      extraOffsets: this.offsets,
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
  const searches = points.map(({ approximation }, k) =>
    excesses[k] > MAX_EXCESS ? new Variational(model.families, approximation) : undefined,
  );
  let open = searches.filter((search) => search !== undefined);
  for (let round = 0; round < MAX_ROUNDS && open.length > 0; round++) {
    const found = await laplace.atEach(
      open.map(({ last, offsets }) => {
        return { theta: last.theta, start: last.latent.modes, tolerance: ROUGH, extraOffsets: offsets };
      }),
    );
    open = open.filter(
      (search, i) => Number.isFinite(found[i].logMarginal) && (search.update(found[i]), !search.settled),
    );
  }
  const components = points.map((point, k) =>
    searches[k]?.settled ? searches[k].component(point.weight) : firstOrder(point),
  );
  return { components, variational: searches.some((search) => search?.settled) };
}
