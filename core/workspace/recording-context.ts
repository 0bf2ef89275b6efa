import { ROLE_NAMES } from "../api/operation-info";
import type { Frame } from "../crs/types";
import type { VectorData } from "../data/dataset";
import { UserError } from "../errors";
import { BUILT_IN_NAMES } from "../expression/compile";
import { hasArea, type Box } from "../geometry/box";
import type { GeometryKind } from "../geometry/geometry";
import type { Host } from "../host";
import type { Model } from "../models/model";
import { operationById } from "../operations/registry";
import { parseParameters } from "../operations/validate";
import type { Step } from "../project/recipe";
import { coordinateOf, isCoordinate } from "../surfaces/coordinate-surface";
import { intersectRegions, type Region } from "../surfaces/region";
import type { Surface } from "../surfaces/surface";
import { withInputs } from "./inputs";
import { surfaceAdvice, wrongKind } from "./kinds";
import { infoOf, type Product } from "./product";
import { boxRegion, productRegion } from "./regions";
import type { Scope } from "./scope";
import type { Branch, Departure, StepContext } from "./step-context";
import type { FinishedStep, LayerSpec, ProgressListener, StepResult } from "./types";

/** The step that is running, and the names of steps that it made before and may replace. */
interface Naming {
  readonly owner: string;
  readonly reusable: readonly string[];
}

/** Answers one step's look-ups, and records what it read and what it warned of. */
export class RecordingContext implements StepContext {
  readonly frame: Frame;
  readonly host: Host;
  readonly sourcePaths: readonly string[];
  readonly inputs = new Set<string>();
  readonly warnings = new Set<string>();
  usesStudyArea = false;
  private readonly given = new Set<string>();

  constructor(
    private readonly scope: Scope,
    readonly progress: ProgressListener = () => undefined,
    private readonly naming: Naming = { owner: "step", reusable: [] },
    /** Names that mean what they do in an empty project, whatever has taken them since. */
    private readonly builtIn: readonly string[] = [],
  ) {
    this.frame = scope.frame;
    this.host = scope.host;
    this.sourcePaths = scope.layers.flatMap(({ source }) => ("path" in source ? [source.path] : []));
  }

  get archive(): StepContext["archive"] {
    return this.scope.archive();
  }

  has(name: string): boolean {
    return !this.builtIn.includes(name) && this.scope.names().includes(name);
  }

  step(name: string): FinishedStep | undefined {
    const step = this.has(name) ? this.scope.step(name) : undefined;
    if (step) this.inputs.add(name);
    return step;
  }

  steps(): readonly FinishedStep[] {
    return this.scope.steps();
  }

  layers(): readonly LayerSpec[] {
    return this.scope.layers;
  }

  branch(departure: Departure = {}): Branch {
    const scope = this.scope.branch(departure);
    return {
      context: () => new RecordingContext(scope),
      restore: (step) => scope.keep(step),
      async add(step, onProgress) {
        const result = await runIn(scope, step, onProgress);
        scope.keep({ ...step, key: step.name, state: result.state, inputs: result.inputs });
        return result;
      },
    };
  }

  nameFor(part: string): string {
    const { owner, reusable } = this.naming;
    const stem = `${owner}_${part}`.replace(/[^\p{L}\p{N}_.]+/gu, "_");
    let name = stem;
    for (let n = 2; this.given.has(name) || this.inputs.has(name) || (this.has(name) && !reusable.includes(name)); n++)
      name = `${stem}_${n}`;
    this.given.add(name);
    return name;
  }

  async product(name: string): Promise<Product> {
    if (isCoordinate(name) && !this.has(name)) return { surface: coordinateOf(name, this.frame) };
    const product = await this.scope.product(name);
    if (this.has(name)) this.inputs.add(name);
    for (const warning of product.warnings ?? []) this.warn(warning);
    return product;
  }

  async vector(name: string, ...kinds: GeometryKind[]): Promise<VectorData> {
    const product = await this.product(name);
    if (product.vector && (kinds.length === 0 || kinds.includes(product.vector.geometry.kind))) return product.vector;
    throw wrongKind(
      name,
      product,
      kinds.map((kind) => ROLE_NAMES[kind]).join(" or ") || "a layer of points, lines or polygons",
    );
  }

  async surface(name: string): Promise<Surface> {
    // A table or a model that is called "x" does not hide the coordinate.
    if (isCoordinate(name) && this.has(name) && !(await this.scope.product(name)).surface)
      return coordinateOf(name, this.frame);
    const product = await this.product(name);
    if (!product.surface)
      throw wrongKind(name, product, "a raster, polygons or another surface", surfaceAdvice(product));
    return product.surface;
  }

  async model(name: string): Promise<Model> {
    const product = await this.product(name);
    if (!product.model) throw wrongKind(name, product, "a fitted model or a ρ curve");
    return product.model;
  }

  hasStudyArea(): boolean {
    this.usesStudyArea = true;
    return this.scope.hasStudyArea;
  }

  async studyArea(): Promise<Region> {
    this.usesStudyArea = true;
    return this.scope.studyArea((warning) => this.warn(warning));
  }

  async region(given: string | Box): Promise<Region> {
    const own =
      typeof given === "string" ? productRegion(given, await this.product(given)) : boxRegion(given, this.frame);
    if (Number.isFinite(own.box[0]) && !this.hasStudyArea()) return own;
    const region = intersectRegions(await this.studyArea(), own);
    if (hasArea(region.box)) return region;
    const called = typeof given === "string" ? `"${given}"` : `The box [${given.join(", ")}]`;
    throw new UserError("region-outside", `${called} lies outside the study area. Choose a region that overlaps it.`);
  }

  warn(message: string): void {
    this.warnings.add(message);
  }

  /** A large raster raises a doubt only when the tile at fault is read, perhaps through another step's surface. */
  async warnOfRastersRead(): Promise<void> {
    const { scope } = this;
    const reached = withInputs(this.inputs, scope.steps());
    for (const { name } of scope.layers.filter((layer) => reached.has(layer.name))) {
      const { dataset } = await scope.product(name).catch((): Product => ({}));
      if (dataset?.type === "raster") dataset.warnings.forEach((warning) => this.warn(warning));
    }
  }
}

export async function runIn(
  scope: Scope,
  step: Step,
  onProgress?: ProgressListener,
  reusable: readonly string[] = [],
): Promise<StepResult> {
  const started = performance.now();
  const operation = operationById(step.op);
  const params = parseParameters(operation, step.params);
  const context = new RecordingContext(scope, onProgress, { owner: step.name, reusable });
  const { fields, presentation, state, made } = await operation.run(params, context);
  const product = await operation.product?.(params, state, context);
  await context.warnOfRastersRead();
  return {
    fields,
    presentation,
    state,
    made,
    info: product ? infoOf(product) : null,
    inputs: [...context.inputs],
    usesStudyArea: context.usesStudyArea,
    warnings: [...context.warnings],
    seconds: (performance.now() - started) / 1000,
  };
}

export async function productIn(scope: Scope, step: FinishedStep): Promise<Product> {
  const operation = operationById(step.op);
  const params = parseParameters(operation, step.params);
  // A layer or result called "x" or "pi" that came later must not change what this step meant.
  const builtIn = ["x", "y", ...BUILT_IN_NAMES.keys()].filter((name) => !step.inputs.includes(name));
  return (
    (await operation.product?.(params, step.state, new RecordingContext(scope, undefined, undefined, builtIn))) ?? {}
  );
}
