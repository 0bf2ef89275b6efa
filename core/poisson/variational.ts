// Variational Bayes for the logistic likelihood: Jaakkola and Jordan (2000); Baddeley, Rubak and Turner (2015), 9.11.
import { UserError } from "../errors";
import { NO_OFFSET, changeColumns, combinationIn, totalWeight, type Block } from "../fitting/blocks";
import { columnSpace } from "../fitting/column-space";
import { cholesky, maximise, type Expansion } from "../fitting/newton";
import { addScaled, inner, solveUpper, unitVector } from "../fitting/vectors";
import { counted, formatNumber, quotedList } from "../presentation/format";
import { flatStart, standardErrorsOf, type Fit } from "./estimate";
import { likelihoodOf, presenceLikelihood } from "./likelihood";
import type { FitMethod, Problem } from "./method";
import type { RowRule } from "./presence";
import type { Prior } from "./settings";

const VAGUE = 1e9;
const MAX_ROUNDS = 200;
/** The fixed point is reached when a round moves the mean by less than this many standard errors, squared. */
const SETTLED = 1e-9;

interface Belief {
  readonly mean: Float64Array;
  readonly variances: readonly number[];
  /** Vectors r with Σ r rᵀ the inverse of the variance. */
  readonly precisionRoot: readonly Float64Array[];
}

function readPrior({ mean, variance }: Prior, names: readonly string[]): Belief {
  const refuse = (fault: string) => new UserError("bad-prior", `The prior ${fault}.`, { parameter: "prior" });
  const rows = (variance ?? names.map(() => VAGUE)).map((entry, j, { length }) =>
    typeof entry === "number" ? unitVector(length, j).map((one) => one * entry) : Float64Array.from(entry),
  );
  const misfit = [mean ?? names, rows, ...rows].find(({ length }) => length !== names.length);
  if (misfit) {
    throw refuse(
      `has ${counted(misfit.length, "entry", "entries")} where the model has ${counted(names.length, "coefficient")}. ` +
        `Give one for each of ${quotedList(names)}, in that order`,
    );
  }
  const isSymmetric = rows.every((row, j) =>
    row.every((value, k) => Math.abs(value - rows[k][j]) <= 1e-9 * Math.sqrt(row[j] * rows[k][k])),
  );
  const factor = isSymmetric ? cholesky(rows, 0) : null;
  if (!factor)
    throw refuse("variance must be symmetric and positive definite, with every correlation between −1 and 1");
  return {
    mean: mean ? Float64Array.from(mean) : new Float64Array(names.length),
    variances: rows.map((row, j) => row[j]),
    precisionRoot: names.map((_, k) => solveUpper(factor, unitVector(names.length, k))),
  };
}

/** w = tanh(ξ/2)/(2ξ) */
const boundWeight = (xi: number): number => (xi < 1e-6 ? 1 / 4 : Math.tanh(xi / 2) / (2 * xi));

/**
 * The bound with ξ² = η² + spread at its best for every η, so that Newton's method reaches in a few steps what the
 * usual iteration creeps towards. With `fixed`, the curvature is that of the bound at a fixed ξ, which is w.
 */
function boundRule(spreads: Float64Array, fixed: boolean): RowRule {
  return (eta, present, terms, row) => {
    const xi = Math.sqrt(eta * eta + spreads[row]);
    const [half, weight, small] = [present ? 0.5 : -0.5, boundWeight(xi), Math.exp(-xi)];
    const share = fixed || xi === 0 ? 0 : (eta / xi) ** 2;
    // An offset of −∞ is an intensity of 0, at which an absence says nothing.
    const known = Number.isFinite(eta);
    terms.value = known ? half * eta - xi / 2 - Math.log1p(small) : 0;
    terms.slope = known ? half - weight * eta : 0;
    terms.curvature = known ? (1 - share) * weight + (share * small) / (1 + small) ** 2 : 0;
  };
}

/** ZᵀVZ for every row, in order. */
function spreadsOf(blocks: readonly Block[], roots: readonly Float64Array[], spreads: Float64Array): void {
  spreads.fill(0);
  let first = 0;
  for (const block of blocks) {
    for (const root of roots) {
      const along = combinationIn(block, root);
      for (let i = 0; i < along.length; i++) spreads[first + i] += along[i] * along[i];
    }
    first += block.weights.length;
  }
}

function solve({ fitter, design, ground, points }: Problem): Fit & { readonly belief: Belief } {
  const names = design.columns.map(({ name }) => name);
  const belief = readPrior(fitter.study.settings.prior ?? {}, names);
  // With the prior's rows among the data's, a column that the data cannot tell from the others still has an estimate.
  const beliefs = belief.precisionRoot.map((row): Block => {
    return { weights: Float64Array.of(1), offset: NO_OFFSET, features: NO_OFFSET, loadings: [row] };
  });
  const space = columnSpace([...ground, ...points, ...beliefs], names.length);
  const [absences, presences] = [ground, points].map((blocks) => changeColumns(blocks, space.toRow));
  const priorRows = belief.precisionRoot.map((row) => ({ row: space.toRow(row), aim: inner(row, belief.mean) }));
  const withPrior = (likelihood: (at: Float64Array) => Expansion) => (at: Float64Array) => {
    const { value, gradient, information } = likelihood(at);
    let doubt = 0;
    for (const { row, aim } of priorRows) {
      const miss = inner(row, at) - aim;
      doubt += miss ** 2 / 2;
      addScaled(gradient, -miss, row);
      information.forEach((entries, k) => addScaled(entries, row[k], row));
    }
    return { value: value - doubt, gradient, information };
  };
  const rootAt = (objective: (at: Float64Array) => Expansion, at: Float64Array) =>
    maximise(objective, at, { tolerance: Infinity }).inverseRoot;

  const rows = [...absences, ...presences];
  const spreads = new Float64Array(rows.reduce((count, { weights }) => count + weights.length, 0));
  const bound = (fixed: boolean) =>
    withPrior((at) => presenceLikelihood(boundRule(spreads, fixed), absences, presences, at));
  let mean = flatStart(rows, space.rank, totalWeight(points));
  let converged = false;
  for (let round = 0; round < MAX_ROUNDS && !converged; round++) {
    spreadsOf(rows, rootAt(bound(true), mean), spreads);
    const slope = bound(false)(mean).gradient;
    const peak = maximise(bound(false), mean, { tolerance: SETTLED / 10 });
    if (!peak.converged) break;
    converged = round > 0 && inner(slope, peak.at) - inner(slope, mean) < SETTLED;
    mean = peak.at;
  }

  // V itself is several times too small when points are rare. The posterior's curvature at the mean is not.
  const likelihood = likelihoodOf("logit", absences, presences, space.rank);
  const roots = rootAt(withPrior(likelihood), mean);
  return {
    theta: space.toCoefficients(mean),
    varianceRoot: roots.map((root) => space.toCoefficients(converged ? root : root.fill(NaN))),
    logLik: likelihood(mean).value,
    df: space.rank,
    converged,
    aliased: [...space.aliases.keys()],
    diverging: [],
    recession: null,
    columns: space,
    emptyShare: 0,
    belief,
  };
}

export const variationalBayes: FitMethod<ReturnType<typeof solve>> = {
  solve,
  untestable:
    "is a Bayesian fit, which does not maximise the likelihood, so likelihood-ratio tests and the AIC do not apply. " +
    'Compare models by cross-validation, or fit it with the method "logi"',
  present({ fields, presentation }, { fit, model: { names } }, context) {
    const { mean, variances } = fit.belief;
    const errors = standardErrorsOf(fit);
    const shares = names.map((_, j) => errors[j] ** 2 / variances[j]);
    const adrift = names.filter((_, j) => variances[j] >= VAGUE && shares[j] > 0.01);
    if (adrift.length > 0) {
      context.warn(
        `The data do not settle ${quotedList(adrift)}, and the prior is vague, so the estimates mean nothing. A category ` +
          "may hold no points, or a term may repeat others. Give a firmer prior, or simplify the formula.",
      );
    }
    const led = names.filter((_, j) => variances[j] < VAGUE && shares[j] > 0.5);
    const doubted = names.filter((_, j) => Math.abs(fit.theta[j] - mean[j]) > 3 * Math.sqrt(variances[j]));
    const summary = [
      ...presentation.summary,
      "The estimates are posterior means by variational Bayes, and the intervals are credible intervals." +
        (led.length > 0 ? ` The prior weighs more than the data for ${quotedList(led)}.` : ""),
      ...doubted.map((name) => {
        const j = names.indexOf(name);
        const distance = formatNumber(Math.abs(fit.theta[j] - mean[j]) / Math.sqrt(variances[j]), 2);
        return `The data pull "${name}" ${distance} prior standard deviations from its prior mean, so the two disagree.`;
      }),
    ];
    const table = {
      title: "Prior and posterior",
      columns: ["Coefficient", "Prior mean", "Prior SD", "Posterior mean", "Posterior SD"].map((title) => ({ title })),
      rows: names.map((name, j) => [name, mean[j], Math.sqrt(variances[j]), fit.theta[j], errors[j]]),
    };
    return {
      fields: { ...fields, aic: NaN },
      presentation: { ...presentation, summary, tables: [...presentation.tables, table] },
    };
  },
};
