// A model formula once its operators are expanded: plain data, which projects store.
import { UserError } from "../errors";
import { parse } from "../expression/parse";
import { quoteName, type Syntax } from "../expression/syntax";

/** The variables that a term multiplies together, each as R prints it. */
export type Term = readonly string[];

export interface Formula {
  readonly intercept: boolean;
  /** In order of how many variables they hold. */
  readonly terms: readonly Term[];
  /** Such as "offset(log(area))". */
  readonly offsets: readonly string[];
  /** The variables in order of first appearance, which is how they stand in any interaction. */
  readonly order: readonly string[];
}

/** A variable's syntax, and the text that errors about it point into. */
export interface Source {
  readonly text: string;
  readonly node: Syntax;
}

/** The calls that mean something only in a formula. */
export const FORMULA_FUNCTIONS: readonly string[] = ["offset", "polynom", "poly", "harmonic", "bs", "ns", "s", "scale"];

export const termLabel = (term: Term): string => term.join(":");

/** Whether `outer` holds every variable of `inner`. */
export const contains = (outer: Term, inner: Term): boolean => inner.every((variable) => outer.includes(variable));

const sameTerm = (a: Term, b: Term): boolean => a.length === b.length && contains(a, b);

export const hasTerm = (terms: readonly Term[], term: Term): boolean => terms.some((other) => sameTerm(other, term));

export function withTerms(formula: Formula, terms: readonly Term[]): Formula {
  return { ...formula, terms: terms.toSorted((a, b) => a.length - b.length) };
}

/** Every variable, offsets included. */
export function variablesOf({ terms, offsets }: Formula): string[] {
  return [...new Set([...terms.flat(), ...offsets])];
}

export const sourceOfLabel = (label: string): Source => ({ text: label, node: parse(label, "formula") });

/** The s() among its variables. */
export function smoothsOf({ terms }: Formula): string[] {
  const isSmooth = (label: string) => label.startsWith("s(") && sourceOfLabel(label).node.type === "call";
  return [...new Set(terms.flat())].filter(isSmooth);
}

/** For a model that cannot choose a smoothness. `kind` is such as "A Cox model". */
export function refuseSmooths(formula: Formula, kind: string, instead = "a fixed curve such as ns(z, 4)"): void {
  const [smooth] = smoothsOf(formula);
  if (smooth === undefined) return;
  const message = `${kind} cannot choose the smoothness of ${smooth}. Use ${instead} instead.`;
  throw new UserError("bad-smooth", message, { parameter: "formula" });
}

/** A variable as it must be typed among others: a comparison needs its brackets back. */
function typed(variable: string): string {
  const { type } = sourceOfLabel(variable).node;
  return type === "binary" || type === "unary" ? `(${variable})` : variable;
}

/** Text that reads back as the same model. */
export function formulaText({ intercept, terms, offsets }: Formula, response?: string): string {
  const parts = [...terms.map((term) => term.map(typed).join(":")), ...offsets];
  const right = parts.length === 0 ? String(Number(intercept)) : parts.join(" + ") + (intercept ? "" : " - 1");
  return response === undefined ? `~ ${right}` : `${quoteName(response)} ~ ${right}`;
}
