import { existsSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import type { RequestOf } from "../../core/api/contract";
import { UserError } from "../../core/errors";
import type { LayerSource } from "../../core/project/recipe";
import { infoOf } from "../../core/workspace/product";
import { userPath } from "../files/user-path";
import { freeName } from "./names";
import type { Project } from "./project";
import { isFileSource, newId, nextPosition, withLayer, withStudyArea, type Content, type LayerRecord } from "./records";
import { edit, settle } from "./settle";
import { inspect, pathsOf, refreshSources } from "./sources";

export function located<Source extends LayerSource>(source: Source, folder: string): Source {
  return isFileSource(source) ? { ...source, path: userPath(source.path, folder) } : source;
}

export function gone(): UserError {
  return new UserError("unknown-item", "That layer or step is no longer in the project.");
}

export function defaultName(source: LayerSource): string {
  if (!isFileSource(source)) return "drawing";
  const stem = source.layer ?? parse(source.path).name;
  return (source.band ?? 1) > 1 ? `${stem}_band${source.band}` : stem;
}

/** Reading a file is a job, since a large one takes a while and can be cancelled. */
function read(project: Project, name: string, source: LayerSource) {
  if (!isFileSource(source)) return inspect(project, name, source);
  return project.surroundings.jobs.track(`Read ${name}`, (hooks) => inspect(project, name, source, hooks));
}

/** The record of a layer to add. It has its `info` once the content has been settled. */
export async function newLayer(
  project: Project,
  content: Content,
  name: string,
  source: LayerSource,
): Promise<LayerRecord> {
  const found = await read(project, name, source);
  const unplaced = { info: infoOf({}), warnings: [], placedFor: "" };
  return { id: newId(), name, title: name, position: nextPosition(content), changed: false, ...found, ...unplaced };
}

export async function addLayer(project: Project, request: RequestOf<"layers.add">): Promise<{ id: string }> {
  let id = "";
  await edit(project, async (content) => {
    const source = located(request.source, project.folder);
    const name = freeName(request.name ?? defaultName(source), project.takenNames());
    const layer = await newLayer(project, content, name, source);
    id = layer.id;
    const added = withLayer(content, layer);
    return [`Add ${name}`, request.asStudyArea ? withStudyArea(added, name) : added];
  });
  return { id };
}

/**
 * Files tend to move together: other lost layers are looked for in the folder `to`, where one has turned up. A file of
 * other content is taken only for a layer of the same old folder, and the user is told that it has changed.
 */
async function relinkNeighbours(project: Project, content: Content, from: string, to: string): Promise<Content> {
  for (const layer of content.layers.values()) {
    if (!project.missing.has(layer.id) || !isFileSource(layer.source) || existsSync(layer.source.path)) continue;
    const path = join(to, basename(layer.source.path));
    const found = await inspect(project, layer.name, { ...layer.source, path }).catch(() => null);
    if (found?.digest === layer.digest) content = withLayer(content, { ...layer, ...found });
    else if (found && dirname(layer.source.path) === from)
      content = withLayer(content, { ...layer, ...found, changed: true });
  }
  return content;
}

export function setSource(project: Project, { id, source: given }: RequestOf<"layers.setSource">): Promise<void> {
  return project.inTurn(async () => {
    const old = project.content;
    const layer = old.layers.get(id);
    if (!layer) throw gone();
    const source = located(given, project.folder);
    let content = withLayer(old, { ...layer, ...(await read(project, layer.name, source)), changed: false });
    const relinked = project.missing.has(id);
    if (relinked && isFileSource(layer.source) && isFileSource(source))
      content = await relinkNeighbours(project, content, dirname(layer.source.path), dirname(source.path));
    const missing = new Map([...project.missing].filter(([each]) => content.layers.get(each) === old.layers.get(each)));
    const settled = await settle(project, old, content, missing);
    project.commit(old, settled, { text: `${relinked ? "Relink" : "Edit"} ${layer.title}` });
    project.observe(settled, settled, missing);
  });
}

/** The layer with its files stored in the project. `packs` lets layers of one file share a pack. */
async function packed(
  project: Project,
  layer: LayerRecord,
  packs: Map<string, string>,
  signal: AbortSignal,
): Promise<LayerRecord> {
  const { source } = layer;
  if (!isFileSource(source) || project.packs.packOf(source)) return layer;
  const paths = pathsOf(layer);
  if (paths.some((path) => dirname(path) !== dirname(source.path))) {
    throw new UserError("cannot-pack", `The files of "${layer.name}" lie in several folders. Put them in one first.`);
  }
  const pack = packs.get(source.path) ?? (await project.packs.store(project.file, paths, signal));
  packs.set(source.path, pack);
  return { ...layer, source: { ...source, path: project.packs.pathOf(pack, basename(source.path)) } };
}

export function packProject(project: Project): Promise<void> {
  return project.inTurn(async () => {
    await refreshSources(project);
    const old = project.content;
    const lost = [...project.missing].find(([id]) => old.layers.has(id));
    if (lost) throw new UserError("missing-file", `The project cannot be packed yet. ${lost[1]}`);
    await project.surroundings.jobs.track("Pack the sources", async ({ onStart, onProgress, signal }) => {
      onStart();
      const packs = new Map<string, string>();
      let content = old;
      for (const [i, layer] of [...old.layers.values()].entries()) {
        onProgress(i / old.layers.size, layer.title);
        content = withLayer(content, await packed(project, layer, packs, signal));
      }
      project.commit(old, content, { text: "Pack the sources" });
    });
  });
}
