import { UserError } from "../errors";
import type { Host } from "../host";
import { Laplace, type Approximation } from "../inla/laplace";
import { approximateAtStart, fitPosterior, integrationLength, searchLength, type Posterior } from "../inla/posterior";
import { rangeOf } from "../numerics/summaries";
import type { StepContext } from "../workspace/step-context";
import { assemble, type Assembly } from "./assemble";
import type { CoxData, FixedPart } from "./types";

export interface Fitted {
  readonly data: CoxData;
  readonly assembly: Assembly;
  readonly posterior: Posterior;
  /** The hyperparameters' values at a θ. */
  valuesAt(theta: readonly number[]): number[];
  readonly evaluations: number;
}

export interface CoxFit extends Fitted {
  /** The same formulas on the same lattice, with no effects: a Poisson regression of the counts. */
  readonly plain: Fitted;
}

function withoutEffects(data: CoxData): CoxData {
  const responses = data.responses.map((response) => {
    const { family, noise } = response;
    return {
      ...response,
      shares: [],
      noise: family === "poisson" ? 0 : typeof noise === "number" ? noise : noise.start,
    };
  });
  return { ...data, effects: [], responses };
}

/**
 * Flags the coefficients that run off to infinity, as for a rock type with no deposits. With a flat prior they have no
 * posterior. They show by a variance that goes on growing as the search is made stricter.
 */
function restrained(data: CoxData, assembly: Assembly, loose: Approximation, strict: Approximation): CoxData | null {
  const runsOff = (row: number) =>
    row >= 0 && !(strict.predictors.variances[row] < 3 * loose.predictors.variances[row]);
  const varies = (column: Float64Array) => rangeOf(column).reduce((low, high) => high - low) > 0;
  const flagged = (part: FixedPart, rows: readonly number[]): FixedPart => ({
    ...part,
    restrained: rows.flatMap((row, j) => (runsOff(row) && varies(part.columns[j]) ? [j] : [])),
  });
  const fixed = flagged(data.fixed, assembly.coefficientRows);
  const responses = data.responses.map((response, k) => {
    return { ...response, fixed: flagged(response.fixed, assembly.responses[k].coefficientRows) };
  });
  const any = [fixed, ...responses.map((response) => response.fixed)].some((part) => part.restrained.length > 0);
  return any ? { ...data, fixed, responses } : null;
}

async function finish(data: CoxData, assembly: Assembly, laplace: Laplace, start: Float64Array): Promise<Fitted> {
  try {
    const posterior = await fitPosterior(laplace, start);
    return {
      data,
      assembly,
      posterior,
      valuesAt: (theta) => laplace.valuesAt(theta),
      evaluations: laplace.evaluations,
    };
  } finally {
    laplace.close();
  }
}

/** Gives the data too, with any coefficients restrained that need it. */
async function fitPlain(given: CoxData, host: Host, checked = false): Promise<[CoxData, Fitted]> {
  const data = withoutEffects(given);
  const assembly = assemble(data);
  const laplace = new Laplace(assembly.model, assembly.order, host);
  const loose = approximateAtStart(laplace, assembly.start, 1e-5);
  const strict = laplace.at({ theta: [], start: loose.latent.modes, tolerance: 1e-9 });
  const changed = checked ? null : restrained(given, assembly, loose, strict);
  if (changed) return fitPlain(changed, host, true);
  return [given, await finish(data, assembly, laplace, loose.latent.modes)];
}

export async function fitCox(given: CoxData, context: StepContext): Promise<CoxFit> {
  const [data, plain] = await fitPlain(given, context.host);
  const assembly = assemble(data);
  const { model, order, start } = assembly;
  if (model.size === 0) {
    const message = "The model has no coefficient and no effect, so there is nothing to fit. Add one or the other.";
    throw new UserError("bad-parameter", message, { parameter: "formula" });
  }
  const dimensions = model.hyperparameters.length;
  const expected = searchLength(dimensions) + integrationLength(dimensions);
  const laplace: Laplace = new Laplace(model, order, context.host, () => {
    // The number of steps is only a guess, so the bar slows down near its end instead of stopping there.
    const share = laplace.evaluations / expected;
    context.progress(share < 0.7 ? share : 1 - 0.09 / (share - 0.4), "Exploring the hyperparameters");
  });
  const coefficients = plain.posterior.centre.latent.modes;
  start.set(coefficients, model.size - coefficients.length);
  return { ...(await finish(data, assembly, laplace, start)), plain };
}
