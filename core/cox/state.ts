// What a project stores of a fitted Cox model. Single precision is far finer than any posterior sd.
import type { LatentModel } from "../inla/latent-model";
import { mixtureOf, momentsOf } from "../inla/posterior";
import type { DrawableComponent } from "../inla/samples";
import type { Fitted } from "./fit";
import type { CoxData } from "./types";

export interface MeansAndSds {
  readonly mean: Float64Array;
  readonly sd: Float64Array;
}

export interface StoredComponent extends Pick<DrawableComponent, "theta" | "weight"> {
  /** Of each cell's log intensity. NaN where it has no covariates. */
  readonly means: Float32Array;
  readonly sds: Float32Array;
  /** The part of the sd of a cell with no count that the latent model lacks: that of its own cell-level noise. */
  readonly freshSd: number;
  readonly centre: Float32Array;
  readonly extraOffsets: Float32Array;
}

/** For each point of a response. */
export interface MarkEffects {
  readonly predictor: MeansAndSds;
  /** The part of the predictor that comes from shared effects. */
  readonly shared: Float64Array;
  /** The point's own, independent term. For a Gaussian response it is the residual. */
  readonly own: MeansAndSds;
}

export interface CoxState {
  readonly version: 1;
  readonly data: CoxData;
  /** The log intensity's posterior is their mixture. */
  readonly components: readonly StoredComponent[];
  /** For each effect: of its cells or bins, and which of them each cell has, or −1. */
  readonly effects: readonly (MeansAndSds & { readonly ofCells: Int32Array })[];
  readonly responses: readonly MarkEffects[];
  /** The posterior means of the coefficients. NaN if aliased. */
  readonly coefficients: readonly number[];
  /** Why its maps should not be trusted, if there is a reason. Every step that uses the model repeats it. */
  readonly doubt: string | null;
}

/** What the precision of a component is found again from. `model` may have more rows than were fitted. */
export function precisionOf(stored: StoredComponent, model: LatentModel): DrawableComponent {
  const extraOffsets = new Float64Array(stored.extraOffsets.length && model.families.length);
  extraOffsets.set(stored.extraOffsets);
  return { theta: stored.theta, weight: stored.weight, centre: new Float64Array(stored.centre), extraOffsets };
}

function storedComponents({ data, assembly, posterior, valuesAt }: Fitted): StoredComponent[] {
  const { areas, fixed } = data;
  const independent = assembly.effects.filter((_, k) => data.effects[k].type === "iid");
  const logAreas = areas.map((area, i) => (area > 0 ? Math.log(area) : 0 * fixed.offset[i]));
  return posterior.components.map(({ theta, weight, predictors, centre, extraOffsets }) => {
    const freshSd = Math.hypot(...independent.map(({ sd }) => sd(valuesAt(theta))));
    const [means, sds] = [new Float32Array(areas.length), new Float32Array(areas.length)];
    for (let i = 0; i < areas.length; i++) {
      means[i] = predictors.means[i] - logAreas[i];
      sds[i] = Math.sqrt(Math.max(0, predictors.variances[i]) + (areas[i] > 0 ? 0 : freshSd * freshSd));
    }
    const drawable = { centre: new Float32Array(centre), extraOffsets: new Float32Array(extraOffsets) };
    return { theta, weight, means, sds, freshSd, ...drawable };
  });
}

function markEffects({ data, assembly, posterior, valuesAt }: Fitted, k: number): MarkEffects {
  const { values, cells, shares, family } = data.responses[k];
  const { firstRow, firstNoise, shares: factors } = assembly.responses[k];
  const predictor = momentsOf(posterior, "predictors", firstRow, values.length);
  const shared = new Float64Array(values.length);
  shares.forEach(({ effect }, s) => {
    const { first, ofCells } = assembly.effects[data.effects.findIndex(({ name }) => name === effect)];
    for (const { theta, weight, latent } of posterior.components) {
      const factor = weight * factors[s](valuesAt(theta));
      cells.forEach((cell, i) => (shared[i] += ofCells[cell] < 0 ? 0 : factor * latent.means[first + ofCells[cell]]));
    }
  });
  if (family === "gaussian") {
    return { predictor, shared, own: { mean: values.map((value, i) => value - predictor.mean[i]), sd: predictor.sd } };
  }
  const none = new Float64Array(values.length);
  const own = firstNoise < 0 ? { mean: none, sd: none } : momentsOf(posterior, "latent", firstNoise, values.length);
  return { predictor, shared, own };
}

export function stateOf(fit: Fitted, doubt: string | null): CoxState {
  const { data, assembly, posterior } = fit;
  return {
    version: 1,
    data,
    components: storedComponents(fit),
    effects: assembly.effects.map(({ first, count, ofCells }) => ({
      ...momentsOf(posterior, "latent", first, count),
      ofCells,
    })),
    responses: data.responses.map((_, k) => markEffects(fit, k)),
    coefficients: assembly.coefficientRows.map((row) => (row < 0 ? NaN : mixtureOf(posterior, "predictors", row).mean)),
    doubt,
  };
}
