import { errorAt } from "../expression/parse";
import type { Call, Syntax } from "../expression/syntax";

const MAX_DEGREE = 12;

/** The variables that `polynom(a, d)` or `polynom(a, b, d)` stands for: by rising degree, then falling power of a. */
export function polynomVariables(call: Call, text: string): Syntax[] {
  const span = { start: call.start, end: call.end };
  const args = call.args.map(({ value }) => value);
  const last = args.pop();
  const degree = last?.type === "number" ? last.value : NaN;
  if (args.length < 1 || args.length > 2 || !Number.isInteger(degree) || degree < 1) {
    const message = "polynom() takes one or two covariates and then a whole number, as in polynom(x, y, 2).";
    throw errorAt(text, call, "bad-arguments", message);
  }
  if (degree > MAX_DEGREE) {
    const message = `The degree of polynom() is too high. The limit is ${MAX_DEGREE}. For a flexible curve, use bs().`;
    throw errorAt(text, call, "formula-too-large", message);
  }
  const isOperation = ({ type }: Syntax) => type === "binary" || type === "unary";
  const binary = (operator: string, left: Syntax, right: Syntax): Syntax => {
    return { ...span, type: "binary", operator, left, right };
  };
  const protect = (value: Syntax): Syntax => ({ ...span, type: "call", name: "I", args: [{ value }] });
  const power = (node: Syntax, exponent: number): Syntax[] => {
    if (exponent === 0) return [];
    const base: Syntax = isOperation(node) ? { ...span, type: "group", inner: node } : node;
    return [exponent === 1 ? base : binary("^", base, { ...span, type: "number", value: exponent })];
  };
  const variables = args.map((node) => (isOperation(node) || node.type === "group" ? protect(node) : node));
  for (let total = 2; total <= degree; total++) {
    for (let first = total; first >= (args.length === 2 ? 0 : total); first--) {
      const factors = [...power(args[0], first), ...power(args[1], total - first)];
      variables.push(protect(factors.reduce((left, right) => binary("*", left, right))));
    }
  }
  return variables;
}
