// What names stand for, in a project and in its branches.
import type { Frame } from "../crs/types";
import { UserError } from "../errors";
import type { Host } from "../host";
import { suggestion } from "../suggest";
import { coordinateOf, isCoordinate } from "../surfaces/coordinate-surface";
import type { Region } from "../surfaces/region";
import { layerProduct } from "./layer-product";
import type { Product } from "./product";
import type { ProductCache } from "./product-cache";
import { boxRegion, studyRegion } from "./regions";
import type { Departure, StepContext } from "./step-context";
import type { FinishedStep, LayerSpec, WorkspaceSpec } from "./types";

type Rebuild = (scope: Scope, step: FinishedStep) => Promise<Product>;

export abstract class Scope {
  constructor(
    readonly frame: Frame,
    readonly host: Host,
    readonly layers: readonly LayerSpec[],
    readonly hasStudyArea: boolean,
    readonly rebuild: Rebuild,
  ) {}

  abstract archive(): StepContext["archive"];
  abstract names(): string[];
  abstract steps(): readonly FinishedStep[];
  abstract step(name: string): FinishedStep | undefined;
  abstract product(name: string): Promise<Product>;
  abstract studyArea(warn: (message: string) => void): Promise<Region>;

  branch(departure: Departure): BranchScope {
    return new BranchScope(this, departure);
  }
}

export class ProjectScope extends Scope {
  constructor(
    private readonly spec: WorkspaceSpec,
    host: Host,
    private readonly cache: ProductCache,
    rebuild: Rebuild,
  ) {
    super(spec.frame, host, spec.layers, spec.studyArea !== undefined, rebuild);
  }

  archive(): StepContext["archive"] {
    const { archive = { title: "", notes: "", results: new Map(), stale: [] }, studyArea } = this.spec;
    return { ...archive, studyArea };
  }

  names(): string[] {
    const { layers, steps, unavailable = {} } = this.spec;
    return [...[...layers, ...steps].map(({ name }) => name), ...Object.keys(unavailable)];
  }

  steps(): readonly FinishedStep[] {
    return this.spec.steps;
  }

  step(name: string): FinishedStep | undefined {
    return this.spec.steps.find((candidate) => candidate.name === name);
  }

  async product(name: string): Promise<Product> {
    const { spec, host, cache, frame } = this;
    if (spec.unavailable && Object.hasOwn(spec.unavailable, name))
      throw new UserError("unavailable", spec.unavailable[name]);
    const keyed = (...parts: unknown[]) =>
      JSON.stringify([name, frame.crs?.definition, frame.unit, frame.unitLength, parts]);
    const layer = spec.layers.find((candidate) => candidate.name === name);
    if (layer)
      return cache.product(keyed(layer.key), async () => layerProduct(name, await cache.dataset(layer, host), frame));
    const step = this.step(name);
    if (step) return cache.product(keyed(step.op, step.key, spec.studyArea), () => this.rebuild(this, step));
    if (isCoordinate(name)) return { surface: coordinateOf(name, frame) };
    throw new UserError("unknown-name", `No layer or result is called "${name}". ${suggestion(name, this.names())}`);
  }

  async studyArea(warn: (message: string) => void): Promise<Region> {
    const { studyArea } = this.spec;
    if (studyArea === undefined) {
      const advice = 'Set one from a polygon layer, a raster or a box ("studyArea" in a recipe).';
      throw new UserError(
        "no-study-area",
        `There is no study area, the ground that was searched for the points. ${advice}`,
      );
    }
    if (typeof studyArea !== "string") return boxRegion(studyArea, this.frame);
    const product = await this.product(studyArea);
    product.warnings?.forEach(warn);
    return studyRegion(studyArea, product);
  }
}

/** Its own products stay out of the worker's cache, whose keys know nothing of the departure. */
export class BranchScope extends Scope {
  private readonly own = new Map<string, { readonly step: FinishedStep; product?: Promise<Product> }>();

  constructor(
    private readonly parent: Scope,
    private readonly departure: Departure,
  ) {
    super(parent.frame, parent.host, parent.layers, parent.hasStudyArea, parent.rebuild);
  }

  archive(): StepContext["archive"] {
    return this.parent.archive();
  }

  keep(step: FinishedStep): void {
    this.own.delete(step.name);
    this.own.set(step.name, { step });
  }

  names(): string[] {
    return [...new Set([...this.parent.names(), ...this.own.keys()])];
  }

  steps(): readonly FinishedStep[] {
    const inherited = this.parent.steps().filter(({ name }) => !this.own.has(name));
    return [...inherited, ...[...this.own.values()].map(({ step }) => step)];
  }

  private requireUnbarred(name: string): void {
    const reason = this.departure.barred?.get(name);
    if (reason !== undefined) throw new UserError("unavailable", reason);
  }

  step(name: string): FinishedStep | undefined {
    const own = this.own.get(name);
    if (!own) this.requireUnbarred(name);
    return own?.step ?? this.parent.step(name);
  }

  async product(name: string): Promise<Product> {
    const own = this.own.get(name);
    if (own) return (own.product ??= this.rebuild(this, own.step));
    this.requireUnbarred(name);
    return this.departure.products?.get(name) ?? this.parent.product(name);
  }

  async studyArea(warn: (message: string) => void): Promise<Region> {
    const region = await this.parent.studyArea(warn);
    const { ground } = this.departure;
    return ground ? { box: region.box, conditions: [...region.conditions, ground] } : region;
  }
}
