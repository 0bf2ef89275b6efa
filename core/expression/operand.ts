import type { UserError } from "../errors";
import { siteCount } from "../surfaces/sites";
import { deriveSurface, type Detail, type Surface, type ValueScale } from "../surfaces/surface";
import { errorAt } from "./parse";
import type { Syntax } from "./syntax";

/** The value of part of an expression. */
export interface Operand {
  readonly node: Syntax;
  readonly scale: ValueScale;
  /** The same everywhere: one value, or several from `c()`. Otherwise there is a `surface`. */
  readonly constants?: readonly number[];
  readonly surface?: Surface;
}

/** Where an expression's names come from and its doubts go. */
export interface Scope {
  /** The whole text, for errors to point into. */
  readonly text: string;
  readonly variables: ReadonlyMap<string, Surface>;
  warn(message: string): void;
}

export const NUMBER: ValueScale = { type: "number" };
export const BOOLEAN: ValueScale = { type: "boolean" };

export const sourceOf = (node: Syntax, { text }: Scope): string => text.slice(node.start, node.end);

export function fault(node: Syntax, scope: Scope, code: string, message: string): UserError {
  return errorAt(scope.text, node, code, message);
}

export function requireNumeric(operand: Operand, scope: Scope): Operand {
  if (operand.scale.type !== "category") return operand;
  const source = sourceOf(operand.node, scope);
  const message = operand.surface
    ? `"${source}" is categorical, so it cannot be used as a number. ` +
      `Compare it with a category, as in ${source} == "${operand.scale.categories[0]}".`
    : `${source} is text, so it cannot be used as a number. A name with spaces goes in \`backticks\`, not in quotes.`;
  throw fault(operand.node, scope, "not-numeric", message);
}

export function surfaceOf(operand: Operand, scope: Scope): Surface {
  if (operand.surface) return operand.surface;
  if (operand.constants?.length !== 1) {
    const message = `${sourceOf(operand.node, scope)} is a list where one value is needed. To match a list, use %in%.`;
    throw fault(operand.node, scope, "not-single", message);
  }
  return constantSurface(operand.constants[0], operand.scale);
}

export function constantSurface(value: number, scale: ValueScale = NUMBER): Surface {
  return { scale, details: [], evaluate: async (sites) => new Float64Array(siteCount(sites)).fill(value) };
}

type Rule = (a: number, b: number, c: number) => number;

function applyRule(rule: Rule, [a, b = a, c = a]: readonly Float64Array[]): Float64Array {
  const values = new Float64Array(a.length);
  for (let i = 0; i < values.length; i++) values[i] = rule(a[i], b[i], c[i]);
  return values;
}

/** Applies a rule to up to three operands, value by value. Lists of constants are recycled, as in R. */
export function combine(
  node: Syntax,
  scope: Scope,
  operands: readonly Operand[],
  scale: ValueScale,
  rule: Rule,
  moreDetails: readonly Detail[] = [],
): Operand {
  const lists = operands.flatMap(({ constants }) => (constants ? [constants] : []));
  if (lists.length === operands.length) {
    const length = Math.max(...lists.map((list) => list.length));
    const recycled = lists.map((list) => Float64Array.from({ length }, (_, i) => list[i % list.length]));
    return { node, scale, constants: [...applyRule(rule, recycled)] };
  }
  const inputs = operands.map((operand) => surfaceOf(operand, scope));
  return { node, scale, surface: deriveSurface(inputs, scale, (...values) => applyRule(rule, values), moreDetails) };
}

/** Gives each category of a categorical operand a value. Missing values get `whenMissing`. */
export function byCategory(
  node: Syntax,
  scope: Scope,
  operand: Operand,
  scale: ValueScale,
  table: readonly number[],
  whenMissing = NaN,
): Operand {
  return combine(node, scope, [operand], scale, (index) => (index >= 0 ? table[index] : whenMissing));
}

/** Constants as R would turn them into text, to compare them with names. Missing ones are null. */
export function textsOf({ scale, constants = [] }: Operand): (string | null)[] {
  return constants.map((value) => {
    if (Number.isNaN(value)) return null;
    if (scale.type === "category") return scale.categories[value];
    return scale.type === "boolean" ? (value ? "TRUE" : "FALSE") : String(value);
  });
}

/** Alphabetical, with letter case only breaking ties, and the same on every machine. */
export function compareText(a: string, b: string): number {
  const [lowerA, lowerB] = [a.toLowerCase(), b.toLowerCase()];
  if (lowerA !== lowerB) return lowerA < lowerB ? -1 : 1;
  return a === b ? 0 : a < b ? 1 : -1;
}

/** Texts as categories in alphabetical order, and each text's index among them. */
export function categorise(texts: readonly (string | null)[]): { scale: ValueScale; values: Float64Array } {
  const categories = [...new Set(texts)].filter((text) => text !== null).sort(compareText);
  const indices = new Map<string | null, number>(categories.map((text, index) => [text, index]));
  const values = new Float64Array(texts.length).map((_, i) => indices.get(texts[i]) ?? NaN);
  return { scale: { type: "category", categories }, values };
}

export function textOperand(node: Syntax, texts: readonly (string | null)[]): Operand {
  const { scale, values } = categorise(texts);
  return { node, scale, constants: [...values] };
}
