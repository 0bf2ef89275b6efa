import type { Frame } from "../crs/types";
import type { VectorData } from "../data/dataset";
import { UserError, toProblem, type Problem } from "../errors";
import { hasArea, type Box } from "../geometry/box";
import type { GeometryKind } from "../geometry/geometry";
import type { Host } from "../host";
import type { Model } from "../models/model";
import { operationById } from "../operations/registry";
import { namedReferences, parseParameters } from "../operations/validate";
import type { Step } from "../project/recipe";
import { suggestion } from "../suggest";
import { coordinateSurface } from "../surfaces/coordinate-surface";
import { intersectRegions, type Region } from "../surfaces/region";
import type { Surface } from "../surfaces/surface";
import { surfaceAdvice, wrongKind } from "./kinds";
import { layerProduct } from "./layer-product";
import { infoOf, type Product } from "./product";
import type { ProductCache } from "./product-cache";
import { boxRegion, productRegion, studyRegion } from "./regions";
import type { StepContext } from "./step-context";
import type { FinishedStep, ProgressListener, StepResult, WorkspaceSpec } from "./types";

const LAYER_KINDS = { points: "a point layer", lines: "a line layer", polygons: "a polygon layer" };

/** Answers one step's look-ups, and records what it read and what it warned of. */
class RecordingContext implements StepContext {
  readonly frame: Frame;
  readonly sourcePaths: readonly string[];
  readonly inputs = new Set<string>();
  readonly warnings = new Set<string>();
  usesStudyArea = false;

  constructor(
    private readonly spec: WorkspaceSpec,
    readonly host: Host,
    private readonly cache: ProductCache,
    readonly progress: ProgressListener = () => undefined,
  ) {
    this.frame = spec.frame;
    this.sourcePaths = spec.layers.flatMap(({ source }) => ("path" in source ? [source.path] : []));
  }

  private names(): string[] {
    const { layers, steps, unavailable = {} } = this.spec;
    return [...[...layers, ...steps].map(({ name }) => name), ...Object.keys(unavailable)];
  }

  has(name: string): boolean {
    return this.names().includes(name);
  }

  step(name: string): FinishedStep | undefined {
    const step = this.spec.steps.find((candidate) => candidate.name === name);
    if (step) this.inputs.add(name);
    return step;
  }

  private lookUp(name: string): Promise<Product> {
    const { spec, host, cache, frame } = this;
    if (spec.unavailable && Object.hasOwn(spec.unavailable, name))
      throw new UserError("unavailable", spec.unavailable[name]);
    const keyed = (...parts: unknown[]) =>
      JSON.stringify([name, frame.crs?.definition, frame.unit, frame.unitLength, parts]);
    const layer = spec.layers.find((candidate) => candidate.name === name);
    if (layer)
      return cache.product(keyed(layer.key), async () => layerProduct(name, await cache.dataset(layer, host), frame));
    const step = spec.steps.find((candidate) => candidate.name === name);
    if (step) {
      return cache.product(keyed(step.op, step.key, spec.studyArea), async () => {
        const operation = operationById(step.op);
        const params = parseParameters(operation, step.params);
        return (await operation.product?.(params, step.state, new RecordingContext(spec, host, cache))) ?? {};
      });
    }
    if (name === "x" || name === "y") {
      return cache.product(keyed(), async () => ({ surface: coordinateSurface(name === "x" ? 0 : 1, frame) }));
    }
    throw new UserError("unknown-name", `No layer or result is called "${name}". ${suggestion(name, this.names())}`);
  }

  async product(name: string): Promise<Product> {
    const product = await this.lookUp(name);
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
      kinds.map((kind) => LAYER_KINDS[kind]).join(" or ") || "a layer of points, lines or polygons",
    );
  }

  async surface(name: string): Promise<Surface> {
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
    return this.spec.studyArea !== undefined;
  }

  async studyArea(): Promise<Region> {
    const { studyArea } = this.spec;
    this.usesStudyArea = true;
    if (studyArea === undefined) {
      const advice = 'Set one from a polygon layer, a raster or a box ("studyArea" in a recipe).';
      throw new UserError(
        "no-study-area",
        `There is no study area, the ground that was searched for the points. ${advice}`,
      );
    }
    if (typeof studyArea !== "string") return boxRegion(studyArea, this.frame);
    const product = await this.lookUp(studyArea);
    for (const warning of product.warnings ?? []) this.warn(warning);
    return studyRegion(studyArea, product);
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
}

/** A project's layers and finished steps, ready for another step to run on. */
export class Workspace {
  constructor(
    private readonly spec: WorkspaceSpec,
    private readonly host: Host,
    private readonly cache: ProductCache,
  ) {}

  /** For reading products outside any step, as the map does. */
  context(): StepContext {
    return new RecordingContext(this.spec, this.host, this.cache);
  }

  async run(step: Step, onProgress?: ProgressListener): Promise<StepResult> {
    const started = performance.now();
    const operation = operationById(step.op);
    const params = parseParameters(operation, step.params);
    const context = new RecordingContext(this.spec, this.host, this.cache, onProgress);
    const { fields, presentation, state } = await operation.run(params, context);
    const product = await operation.product?.(params, state, context);
    return {
      fields,
      presentation,
      state,
      info: product ? infoOf(product) : null,
      inputs: [...context.inputs],
      usesStudyArea: context.usesStudyArea,
      warnings: [...context.warnings],
      seconds: (performance.now() - started) / 1000,
    };
  }

  /** What is wrong with a step, as far as can be seen without running it. */
  async check(step: Step): Promise<Problem[]> {
    const context = this.context();
    let parameter: string | undefined;
    try {
      const operation = operationById(step.op);
      const params = parseParameters(operation, step.params);
      for (const reference of namedReferences(operation, params)) {
        parameter = reference.parameter;
        await reference.check(context);
      }
      parameter = undefined;
      await operation.check?.(params, context);
      return [];
    } catch (error) {
      const problem = toProblem(error);
      parameter ??= Object.keys(step.params).find((key) => problem.place && step.params[key] === problem.place.text);
      return [{ parameter, ...problem }];
    }
  }
}
