// Compares models that share one study: likelihood ratios, AIC and stepwise search.
import { NUMBER } from "../expression/operand";
import { columnSpace } from "../fitting/column-space";
import type { Design } from "../formula/design";
import { formulaText, hasTerm, termLabel, withTerms, type Formula, type Term } from "../formula/formula";
import { addable, droppable } from "../formula/marginality";
import { chiSquareTail } from "../numerics/distributions";
import { sum } from "../numerics/summaries";
import { deriveSurface } from "../surfaces/surface";
import { aicOf, type Fit } from "./estimate";
import type { Fitter } from "./fitter";

export interface Candidate {
  readonly formula: Formula;
  readonly fit: Fit;
}

export interface LikelihoodRatio {
  readonly df: number;
  /** Twice the gain in log-likelihood. */
  readonly deviance: number;
  /** NaN if the larger model has no more coefficients. With smooth terms it is approximate, and takes at least 1 df. */
  readonly p: number;
}

export function likelihoodRatio(small: Fit, large: Fit): LikelihoodRatio {
  const df = large.df + (large.testExcess ?? 0) - small.df - (small.testExcess ?? 0);
  const deviance = small.converged && large.converged ? Math.max(0, 2 * (large.logLik - small.logLik)) : NaN;
  // A smooth that is all but straight adds almost no df, on which any gain at all would seem significant. And where a new
  // term straightens a smooth, the df may even fall.
  const reference = large.smooths ? Math.max(1, df) : df;
  return { df, deviance, p: reference > 0 && deviance >= 0 ? chiSquareTail(deviance, reference) : NaN };
}

/** A fit that did not converge has no AIC, and is never chosen. */
export const scoreOf = (fit: Fit, penalty = 2): number => (fit.converged ? aicOf(fit, penalty) : Infinity);

export async function fitEach(
  fitter: Fitter,
  formulas: readonly Formula[],
  onProgress?: (fraction: number) => void,
): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  for (const formula of formulas) {
    onProgress?.(candidates.length / formulas.length);
    candidates.push({ formula, fit: await fitter.fit(formula) });
  }
  return candidates;
}

/** Whether every intensity that `small` can give, `large` can give too. */
export function isNested(fitter: Fitter, small: Formula, large: Formula): Promise<boolean> {
  return isWithin(fitter, fitter.designs(small), fitter.designs(large));
}

/** The same of two models' designs, one for each type of point. */
export async function isWithin(fitter: Fitter, smalls: readonly Design[], larges: readonly Design[]): Promise<boolean> {
  let comparable = true;
  const joint = larges.map(({ columns, offsets }, type): Design => {
    const [own, others] = [smalls[type].offsets, offsets].map((list, side) => {
      return list.filter((offset) => !(side === 0 ? offsets : smalls[type].offsets).includes(offset));
    });
    if (own.length + others.length === 0) return { columns: [...columns, ...smalls[type].columns], offsets: [] };
    const gap = deriveSurface([...own, ...others], NUMBER, (...parts) =>
      parts[0].map((_, i) => {
        const value = parts.reduce((total, part, k) => (k < own.length ? total + part[i] : total - part[i]), 0);
        comparable &&= Number.isFinite(value);
        return value;
      }),
    );
    const difference = { name: "", term: -1, numbers: [gap], codings: [] };
    return { columns: [...columns, ...smalls[type].columns, difference], offsets: [] };
  });
  const count = joint[0].columns.length;
  if (count === 0) return true;
  const { aliases } = columnSpace(await fitter.groundBlocks(joint), count, { margin: 1024 });
  return comparable && joint[0].columns.every((_, j) => j < larges[0].columns.length || aliases.has(j));
}

export interface Change extends Candidate {
  readonly term: Term;
  readonly added: boolean;
}

export const changeLabel = ({ added, term }: Change): string => `${added ? "+" : "-"} ${termLabel(term)}`;

export interface Moves {
  /** The terms that may be added. */
  readonly scope: readonly Term[];
  /** The terms that stay. Null if none may be dropped. */
  readonly keep: readonly Term[] | null;
}

/** Every model that differs by one term. */
export async function singleChanges(fitter: Fitter, from: Formula, { scope, keep }: Moves): Promise<Change[]> {
  const { terms } = from;
  const changes: Change[] = [];
  const attempt = async (term: Term, added: boolean) => {
    const formula = withTerms(from, added ? [...terms, term] : terms.filter((other) => other !== term));
    changes.push({ term, added, formula, fit: await fitter.candidate(formula, from) });
  };
  for (const term of keep ? droppable(terms, keep) : []) await attempt(term, false);
  for (const term of addable(terms, scope)) await attempt(term, true);
  return changes;
}

/** A smaller gain than this may be rounding, and following it could go round in circles. */
const LEAST_GAIN = 1e-3;

/** Makes the change that most lowers −2 logLik + penalty × df, until none does. */
export async function stepwise(
  fitter: Fitter,
  start: Formula,
  moves: Moves,
  penalty: number,
  onStep: (done: number) => void,
): Promise<{ path: Change[]; tried: Candidate[] }> {
  let current: Candidate = { formula: start, fit: await fitter.fit(start) };
  const path: Change[] = [];
  const tried = [current];
  for (;;) {
    onStep(path.length);
    const changes = await singleChanges(fitter, current.formula, moves);
    tried.push(...changes.filter(({ formula }) => !tried.some((other) => sameModel(other.formula, formula))));
    const [best] = changes.toSorted((a, b) => scoreOf(a.fit, penalty) - scoreOf(b.fit, penalty));
    if (!best || !(scoreOf(best.fit, penalty) < scoreOf(current.fit, penalty) - LEAST_GAIN)) return { path, tried };
    path.push(best);
    current = best;
  }
}

const holdsAll = (large: Formula, small: Formula): boolean => small.terms.every((term) => hasTerm(large.terms, term));
const sameModel = (a: Formula, b: Formula): boolean => a.terms.length === b.terms.length && holdsAll(a, b);

/** One row of a table of candidates. `deviance` and `p` compare it with the best, if one holds the other's terms. */
export interface Ranked {
  readonly formula: string;
  readonly terms: readonly string[];
  readonly df: number;
  readonly logLik: number;
  readonly aic: number;
  readonly delta: number;
  readonly weight: number;
  readonly deviance: number;
  readonly p: number;
}

/** By rising AIC. Of two that tie, the one with fewer terms comes first. */
export function byAic<Item extends Candidate>(candidates: readonly Item[]): Item[] {
  return candidates.toSorted((a, b) => {
    const difference = scoreOf(a.fit) - scoreOf(b.fit);
    return Math.abs(difference) > LEAST_GAIN ? difference : a.formula.terms.length - b.formula.terms.length;
  });
}

export function rank(candidates: readonly Candidate[]): Ranked[] {
  const sorted = byAic(candidates);
  const [best] = sorted;
  const deltas = sorted.map(({ fit }) => (fit.converged ? Math.max(0, aicOf(fit) - aicOf(best.fit)) : NaN));
  const likelihoods = deltas.map((delta) => Math.exp(-delta / 2) || 0);
  const total = sum(likelihoods);
  return sorted.map(({ formula, fit }, i) => {
    const pair = holdsAll(best.formula, formula) ? [fit, best.fit] : holdsAll(formula, best.formula) && [best.fit, fit];
    const { deviance, p } = i > 0 && pair ? likelihoodRatio(pair[0], pair[1]) : { deviance: NaN, p: NaN };
    const [logLik, aic] = fit.converged ? [fit.logLik, aicOf(fit)] : [NaN, NaN];
    const [text, terms] = [formulaText(formula), formula.terms.map(termLabel)];
    return {
      formula: text,
      terms,
      df: fit.df,
      logLik,
      aic,
      delta: deltas[i],
      weight: likelihoods[i] / total,
      deviance,
      p,
    };
  });
}
