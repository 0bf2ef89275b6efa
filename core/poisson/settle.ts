// Refines a study's quadrature until no fit on it moves.
import type { Formula } from "../formula/formula";
import { trialDetails } from "../irregular/evidence";
import { buildQuadrature } from "../quadrature/build";
import { budgetWarning, converge } from "../quadrature/converge";
import type { Quadrature } from "../quadrature/quadrature";
import type { StepContext } from "../workspace/step-context";
import { estimatesOf, standardErrorsOf, type Fit } from "./estimate";
import { bendsDistance, evidenceDetails, isSingular } from "./evidence";
import { Fitter, keyOf } from "./fitter";
import { methodFor } from "./methods";
import { intensitySurface } from "./prediction";
import { layScheme, withUsable, type Laid } from "./schemes/lay-scheme";
import { hasFixedScheme } from "./settings";
import { noGround, type Study } from "./study";
import { canSweep, firstSample, mustSweep, settleBySweeps } from "./sweeping";
import { gapWarnings } from "./trouble";

/** The quadrature's acceptable error in a coefficient, in standard errors, and in the log-likelihood. */
export const COEFFICIENT_TOLERANCE = 0.05;
export const LIKELIHOOD_TOLERANCE = 0.3;
/** A fit that fails on this many sites will not be rescued by more. */
const HOPELESS_SITES = 100_000;

export interface Choice {
  /** Its coefficients are made accurate. Of the other formulas that are fitted, only the likelihoods are. */
  readonly chosen: Formula;
}

/** Some work with fits, which is done again on each finer quadrature. */
export type Work<Result extends Choice> = (fitter: Fitter) => Promise<Result>;

export interface Settled<Result> {
  readonly result: Result;
  readonly fitter: Fitter;
  /** Some ground was left out, as a variable is missing there. */
  readonly gaps: boolean;
  /** The quadrature's estimated error as a multiple of the tolerances. NaN for a scheme that the user chose. */
  readonly error: number;
}

export function coefficientChange(coarse: Fit, fine: Fit): number {
  const [before, after, errors] = [estimatesOf(coarse), estimatesOf(fine), standardErrorsOf(fine)];
  return after.reduce((worst, value, j) => {
    if (Number.isNaN(value) && Number.isNaN(before[j])) return worst;
    return Math.max(worst, Math.abs(value - before[j]) / (COEFFICIENT_TOLERANCE * errors[j]));
  }, 0);
}

function change(coarse: Fitter, fine: Fitter, chosen: Formula): number {
  let worst = 0;
  for (const [key, after] of fine.fits) {
    const before = coarse.fits.get(key);
    if (!before || (!after.converged && fine.quadrature.weights.length > HOPELESS_SITES)) continue;
    if (!before.converged || !after.converged) return Infinity;
    const own = key === keyOf(chosen) ? methodFor(fine.study.settings, chosen).change?.(before, after) : undefined;
    if (own !== undefined) {
      worst = Math.max(worst, own);
      continue;
    }
    worst = Math.max(worst, Math.abs(after.logLik - before.logLik) / LIKELIHOOD_TOLERANCE);
    if (key === keyOf(chosen)) worst = Math.max(worst, coefficientChange(before, after));
  }
  return worst;
}

/** Does the work on the study's quadrature, and warns of what was left out. */
export async function settle<Result extends Choice>(
  study: Study,
  work: Work<Result>,
  context: StepContext,
): Promise<Settled<Result>> {
  const { settings, evidence, region, network, offered } = study;
  const { unitLength } = context.frame;
  const compute = async ({ whole, usable }: Laid, previous?: { readonly fitter: Fitter }) => {
    if (usable.weights.length === 0) throw noGround(evidence);
    const fitter = new Fitter(study, usable, previous?.fitter);
    const result = await work(fitter);
    const fit = await fitter.fit(result.chosen);
    await previous?.fitter.fit(result.chosen);
    return { result, fitter, fit, whole, gapless: usable === whole };
  };
  const finish = async ({ result, fitter, whole, gapless }: Awaited<ReturnType<typeof compute>>, error: number) => {
    const gaps = !gapless || study.pattern !== offered;
    if (gaps) for (const warning of await gapWarnings(study, whole, context.frame)) context.warn(warning);
    return { result, fitter, gaps, error };
  };

  if (hasFixedScheme(settings)) return finish(await compute(await layScheme(study, context)), NaN);
  const details = [
    ...evidenceDetails(evidence),
    ...trialDetails(settings, evidence),
    ...(study.folds?.foldOf.details ?? []),
  ];
  type Stage = Awaited<ReturnType<typeof compute>>;
  const computeOn = async (quadrature: Quadrature, previous?: Stage) =>
    compute(await withUsable(study, quadrature), previous);
  if (region.conditions.some(({ drafts }) => drafts)) {
    const draft = await computeOn(await buildQuadrature({ region, network, details, unitLength }, 0));
    if (draft.fit.converged) return finish(draft, Infinity);
  }
  // Beside a pole the error falls slowly and erratically, so the first two levels may agree by chance, and all of the
  // last change may remain.
  const singular = await isSingular(evidence, study.pattern.sites);
  const caution = ({ coarser }: Fitter) => (!singular ? 1 : coarser ? 3 : Infinity);
  const moved = (coarse: Stage, fine: Stage) => change(coarse.fitter, fine.fitter, fine.result.chosen);
  // A sweep keeps only usable sites, so the gaps are those of the stage that it starts from.
  const sweepFrom = async (start: Stage) => {
    const swept = await settleBySweeps<Stage>(
      start,
      { compute: computeOn, change: moved, tolerance: LIKELIHOOD_TOLERANCE },
      context,
    );
    return (
      swept && { ...swept, value: { ...swept.value, whole: start.whole, gapless: start.gapless && swept.gapless } }
    );
  };
  const refine = async () => {
    const refined = await converge<Stage>(
      { region, network, details, unitLength },
      {
        compute: computeOn,
        change: (coarse, fine) => caution(coarse.fitter) * moved(coarse, fine),
        uneven: !singular && bendsDistance(evidence),
        focus: ({ fitter, result, fit }) => intensitySurface(fitter.designs(result.chosen), fit),
      },
    );
    // Beside a pole a sample's variance may be infinite.
    const swept = refined.error > 1 && canSweep(study) && !singular ? await sweepFrom(refined.value) : null;
    return swept && swept.error < refined.error ? swept : refined;
  };
  const first = mustSweep(study) ? await withUsable(study, await firstSample(study, context)) : null;
  const converged = (first?.usable.weights.length ? await sweepFrom(await compute(first)) : null) ?? (await refine());
  const aim = `${COEFFICIENT_TOLERANCE} standard errors in a coefficient or ${LIKELIHOOD_TOLERANCE} in the log-likelihood`;
  const warning = budgetWarning(converged, aim);
  if (warning) context.warn(warning);
  return finish(converged.value, converged.error);
}
