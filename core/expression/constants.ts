// The names in a formula that stand for numbers to be estimated.
import { UserError } from "../errors";
import { isCoordinate } from "../surfaces/coordinate-surface";
import { BUILT_IN_NAMES } from "./compile";
import { parse } from "./parse";
import { childrenOf, namesIn, type Syntax } from "./syntax";

const SMOOTH_OPERATORS = ["+", "-", "*", "/", "^", "~", ":"];
const JUMPING_FUNCTIONS = ["sign", "floor", "ceiling", "trunc", "round", "cut", "factor", "as.factor", "is.na"];
const BENDING_FUNCTIONS = ["abs", "pmin", "pmax"];

/** How a term changes with a constant at its worst: by a jump, as at a threshold, or by a kink, as at a hinge. */
export type Roughness = "jump" | "kink";

/** The innermost part of an expression that is not smooth in a constant. `constants` are all the names that are no covariates. */
export function roughPart(
  node: Syntax,
  name: string,
  constants: readonly string[],
): { readonly node: Syntax; readonly roughness: Roughness } | null {
  const names = namesIn(node);
  if (!names.has(name)) return null;
  const inner = childrenOf(node).flatMap((child) => roughPart(child, name, constants) ?? []);
  const jump = inner.find(({ roughness }) => roughness === "jump");
  if (jump) return jump;
  const jumps =
    node.type === "call"
      ? JUMPING_FUNCTIONS.includes(node.name)
      : "operator" in node && !SMOOTH_OPERATORS.includes(node.operator);
  if (jumps) return { node, roughness: "jump" };
  // abs(a) has one kink, which is easily avoided. abs(z - a) has one at every point.
  const varies = [...names].some((other) => !constants.includes(other) && !BUILT_IN_NAMES.has(other));
  const bends = node.type === "call" && BENDING_FUNCTIONS.includes(node.name) && varies;
  return inner[0] ?? (bends ? { node, roughness: "kink" } : null);
}

/** Null while the text cannot be read, as when it is being typed. */
function rightSide(formula: string): Syntax | null {
  try {
    const node = parse(formula, "formula");
    return node.type === "binary" && node.operator === "~" ? node.right : node;
  } catch (error) {
    if (error instanceof UserError) return null;
    throw error;
  }
}

/** The names inside a formula's calls and comparisons that are no covariates. One that stands alone is a mistake instead. */
export function freeConstants(formula: string, isCovariate: (name: string) => boolean): string[] {
  const within = (node: Syntax): string[] =>
    node.type === "call" || ("operator" in node && !SMOOTH_OPERATORS.includes(node.operator))
      ? [...namesIn(node)]
      : childrenOf(node).flatMap(within);
  const side = rightSide(formula);
  return [...new Set(side ? within(side) : [])].filter(
    (name) => name !== "." && !isCoordinate(name) && !BUILT_IN_NAMES.has(name) && !isCovariate(name),
  );
}
