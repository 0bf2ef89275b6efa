import { create } from "zustand";
import type { AppInfo } from "../../core/api/contract";
import type { OperationInfo } from "../../core/api/operation-info";
import type { JobState, LayerItem, ProjectState, StepItem } from "../../core/api/project-state";
import type { GeometryKind } from "../../core/geometry/geometry";
import { crsText } from "../../core/project/write-recipe";
import type { Role } from "../../core/workspace/product";
import { call } from "./api";

export type Item = LayerItem | StepItem;

interface Session {
  readonly info: AppInfo | null;
  readonly operations: readonly OperationInfo[];
  readonly project: ProjectState | null;
  /** The layers, then the steps. */
  readonly items: readonly Item[];
  readonly jobs: readonly JobState[];
}

/** What the main process has told the window. */
export const useSession = create<Session>(() => ({ info: null, operations: [], project: null, items: [], jobs: [] }));

const unlessSame = <Value>(next: Value, old: Value | undefined): Value =>
  old !== undefined && JSON.stringify(next) === JSON.stringify(old) ? old : next;

/** The project arrives whole after every change. Its unchanged parts keep their identity, so nothing redraws in vain. */
export function receiveProject(next: ProjectState | null): void {
  const { project: old, items } = useSession.getState();
  if (!next || next.id !== old?.id) {
    useSession.setState({ project: next, items: next ? [...next.layers, ...next.steps] : [] });
    return;
  }
  if (next.revision < old.revision) return;
  const keep = <Kept extends Item>(fresh: readonly Kept[], known: readonly Kept[]) => {
    const byId = new Map(known.map((item) => [item.id, item]));
    const kept = fresh.map((item) => unlessSame(item, byId.get(item.id)));
    return kept.length === known.length && kept.every((item, i) => item === known[i]) ? known : kept;
  };
  const [layers, steps] = [keep(next.layers, old.layers), keep(next.steps, old.steps)];
  const view = Object.fromEntries(Object.entries(next.view).map(([key, raw]) => [key, unlessSame(raw, old.view[key])]));
  const [frame, studyBox] = [unlessSame(next.frame, old.frame), unlessSame(next.studyBox, old.studyBox)];
  useSession.setState({
    project: { ...next, layers, steps, view, frame, studyBox },
    items: layers === old.layers && steps === old.steps ? items : [...layers, ...steps],
  });
}

export async function refreshInfo(): Promise<void> {
  useSession.setState({ info: await call("app.info", {}) });
}

export const currentProject = (): ProjectState | null => useSession.getState().project;
export const useProject = (): ProjectState | null => useSession((session) => session.project);
export const useItems = (): readonly Item[] => useSession((session) => session.items);

export function itemById(id: string | null | undefined): Item | undefined {
  return useSession.getState().items.find((item) => item.id === id);
}

export function itemByName(name: string): Item | undefined {
  return useSession.getState().items.find((item) => item.name === name);
}

export function operationById(id: string): OperationInfo | undefined {
  return useSession.getState().operations.find((operation) => operation.id === id);
}

export const isLayer = (item: Item): item is LayerItem => "source" in item;
export const isStep = (item: Item): item is StepItem => "op" in item;
export const isDrawnLayer = (item: Item): item is LayerItem => isLayer(item) && "geojson" in item.source;
export const hasRole = (item: Item, role: Role): boolean => item.info?.roles.includes(role) ?? false;

/** A stale step and a moved source can be neither drawn nor used. */
export const isUsable = (item: Item): boolean => (isLayer(item) ? item.status !== "missing" : item.stale === null);

export function geometryKindOf(item: Item): GeometryKind | null {
  return (["points", "lines", "polygons"] as const).find((kind) => hasRole(item, kind)) ?? null;
}

/** How the map draws it, if it does. */
export function drawnAs(item: Item): GeometryKind | "surface" | null {
  return geometryKindOf(item) ?? (hasRole(item, "surface") ? "surface" : null);
}

/** Names the plane of the map, to tell whether stored coordinates still apply. */
export function crsLabel(project: ProjectState | null): string | null {
  const crs = project?.frame.crs;
  return crs ? crsText(crs) : null;
}

/** Puts the analysis unit in place of "length" and "area". */
export function unitText(unit: string | undefined): string | undefined {
  const length = currentProject()?.frame.unit;
  if (unit === "length") return length ?? "map units";
  return unit === "area" ? (length ? `${length}²` : "map units²") : unit;
}

export const isActiveJob = (job: JobState): boolean => job.status === "running" || job.status === "waiting";
