import { chooseFrame } from "../crs/frame";
import { nativeExtent } from "../crs/placement";
import { UserError, messageOf } from "../errors";
import type { Host } from "../host";
import { operationById } from "../operations/registry";
import { explainIssue, parseParameters } from "../operations/validate";
import { recipeSchema, type LayerSource, type Recipe, type Step } from "../project/recipe";
import { ProductCache } from "./product-cache";
import type { FinishedStep, ShownResult, StepResult } from "./types";
import { Workspace } from "./workspace";

export type TimedResult = ShownResult & Pick<StepResult, "seconds">;

export interface RecipeListener {
  /** A doubt about the layers or the project as a whole. */
  warn(message: string): void;
  progress(step: Step, fraction: number, activity?: string): void;
  finished(step: Step, result: TimedResult): void;
}

export function stepsOf(recipe: Recipe): Step[] {
  return recipe.steps.map(({ op, as, ...params }) => ({ name: as, op, params }));
}

export function sourcesOf(recipe: Recipe): Record<string, LayerSource> {
  const entries = Object.entries(recipe.layers);
  return Object.fromEntries(
    entries.map(([name, source]) => [name, typeof source === "string" ? { path: source } : source]),
  );
}

function inStep({ name }: Step, error: unknown): unknown {
  return error instanceof UserError
    ? new UserError(error.code, `Step "${name}": ${error.message}`, error.detail)
    : error;
}

/** A recipe's text, as Notepad or PowerShell may have saved it: UTF-16 or UTF-8, or else Windows-1252. */
export function decodeRecipe(bytes: Uint8Array): string {
  // JSON starts with an ASCII character, so UTF-16 shows in the first two bytes even with no byte order mark.
  if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder("utf-16be").decode(bytes);
  const text = new TextDecoder("utf-8").decode(bytes);
  const line = text.split("\n").findIndex((each) => each.includes("\ufffd")) + 1;
  if (line === 0) return text;
  if (!/[\u0080-\ufffc]/.test(text)) return new TextDecoder("windows-1252").decode(bytes);
  throw new UserError(
    "bad-recipe",
    `The recipe is UTF-8 text, but line ${line} has a byte that is not. Type that line again.`,
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ""));
  } catch (error) {
    const advice =
      'Names and texts need "straight double quotes", a backslash in a path is written \\\\ or /, and no comma may stand before } or ].';
    throw new UserError("bad-recipe", `The recipe is not valid JSON: ${messageOf(error)}. ${advice}`);
  }
}

/** Reads a recipe and checks every step's parameters, so that a slip in the last step is found before the first runs. */
export function parseRecipe(text: string): Recipe {
  const json = parseJson(text);
  const parsed = recipeSchema.safeParse(json);
  if (!parsed.success)
    throw new UserError("bad-recipe", explainIssue(parsed.error.issues, recipeSchema, json, "The recipe"));
  const taken = new Set(Object.keys(parsed.data.layers));
  for (const step of stepsOf(parsed.data)) {
    try {
      if (taken.has(step.name))
        throw new UserError("name-taken", 'A layer or an earlier step has that name. Give "as" another.');
      taken.add(step.name);
      parseParameters(operationById(step.op), step.params);
    } catch (error) {
      throw inStep(step, error);
    }
  }
  return parsed.data;
}

/** Reads the layers, then runs the steps in order. It stops at the first error. */
export async function runRecipe(recipe: Recipe, host: Host, listener: RecipeListener): Promise<void> {
  const cache = new ProductCache();
  const layers = Object.entries(sourcesOf(recipe)).map(([name, source]) => ({ name, source, key: name }));
  const placed = [];
  for (const layer of layers) {
    const dataset = await cache.dataset(layer, host);
    const origin = dataset.type === "vector" ? dataset.origin : undefined;
    placed.push({ name: layer.name, crs: dataset.crs, extent: nativeExtent(dataset), origin });
  }
  const { studyArea, crs, unit } = recipe;
  const frame = await chooseFrame({ studyArea, crs, unit }, placed);
  const steps: FinishedStep[] = [];
  const results = new Map<string, StepResult>();
  const archive = { title: recipe.title ?? "", notes: "", results, stale: [] };
  const workspace = new Workspace({ frame, studyArea, layers, steps, archive }, host, cache);

  const context = workspace.context();
  frame.warnings.forEach((warning) => listener.warn(warning));
  for (const { name } of layers) (await context.product(name)).warnings?.forEach((warning) => listener.warn(warning));
  if (studyArea !== undefined) await context.studyArea();

  const finish = (step: Step, result: StepResult) => {
    steps.push({ ...step, key: step.name, state: result.state, inputs: result.inputs });
    results.set(step.name, result);
    listener.finished(step, result);
  };
  for (const step of stepsOf(recipe)) {
    listener.progress(step, 0);
    const result = await workspace
      .run(step, (fraction, activity) => listener.progress(step, fraction, activity))
      .catch((error: unknown) => Promise.reject(inStep(step, error)));
    finish(step, result);
    // A recipe that was saved from a project lists these steps itself, perhaps changed.
    const listed = result.made?.some(({ name }) => recipe.steps.some(({ as }) => as === name));
    if (!listed) for (const { result: own, ...made } of result.made ?? []) finish(made, own);
  }
}
