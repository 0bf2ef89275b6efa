import { copyFile, mkdir } from "node:fs/promises";
import { basename, dirname, join, parse } from "node:path";
import type { LayerSource, Step } from "../../core/project/recipe";
import { recipeText } from "../../core/project/write-recipe";
import { writeAtomically } from "../files/atomic-file";
import { writeError } from "../files/file-errors";
import { portablePath } from "../files/portable-path";
import { located, newLayer } from "./layer-edits";
import { nameFault } from "./names";
import { locateOutputs, mapOutputs } from "./output-paths";
import type { Project } from "./project";
import { inOrder, isFileSource, newId, nextPosition, withGround, withLayer, withStep } from "./records";
import type { Content, LayerRecord, StepRecord } from "./records";
import { settle } from "./settle";
import { pathsOf } from "./sources";
import { operationOf } from "./step-runs";

/** Until a step has run, its inputs are taken to be the earlier names that occur in its parameters. */
function likelyInputs(params: Step["params"], names: readonly string[]): string[] {
  const textsIn = (value: unknown): string[] =>
    typeof value === "string"
      ? [value]
      : value && typeof value === "object"
        ? Object.values(value).flatMap(textsIn)
        : [];
  const texts = textsIn(params);
  const words = new Set(texts.flatMap((text) => [text, ...text.split("`"), ...text.split(/[^\p{L}\p{N}_.]+/u)]));
  return names.filter((name) => words.has(name));
}

function unrunStep(content: Content, step: Step, earlier: readonly string[]): Omit<StepRecord, "outputs"> {
  const place = { id: newId(), title: step.name, position: nextPosition(content) };
  const result = { run: null, info: null, summary: [], warnings: [], seconds: 0, ranAt: new Date().toISOString() };
  return { ...step, ...place, ...result, inputs: likelyInputs(step.params, earlier) };
}

export interface ImportOptions {
  /** Leaves out the steps that write files, and those that need them. */
  readonly withoutOutputs?: boolean;
  readonly title?: string;
  readonly notes?: string;
}

/**
 * Fills an empty project from a recipe, and returns the ids of the steps that may run unasked: not those that write
 * files, nor those that need them.
 */
export async function importRecipe(project: Project, path: string, options: ImportOptions): Promise<string[]> {
  const folder = dirname(path);
  const recipe = await project.compute("readRecipe", { path });
  const old = project.content;
  const heading = { title: options.title ?? recipe.title ?? parse(path).name, notes: options.notes ?? "" };
  let content = withGround({ ...old, heading }, { settings: recipe.settings, preferredUnit: null });
  const checkName = (name: string) => {
    const fault = nameFault(name, project.takenNames(content));
    if (fault) throw fault;
  };

  for (const [name, source] of Object.entries(recipe.sources)) {
    checkName(name);
    content = withLayer(content, await newLayer(project, content, name, located(source, folder)));
  }
  const held = new Set<string>();
  const runnable = [];
  for (const given of recipe.steps) {
    checkName(given.name);
    const info = await operationOf(project, given.op);
    const step = {
      ...unrunStep(content, given, [...project.takenNames(content)]),
      ...locateOutputs(info, given.params, folder),
    };
    if (info?.writesFile || step.inputs.some((name) => held.has(name))) held.add(step.name);
    else runnable.push(step.id);
    if (!options.withoutOutputs || !held.has(step.name)) content = withStep(content, step);
  }
  project.commit(old, await settle(project, old, content));
  return runnable;
}

/** A recipe can only link, so a packed layer's files are written to a folder beside it. */
async function unpackBeside(project: Project, layer: LayerRecord, pack: string, recipePath: string): Promise<string> {
  const folder = join(dirname(recipePath), `${parse(recipePath).name}-data`, pack);
  try {
    await mkdir(folder, { recursive: true });
    for (const path of pathsOf(layer)) {
      project.checkWritable(join(folder, basename(path)));
      await copyFile(path, join(folder, basename(path)));
    }
  } catch (error) {
    throw writeError(folder, error);
  }
  return folder;
}

async function recipeSource(project: Project, layer: LayerRecord, recipePath: string): Promise<LayerSource> {
  const { source } = layer;
  if (!isFileSource(source)) return source;
  const pack = project.packs.packOf(source);
  const folder = pack ? await unpackBeside(project, layer, pack, recipePath) : dirname(source.path);
  return { ...source, path: portablePath(dirname(recipePath), join(folder, basename(source.path))) };
}

export async function exportRecipe(project: Project, path: string): Promise<void> {
  project.checkWritable(path);
  const { content, dependencies } = project;
  const layers = [];
  for (const layer of inOrder(content.layers))
    layers.push({ name: layer.name, source: await recipeSource(project, layer, path) });
  const steps = dependencies.steps.map((step) => ({
    ...step,
    params: mapOutputs(step, (output) => portablePath(dirname(path), output)),
  }));
  const { settings, defaults, frame } = content.ground;
  const { studyArea, crs = defaults.crs, unit = defaults.unit } = settings;
  const parts = { title: content.heading.title, layers, settings: { studyArea, crs, unit }, steps, crs: frame.crs };
  await writeAtomically(path, Buffer.from(`${recipeText(parts)}\n`));
}
