// Fits any number of formulas to one study, on one quadrature that is refined until none of them moves.
import { Arena, blocksOf, type Block } from "../fitting/blocks";
import { buildDesign, type Design } from "../formula/design";
import { evaluateDesign } from "../formula/design-values";
import type { Formula } from "../formula/formula";
import { budgetWarning, converge } from "../quadrature/converge";
import { keepSites, type Quadrature } from "../quadrature/quadrature";
import { insideFlags } from "../surfaces/region";
import type { StepContext } from "../workspace/step-context";
import { estimate, estimatesOf, standardErrorsOf, startNear, type Fit } from "./estimate";
import { allVariables, evidenceDetails, isSingular, usableFlags } from "./evidence";
import { intensitySurface } from "./prediction";
import { noGround, type Study } from "./study";
import { tileQuadrature } from "./tile-quadrature";
import { gapWarnings } from "./trouble";

/** The quadrature's acceptable error in a coefficient, in standard errors, and in the log-likelihood. */
export const COEFFICIENT_TOLERANCE = 0.05;
export const LIKELIHOOD_TOLERANCE = 0.3;
/** A fit that fails on this many sites will not be rescued by more. */
const HOPELESS_SITES = 100_000;

export const keyOf = ({ intercept, terms, offsets }: Formula): string => JSON.stringify([intercept, terms, offsets]);

/** Fits on one quadrature, each formula once. The variables are evaluated once for all of them. */
export class Fitter {
  readonly fits = new Map<string, Fit>();
  private readonly arena: Arena;

  constructor(
    readonly study: Study,
    /** Without the sites where a variable is missing. */
    readonly quadrature: Quadrature,
    readonly coarser?: Fitter,
  ) {
    this.arena = coarser?.arena ?? new Arena();
  }

  /** One for each type of point. */
  designs(formula: Formula): Design[] {
    const { evidence, settings } = this.study;
    return evidence.variables.map((variables) => buildDesign(formula, variables, settings.contrasts));
  }

  /** They are overwritten by the next call. */
  async groundBlocks(designs: readonly Design[]): Promise<Block[]> {
    const { sites, weights } = this.quadrature;
    const values = await Promise.all(designs.map((design) => evaluateDesign(design, sites)));
    this.arena.clear();
    return values.flatMap((ofType) => blocksOf(ofType, weights, this.arena));
  }

  private startFor(formula: Formula, neighbour?: Formula): Float64Array | undefined {
    const coarse = this.coarser?.fits.get(keyOf(formula));
    if (coarse?.converged) return coarse.theta;
    const near = neighbour && this.fits.get(keyOf(neighbour));
    if (!near?.converged || !neighbour) return undefined;
    const namesOf = (each: Formula) => this.designs(each)[0].columns.map(({ name }) => name);
    return startNear(near, namesOf(neighbour), namesOf(formula));
  }

  /** One at a time. `neighbour` is a like model that has been fitted, to start from. */
  async fit(formula: Formula, neighbour?: Formula): Promise<Fit> {
    const key = keyOf(formula);
    const known = this.fits.get(key);
    if (known) return known;
    const designs = this.designs(formula);
    const points: Block[][] = [];
    for (const [type, { sites, features }] of this.study.patterns.entries()) {
      points.push(blocksOf(await evaluateDesign(designs[type], sites), new Float64Array(features.length).fill(1)));
    }
    const start = this.startFor(formula, neighbour);
    const fit = estimate(await this.groundBlocks(designs), points.flat(), designs[0].columns.length, start);
    this.fits.set(key, fit);
    return fit;
  }
}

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

function coefficientChange(coarse: Fit, fine: Fit): number {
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
  const compute = async (whole: Quadrature, previous?: { readonly fitter: Fitter }) => {
    const usable = keepSites(whole, await usableFlags(allVariables(evidence), whole.sites));
    if (usable.weights.length === 0) throw noGround(evidence);
    const fitter = new Fitter(study, usable, previous?.fitter);
    const result = await work(fitter);
    const fit = await fitter.fit(result.chosen);
    await previous?.fitter.fit(result.chosen);
    return { result, fitter, fit, whole };
  };
  const finish = async ({ result, fitter, whole }: Awaited<ReturnType<typeof compute>>, error: number) => {
    const gaps = fitter.quadrature !== whole || study.pattern !== offered;
    if (gaps) for (const warning of await gapWarnings(study, whole, context.frame)) context.warn(warning);
    return { result, fitter, gaps, error };
  };

  if (settings.quadrature) {
    const { nd } = settings.quadrature;
    const shape = typeof nd === "number" ? ([nd, nd] as const) : nd;
    const tiles = await tileQuadrature(await context.studyArea(), offered.sites, shape, unitLength);
    const within = settings.subset === undefined ? tiles : keepSites(tiles, await insideFlags(region, tiles.sites));
    return finish(await compute(within), NaN);
  }
  // Beside a pole the error falls slowly and erratically, so the first two levels may agree by chance, and all of the
  // last change may remain.
  const singular = await isSingular(evidence, study.pattern.sites);
  const caution = ({ coarser }: Fitter) => (!singular ? 1 : coarser ? 3 : Infinity);
  const converged = await converge<Awaited<ReturnType<typeof compute>>>(
    { region, network, details: evidenceDetails(evidence), unitLength },
    {
      compute,
      change: (coarse, fine) => caution(coarse.fitter) * change(coarse.fitter, fine.fitter, fine.result.chosen),
      focus: ({ fitter, result, fit }) => intensitySurface(fitter.designs(result.chosen), fit),
    },
  );
  const aim = `${COEFFICIENT_TOLERANCE} standard errors in a coefficient or ${LIKELIHOOD_TOLERANCE} in the log-likelihood`;
  const warning = budgetWarning(converged, aim);
  if (warning) context.warn(warning);
  return finish(converged.value, converged.error);
}
