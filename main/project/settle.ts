import { isDeepStrictEqual } from "node:util";
import { UserError } from "../../core/errors";
import { hasArea } from "../../core/geometry/box";
import { crsText } from "../../core/project/write-recipe";
import { Dependencies, contentKey, frameKey, layerSpec } from "./dependencies";
import type { Project } from "./project";
import { inOrder, isFileSource, keyOf, withGround, withLayer, withStudyArea, type Content } from "./records";

type Missing = ReadonlyMap<string, string>;

/** Whether anything would go stale or astray if the map's CRS changed. */
function restsOnFrame({ steps, layers, ground }: Content): boolean {
  const drawn = [...layers.values()].some(({ source }) => !isFileSource(source));
  return steps.size > 0 || drawn || Array.isArray(ground.settings.studyArea);
}

/** A drawing with no CRS is in the map's. When that changes it keeps its place by taking the old one for its own. */
function anchorDrawings(content: Content, old: Content): Content {
  const { crs } = old.ground.frame;
  if (!crs || crs.definition === content.ground.frame.crs?.definition) return content;
  return inOrder(content.layers)
    .filter(({ source }) => !isFileSource(source) && source.crs === undefined)
    .map((layer) => ({
      ...layer,
      source: { ...layer.source, crs: crsText(crs) },
      native: { ...layer.native, crs },
    }))
    .reduce(withLayer, content);
}

async function settleFrame(project: Project, old: Content, content: Content): Promise<Content> {
  const { settings, defaults, preferredUnit, framedFor } = content.ground;
  const layers = inOrder(content.layers).map(({ name, origin, native: { crs, extent } }) => ({
    ...{ name, extent, origin: origin ?? undefined },
    crs: crs ?? (origin === "drawn" ? old.ground.frame.crs : null),
  }));
  const keyFor = (given: typeof settings) => keyOf(given, layers);
  if (keyFor(settings) === framedFor) return content;

  const chosen = await project.compute("chooseFrame", {
    settings,
    layers,
    heldCrs: [old, content].some(restsOnFrame) ? defaults.crs : undefined,
    preferredUnit,
    previous: old.ground.frame,
    carriesBox: isDeepStrictEqual(settings.studyArea, old.ground.settings.studyArea),
  });
  const next = withStudyArea(content, chosen.studyArea);
  const { frame, defaults: standIns } = chosen;
  return anchorDrawings(withGround(next, { frame, defaults: standIns, framedFor: keyFor(next.ground.settings) }), old);
}

async function settleLayers(project: Project, content: Content, missing: Missing): Promise<Content> {
  const { frame } = content.ground;
  for (const layer of inOrder(content.layers)) {
    const placedFor = keyOf(layer.name, contentKey(layer), frameKey(frame));
    if (layer.placedFor === placedFor) continue;
    const placed = missing.has(layer.id)
      ? { info: { ...layer.info, extent: null }, placedFor: "" }
      : { ...(await project.compute("placeLayer", { layer: layerSpec(layer), frame })), placedFor };
    content = withLayer(content, { ...layer, ...placed });
  }
  return content;
}

async function settleStudyBox(project: Project, old: Content, content: Content, missing: Missing): Promise<Content> {
  const dependencies = new Dependencies(content, missing);
  const { studyArea } = content.ground.settings;
  const usable = typeof studyArea !== "string" || dependencies.isAvailable(studyArea);
  const boxedFor = keyOf(dependencies.studyKey, dependencies.frameKey, usable);
  if (boxedFor === content.ground.boxedFor) return content;
  if (studyArea === undefined) return withGround(content, { studyBox: null, boxedFor });
  try {
    const studyBox = await project.compute("studyBox", null, { setting: project.setting(dependencies) });
    return withGround(content, { studyBox: hasArea(studyBox) ? studyBox : null, boxedFor });
  } catch (error) {
    // Choosing a bad study area is refused. Spoiling one, as by emptying a drawing, is left for steps to report.
    const chosen = !isDeepStrictEqual(studyArea, old.ground.settings.studyArea);
    if (chosen || !(error instanceof UserError) || error.code === "cancelled") throw error;
    return withGround(content, { studyBox: null, boxedFor: "" });
  }
}

/** Brings up to date all that follows from an edit: the frame, each layer's place in it, and the study area's box. */
export async function settle(
  project: Project,
  old: Content,
  edited: Content,
  missing = project.missing,
): Promise<Content> {
  const framed = await settleFrame(project, old, edited);
  return settleStudyBox(project, old, await settleLayers(project, framed, missing), missing);
}

/** Makes one undoable edit, in its turn. If anything fails, nothing changes. */
export function edit(
  project: Project,
  change: (content: Content) => Promise<[label: string, edited: Content]> | [label: string, edited: Content],
): Promise<void> {
  return project.inTurn(async () => {
    const old = project.content;
    const [text, edited] = await change(old);
    project.commit(old, await settle(project, old, edited), { text });
  });
}
