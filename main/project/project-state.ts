import type { LayerItem, ProjectState, StepItem } from "../../core/api/project-state";
import type { Project } from "./project";
import { inOrder, keyOf } from "./records";

/** The project as the window sees it. */
export function stateOf(project: Project): ProjectState {
  const { content, dependencies, history } = project;
  const { settings, frame, studyBox } = content.ground;
  const layers = inOrder(content.layers).map((layer): LayerItem => {
    const { id, name, title, source, info, native } = layer;
    const missing = project.missing.get(id);
    return {
      ...{ id, name, title, source, info, native },
      key: keyOf(dependencies.keyOf(name), dependencies.frameKey, missing !== undefined),
      warnings: missing ? [missing] : layer.warnings,
      packed: project.packs.packOf(source) !== null,
      status: missing ? "missing" : layer.changed ? "changed" : "ok",
    };
  });
  const steps = dependencies.steps.map(({ run, position: _position, outputs: _outputs, ...step }): StepItem => {
    const stale = dependencies.staleness(step.id);
    return { ...step, stale, key: keyOf(run?.result ?? step.id, stale !== null) };
  });
  return {
    id: project.id,
    revision: project.revision,
    ...content.heading,
    path: project.file.path,
    untitled: project.untitled,
    ...{ settings, frame, studyBox, layers, steps },
    view: Object.fromEntries(content.view),
    undo: history.labelOf("undo"),
    redo: history.labelOf("redo"),
  };
}
