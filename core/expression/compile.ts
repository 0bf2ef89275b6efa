import { nearestName } from "../suggest";
import { FUNCTIONS, matchArguments, type ExpressionFunction } from "./functions";
import { BOOLEAN, NUMBER, fault, textOperand, type Operand, type Scope } from "./operand";
import { applyBinary, applyUnary } from "./operators";
import { FUNCTION_NAMES, childrenOf, type Call, type Syntax } from "./syntax";

const CONSTANT_VALUES = { TRUE: 1, FALSE: 0, NA: NaN, NaN: NaN, Inf: Infinity };

/** Names that have a value unless a layer or field takes them. */
export const BUILT_IN_NAMES: ReadonlyMap<string, Pick<Operand, "scale" | "constants">> = new Map([
  ["pi", { scale: NUMBER, constants: [Math.PI] }],
  ["T", { scale: BOOLEAN, constants: [1] }],
  ["F", { scale: BOOLEAN, constants: [0] }],
]);

/** Every use of a variable's name, in order. */
export function variableNodes(node: Syntax): Extract<Syntax, { type: "name" }>[] {
  return node.type === "name" ? [node] : childrenOf(node).flatMap(variableNodes);
}

function functionOf(call: Call, scope: Scope): ExpressionFunction {
  const name = FUNCTION_NAMES.find((known) => known === call.name);
  if (name) return FUNCTIONS[name];
  const nearest = { min: "pmin", max: "pmax", ln: "log" }[call.name] ?? nearestName(call.name, FUNCTION_NAMES);
  const advice =
    typeof nearest === "string" ? `Did you mean "${nearest}"?` : `Choose from ${FUNCTION_NAMES.join(", ")}.`;
  throw fault(call, scope, "unknown-function", `There is no function called "${call.name}". ${advice}`);
}

function compileCall(call: Call, scope: Scope): Operand {
  const { parameters, apply } = functionOf(call, scope);
  if (!parameters && (call.args.length === 0 || call.args.some(({ name }) => name))) {
    throw fault(call, scope, "bad-arguments", `${call.name}() takes one or more values, with no names.`);
  }
  const args: Operand[] = [];
  (parameters ? matchArguments(call, parameters, scope) : childrenOf(call)).forEach((node, slot) => {
    if (node) args[slot] = compile(node, scope);
  });
  return apply(args, call, scope);
}

/** Checks an expression's types and builds its value from the scope's surfaces. Nothing is ever run as code. */
export function compile(node: Syntax, scope: Scope): Operand {
  switch (node.type) {
    case "number":
      return { node, scale: NUMBER, constants: [node.value] };
    case "text":
      return textOperand(node, [node.value]);
    case "constant": {
      const scale = node.name === "Inf" || node.name === "NaN" ? NUMBER : BOOLEAN;
      return { node, scale, constants: [CONSTANT_VALUES[node.name]] };
    }
    case "name": {
      const surface = scope.variables.get(node.name);
      const value = surface ? { scale: surface.scale, surface } : BUILT_IN_NAMES.get(node.name);
      if (!value) throw fault(node, scope, "unknown-name", `Nothing is called "${node.name}".`);
      return { node, ...value };
    }
    case "group":
      return compile(node.inner, scope);
    case "call":
      return compileCall(node, scope);
    default:
      if (node.operator === "~") throw fault(node, scope, "syntax", 'A "~" belongs only at the start of a formula.');
      return node.type === "unary"
        ? applyUnary(node, node.operator, compile(node.operand, scope), scope)
        : applyBinary(node, node.operator, compile(node.left, scope), compile(node.right, scope), scope);
  }
}
