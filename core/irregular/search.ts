// Maximises the profile likelihood of irregular parameters: Baddeley, Rubak and Turner (2015), section 9.12.
import { UserError } from "../errors";
import { total } from "../fitting/vectors";
import { smoothsOf, variablesOf, type Formula } from "../formula/formula";
import { variableCalled } from "../formula/variables";
import type { Fit } from "../poisson/estimate";
import { usableFlags, type Evidence } from "../poisson/evidence";
import type { Fitter } from "../poisson/fitter";
import type { FitSettings } from "../poisson/settings";
import { quotedList } from "../presentation/format";
import type { Sites } from "../surfaces/sites";
import { valuesAt } from "../surfaces/surface";
import { climb, type Peak } from "./climb";
import { evidenceAt } from "./evidence";
import { mergeSites } from "./merge-sites";
import { combinationsOf, keepParameters, parametersOf, reads, type Values } from "./parameters";

/** The loglinear fit at some values of the parameters. */
export interface Trial {
  readonly values: Values;
  /** Null where a term has no value on some of the data. */
  readonly fit: Fit | null;
  /** NaN if there is no fit, or it did not converge. A fit that chooses its own size is charged for that size. */
  readonly logLik: number;
  /** Of the parameters in `start`. */
  readonly peak?: Peak;
}

export interface IrregularFit extends Fit {
  readonly atEstimates: NonNullable<Fit["atEstimates"]>;
  /** One for each combination of the parameters in `over`. */
  readonly trials: readonly Trial[];
  readonly best: Trial;
}

/** Likelihoods that differ by less are equal but for rounding, and the first of them is the best. */
const TIE = 1e-9;

/** Such fits differ in their degrees of freedom, so their bare likelihoods cannot be compared. */
export const choosesItsSize = ({ penalty }: FitSettings, formula: Formula): boolean =>
  penalty !== undefined || smoothsOf(formula).length > 0;

async function hasLikelihood(evidence: Evidence, labels: readonly string[], ground: Sites, points: readonly Sites[]) {
  for (const [type, all] of evidence.variables.entries()) {
    const variables = labels.map((label) => variableCalled(all, label));
    if ((await usableFlags(variables, ground)).includes(0)) return false;
    for (const surface of variables.flatMap(({ surfaces }) => surfaces)) {
      if (!Number.isFinite(total(await valuesAt(surface, points[type])))) return false;
    }
  }
  return true;
}

/** Fits a formula at any values of its parameters, each time from where the last fit ended. */
export async function profiler(fitter: Fitter, formula: Formula): Promise<(values: Values) => Promise<Trial>> {
  const { study, quadrature } = fitter;
  const names = parametersOf(study.settings, formula);
  const settings = keepParameters(study.settings, []);
  const labels = variablesOf(formula).filter((label) => {
    return reads(variableCalled(study.evidence.variables[0], label).source, names);
  });
  const scheme = await mergeSites(quadrature, study, formula);
  const points = study.patterns.map(({ sites }, type) => quadrature.presences?.[type].sites ?? sites);
  const byBic = settings.penalty && (settings.penalty.criterion ?? "bic") === "bic";
  const charge = !choosesItsSize(settings, formula) ? 0 : byBic ? Math.log(study.pattern.features.length) / 2 : 1;
  let start: Float64Array | undefined;
  return async (values) => {
    const evidence = evidenceAt(study.evidence, values);
    if (!(await hasLikelihood(evidence, labels, scheme.sites, points))) return { values, fit: null, logLik: NaN };
    const fit = await fitter.fitOther({ ...study, settings, evidence }, scheme, formula, start);
    if (fit.converged) start = fit.theta;
    return { values, fit, logLik: fit.converged ? fit.logLik - charge * fit.df : NaN };
  };
}

export const namedValues = (names: readonly string[], at: Float64Array): Values =>
  Object.fromEntries(names.map((name, j) => [name, at[j]]));

/** Tries every combination in `over`, and at each climbs in the parameters of `start`. `rough` is from a coarser quadrature. */
export async function searchParameters(fitter: Fitter, formula: Formula, rough?: IrregularFit): Promise<IrregularFit> {
  const { settings, evidence, progress } = fitter.study;
  const names = parametersOf(settings, formula);
  const { over, start = {} } = keepParameters(settings, names);
  const free = Object.keys(start);
  const trialAt = await profiler(fitter, formula);
  const combinations = combinationsOf(over);
  const trials: Trial[] = [];
  for (const [i, fixed] of combinations.entries()) {
    if (over) progress?.(i / combinations.length, fitter.coarser ? "Profile, on a finer quadrature" : "Profile");
    if (free.length === 0) {
      trials.push(await trialAt(fixed));
      continue;
    }
    const at = (point: Float64Array) => trialAt({ ...fixed, ...namedValues(free, point) });
    const near = rough?.trials[i].peak;
    const resumes = near?.outcome === "converged" || near?.outcome === "endless";
    const first = resumes ? near.at : Float64Array.from(Object.values(start));
    const curvature = near?.outcome === "converged" ? near.inverseRoot : undefined;
    const peak = await climb(async (point) => (await at(point)).logLik, first, curvature);
    trials.push({ ...(await at(peak.at)), peak });
  }

  const scoreOf = ({ fit, logLik }: Trial) => (Number.isNaN(logLik) ? (fit ? -Number.MAX_VALUE : -Infinity) : logLik);
  const best = trials.reduce((a, b) => (scoreOf(b) > scoreOf(a) + TIE ? b : a));
  const { fit, peak } = best;
  if (!fit) {
    const message = `At these values of ${quotedList(names)}, a term is infinite or not a number on some of the ground. Try others.`;
    throw new UserError("infinite-term", message, { parameter: over ? "over" : "start" });
  }
  const converged = fit.converged && (!peak || peak.outcome === "converged");
  const atEstimates = { evidence: evidenceAt(evidence, best.values), fit };
  return { ...fit, df: fit.df + names.length, converged, atEstimates, trials, best };
}

/** From the observed information of all parameters together, which is what the profile's curvature holds. */
export function parameterErrors({ inverseRoot, at }: Peak): number[] {
  return Array.from(at, (_, j) => Math.hypot(...inverseRoot.map((root) => root[j])));
}
