import { existsSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { z } from "zod";
import { layerSourceSchema, settingsSchema } from "../../core/project/recipe";
import { portablePath } from "../files/portable-path";
import { applyChanges, type Change } from "./changes";
import { mapOutputs } from "./output-paths";
import { isPlainName, type PackFolder } from "./packs";
import type { ProjectFile, Row } from "./project-file";
import { emptyContent, isFileSource, type Content, type LayerRecord, type StepRecord } from "./records";
import { damaged } from "./store-errors";

/** A file layer's `source.path` is relative to the project, or is a name in its `pack`. */
type StoredLayer = LayerRecord & { readonly pack?: string; readonly lastSeenAt?: string };
type StoredStep = StepRecord & { readonly lastSeenAt: Readonly<Record<string, string>> };

/** Where a stored path leads. A project that moved without its files still finds them where they were. */
function follow(folder: string, path: string, lastSeenAt: string | undefined): string {
  const beside = resolve(folder, path);
  return !existsSync(beside) && lastSeenAt && existsSync(lastSeenAt) ? lastSeenAt : beside;
}

function storedLayer(layer: LayerRecord, folder: string, packs: PackFolder): StoredLayer {
  const { source } = layer;
  if (!isFileSource(source)) return layer;
  const pack = packs.packOf(source);
  if (pack) return { ...layer, source: { ...source, path: basename(source.path) }, pack };
  return { ...layer, source: { ...source, path: portablePath(folder, source.path) }, lastSeenAt: source.path };
}

function liveLayer({ pack, lastSeenAt, ...layer }: StoredLayer, folder: string, packs: PackFolder): LayerRecord {
  const { source } = layer;
  if (!isFileSource(source)) return layer;
  if (pack) return { ...layer, source: { ...source, path: packs.pathOf(pack, basename(source.path)) } };
  return { ...layer, source: { ...source, path: follow(folder, source.path, lastSeenAt) } };
}

/** So that a copy of a project's folder writes its own files, and never the original's. */
function storedStep(step: StepRecord, folder: string): StoredStep {
  const lastSeenAt = Object.fromEntries(step.outputs.map((key) => [key, String(step.params[key])]));
  return { ...step, params: mapOutputs(step, (path) => portablePath(folder, path)), lastSeenAt };
}

function liveStep({ lastSeenAt, ...step }: StoredStep, folder: string): StepRecord {
  return { ...step, params: mapOutputs(step, (path, key) => follow(folder, path, lastSeenAt[key])) };
}

const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };

/** An empty layer's extent is infinite, which JSON can only say as a number too large to hold. */
function keepInfinities(_key: string, value: unknown): unknown {
  return value === Infinity ? rawJSON("1e999") : value === -Infinity ? rawJSON("-1e999") : value;
}

export function rowsOf(changes: readonly Change[], projectPath: string, packs: PackFolder): Row[] {
  return changes.map(({ kind, id, after }) => {
    if (after === undefined) return { kind, id, json: null };
    let value = after;
    if (kind === "layer") value = storedLayer(after as LayerRecord, dirname(projectPath), packs);
    if (kind === "step") value = storedStep(after as StepRecord, dirname(projectPath));
    return { kind, id, json: JSON.stringify(value, keepInfinities) };
  });
}

const texts = z.array(z.string());
const plainName = z.string().refine(isPlainName);
const item = z.object({ id: z.string(), name: z.string(), title: z.string(), position: z.number(), warnings: texts });

/** Enough of each record's shape to tell a damaged one. */
const SHAPES = {
  project: z.union([
    z.object({ title: z.string(), notes: z.string() }),
    z.object({ settings: settingsSchema, defaults: settingsSchema, frame: z.object({ unitLength: z.number() }) }),
  ]),
  layer: item.extend({
    source: layerSourceSchema,
    pack: plainName.optional(),
    files: z.array(z.object({ name: z.string() })),
    native: z.object({}),
    info: z.object({ roles: texts }),
  }),
  step: item.extend({
    op: z.string(),
    params: z.object({}),
    inputs: texts,
    outputs: texts,
    run: z.object({ result: z.string(), basis: z.object({ inputs: texts }) }).nullable(),
  }),
  view: z.unknown(),
};

export function readContent(file: ProjectFile, packs: PackFolder): Content {
  const records = file.rows().map(({ kind, id, json }) => {
    try {
      const value: unknown = JSON.parse(json);
      SHAPES[kind].parse(value);
      if (kind === "layer") return { kind, id, after: liveLayer(value as StoredLayer, dirname(file.path), packs) };
      return { kind, id, after: kind === "step" ? liveStep(value as StoredStep, dirname(file.path)) : value };
    } catch {
      throw damaged(file.path, `a ${kind} record is unreadable`);
    }
  });
  return applyChanges(emptyContent(), records);
}
