import { createHash, randomBytes } from "node:crypto";
import type { LayerItem, StepItem } from "../../core/api/project-state";
import type { Frame } from "../../core/crs/types";
import type { Box } from "../../core/geometry/box";
import type { FileSource, LayerSource, Settings } from "../../core/project/recipe";

/** What a file looked like from outside. While that holds, its content is taken to be the same. */
export interface FileStamp {
  readonly name: string;
  readonly size: number;
  readonly modified: number;
}

export interface LayerRecord extends Pick<
  LayerItem,
  "id" | "name" | "title" | "source" | "native" | "info" | "warnings"
> {
  readonly position: number;
  /** The source's file and its side files. */
  readonly files: readonly FileStamp[];
  /** Of those files' content; "" for a drawn layer. */
  readonly digest: string;
  readonly origin: "table" | "drawn" | null;
  /** The content changed outside Lodemap, and the user has neither accepted nor used it since. */
  readonly changed: boolean;
  /** A key of all that `info` and `warnings` were worked out from. */
  readonly placedFor: string;
}

/** What a step's result was computed from, as keys. It is up to date while these are the project's. */
export interface Basis {
  /** One for each of the step's `inputs`. */
  readonly inputs: readonly string[];
  /** Null if it did not use the study area. */
  readonly studyArea: string | null;
  readonly frame: string;
}

export interface StepRecord extends Omit<StepItem, "key" | "stale"> {
  readonly position: number;
  /** Which of its `params` are the paths of files that it writes. */
  readonly outputs: readonly string[];
  /** Null for a recipe's step that has yet to run. `result` is the id of its stored result. */
  readonly run: { readonly result: string; readonly basis: Basis } | null;
}

export interface Heading {
  readonly title: string;
  readonly notes: string;
}

export interface Ground {
  readonly settings: Settings;
  /** What stands in for settings that the user has not made. */
  readonly defaults: Pick<Settings, "crs" | "unit">;
  /** The unit to adopt once the CRS is known. */
  readonly preferredUnit: string | null;
  readonly frame: Frame;
  /** A key of all that `frame` was chosen from. */
  readonly framedFor: string;
  readonly studyBox: Box | null;
  /** A key of all that `studyBox` was worked out from. */
  readonly boxedFor: string;
}

/** A whole project but its results and packed files. It is never changed: an edit makes another. */
export interface Content {
  readonly heading: Heading;
  readonly ground: Ground;
  readonly layers: ReadonlyMap<string, LayerRecord>;
  readonly steps: ReadonlyMap<string, StepRecord>;
  readonly view: ReadonlyMap<string, unknown>;
}

export const UNTITLED = "Untitled project";

export function emptyContent(): Content {
  const heading = { title: UNTITLED, notes: "" };
  const frame = { crs: null, unit: null, unitLength: 1, typedCrs: null, warnings: [] };
  const ground = {
    settings: {},
    defaults: {},
    preferredUnit: null,
    frame,
    framedFor: "",
    studyBox: null,
    boxedFor: "",
  };
  return { heading, ground, layers: new Map(), steps: new Map(), view: new Map() };
}

export const isFileSource = (source: LayerSource): source is FileSource => "path" in source;

export const newId = (): string => randomBytes(8).toString("hex");

/** A short digest of plain data, whatever the order of its objects' keys. Projects store these: it must not change. */
export function keyOf(...parts: unknown[]): string {
  const sorted = (_: string, value: unknown) =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return createHash("sha256").update(JSON.stringify(parts, sorted)).digest("hex").slice(0, 20);
}

export function inOrder<Item extends { position: number }>(items: ReadonlyMap<string, Item>): Item[] {
  return [...items.values()].sort((a, b) => a.position - b.position);
}

export function itemsOf({ layers, steps }: Content): (LayerRecord | StepRecord)[] {
  return [...layers.values(), ...steps.values()];
}

/** But for that of the item with the id `except`. */
export function namesIn(content: Content, except?: string): Set<string> {
  return new Set(itemsOf(content).flatMap(({ id, name }) => (id === except ? [] : name)));
}

export function nextPosition(content: Content): number {
  return itemsOf(content).reduce((next, { position }) => Math.max(next, position + 1), 0);
}

export function withLayer(content: Content, layer: LayerRecord): Content {
  return { ...content, layers: new Map(content.layers).set(layer.id, layer) };
}

export function withStep(content: Content, step: StepRecord): Content {
  return { ...content, steps: new Map(content.steps).set(step.id, step) };
}

export function withGround(content: Content, change: Partial<Ground>): Content {
  return { ...content, ground: { ...content.ground, ...change } };
}

export function withStudyArea(content: Content, studyArea: Settings["studyArea"]): Content {
  const { studyArea: _old, ...others } = content.ground.settings;
  return withGround(content, { settings: studyArea === undefined ? others : { ...others, studyArea } });
}

/** Null removes a record. */
export function withView(content: Content, records: Readonly<Record<string, unknown>>): Content {
  const view = new Map(content.view);
  for (const [key, value] of Object.entries(records)) {
    if (value == null) view.delete(key);
    else view.set(key, value);
  }
  return { ...content, view };
}
