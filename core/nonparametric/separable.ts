// The separable model λ(u) = B(u) ρ₁(Z₁(u)) … ρₘ(Zₘ(u)): eq. (30) and (36) of Baddeley, Chang, Song and Turner (2012).
import { deriveSurface, valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { columnAt, type Curve } from "./curve";
import type { Predictor } from "./curve-model";
import type { CurveOptions } from "./estimate-curve";
import { fitCurve, type FittedCurve } from "./fit-curve";
import type { Study } from "./study";

const MAX_CYCLES = 40;
/** The fit has settled when a cycle moves the intensity at no point by more than this share. */
const SETTLED = 2e-3;

/** One covariate's curve, with the other factors as its baseline. */
export interface Factor {
  readonly study: Study;
  readonly fit: FittedCurve;
  readonly curve: Curve;
  readonly surface: Surface;
  readonly warnings: readonly string[];
}

function productOf(columns: readonly Float64Array[]): Float64Array {
  const product = columns[0].slice();
  for (const column of columns.slice(1)) for (let i = 0; i < product.length; i++) product[i] *= column[i];
  return product;
}

const productSurface = (surfaces: readonly Surface[]): Surface =>
  deriveSurface(surfaces, { type: "number" }, (...columns) => productOf(columns));

async function fitFactor(
  whole: Study,
  j: number,
  others: readonly Factor[],
  options: CurveOptions,
  context: StepContext,
): Promise<Factor> {
  const covariate = whole.covariates[j];
  const parts = [...(whole.baseline ? [whole.baseline.surface] : []), ...others.map(({ surface }) => surface)];
  const baseline = parts.length > 0 ? { name: "the other factors", surface: productSurface(parts) } : undefined;
  const study = { ...whole, covariates: [covariate], baseline };
  const warnings: string[] = [];
  const fit = await fitCurve(study, options, { frame: context.frame, warn: (warning) => warnings.push(warning) });
  const curve = fit.estimator.curve();
  const surface = deriveSurface([covariate.surface], { type: "number" }, (values) =>
    columnAt(curve, curve.rho, values),
  );
  return { study, fit, curve, surface, warnings };
}

/**
 * Fits each curve in turn with the others as its baseline. One cycle is the paper's fit, which depends on the order of
 * the covariates. Without a given number, cycles go on until the map settles, and the order no longer matters.
 */
export async function fitSeparable(
  study: Study,
  options: CurveOptions & { readonly cycles?: number },
  context: StepContext,
): Promise<{ factors: Factor[]; cycles: number }> {
  const factors: Factor[] = [];
  let [cycles, moved] = [0, Infinity];
  for (
    let before: Float64Array | undefined;
    options.cycles ? cycles < options.cycles : moved > SETTLED && cycles < MAX_CYCLES;
    cycles++
  ) {
    context.progress(cycles / (options.cycles ?? cycles + 4), `Cycle ${cycles + 1}`);
    for (let j = 0; j < study.covariates.length; j++) {
      factors[j] = await fitFactor(
        study,
        j,
        factors.filter((_, k) => k !== j),
        options,
        context,
      );
    }
    const now = await valuesAt(productSurface(factors.map(({ surface }) => surface)), study.pattern.sites);
    if (before) moved = before.reduce((most, value, i) => Math.max(most, Math.abs(now[i] / value - 1) || 0), 0);
    before = now;
  }
  if (!options.cycles && moved > SETTLED) {
    context.warn(
      `The curves had not settled after ${MAX_CYCLES} cycles, so the covariates say nearly the same thing. Leave one out.`,
    );
  }
  factors.flatMap(({ warnings }) => warnings).forEach((warning) => context.warn(warning));
  return { factors, cycles };
}

/** The product of the curves. Its variance takes their errors to be independent. */
export function separableColumns(curves: readonly Curve[]): Pick<Predictor, "rho" | "se"> {
  const factorsAt = (values: readonly Float64Array[]) =>
    curves.map((curve, j) => columnAt(curve, curve.rho, values[j]));
  return {
    rho: (...values) => productOf(factorsAt(values)),
    se: (...values) => {
      const factors = factorsAt(values);
      const terms = curves.map((curve, j) =>
        productOf(factors.with(j, columnAt(curve, curve.se ?? curve.rho.map(() => NaN), values[j]))),
      );
      return terms.reduce((total, term) => total.map((value, i) => Math.hypot(value, term[i])));
    },
  };
}
