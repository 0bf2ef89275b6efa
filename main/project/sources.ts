import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { toProblem } from "../../core/errors";
import { sourceFiles } from "../../core/formats/source-files";
import type { LayerSource } from "../../core/project/recipe";
import { nodeHost } from "../files/node-host";
import type { TaskOptions } from "../jobs/pool";
import type { Project } from "./project";
import { isFileSource, withLayer, type Content, type FileStamp, type LayerRecord } from "./records";
import { settle } from "./settle";

/** Of the file and its side files, as far as they exist. */
export async function stampsOf(path: string): Promise<FileStamp[]> {
  const folder = dirname(path);
  const paths = new Set([path, ...(await sourceFiles(path, nodeHost(folder)).catch(() => []))]);
  const stamps = [...paths].sort().map(async (each) => {
    const stats = await stat(each).catch(() => null);
    return stats?.isFile() ? [{ name: relative(folder, each), size: stats.size, modified: stats.mtimeMs }] : [];
  });
  return (await Promise.all(stamps)).flat();
}

export function pathsOf({ source, files }: Pick<LayerRecord, "source" | "files">): string[] {
  return isFileSource(source) ? files.map(({ name }) => join(dirname(source.path), name)) : [];
}

/** Reads a source in a worker, for the part of a layer's record that comes from it. */
export async function inspect(
  project: Project,
  name: string,
  source: LayerSource,
  options?: TaskOptions,
): Promise<Pick<LayerRecord, "source" | "files" | "digest" | "origin" | "native">> {
  // Stamped first, so that a change during the reading shows next time.
  const files = isFileSource(source) ? await stampsOf(source.path) : [];
  const paths = pathsOf({ source, files });
  return { source, files, ...(await project.compute("inspectLayer", { name, source, paths }, options)) };
}

/** The layer as its files now are. Throws if they cannot be read. */
async function lookAgain(project: Project, layer: LayerRecord, path: string): Promise<LayerRecord> {
  if (project.packs.packOf(layer.source) || isDeepStrictEqual(await stampsOf(path), layer.files)) return layer;
  const found = await inspect(project, layer.name, layer.source);
  return { ...layer, ...found, changed: layer.changed || found.digest !== layer.digest };
}

function reasonOf(error: unknown): string {
  const { code, message } = toProblem(error);
  if (code === "cancelled") throw error;
  return message;
}

/** Notices moved and changed sources. It is no undo step. The caller holds the project's turn. */
export async function refreshSources(project: Project): Promise<void> {
  const old = project.content;
  const missing = new Map<string, string>();
  let content: Content = old;
  for (const layer of old.layers.values()) {
    if (!isFileSource(layer.source)) continue;
    const { path } = layer.source;
    if (!existsSync(path)) {
      missing.set(
        layer.id,
        `The file of "${layer.name}" was not found at "${path}". Relink the layer to its new place.`,
      );
      continue;
    }
    try {
      content = withLayer(content, await lookAgain(project, layer, path));
    } catch (error) {
      missing.set(layer.id, reasonOf(error));
    }
  }
  try {
    content = await settle(project, old, content, missing);
  } catch (error) {
    // What is new cannot be placed on the map, so it is held back until it is put right.
    const reason = reasonOf(error);
    for (const [id, layer] of content.layers) {
      if (layer.digest !== old.layers.get(id)?.digest || layer.placedFor === "") missing.set(id, reason);
    }
    content = old;
  }
  project.observe(old, content, missing);
}
