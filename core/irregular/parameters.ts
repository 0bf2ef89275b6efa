// Which irregular parameters a model has, and the values that they may take.
import { UserError } from "../errors";
import { roughPart } from "../expression/constants";
import { errorAt } from "../expression/parse";
import { childrenOf, namesIn, print, quoteName, type Syntax } from "../expression/syntax";
import { sourceOfLabel, variablesOf, type Formula, type Source } from "../formula/formula";
import type { Learned } from "../formula/variables";
import type { FitSettings, Trials } from "../poisson/settings";
import { counted, quotedList } from "../presentation/format";

export type Values = Readonly<Record<string, number>>;
type Search = Pick<FitSettings, "over" | "start">;

const MAX_COMBINATIONS = 10_000;

/** Their knots or categories come from the ground, and would have to change with the parameter. */
const LEARNING_FUNCTIONS = ["bs", "s", "factor", "as.factor"];

export const parameterNames = ({ over = {}, start = {} }: Search): string[] => [
  ...Object.keys(over),
  ...Object.keys(start),
];

export const reads = ({ node }: Source, names: readonly string[]): boolean =>
  [...namesIn(node)].some((name) => names.includes(name));

/** Those that a formula holds. */
export function parametersOf(settings: Search, formula: Formula): string[] {
  const names = parameterNames(settings);
  if (names.length === 0) return names;
  const sources = variablesOf(formula).map(sourceOfLabel);
  return names.filter((name) => sources.some((source) => reads(source, [name])));
}

/** The settings with only these parameters. */
export function keepParameters<Settings extends Search>(settings: Settings, names: readonly string[]): Settings {
  const kept = <Value>(given: Readonly<Record<string, Value>> = {}) => {
    const entries = Object.entries(given).filter(([name]) => names.includes(name));
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
  return { ...settings, over: kept(settings.over), start: kept(settings.start) };
}

/** The parameters of all these searches. Of two with one name, the later counts. */
export function joinSearches(searches: readonly Search[]): Search {
  return searches.reduce((earlier, later) => {
    const own = parameterNames(later);
    const { over, start } = keepParameters(
      earlier,
      parameterNames(earlier).filter((name) => !own.includes(name)),
    );
    const joined = { over: { ...over, ...later.over }, start: { ...start, ...later.start } };
    return keepParameters(joined, parameterNames(joined));
  }, {});
}

/** A variable finds a parameter's value among the numbers that were learned, under its name. */
export const asLearned = (values: Values): Learned =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [quoteName(name), [value]]));

export const valuesIn = (learned: Learned, names: readonly string[]): Values =>
  Object.fromEntries(names.map((name) => [name, learned[quoteName(name)][0]]));

function tooMany(count: number): UserError {
  const message =
    `"over" asks for ${counted(count, "fit")}. The limit is ${MAX_COMBINATIONS}. ` +
    "Take larger steps, and then search again around the best value.";
  return new UserError("bad-parameter", message, { parameter: "over" });
}

export function listOf(name: string, trials: Trials): readonly number[] {
  if (!("by" in trials)) return trials;
  const { from, to, by } = trials;
  const length = from === to ? 1 : Math.floor((to - from) / by + 1e-9) + 1;
  if (!(length >= 1 && Number.isFinite(length))) {
    const message = `Steps of ${by} do not lead "${name}" from ${from} to ${to}. Change "by".`;
    throw new UserError("bad-parameter", message, { parameter: "over" });
  }
  if (length > MAX_COMBINATIONS) throw tooMany(length);
  // Without the rounding, three steps of 0.1 would pass a threshold of 0.3.
  return Array.from({ length }, (_, i) => Number((from + i * by).toPrecision(14)));
}

/** Every combination, the first name varying fastest. With no names there is one, which is empty. */
export function combinationsOf(over: Search["over"] = {}): Values[] {
  const lists = Object.entries(over).map(([name, trials]) => [name, listOf(name, trials)] as const);
  const count = lists.reduce((product, [, list]) => product * list.length, 1);
  if (count > MAX_COMBINATIONS) throw tooMany(count);
  return lists.reduce<Values[]>(
    (fast, [name, list]) => list.flatMap((value) => fast.map((values) => ({ ...values, [name]: value }))),
    [{}],
  );
}

/** Whether some term jumps as the parameter changes. */
export function isThreshold(name: string, formula: Formula): boolean {
  return variablesOf(formula).some((label) => roughPart(sourceOfLabel(label).node, name, [])?.roughness === "jump");
}

function learningCall(node: Syntax, names: readonly string[]): Syntax | undefined {
  if (node.type === "call" && node.args.length > 0) {
    const countsBands = node.name === "cut" && node.args[1]?.value.type === "number";
    const ofNumbers = !node.name.endsWith("factor") || names.every((name) => !roughPart(node.args[0].value, name, []));
    const learns = countsBands || (LEARNING_FUNCTIONS.includes(node.name) && ofNumbers);
    if (learns && reads({ text: "", node }, names)) return node;
  }
  return childrenOf(node).flatMap((child) => learningCall(child, names) ?? [])[0];
}

/** Refuses parameters that the formula lacks, or that cannot be estimated in the way that is asked for. */
export function checkParameters(settings: FitSettings, sources: readonly Source[]): void {
  const names = parameterNames(settings);
  combinationsOf(settings.over);
  for (const name of names) {
    const parameter = settings.start && Object.hasOwn(settings.start, name) ? "start" : "over";
    if (names.indexOf(name) !== names.lastIndexOf(name)) {
      throw new UserError("bad-parameter", `"${name}" is in both "over" and "start". Choose one.`, { parameter });
    }
    if (!sources.some((source) => reads(source, [name]))) {
      const message = `"${parameter}" names "${name}", but the formula does not hold it. Check its spelling, or leave it out.`;
      throw new UserError("unknown-parameter", message, { parameter });
    }
  }
  for (const { text, node } of sources) {
    if (node.type === "name" && names.includes(node.name)) {
      const message = `"${node.name}" is a number to estimate, so it is no term by itself. Put it inside one, as in I(z^${node.name}).`;
      throw errorAt(text, node, "misplaced-parameter", message);
    }
    const call = learningCall(node, names);
    if (call) {
      const message =
        `${print(call)} takes its knots or bands from the ground, so it cannot hold an irregular parameter ` +
        `(${quotedList(names)}). Give the parameter a term of its own.`;
      throw errorAt(text, call, "misplaced-parameter", message);
    }
    for (const name of Object.keys(settings.start ?? {})) {
      const rough = roughPart(node, name, names);
      if (!rough) continue;
      const message =
        `The likelihood is not smooth in "${name}": ${print(rough.node)} gives it a ${rough.roughness} at every ` +
        "point, so Newton's method cannot find its peak. " +
        `Try a list of values instead: the profile likelihood ("profilepl"), with "${name}" in "over".`;
      throw errorAt(text, rough.node, "not-smooth", message);
    }
  }
}
