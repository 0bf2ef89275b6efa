// What the term builder's clicks do to a formula. The text is the only state, so the two cannot fall out of step.
import { UserError } from "../../../core/errors";
import { namesIn, quoteName } from "../../../core/expression/syntax";
import { tokenize } from "../../../core/expression/tokens";
import { hasTerm, sourceOfLabel, withTerms, type Formula, type Term } from "../../../core/formula/formula";
import { parseFormula, type ParsedFormula } from "../../../core/formula/parse-formula";

/** A way for a numerical covariate to enter a model. */
export interface Shape {
  readonly title: string;
  /** The number that it takes, if any. With no `usual` one, it starts at the covariate's median. */
  readonly setting?: { readonly title: string; readonly usual?: number; readonly whole?: readonly [number, number] };
  text(name: string, setting: number): string;
}

export const PLAIN: Shape = { title: "Steady rise or fall", text: (name) => name };

export const SMOOTH: Shape = { title: "Smooth curve", text: (name) => `s(${name})` };

export const SHAPES: readonly Shape[] = [
  PLAIN,
  {
    title: "Logarithm",
    setting: { title: "after adding", usual: 1 },
    text: (name, added) => (added === 0 ? `log(${name})` : `log(${name} ${added < 0 ? "-" : "+"} ${Math.abs(added)})`),
  },
  { title: "Square root", text: (name) => `sqrt(${name})` },
  { title: "Peak or trough", text: (name) => `polynom(${name}, 2)` },
  SMOOTH,
  {
    title: "Fixed spline",
    setting: { title: "flexibility", usual: 4, whole: [3, 30] },
    text: (name, df) => `bs(${name}, ${df})`,
  },
  {
    title: "Even bands",
    setting: { title: "how many", usual: 3, whole: [2, 30] },
    text: (name, n) => `cut(${name}, ${n})`,
  },
  { title: "Threshold", setting: { title: "below" }, text: (name, level) => `(${name} < ${level})` },
];

/** Null while the text cannot be read. */
export function readFormula(text: string, covariates?: readonly string[]): ParsedFormula | null {
  try {
    return parseFormula(/^\s*~?\s*$/.test(text) ? "1" : text, { dot: covariates });
  } catch (error) {
    if (error instanceof UserError) return null;
    throw error;
  }
}

const namesOf = (variable: string): string[] => [...namesIn(sourceOfLabel(variable).node)];

/** The variables of the terms in which a covariate stands alone. */
export function ownVariables({ terms }: Formula, name: string): string[] {
  const alone = terms.filter((term) => term.length === 1).flat();
  return alone.filter((variable) => namesOf(variable).join("\n") === name);
}

export function involves({ terms, offsets }: Formula, name: string): boolean {
  return [...terms.flat(), ...offsets].some((variable) => namesOf(variable).includes(name));
}

const variablesFor = (shape: Shape, name: string, setting: number): string[] =>
  parseFormula(shape.text(quoteName(name), setting)).formula.terms.flat();

/** Undefined if the covariate was typed in some other way. */
export function shapeIn(formula: Formula, name: string): { shape: Shape; setting: number } | undefined {
  const own = ownVariables(formula, name);
  const number = Number(tokenize(own[0] ?? "").findLast(({ type }) => type === "number")?.text ?? 0);
  const guesses = SHAPES.flatMap((shape) => [number, -number].map((setting) => ({ shape, setting })));
  return guesses.find(({ shape, setting }) => {
    if (!Number.isFinite(setting)) return false;
    const variables = variablesFor(shape, name, setting);
    return variables.length === own.length && variables.every((variable) => own.includes(variable));
  });
}

function withDistinct(formula: Formula, terms: readonly Term[]): Formula {
  return withTerms(
    formula,
    terms.filter((term, i) => !hasTerm(terms.slice(0, i), term)),
  );
}

/** Adds the covariate, or changes its shape wherever it stands, interactions included. */
export function withShape(formula: Formula, name: string, shape: Shape, setting: number): Formula {
  const [old, fresh] = [ownVariables(formula, name), variablesFor(shape, name, setting)];
  const changed = formula.terms.flatMap((term) => {
    if (!term.some((variable) => old.includes(variable))) return [term];
    return fresh.map((next) => [...new Set(term.map((variable) => (old.includes(variable) ? next : variable)))]);
  });
  return withDistinct(formula, [...changed, ...fresh.map((variable) => [variable])]);
}

/** Gives another shape to those of these covariates that have one. */
export function withShapeFor(formula: Formula, names: readonly string[], from: Shape, to: Shape): Formula {
  const changing = names.filter((name) => shapeIn(formula, name)?.shape === from);
  return changing.reduce((changed, name) => withShape(changed, name, to, 0), formula);
}

export const hasSmooths = ({ terms }: Formula): boolean => terms.flat().some((variable) => variable.startsWith("s("));

/** The names inside terms that are none of the `known` covariates, nor R's own constants. */
export function unknownsIn({ terms, offsets }: Formula, known: readonly string[]): string[] {
  const inner = [...terms.flat(), ...offsets].filter((variable) => sourceOfLabel(variable).node.type !== "name");
  return [...new Set(inner.flatMap(namesOf))].filter((name) => ![...known, "pi", "T", "F"].includes(name));
}

export function withoutCovariate(formula: Formula, name: string): Formula {
  const isFree = (variable: string) => !namesOf(variable).includes(name);
  return {
    ...formula,
    terms: formula.terms.filter((term) => term.every(isFree)),
    offsets: formula.offsets.filter(isFree),
  };
}

export function withInteraction(formula: Formula, first: string, second: string): Formula {
  const [a, b] = [first, second].map((name) => ownVariables(formula, name));
  return withDistinct(formula, [...formula.terms, ...a.flatMap((one) => b.map((other) => [one, other]))]);
}

export function withoutTerm(formula: Formula, term: Term): Formula {
  const offsets = formula.offsets.filter((offset) => offset !== term[0]);
  return { ...formula, terms: formula.terms.filter((other) => !hasTerm([term], other)), offsets };
}
