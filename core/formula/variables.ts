// Turns a formula's variables into surfaces.
import { LRUCache } from "lru-cache";
import { CUT_PARAMETERS, FACTOR_PARAMETERS } from "../expression/categories";
import { compile } from "../expression/compile";
import { matchArguments } from "../expression/functions";
import { fault, surfaceOf, type Scope } from "../expression/operand";
import { namesIn, print, type Call, type Syntax } from "../expression/syntax";
import { evenSteps } from "../numerics/summaries";
import { categoriesOf, type Surface } from "../surfaces/surface";
import { BASES, numericSurface, requireVarying, wholeNumber, type Basis, type Recall } from "./bases";
import { FORMULA_FUNCTIONS, type Source } from "./formula";
import type { Sample } from "./knots";
import { smoothBasis } from "./smooth";
import { recurrenceByArea, type Spread } from "./spread";

/** One factor of a term. It has one surface, with the suffix "", unless it is a basis such as `bs()`. */
export interface Variable extends Basis {
  readonly label: string;
  readonly source: Source;
  readonly isOffset: boolean;
  /** The names that it reads. */
  readonly covariates: readonly string[];
  /** Present if it is categorical or true/false. */
  readonly categories?: readonly string[];
}

export type Variables = ReadonlyMap<string, Variable>;

/**
 * Breaks, knots and the like that came from the ground used, by the call that needs them, and the values of
 * irregular parameters, by name. They stay as fitted.
 */
export type Learned = Readonly<Record<string, readonly number[]>>;

/** A call whose numbers are not yet in `Learned`. */
export type Lesson = { readonly key: string } & (
  | { readonly surface: Surface; learn(spread: Spread): number[] }
  | { readonly sampled: readonly Surface[]; learn(sample: Sample): number[] }
);

export interface Bindings {
  readonly covariates: ReadonlyMap<string, Surface>;
  readonly learned: Learned;
  warn?(message: string): void;
  /** Told of each call that lacks its numbers, innermost first. Its stand-in is missing in the same places. */
  onLesson?(lesson: Lesson): void;
}

const MAX_CATEGORIES = 200;

function listNode(at: Call, values: readonly number[]): Syntax {
  return { ...at, name: "c", args: values.map((value) => ({ value: { ...at, type: "number", value } })) };
}

/** `cut(z, n)` as `cut(z, breaks)`. */
function settleCut(call: Call, scope: Scope, recall: Recall): Syntax {
  const [x = call, given = call] = matchArguments(call, CUT_PARAMETERS, scope);
  if (compile(given, scope).constants?.length !== 1) return call;
  const bands = wholeNumber(given, scope, "The number of bands in cut()", 2, MAX_CATEGORIES);
  const breaks = recall(numericSurface(x, scope), (spread) => {
    requireVarying(spread, call, scope);
    const [low, high] = spread.range;
    const margin = (high - low) / 1000;
    return [low - margin, ...evenSteps(low, high, bands + 1).slice(1, -1), high + margin];
  });
  const value = listNode(call, breaks ?? [-Infinity, ...evenSteps(1, bands - 1, bands - 1), Infinity]);
  return { ...call, args: call.args.map((arg) => (arg.value === given ? { ...arg, value } : arg)) };
}

/** `factor(z)` of numbers, with the values that z takes. */
function settleFactor(call: Call, scope: Scope, recall: Recall): Syntax {
  const [x = call, given] = matchArguments(call, FACTOR_PARAMETERS, scope);
  if (given || compile(x, scope).scale.type !== "number") return call;
  const levels = recall(numericSurface(x, scope), ({ values }) => {
    const distinct = new Set(values);
    if (distinct.size <= MAX_CATEGORIES) return [...distinct].sort((a, b) => a - b);
    const message = `${print(call)} has too many categories. The limit is ${MAX_CATEGORIES}. To make bands, use cut().`;
    throw fault(call, scope, "formula-too-large", message);
  });
  if (levels) return { ...call, args: [...call.args, { name: "levels", value: listNode(call, levels) }] };
  return { ...call, name: "cut", args: [{ value: x }, { value: listNode(call, [-Infinity, 0, Infinity]) }] };
}

/** `scale(z)` as (z − mean)/sd, by area. */
function settleScale(call: Call, scope: Scope, recall: Recall): Syntax {
  const [x = call] = matchArguments(call, ["x"], scope);
  const [mean, sd] = recall(numericSurface(x, scope), (spread) => {
    requireVarying(spread, call, scope);
    return recurrenceByArea(spread, 1);
  }) ?? [0, 1];
  const centred: Syntax = { ...call, type: "binary", operator: "-", left: x, right: listNode(call, [mean]) };
  return { ...call, type: "binary", operator: "/", left: centred, right: listNode(call, [sd]) };
}

const SETTLERS = new Map([
  ["cut", settleCut],
  ["factor", settleFactor],
  ["as.factor", settleFactor],
  ["scale", settleScale],
]);

export function compileVariable(source: Source, { covariates, learned, warn, onLesson }: Bindings): Variable {
  const { node: whole, text } = source;
  const scope: Scope = { text, variables: covariates, warn: warn ?? (() => undefined) };
  let unlearned = 0;
  const recallFor = (call: Call): Recall => {
    const key = print(call);
    const recall = (lesson: Lesson) => {
      if (Object.hasOwn(learned, key)) return learned[key];
      unlearned++;
      onLesson?.(lesson);
      return undefined;
    };
    const fromSample: Recall["fromSample"] = (sampled, learn) => recall({ key, sampled, learn });
    const fromSpread = (...[surface, learn]: Parameters<Recall>) => recall({ key, surface, learn });
    return Object.assign(fromSpread, { fromSample });
  };
  const settleArguments = (call: Call): Call => {
    return { ...call, args: call.args.map((arg) => ({ ...arg, value: settle(arg.value) })) };
  };
  /** Writes learned numbers into the calls that need them, which leaves an ordinary expression. */
  function settle(node: Syntax): Syntax {
    if (node.type === "name" && Object.hasOwn(learned, print(node))) {
      return { ...node, type: "number", value: learned[print(node)][0] };
    }
    if (node.type === "group") return { ...node, inner: settle(node.inner) };
    if (node.type === "unary") return { ...node, operand: settle(node.operand) };
    if (node.type === "binary") return { ...node, left: settle(node.left), right: settle(node.right) };
    if (node.type !== "call") return node;
    const before = unlearned;
    const call = settleArguments(node);
    // The categories of a stand-in are not yet the real ones, so none can be picked by name.
    if (unlearned > before && call.name === "relevel") return matchArguments(call, ["x", "ref"], scope)[0] ?? call;
    const settler = SETTLERS.get(call.name);
    if (settler) return settler(call, scope, recallFor(node));
    if (!FORMULA_FUNCTIONS.includes(call.name)) return call;
    throw fault(
      node,
      scope,
      "misplaced-term",
      `${node.name}() is a term of its own: it cannot be part of an expression.`,
    );
  }

  const isOffset = whole.type === "call" && whole.name === "offset";
  const names = [...namesIn(whole)].filter((name) => covariates.has(name));
  const common = { label: print(whole), source, isOffset, covariates: names };
  if (whole.type === "call") {
    const basis = whole.name === "s" ? smoothBasis : BASES.get(whole.name);
    if (basis) return { ...common, ...basis(settleArguments(whole), scope, recallFor(whole), whole) };
    if (isOffset) {
      const [inner = whole] = matchArguments(settleArguments(whole), ["object"], scope);
      return { ...common, suffixes: [""], surfaces: [numericSurface(inner, scope)] };
    }
  }
  const surface = surfaceOf(compile(settle(whole), scope), scope);
  return { ...common, suffixes: [""], surfaces: [surface], categories: categoriesOf(surface.scale) };
}

/** Values and quadratures are remembered by their surfaces, so later steps gain from meeting the same ones again. */
const recent = new LRUCache<string, { inputs: readonly Surface[]; surfaces: readonly Surface[] }>({ max: 24 });

function shared(variable: Variable, { covariates, learned }: Bindings): Variable {
  const inputs = variable.covariates.map((name) => covariates.get(name) as Surface);
  if (variable.surfaces[0] === inputs[0]) return variable;
  const key = JSON.stringify([variable.label, variable.covariates, learned]);
  const known = recent.get(key);
  if (known?.inputs.every((input, k) => input === inputs[k])) return { ...variable, surfaces: known.surfaces };
  recent.set(key, { inputs, surfaces: variable.surfaces });
  return variable;
}

export function compileVariables(sources: Iterable<Source>, bindings: Bindings): Variables {
  const variables = [...sources].map((source) => shared(compileVariable(source, bindings), bindings));
  return new Map(variables.map((variable) => [variable.label, variable]));
}

/** The variables with some covariates changed. Those that read none of them stay, and so do their known values. */
export function rebind(variables: Variables, bindings: Bindings, changes: ReadonlyMap<string, Surface>): Variables {
  const changed = { ...bindings, covariates: new Map([...bindings.covariates, ...changes]) };
  return new Map(
    [...variables].map(([label, variable]) => {
      const affected = variable.covariates.some((name) => changes.has(name));
      return [label, affected ? compileVariable(variable.source, changed) : variable];
    }),
  );
}

export function variableCalled(variables: Variables, label: string): Variable {
  const variable = variables.get(label);
  if (!variable) throw new Error(`The variable ${label} was not compiled.`);
  return variable;
}
