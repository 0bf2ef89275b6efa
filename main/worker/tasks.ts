import { fromBytes, toBytes } from "../../core/api/wire";
import { resolveCrs, searchCrs } from "../../core/crs/catalogue";
import { nativeExtent } from "../../core/crs/placement";
import { UserError } from "../../core/errors";
import { previewSource } from "../../core/formats/preview";
import type { Host } from "../../core/host";
import { operationById, operationInfos, suggestName } from "../../core/operations/registry";
import { columnOf, featureOrder, rowOf } from "../../core/queries/attributes";
import { identify } from "../../core/queries/identify";
import { fieldStatistics, surfaceStatistics } from "../../core/queries/statistics";
import { tileOf } from "../../core/queries/tile";
import { infoOf } from "../../core/workspace/product";
import type { ProductCache } from "../../core/workspace/product-cache";
import { decodeRecipe, parseRecipe, sourcesOf, stepsOf } from "../../core/workspace/recipe-runner";
import type { Archive, ProgressListener, ShownResult, StepResult } from "../../core/workspace/types";
import { Workspace } from "../../core/workspace/workspace";
import type { InputOf, OutputOf, StepOutcome, TaskName } from "../jobs/task-contract";
import { layerSpec } from "../project/dependencies";
import { digestOf } from "./digest";
import { reframe } from "./frame-choice";

export interface TaskContext {
  readonly host: Host;
  readonly cache: ProductCache;
  readonly progress: ProgressListener;
  /** The project, for a task that was sent with one. */
  workspace(archive?: Archive): Workspace;
}

type Performers = {
  readonly [Name in TaskName]: (input: InputOf<Name>, context: TaskContext) => OutputOf<Name> | Promise<OutputOf<Name>>;
};

const shownOf = ({ fields, presentation, warnings, seconds }: StepResult) => ({
  fields,
  presentation,
  warnings,
  seconds,
});

function outcomeOf(result: StepResult): StepOutcome {
  const { info, inputs, usesStudyArea, warnings, seconds, presentation } = result;
  const bytes = { shown: toBytes(shownOf(result)), state: toBytes(result.state ?? null) };
  return { ...bytes, info, inputs, usesStudyArea, warnings, seconds, summary: presentation.summary };
}

const vectorOf = (name: string, { workspace }: TaskContext) => workspace().context().vector(name);

export const TASKS: Performers = {
  operations: operationInfos,
  searchCrs: ({ text }) => searchCrs(text),
  resolveCrs: ({ text }) => resolveCrs(text),
  previewSource: ({ source }, { host }) => previewSource(source, host),

  async readRecipe({ path }, { host }) {
    const file = await host.open(path);
    if (!file) throw new UserError("missing-file", `The recipe "${path}" was not found. It may have been moved.`);
    const recipe = parseRecipe(decodeRecipe(await file.read(0, file.size)));
    const { title, layers: _layers, steps: _steps, $schema: _schema, ...settings } = recipe;
    return { title, settings, sources: sourcesOf(recipe), steps: stepsOf(recipe) };
  },

  async inspectLayer({ name, source, paths }, { host, cache }) {
    const digest = await digestOf(paths, host);
    const dataset = await cache.dataset(layerSpec({ name, source, digest }), host);
    const placed = { crs: dataset.crs, extent: nativeExtent(dataset) };
    if (dataset.type === "vector")
      return { digest, origin: dataset.origin ?? null, native: { ...placed, raster: null } };
    const { width, height } = dataset.levels[0].grid;
    return { digest, origin: null, native: { ...placed, raster: { width, height, bands: dataset.bands } } };
  },

  chooseFrame: reframe,

  async placeLayer({ layer, frame }, { host, cache }) {
    const alone = new Workspace({ frame, studyArea: undefined, layers: [layer], steps: [] }, host, cache);
    const product = await alone.context().product(layer.name);
    return { info: infoOf(product), warnings: product.warnings ?? [] };
  },

  studyBox: async (_, { workspace }) => (await workspace().context().studyArea()).box,
  suggestName: ({ op, params }) => suggestName(op, params),
  checkStep: (step, { workspace }) => workspace().check(step),

  async previewStep(step, { workspace }) {
    const { title, writesFile } = operationById(step.op);
    if (writesFile) throw new UserError("no-preview", `"${title}" writes a file, so it has no preview.`);
    return shownOf(await workspace().run({ ...step, name: "preview" }));
  },

  async runStep({ reusable, archive, ...step }, { workspace, progress }) {
    const results = new Map(archive?.results.map(([name, bytes]) => [name, fromBytes(bytes) as ShownResult]));
    const result = await workspace(archive && { ...archive, results }).run(step, progress, reusable);
    const made = (result.made ?? []).map(({ result: own, ...other }) => ({ ...other, ...outcomeOf(own) }));
    return { ...outcomeOf(result), made };
  },

  tile: (request, { workspace }) => tileOf(request, workspace().context()),
  identify: (request, { workspace }) => identify(request, workspace().context()),
  surfaceStatistics: ({ name, ground }, { workspace }) => surfaceStatistics(name, ground, workspace().context()),
  fieldStatistics: async ({ name, field }, context) =>
    fieldStatistics(columnOf(await vectorOf(name, context), name, field)),
  geometry: async ({ name }, context) => (await vectorOf(name, context)).geometry,
  column: async ({ name, field }, context) => columnOf(await vectorOf(name, context), name, field),
  order: async (request, context) => featureOrder(await vectorOf(request.name, context), request),

  async rows({ name, features }, context) {
    const vector = await vectorOf(name, context);
    return Array.from(features, (feature) => rowOf(vector, feature));
  },
};
