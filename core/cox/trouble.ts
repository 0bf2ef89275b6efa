// All the reasons to doubt a Cox model, as warnings.
import { INTERCEPT } from "../formula/design";
import { heightOf, widthOf } from "../geometry/box";
import { logPrior, priorChanceBelow, thetaOf, type Prior } from "../inla/hyperparameter";
import type { Summary } from "../inla/marginals";
import { sum } from "../numerics/summaries";
import { formatNumber, formatPercent, quotedList, withUnit } from "../presentation/format";
import type { StepContext } from "../workspace/step-context";
import type { CoxFit } from "./fit";
import { RESTRAINT } from "./fixed-effects";
import type { Outline } from "./read-data";
import type { Named, Results } from "./results";
import type { FixedPart } from "./types";

/** The data have said little if the posterior's 95 % interval still holds this much of the prior. */
const MOSTLY_PRIOR = 0.8;
/** The prior decides the answer if it moves the mode by this many posterior sds. */
const STRONG_PULL = 2;
/** A coefficient whose mean is this many sds from its mode is not described by a normal distribution. */
const LOPSIDED = 2;
const MAX_TOTAL_ERROR = 0.05;

/** The side of a covariate's finest raster cells, along x and y, in map coordinates. */
async function rasterSides(name: string, { covariates }: Outline, context: StepContext): Promise<number[][]> {
  const { dataset, extent } = await context.product(name);
  if (dataset?.type === "raster" && extent) {
    const { width, height } = dataset.levels[0].grid;
    return [[widthOf(extent) / width, heightOf(extent) / height]];
  }
  const grids = covariates.get(name)?.details.flatMap((detail) => (detail.type === "cells" ? [detail.grid] : [])) ?? [];
  return grids.map(({ transform }) => [Math.abs(transform[1]), Math.abs(transform[5])]);
}

/** What is wrong with the scale of the lattice, which can be told before any fit. */
export async function latticeWarnings(outline: Outline, context: StepContext): Promise<string[]> {
  const { hx, hy, unitLength } = outline.lattice;
  const length = (value: number) => withUnit(value, context.frame.unit ?? undefined, 3);
  const warnings: string[] = [];
  for (const name of outline.covariates.keys()) {
    const sides = (await rasterSides(name, outline, context)).map((pair) => pair.map((side) => side / unitLength));
    const coarser = sides.find(([x, y]) => hx < x * (1 - 1e-6) || hy < y * (1 - 1e-6));
    if (!coarser) continue;
    warnings.push(
      `The cells (${length(Math.min(hx, hy))}) are smaller than those of "${name}" (${length(Math.max(...coarser))}), ` +
        "so an effect may take over what that covariate cannot show. Use cells at least as large as the raster's.",
    );
  }
  for (const { name, range } of outline.effects) {
    if (typeof range !== "number" || range >= 2 * Math.max(hx, hy)) continue;
    warnings.push(
      `The range of "${name}" (${length(range)}) is less than two cells, so the lattice cannot show such a field, ` +
        "and its sd is not the one given. Use smaller cells or a longer range.",
    );
  }
  return warnings;
}

function priorWarning(name: string, prior: Prior, { mode, lo, hi }: Summary, isWalk: boolean): string[] {
  const interval = `${formatNumber(lo, 3)} to ${formatNumber(hi, 3)}`;
  const held = priorChanceBelow(prior, hi) - priorChanceBelow(prior, lo);
  if (held > MOSTLY_PRIOR) {
    return [
      `The prior dominates "${name}": its posterior interval (${interval}) holds ${formatPercent(held, 2)} of the ` +
        "prior, so the data say little about it. " +
        (name.endsWith(".range")
          ? "That is usual where the field is weak. If its sd is not small, try another prior and compare the maps."
          : "Try another prior, and see whether the map changes."),
    ];
  }
  const theta = thetaOf(prior, mode);
  const sd = (thetaOf(prior, hi) - thetaOf(prior, lo)) / 3.92;
  const slope = (logPrior(prior, theta + 1e-4) - logPrior(prior, theta - 1e-4)) / 2e-4;
  // For an sd near 0 or a very long range, a slope of 1 is only the change to a log scale.
  if (Math.abs(slope) * sd < STRONG_PULL || (prior.type === "exponential" && slope * prior.power > 0)) return [];
  return [
    `The prior dominates "${name}" (${interval}): the data want it ${slope < 0 ? "larger" : "smaller"}, and the prior ` +
      `holds it back by about ${formatNumber(Math.abs(slope) * sd, 2)} posterior sds. Widen the prior` +
      (isWalk && slope < 0 ? ", or use a Matérn field, which suits a rough pattern better." : "."),
  ];
}

function coefficientWarnings(
  { names, restrained }: FixedPart,
  found: Named<{ summary: Summary }>,
  owner: string,
): string[] {
  const aliased = found.filter(([, { summary }]) => Number.isNaN(summary.mean)).map(([name]) => name);
  const warnings: string[] = [];
  if (aliased.length > 0) {
    warnings.push(
      `On this ground, ${quotedList(aliased)}${owner} only repeats earlier terms (it is aliased), so it is left out.`,
    );
  }
  const lopsided = found
    .filter(
      ([name, { summary }]) => name !== INTERCEPT && Math.abs(summary.mean - summary.mode) > LOPSIDED * summary.sd,
    )
    .map(([name]) => name);
  if (lopsided.length > 0) {
    warnings.push(
      `The posterior of ${quotedList(lopsided)}${owner} is far from normal, as when ground with no points bounds a term ` +
        "on one side only. The intervals given are likely too narrow. A curve (rw1) is safer than a polynomial or spline.",
    );
  }
  if (restrained.length > 0) {
    warnings.push(
      `The data set no limit to ${quotedList(restrained.map((j) => names[j]))}${owner}, as for a category with no points. ` +
        `So a prior dominates there: normal, with an sd of ${RESTRAINT} over the term's range. Merge such categories with others.`,
    );
  }
  return warnings;
}

/** Why the fit cannot be trusted at all, if so. */
export function doubtOf({ data, posterior }: CoxFit, { expected }: Results): string | null {
  if (!posterior.converged) {
    return (
      "The fit did not converge: no clear peak of the hyperparameters was found, so its intervals and maps may be wrong. " +
      "Remove an effect that repeats another, fix an sd, or give firmer priors."
    );
  }
  const count = sum(data.counts);
  const hasLevel = data.fixed.columns.some((column) => column.every((value) => value === 1 || Number.isNaN(value)));
  if (Number.isFinite(expected) && (!hasLevel || Math.abs(expected / count - 1) <= MAX_TOTAL_ERROR)) return null;
  return (
    `The approximation did not converge: the mean intensity adds up to ${formatNumber(expected, 3)} points, where there ` +
    `are ${count}. The log intensity is too uncertain on empty ground. Use a Matérn field, a smaller sd or fewer terms.`
  );
}

export function fitWarnings({ data, assembly }: CoxFit, results: Results, unit: string | undefined): string[] {
  const { hx, hy } = data.lattice;
  const hyperparameters = results.hyperparameters.flatMap(([name, { summary }], j) => {
    const { prior } = assembly.model.hyperparameters[j];
    const isShort = prior.type === "exponential" && prior.power < 0 && summary.mode < 2 * Math.max(hx, hy);
    const short = `"${name}" (${withUnit(summary.mode, unit, 3)}) is less than two cells, so the lattice is too coarse for this field. Use smaller cells.`;
    const isWalk = data.effects.some((effect) => effect.type === "rw2d" && name === `${effect.name}.sd`);
    return [...priorWarning(name, prior, summary, isWalk), ...(isShort ? [short] : [])];
  });
  return [
    ...coefficientWarnings(data.fixed, results.coefficients, ""),
    ...data.responses.flatMap(({ name, fixed }, k) =>
      coefficientWarnings(fixed, results.responses[k][1], ` of "${name}"`),
    ),
    ...hyperparameters,
  ];
}
