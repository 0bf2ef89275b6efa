import { runKernel } from "../kernels/runtime";
import { suggestion } from "../suggest";
import { jumpsAt, roughIfVarying } from "../surfaces/jumps";
import type { Sites } from "../surfaces/sites";
import { detailsOf, valuesAt, type Detail, type Surface } from "../surfaces/surface";
import {
  BOOLEAN,
  NUMBER,
  byCategory,
  combine,
  compareText,
  fault,
  requireNumeric,
  sourceOf,
  surfaceOf,
  textsOf,
  type Operand,
  type Scope,
} from "./operand";
import type { Syntax } from "./syntax";

type Rule = (a: number, b: number) => number;

const MAX_SEQUENCE = 10_000;

const KERNEL_OPERATORS = ["+", "-", "*", "/", "^"];

const MODULAR: Readonly<Record<string, Rule>> = {
  "%%": (a, b) => a - Math.floor(a / b) * b,
  "%/%": (a, b) => Math.floor(a / b),
};

// Three-valued, as in R: FALSE & NA is FALSE, and TRUE | NA is TRUE.
const LOGIC: Readonly<Record<string, Rule>> = {
  "&": (a, b) => (a === 0 || b === 0 ? 0 : Number.isNaN(a) || Number.isNaN(b) ? NaN : 1),
  "|": (a, b) => (a || b ? 1 : Number.isNaN(a) || Number.isNaN(b) ? NaN : 0),
};

const COMPARISONS: Readonly<Record<string, Rule>> = {
  "<": (a, b) => (a < b ? 1 : a >= b ? 0 : NaN),
  "<=": (a, b) => (a <= b ? 1 : a > b ? 0 : NaN),
  ">": (a, b) => (a > b ? 1 : a <= b ? 0 : NaN),
  ">=": (a, b) => (a >= b ? 1 : a < b ? 0 : NaN),
  "==": (a, b) => (a === b ? 1 : a < b || a > b ? 0 : NaN),
  "!=": (a, b) => (a === b ? 0 : a < b || a > b ? 1 : NaN),
};

export function applyUnary(node: Syntax, operator: string, operand: Operand, scope: Scope): Operand {
  requireNumeric(operand, scope);
  if (operator === "!") return combine(node, scope, [operand], BOOLEAN, (a) => COMPARISONS["=="](a, 0));
  return combine(node, scope, [operand], NUMBER, operator === "-" ? (a) => -a : (a) => a);
}

export function applyBinary(node: Syntax, operator: string, left: Operand, right: Operand, scope: Scope): Operand {
  if (operator === "%in%") return membership(node, left, right, scope);
  if (operator in COMPARISONS) return comparison(node, operator, left, right, scope);
  const operands = [requireNumeric(left, scope), requireNumeric(right, scope)];
  if (operator === ":") return sequence(node, left, right, scope);
  if (KERNEL_OPERATORS.includes(operator)) return arithmetic(node, operator, left, right, scope);
  if (operator in LOGIC) return combine(node, scope, operands, BOOLEAN, LOGIC[operator]);
  const jumps = operands.flatMap(({ surface }) => roughIfVarying(surface));
  return combine(node, scope, operands, NUMBER, MODULAR[operator], jumps);
}

/** Model terms spend their time here, so it is a kernel, and a constant gets no array. */
function arithmetic(node: Syntax, operator: string, left: Operand, right: Operand, scope: Scope): Operand {
  const apply = (a: Float64Array, b: Float64Array) =>
    runKernel("arithmetic", KERNEL_OPERATORS.indexOf(operator), a, b).floats();
  if (left.constants && right.constants) {
    return combine(node, scope, [left, right], NUMBER, (a, b) => apply(Float64Array.of(a), Float64Array.of(b))[0]);
  }
  const inputs = [left, right].map((operand) => surfaceOf(operand, scope));
  const valuesOf = async ({ constants }: Operand, surface: Surface, sites: Sites) =>
    constants ? Float64Array.from(constants) : valuesAt(surface, sites);
  const evaluate = async (sites: Sites) =>
    apply(await valuesOf(left, inputs[0], sites), await valuesOf(right, inputs[1], sites));
  return { node, scale: NUMBER, surface: { scale: NUMBER, details: detailsOf(inputs), evaluate } };
}

function sequence(node: Syntax, left: Operand, right: Operand, scope: Scope): Operand {
  const [from, to] = [left.constants?.[0] ?? NaN, right.constants?.[0] ?? NaN];
  const length = Math.floor(Math.abs(to - from)) + 1;
  if (!(length <= MAX_SEQUENCE)) {
    const message = `Here ":" lists the steps between two numbers, at most ${MAX_SEQUENCE}. To multiply, use "*".`;
    throw fault(node, scope, "bad-sequence", message);
  }
  return { node, scale: NUMBER, constants: Array.from({ length }, (_, i) => from + Math.sign(to - from) * i) };
}

/** A misspelt category would otherwise be false everywhere, without a word. */
function warnOfUnknownCategories(categorical: Operand, wanted: Operand, scope: Scope): void {
  if (!categorical.surface || categorical.scale.type !== "category") return;
  const { categories } = categorical.scale;
  for (const text of textsOf(wanted)) {
    if (text === null || categories.includes(text)) continue;
    scope.warn(`"${sourceOf(categorical.node, scope)}" has no category "${text}". ${suggestion(text, categories)}`);
  }
}

function refuseTextAgainstNumbers(numeric: Operand, text: Operand, scope: Scope): void {
  if (!numeric.surface || numeric.scale.type === "category" || text.scale.type !== "category") return;
  const [numbers, names] = [sourceOf(numeric.node, scope), sourceOf(text.node, scope)];
  const kind = numeric.scale.type === "boolean" ? "TRUE and FALSE" : "numbers";
  const message = text.surface
    ? `"${numbers}" holds ${kind}, so it cannot be compared with the categorical "${names}".`
    : `"${numbers}" holds ${kind}, so it cannot be compared with the text ${names}. Leave out the quotes.`;
  throw fault(text.node, scope, "not-comparable", message);
}

function comparison(node: Syntax, operator: string, left: Operand, right: Operand, scope: Scope): Operand {
  const rule = COMPARISONS[operator];
  if (left.scale.type !== "category" && right.scale.type !== "category") {
    return combine(node, scope, [left, right], BOOLEAN, rule, boundaryBetween(node, left, right, scope));
  }
  for (const [one, other] of [
    [left, right],
    [right, left],
  ]) {
    refuseTextAgainstNumbers(one, other, scope);
    if (operator === "==" || operator === "!=") warnOfUnknownCategories(one, other, scope);
    // As text, "10" comes before "9".
    else if (other.scale.type !== "category") requireNumeric(one, scope);
  }
  const namesOf = (operand: Operand) =>
    operand.scale.type === "category" ? operand.scale.categories : textsOf(operand);
  const order = [...new Set([...namesOf(left), ...namesOf(right)])].filter((name) => name !== null).sort(compareText);
  const ranks = new Map<string | null, number>(order.map((name, rank) => [name, rank]));
  const ranked = (operand: Operand): Operand => {
    const table = namesOf(operand).map((name) => ranks.get(name) ?? NaN);
    if (operand.scale.type === "category") return byCategory(operand.node, scope, operand, NUMBER, table);
    return { node: operand.node, scale: NUMBER, constants: table };
  };
  return combine(node, scope, [ranked(left), ranked(right)], BOOLEAN, rule);
}

/** Where a comparison changes from true to false. */
function boundaryBetween(node: Syntax, left: Operand, right: Operand, scope: Scope): Detail[] {
  if (left.constants) return right.surface ? jumpsAt(right.surface, left.constants) : [];
  if (right.constants) return jumpsAt(surfaceOf(left, scope), right.constants);
  return jumpsAt(surfaceOf(arithmetic(node, "-", left, right, scope), scope), [0]);
}

/** A missing value stays missing unless NA is in the list. R would call it false, and so fill in a layer's gaps. */
function membership(node: Syntax, left: Operand, right: Operand, scope: Scope): Operand {
  if (!right.constants) {
    throw fault(right.node, scope, "not-a-list", 'After %in% comes a list of values, such as c("basalt", "dolerite").');
  }
  refuseTextAgainstNumbers(left, right, scope);
  const whenMissing = right.constants.includes(NaN) ? 1 : NaN;
  if (left.scale.type === "category") {
    warnOfUnknownCategories(left, right, scope);
    const wanted = new Set(textsOf(right));
    const table = left.scale.categories.map((name) => Number(wanted.has(name)));
    return byCategory(node, scope, left, BOOLEAN, table, whenMissing);
  }
  const wanted = new Set(right.scale.type === "category" ? textsOf(right).map(Number) : right.constants);
  return combine(node, scope, [left], BOOLEAN, (a) => (Number.isNaN(a) ? whenMissing : Number(wanted.has(a))));
}
