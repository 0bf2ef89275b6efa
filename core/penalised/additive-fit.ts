// Fits a formula with s() terms. Its straight part is fitted first: only there can a column be aliased or diverge.
import { blocksOf, changeColumns, combinationIn, type Block } from "../fitting/blocks";
import { addScaled, inner, mix } from "../fitting/vectors";
import type { Design } from "../formula/design";
import { evaluateDesign } from "../formula/design-values";
import { variableCalled } from "../formula/variables";
import { rangeOf, sum } from "../numerics/summaries";
import { estimate, type Fit, type SmoothEstimate } from "../poisson/estimate";
import { keyOf } from "../poisson/fitter";
import type { Problem } from "../poisson/method";
import { LIKELIHOOD_TOLERANCE, coefficientChange } from "../poisson/settle";
import { siteCount, type Sites } from "../surfaces/sites";
import { solveAdditive } from "./additive-solver";

export interface AdditiveFit extends Fit {
  readonly smooths: readonly SmoothEstimate[];
  /** The diagonal of the penalty matrix P. */
  readonly penalties: Float64Array;
}

/** The quadrature's acceptable error in a term's effective degrees of freedom. */
const EDF_TOLERANCE = 0.1;

/** Ground is emptied where the way to infinity falls by more than this share of its steepest. */
const EMPTIED = 1e-7;

async function straightBlocks(design: Design, sites: Sites, weights?: Float64Array): Promise<Block[]> {
  const values = await evaluateDesign(design, sites);
  const multipliers = values.multipliers.map((own, j) => (design.columns[j].bends ? own.map(() => 0) : own));
  return blocksOf({ ...values, multipliers }, weights ?? new Float64Array(siteCount(sites)).fill(1));
}

/** The plain fit with every bend held at 0. */
async function straightFit({ fitter, formula, design: { columns } }: Problem): Promise<Fit> {
  const { quadrature, study } = fitter;
  const [ground, points]: Block[][] = [[], []];
  for (const [type, design] of fitter.designs(formula).entries()) {
    ground.push(...(await straightBlocks(design, quadrature.sites, quadrature.weights)));
    points.push(...(await straightBlocks(design, study.patterns[type].sites)));
  }
  const fit = estimate(ground, points, columns.length, { tolerance: 1e-2 });
  const aliases = new Map([...fit.columns.aliases].filter(([j]) => !columns[j].bends));
  return { ...fit, aliased: [...aliases.keys()], columns: { ...fit.columns, aliases } };
}

function withoutEmptied(ground: readonly Block[], recession: Float64Array | null): readonly Block[] {
  if (!recession) return ground;
  const slopes = ground.map((block) => combinationIn(block, recession));
  const [steepest] = rangeOf(slopes.map((values) => rangeOf(values)[0]));
  return ground.map((block, b) => {
    return { ...block, weights: block.weights.map((weight, i) => (slopes[b][i] < EMPTIED * steepest ? 0 : weight)) };
  });
}

export async function fitAdditive(problem: Problem): Promise<AdditiveFit> {
  const { fitter, formula, design } = problem;
  const { columns } = design;
  const straight = await straightFit(problem);
  const bends = [...columns.keys()].filter((j) => columns[j].bends);
  const terms = [...new Set(bends.map((j) => columns[j].term))];
  const finish = (fit: Fit, rho: ArrayLike<number>, edf: readonly number[]): AdditiveFit => {
    const smooths = terms.map((term, group) => {
      const own = [...columns.keys()].filter((j) => columns[j].term === term && !straight.aliased.includes(j));
      const variables = formula.terms[term].map((label) => variableCalled(fitter.study.evidence.variables[0], label));
      return {
        name: variables.map(({ smooth, label }) => smooth?.name ?? label).join(":"),
        term,
        edf: edf[group] + own.filter((j) => !columns[j].bends).length,
        maxDf: own.length,
        lambda: Math.exp(rho[group]),
      };
    });
    const penalties = new Float64Array(columns.length);
    for (const j of bends) penalties[j] = Math.exp(rho[terms.indexOf(columns[j].term)]);
    return { ...fit, smooths, penalties };
  };
  const failure = () => {
    const [unknown, varianceRoot] = [terms.map(() => NaN), [straight.theta.map(() => NaN)]];
    return finish({ ...straight, varianceRoot, converged: false }, unknown, unknown);
  };
  if (!straight.converged) return failure();

  // The straight columns move from `anchor` along that fit's independent errors, which keeps them well scaled.
  const directions = straight.varianceRoot;
  const coarse = fitter.coarser?.fits.get(keyOf(formula));
  const alike = (fit: Fit) => `${fit.aliased};${fit.diverging}` === `${straight.aliased};${straight.diverging}`;
  const warm = coarse?.converged && alike(coarse) ? coarse : undefined;
  const first = (warm ?? straight).theta;
  const anchor = first.map((value, j) => (columns[j].bends ? 0 : value));
  const size = directions.length + bends.length;
  const toRow = (row: Float64Array) => {
    const changed = new Float64Array(size + 1);
    for (let k = 0; k < directions.length; k++) changed[k] = inner(directions[k], row);
    for (let k = 0; k < bends.length; k++) changed[directions.length + k] = row[bends[k]];
    changed[size] = inner(anchor, row);
    return changed;
  };
  const toCoefficients = (coordinates: Float64Array) => {
    const coefficients = mix(directions, coordinates.subarray(0, directions.length), columns.length);
    coordinates.subarray(directions.length).forEach((value, k) => (coefficients[bends[k]] = value));
    return coefficients;
  };
  const solution = solveAdditive({
    ground: changeColumns(withoutEmptied(problem.ground, straight.recession), toRow),
    points: changeColumns(problem.points, toRow),
    start: Float64Array.of(...directions.map(() => 0), ...bends.map((j) => first[j])),
    groups: terms.map((term) => bends.flatMap((j, k) => (columns[j].term === term ? [directions.length + k] : []))),
    rho: warm?.smooths && Float64Array.from(warm.smooths, ({ lambda }) => Math.log(lambda)),
  });
  if (!solution?.converged) return failure();
  const { smoothing, logLik } = solution;
  const theta = toCoefficients(smoothing.theta);
  addScaled(theta, 1, anchor);
  const varianceRoot = smoothing.varianceRoot.map(toCoefficients);
  const { rho, edf, testExcess } = smoothing;
  return finish({ ...straight, theta, varianceRoot, logLik, df: straight.df + sum(edf), testExcess }, rho, edf);
}

/**
 * REML is so flat that a trifling error moves λ, and with it the most penalised coefficients, long after the integral
 * has settled. So the coefficients are compared at one smoothness, and the smoothness by its degrees of freedom.
 */
export function additiveChange(coarse: AdditiveFit, fine: AdditiveFit): number {
  // Under the finer fit's P, the coarser θ would move by (H + P)⁻¹(its own P − P)θ.
  const force = coarse.theta.map((value, j) => (coarse.penalties[j] - fine.penalties[j]) * value);
  const theta = coarse.theta.slice();
  for (const root of fine.varianceRoot) addScaled(theta, inner(root, force), root);
  return Math.max(
    coefficientChange({ ...coarse, theta }, fine),
    Math.abs(fine.logLik - coarse.logLik) / LIKELIHOOD_TOLERANCE,
    ...fine.smooths.map(({ edf }, k) => Math.abs(edf - coarse.smooths[k].edf) / EDF_TOLERANCE),
  );
}
