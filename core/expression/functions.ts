import { RE2JS } from "re2js";
import { messageOf } from "../errors";
import { runKernel } from "../kernels/runtime";
import { suggestion } from "../suggest";
import { roughIfVarying } from "../surfaces/jumps";
import { roomForValues } from "../surfaces/passing-sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import { CUT_PARAMETERS, FACTOR_PARAMETERS, cut, factor, relevel } from "./categories";
import {
  BOOLEAN,
  NUMBER,
  byCategory,
  combine,
  fault,
  requireNumeric,
  sourceOf,
  textOperand,
  textsOf,
  type Operand,
  type Scope,
} from "./operand";
import type { Call, FUNCTION_NAMES, Syntax } from "./syntax";

export interface ExpressionFunction {
  /** Optional ones end in "?". With none listed, it takes one or more unnamed arguments. */
  readonly parameters?: readonly string[];
  /** The arguments are in the order of `parameters`, with gaps where optional ones were left out. */
  apply(args: readonly Operand[], call: Call, scope: Scope): Operand;
}

/** Puts a call's arguments in the order of the parameters, by name and then by position, as R does. */
export function matchArguments(call: Call, parameters: readonly string[], scope: Scope): (Syntax | undefined)[] {
  const names = parameters.map((parameter) => parameter.replace("?", ""));
  const matched = new Array<Syntax | undefined>(names.length).fill(undefined);
  const misuse = (node: Syntax, cause: string) => fault(node, scope, "bad-arguments", `${call.name}() ${cause}`);
  for (const { name, value } of call.args.toSorted((a, b) => Number(!a.name) - Number(!b.name))) {
    const slot = name ? names.indexOf(name) : matched.indexOf(undefined);
    if (name && slot < 0) throw misuse(value, `has no argument "${name}". ${suggestion(name, names)}`);
    if (slot < 0 || matched[slot]) throw misuse(value, `has too many arguments. It takes ${names.join(", ")}.`);
    matched[slot] = value;
  }
  const absent = parameters.find((parameter, slot) => !parameter.endsWith("?") && !matched[slot]);
  if (absent) throw misuse(call, `lacks its argument "${absent}". It takes ${names.join(", ")}.`);
  return matched;
}

/** A function of numbers. `defaults` fill in for optional arguments. `steps`: it jumps at every whole number or so. */
function numeric(
  rule: (a: number, b: number) => number,
  { parameters = ["x"], defaults = [NaN], steps = false } = {},
): ExpressionFunction {
  return {
    parameters,
    apply(args, call, scope) {
      const operands = parameters.map((_, slot) =>
        args[slot] ? requireNumeric(args[slot], scope) : { node: call, scale: NUMBER, constants: [defaults[slot]] },
      );
      return combine(call, scope, operands, NUMBER, rule, steps ? roughIfVarying(args[0].surface) : []);
    },
  };
}

const anyLogarithm = numeric((x, base) => (base === Math.E ? Math.log(x) : Math.log(x) / Math.log(base)), {
  parameters: ["x", "base?"],
  defaults: [NaN, Math.E],
});

const naturalLogs = (values: Float64Array, into: Float64Array = values) =>
  runKernel("logarithms", values).floatsInto(into);

const logSurface = (of: Surface): Surface => ({
  scale: NUMBER,
  details: of.details,
  evaluate: async (sites) => naturalLogs(await valuesAt(of, sites), roomForValues(sites)),
});

/** Model terms spend their time on natural logarithms, so those are a kernel. */
const logarithm: ExpressionFunction = {
  parameters: anyLogarithm.parameters,
  apply(args, call, scope) {
    if (args[1]) return anyLogarithm.apply(args, call, scope);
    const x = requireNumeric(args[0], scope);
    if (x.surface) return { node: call, scale: NUMBER, surface: logSurface(x.surface) };
    return combine(call, scope, [x], NUMBER, (value) => naturalLogs(Float64Array.of(value))[0]);
  },
};

function extreme(rule: (a: number, b: number) => number): ExpressionFunction {
  return {
    apply: (args, call, scope) =>
      args
        .map((arg) => requireNumeric(arg, scope))
        .reduce((a, b) => combine(call, scope, [a, b], NUMBER, (one, other) => rule(one, other))),
  };
}

/** Halves go to the even neighbour, as in R. */
function round(value: number, digits: number): number {
  const shift = 10 ** Math.round(digits);
  const nearest = Math.round(value * shift);
  return (nearest - value * shift === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest) / shift;
}

const isNA = ({ constants, scale }: Operand): boolean => scale.type === "boolean" && !!constants?.every(Number.isNaN);

function ifElse([test, yes, no]: readonly Operand[], call: Call, scope: Scope): Operand {
  requireNumeric(test, scope);
  const choose = (condition: number, a: number, b: number) => (condition ? a : condition === 0 ? b : NaN);
  const branches = [yes, no].filter((branch) => !isNA(branch));
  if (branches.every(({ scale }) => scale.type !== "category")) {
    const scale =
      branches.length === 1 || (yes.scale.type === "boolean" && no.scale.type === "boolean") ? null : NUMBER;
    return combine(call, scope, [test, yes, no], scale ?? (branches[0] ?? yes).scale, choose);
  }
  const names = branches.map(({ node, scale }) => {
    if (scale.type === "category") return scale.categories;
    throw fault(node, scope, "mixed-types", "ifelse() must give categories in both cases, or numbers in both.");
  });
  // A layer's categories keep their order. Typed ones are sorted, as R sorts the levels of text.
  const typed = textOperand(call, names.flat()).scale;
  const layered = branches.flatMap((branch, i) => (branch.surface ? names[i] : []));
  const categories = [...new Set([...layered, ...(typed.type === "category" ? typed.categories : [])])];
  const indices = new Map(categories.map((name, index) => [name, index]));
  const recoded = [yes, no].map((branch) => {
    if (branch.scale.type !== "category") return branch;
    const table = branch.scale.categories.map((name) => indices.get(name) ?? NaN);
    return byCategory(branch.node, scope, branch, NUMBER, table);
  });
  return combine(call, scope, [test, ...recoded], { type: "category", categories }, choose);
}

function asNumeric([x]: readonly Operand[], call: Call, scope: Scope): Operand {
  if (x.scale.type !== "category") return combine(call, scope, [x], NUMBER, (value) => value);
  const numbers = x.scale.categories.map((name) => (name.trim() === "" ? NaN : Number(name)));
  const unread = x.scale.categories.find((_, index) => Number.isNaN(numbers[index]));
  if (unread !== undefined) {
    scope.warn(`Categories of "${sourceOf(x.node, scope)}" that are not numbers, such as "${unread}", become missing.`);
  }
  return byCategory(call, scope, x, NUMBER, numbers);
}

function grepl([pattern, x, ignoreCase, fixed]: readonly Operand[], call: Call, scope: Scope): Operand {
  const [source] = pattern.scale.type === "category" ? textsOf(pattern) : [];
  if (typeof source !== "string" || x.scale.type !== "category") {
    const message = 'grepl() takes a pattern in quotes and then text or categories, as in grepl("basalt", rock).';
    throw fault(call, scope, "bad-arguments", message);
  }
  let matcher: RE2JS;
  try {
    // RE2 matches in linear time, so no pattern can hang a job.
    const flags = ignoreCase?.constants?.[0] ? RE2JS.CASE_INSENSITIVE : 0;
    matcher = RE2JS.compile(fixed?.constants?.[0] ? RE2JS.quote(source) : source, flags);
  } catch (error) {
    const message = `The pattern "${source}" cannot be read (${messageOf(error)}). For plain text, add fixed = TRUE.`;
    throw fault(pattern.node, scope, "bad-pattern", message);
  }
  const table = x.scale.categories.map((name) => Number(matcher.matcher(name).find()));
  return byCategory(call, scope, x, BOOLEAN, table);
}

function list(args: readonly Operand[], call: Call, scope: Scope): Operand {
  const varying = args.find(({ surface }) => surface);
  if (varying) throw fault(varying.node, scope, "not-a-list", "c() lists numbers or texts in quotes, not layers.");
  if (args.some(({ scale }) => scale.type === "category")) return textOperand(call, args.flatMap(textsOf));
  const scale = args.every((arg) => arg.scale.type === "boolean") ? BOOLEAN : NUMBER;
  return { node: call, scale, constants: args.flatMap(({ constants }) => constants ?? []) };
}

export const FUNCTIONS: Readonly<Record<(typeof FUNCTION_NAMES)[number], ExpressionFunction>> = {
  abs: numeric(Math.abs),
  sign: numeric(Math.sign, { steps: true }),
  floor: numeric(Math.floor, { steps: true }),
  ceiling: numeric(Math.ceil, { steps: true }),
  trunc: numeric(Math.trunc, { steps: true }),
  round: numeric(round, { parameters: ["x", "digits?"], defaults: [NaN, 0], steps: true }),
  sqrt: numeric(Math.sqrt),
  exp: numeric(Math.exp),
  expm1: numeric(Math.expm1),
  log: logarithm,
  log10: numeric(Math.log10),
  log2: numeric(Math.log2),
  log1p: numeric(Math.log1p),
  sin: numeric(Math.sin),
  cos: numeric(Math.cos),
  tan: numeric(Math.tan),
  asin: numeric(Math.asin),
  acos: numeric(Math.acos),
  atan: numeric(Math.atan),
  atan2: numeric(Math.atan2, { parameters: ["y", "x"] }),
  sinh: numeric(Math.sinh),
  cosh: numeric(Math.cosh),
  tanh: numeric(Math.tanh),
  pmin: extreme(Math.min),
  pmax: extreme(Math.max),
  ifelse: { parameters: ["test", "yes", "no"], apply: ifElse },
  "is.na": {
    parameters: ["x"],
    apply: (args, call, scope) => combine(call, scope, args, BOOLEAN, (value) => Number(Number.isNaN(value))),
  },
  "as.numeric": { parameters: ["x"], apply: asNumeric },
  grepl: { parameters: ["pattern", "x", "ignore.case?", "fixed?"], apply: grepl },
  cut: { parameters: CUT_PARAMETERS, apply: cut },
  factor: { parameters: FACTOR_PARAMETERS, apply: factor },
  "as.factor": { parameters: FACTOR_PARAMETERS, apply: factor },
  relevel: { parameters: ["x", "ref"], apply: relevel },
  c: { apply: list },
  I: { parameters: ["x"], apply: ([x]) => x },
};
