import type { Frame } from "../../core/crs/types";
import type { LayerSpec } from "../../core/workspace/types";
import type { Scene } from "../jobs/protocol";
import { inOrder, isFileSource, keyOf, type Basis, type Content, type LayerRecord, type StepRecord } from "./records";

type Sourced = Pick<LayerRecord, "name" | "source" | "digest">;

/** Equal for layers that read the same, wherever their files lie. */
export function contentKey({ source, digest }: Sourced): string {
  return keyOf(digest, isFileSource(source) ? { ...source, path: undefined } : source);
}

export function frameKey({ crs, unit, unitLength, typedCrs }: Frame): string {
  return keyOf(crs?.definition, unit, unitLength, typedCrs?.definition);
}

/** What a worker has cached knows its layer's name and path, so those are in this key too. */
export function layerSpec({ name, source, digest }: Sourced): LayerSpec {
  return { name, source, key: keyOf(name, source, digest) };
}

/** What depends on what in a project, and so what is stale. Nothing of it is stored: it follows from the keys. */
export class Dependencies {
  /** Each after those that it uses. */
  readonly steps: readonly StepRecord[];
  readonly frameKey: string;
  readonly #content: Content;
  readonly #keys = new Map<string, string>();
  readonly #stale = new Map<string, string>();
  /** By name: the message for whoever asks for it. */
  readonly #unavailable = new Map<string, string>();
  #scene: Scene | undefined;

  /** `missing` says, by id, why layers cannot be read. */
  constructor(content: Content, missing: ReadonlyMap<string, string>) {
    this.#content = content;
    this.frameKey = frameKey(content.ground.frame);
    for (const layer of content.layers.values()) {
      this.#keys.set(layer.name, contentKey(layer));
      const reason = missing.get(layer.id);
      if (reason) this.#unavailable.set(layer.name, reason);
    }
    for (const step of content.steps.values()) this.#keys.set(step.name, step.run?.result ?? "");
    this.steps = this.#sorted();
    for (const step of this.steps) {
      const reason = this.#whyStale(step);
      if (!reason) continue;
      this.#stale.set(step.id, reason);
      this.#unavailable.set(step.name, `"${step.name}" is out of date. ${reason} Run it again first.`);
    }
  }

  /** Why the step must run again, or null. */
  staleness(id: string): string | null {
    return this.#stale.get(id) ?? null;
  }

  keyOf(name: string): string {
    return this.#keys.get(name) ?? "";
  }

  get studyKey(): string {
    const { studyArea } = this.#content.ground.settings;
    return keyOf(typeof studyArea === "string" ? this.keyOf(studyArea) : (studyArea ?? null));
  }

  isAvailable(name: string): boolean {
    return this.#keys.has(name) && !this.#unavailable.has(name);
  }

  basisOf(inputs: readonly string[], usesStudyArea: boolean): Basis {
    const studyArea = usesStudyArea ? this.studyKey : null;
    return { inputs: inputs.map((name) => this.keyOf(name)), studyArea, frame: this.frameKey };
  }

  /** The names that a step reads, the study area's among them. */
  needsOf({ inputs, run }: StepRecord): readonly string[] {
    const { studyArea } = this.#content.ground.settings;
    return typeof studyArea === "string" && run?.basis.studyArea ? [...inputs, studyArea] : inputs;
  }

  /** What a worker needs. A step that is `replaced` may use neither its old self nor what was made from that. */
  scene(folder: string, replaced?: StepRecord): Scene {
    if (!replaced && this.#scene?.folder === folder) return this.#scene;
    const unavailable = new Map(this.#unavailable);
    const barred = new Set<string>();
    for (const step of this.steps) {
      if (step.id !== replaced?.id && !this.needsOf(step).some((name) => barred.has(name))) continue;
      barred.add(step.name);
      unavailable.set(
        step.name,
        `"${replaced?.name}" cannot use "${step.name}", since it would then depend on itself.`,
      );
    }
    const usable = ({ name }: { name: string }) => !unavailable.has(name);
    const layers = inOrder(this.#content.layers).filter(usable).map(layerSpec);
    const cacheKeys = new Map(layers.map(({ name, key }) => [name, key]));
    const steps = this.steps.filter(usable).map((step) => {
      const { name, op, params, inputs, run } = step;
      const key = keyOf(name, run?.result, params, ...this.needsOf(step).map((input) => cacheKeys.get(input)));
      cacheKeys.set(name, key);
      return { name, op, params, inputs, key, result: run?.result ?? "" };
    });
    const { frame, settings } = this.#content.ground;
    const scene = {
      frame,
      studyArea: settings.studyArea,
      layers,
      steps,
      unavailable: Object.fromEntries(unavailable),
      folder,
    };
    return replaced ? scene : (this.#scene = scene);
  }

  #sorted(): StepRecord[] {
    const byName = new Map(inOrder(this.#content.steps).map((step) => [step.name, step]));
    const sorted: StepRecord[] = [];
    const visit = (name: string) => {
      const step = byName.get(name);
      if (!step) return;
      byName.delete(name);
      this.needsOf(step).forEach(visit);
      sorted.push(step);
    };
    [...byName.keys()].forEach(visit);
    return sorted;
  }

  #whyStale(step: StepRecord): string | null {
    if (!step.run) return "It has not been run yet.";
    const { basis } = step.run;
    for (const [i, name] of step.inputs.entries()) {
      if (!this.#keys.has(name)) return `Its input "${name}" was removed.`;
      if (this.#keys.get(name) !== basis.inputs[i]) return `Its input "${name}" has changed.`;
    }
    if (basis.frame !== this.frameKey) return "The project's CRS or unit has changed.";
    if (basis.studyArea !== null && basis.studyArea !== this.studyKey) return "The study area has changed.";
    const lacking = this.needsOf(step).find((name) => this.#unavailable.has(name));
    if (lacking === undefined) return null;
    const isLayer = [...this.#content.layers.values()].some(({ name }) => name === lacking);
    return isLayer ? `The file of "${lacking}" cannot be read.` : `Its input "${lacking}" is out of date.`;
  }
}
