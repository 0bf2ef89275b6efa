import { tokenize } from "./tokens";

/** A stretch of the source. `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Argument {
  readonly name?: string;
  readonly value: Syntax;
}

export const CONSTANTS = ["TRUE", "FALSE", "NA", "NaN", "Inf"] as const;

/** An expression or a formula, parsed. A formula is a `~`, with one operand or two. */
export type Syntax = Span &
  (
    | { readonly type: "number"; readonly value: number }
    | { readonly type: "text"; readonly value: string }
    | { readonly type: "constant"; readonly name: (typeof CONSTANTS)[number] }
    | { readonly type: "name"; readonly name: string }
    | { readonly type: "group"; readonly inner: Syntax }
    | { readonly type: "unary"; readonly operator: string; readonly operand: Syntax }
    | { readonly type: "binary"; readonly operator: string; readonly left: Syntax; readonly right: Syntax }
    | { readonly type: "call"; readonly name: string; readonly args: readonly Argument[] }
  );

export type Call = Extract<Syntax, { type: "call" }>;

/** The functions of an expression. */
export const FUNCTION_NAMES = [
  ...["abs", "sign", "floor", "ceiling", "trunc", "round", "sqrt", "exp", "expm1", "log", "log10", "log2", "log1p"],
  ...["sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh"],
  ...["pmin", "pmax", "ifelse", "is.na", "as.numeric", "grepl", "c", "I"],
  ...["cut", "factor", "as.factor", "relevel"],
] as const;

/** A name as it must be typed: in backticks unless it is a plain one. */
export function quoteName(name: string): string {
  const [token] = tokenize(name);
  const plain = token?.type === "name" && token.text === name && !name.startsWith("`");
  const reserved = (CONSTANTS as readonly string[]).includes(name);
  return plain && !reserved ? name : `\`${name.replace(/[`\\]/g, "\\$&")}\``;
}

export function childrenOf(node: Syntax): readonly Syntax[] {
  switch (node.type) {
    case "group":
      return [node.inner];
    case "unary":
      return [node.operand];
    case "binary":
      return [node.left, node.right];
    case "call":
      return node.args.map(({ value }) => value);
    default:
      return [];
  }
}

/** The names of variables, in order of first appearance. */
export function namesIn(node: Syntax, found = new Set<string>()): Set<string> {
  if (node.type === "name") found.add(node.name);
  for (const child of childrenOf(node)) namesIn(child, found);
  return found;
}

/** As R prints a number: 15 significant digits, in e-notation only if that is shorter. */
function printNumber(value: number): string {
  if (!Number.isFinite(value)) return "Inf";
  const rounded = Number(value.toPrecision(15));
  const scientific = rounded.toExponential().replace(/e([+-])(\d)$/, "e$10$2");
  const fixed = String(rounded);
  return fixed.includes("e") || scientific.length < fixed.length ? scientific : fixed;
}

const TIGHT_OPERATORS = ["/", "^", ":", "%%", "%/%"];

/** As R prints it, which is how coefficients get their names. */
export function print(node: Syntax): string {
  switch (node.type) {
    case "number":
      return printNumber(node.value);
    case "text":
      return `"${node.value.replace(/["\\]/g, "\\$&")}"`;
    case "constant":
      return node.name;
    case "name":
      return quoteName(node.name);
    case "group":
      return `(${print(node.inner)})`;
    case "unary":
      return node.operator + print(node.operand);
    case "binary": {
      const gap = TIGHT_OPERATORS.includes(node.operator) ? "" : " ";
      return [print(node.left), node.operator, print(node.right)].join(gap);
    }
    case "call": {
      const args = node.args.map(({ name, value }) => (name ? `${quoteName(name)} = ` : "") + print(value));
      return `${quoteName(node.name)}(${args.join(", ")})`;
    }
  }
}
