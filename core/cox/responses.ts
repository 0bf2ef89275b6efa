// The other observations of a joint model: marks of the points, or covariates measured at a few sites.
import type { VectorData } from "../data/dataset";
import { UserError } from "../errors";
import { evaluateOverFields, fieldValues } from "../expression/field-expression";
import { buildDesign } from "../formula/design";
import { columnValues, evaluateDesign } from "../formula/design-values";
import { refuseSmooths } from "../formula/formula";
import { parseFormula } from "../formula/parse-formula";
import { compileVariables, type Learned, type Lesson } from "../formula/variables";
import { rangeOf, sum, variance } from "../numerics/summaries";
import { readCovariates, usableFlags } from "../poisson/evidence";
import { counted, formatNumber } from "../presentation/format";
import { suggestion } from "../suggest";
import { indicesOf, pickValues } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import { readPattern, type Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";
import { cellsAt, type Lattice } from "./lattice";
import { sdSetting, shareSetting } from "./priors";
import type { FixedPart, Response, ResponseSpec } from "./types";

const refuse = (code: string, message: string) => new UserError(code, message, { parameter: "responses" });

/** A column by its name, or else an expression over the columns, such as log(tonnes). */
async function valuesOf(text: string, vector: VectorData, layer: string, context: StepContext): Promise<Float64Array> {
  const column = vector.columns.find(({ name }) => name === text);
  const { scale, values } = column
    ? fieldValues(column)
    : await evaluateOverFields(text, vector, layer, (message) => context.warn(message));
  if (scale.type !== "category") return values;
  throw refuse("wrong-kind", `"${text}" of "${layer}" is text, but a response must be numbers. Choose another column.`);
}

/** The formula's columns at the points, and which points have them all. The layer's own fields come before layers. */
async function designAt({ vector, features, sites }: Pattern, text: string, present: Uint8Array, context: StepContext) {
  const { formula, sources: parsed, doubts } = parseFormula(text);
  refuseSmooths(formula, "A response of a Cox model");
  for (const doubt of doubts) context.warn(doubt);
  const fieldCalled = (name: string) => vector.columns.find((column) => column.name === name);
  async function surface(name: string): Promise<Surface> {
    const column = fieldCalled(name);
    if (!column) return context.surface(name);
    const { scale, values } = fieldValues(column);
    return { scale, details: [], evaluate: async () => pickValues(values, features) };
  }
  const has = (name: string) => fieldCalled(name) !== undefined || context.has(name);
  const sources = [...parsed.values()];
  const { covariates } = await readCovariates(sources, null, Object.assign(Object.create(context), { surface, has }));
  for (let learned: Learned = {}; ;) {
    const lessons: Lesson[] = [];
    const variables = compileVariables(sources, { covariates, learned, onLesson: (lesson) => lessons.push(lesson) });
    const usable = (await usableFlags([...variables.values()], sites)).map((flag, i) => flag & present[i]);
    if (lessons.length === 0 || !usable.includes(1)) {
      const design = buildDesign(formula, variables, "treatment");
      const evaluated = await evaluateDesign(design, sites);
      const kept = indicesOf(usable.map((flag, i) => flag & Number(Number.isFinite(evaluated.offset?.[i] ?? 0))));
      const fixed: FixedPart = {
        names: design.columns.map(({ name }) => name),
        columns: design.columns.map((_, j) => pickValues(columnValues(evaluated, j), kept)),
        offset: evaluated.offset ? pickValues(evaluated.offset, kept) : new Float64Array(kept.length),
        restrained: [],
      };
      return { fixed, kept };
    }
    const [lesson] = lessons;
    if ("sampled" in lesson) throw new Error("A response has no smooth terms.");
    const values = pickValues(await valuesAt(lesson.surface, sites), indicesOf(usable));
    const spread = { values, weights: values.map(() => 1), range: rangeOf(values) };
    learned = { ...learned, [lesson.key]: lesson.learn(spread) };
  }
}

function checkValues(name: string, { value, family, noise }: ResponseSpec, layer: string, values: Float64Array): void {
  const column = `"${value}" of "${layer}"`;
  if (values.length < 2) {
    const message = `The response "${name}" needs at least two points with a value of ${column} and of every term.`;
    throw refuse("no-points", `${message} It has ${values.length}.`);
  }
  if (family === "gaussian") {
    if (noise === 0) throw refuse("bad-parameter", `The "noise" of the Gaussian response "${name}" must be above 0.`);
    if (variance(values) > 0 || typeof noise === "number") return;
    throw refuse(
      "constant-response",
      `${column} is the same at every point, so there is nothing to model. Leave it out.`,
    );
  }
  const odd = values.find((count) => !Number.isInteger(count) || count < 0);
  if (odd !== undefined) {
    const message = `${column} has the value ${formatNumber(odd, 6)}, but a Poisson response must be whole numbers from 0.`;
    throw refuse("not-counts", `${message} Use the family "gaussian", or another column.`);
  }
  if (sum(values) === 0)
    throw refuse("constant-response", `${column} is 0 at every point, so it has no rate. Leave it out.`);
}

/** `own` is the model's pattern, and `effects` are the names of its effects. */
export async function readResponse(
  name: string,
  spec: ResponseSpec,
  { own, lattice, effects }: { own: Pattern; lattice: Lattice; effects: readonly string[] },
  context: StepContext,
): Promise<Response> {
  const shares = new Map(Object.entries(spec.shares ?? {}));
  for (const effect of shares.keys()) {
    if (effects.includes(effect)) continue;
    const message = `The response "${name}" shares "${effect}", but the model has no effect of that name.`;
    throw refuse("unknown-effect", `${message} ${suggestion(effect, effects)}`);
  }
  if (effects.includes(name) || shares.has("noise")) {
    const clash = shares.has("noise") ? "noise" : name;
    throw refuse(
      "name-clash",
      `An effect is called "${clash}", which a response's results use too. Rename the effect.`,
    );
  }
  const pattern = (spec.points ?? own.name) === own.name ? own : await readPattern(context, spec.points as string);
  const all = pickValues(await valuesOf(spec.value, pattern.vector, pattern.name, context), pattern.features);
  const present = Uint8Array.from(all, (value) => Number(Number.isFinite(value)));
  const { fixed, kept } = await designAt(pattern, spec.formula, present, context);
  const values = pickValues(all, kept);
  checkValues(name, spec, pattern.name, values);
  if (kept.length < all.length) {
    context.warn(
      `At ${counted(all.length - kept.length, "point")} of "${pattern.name}", "${spec.value}" or a term of its formula ` +
        `is missing or infinite. These are left out of the response "${name}".`,
    );
  }
  const spread = spec.family === "gaussian" ? Math.sqrt(variance(values)) || 1 : 1;
  const cells = cellsAt(lattice, pattern.sites.xy);
  return {
    name,
    family: spec.family,
    points: pattern.name,
    value: spec.value,
    features: kept.map((i) => pattern.features[i]),
    cells: Int32Array.from(kept, (i) => cells[i]),
    values,
    fixed,
    noise: sdSetting(spec.noise, spread, (spec.family === "gaussian" ? 0.7 : 0.4) * spread),
    shares: effects.flatMap((effect) => {
      const share = shares.get(effect);
      return share === undefined ? [] : [{ effect, share: shareSetting(share, spread) }];
    }),
  };
}
