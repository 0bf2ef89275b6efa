import type { AppInfo, Method, RequestOf, ResponseOf } from "../../core/api/contract";
import { UserError } from "../../core/errors";
import { uniteBoxes } from "../../core/geometry/box";
import { writeAtomically } from "../files/atomic-file";
import { realPath } from "../files/node-host";
import { userPath } from "../files/user-path";
import type { JobList } from "../jobs/job-list";
import type { Pool } from "../jobs/pool";
import type { InputOf, TaskName } from "../jobs/task-contract";
import { configure, removeItems, renameItem, setView } from "../project/item-edits";
import { addLayer, packProject, setSource } from "../project/layer-edits";
import { isProjectPath } from "../project/project";
import { exportRecipe } from "../project/recipes";
import { refreshSources } from "../project/sources";
import { checkStep, rerunSteps, resultOf, runStep } from "../project/step-runs";
import { uploadLayers } from "../project/uploads";
import type { Desk, Opening } from "./desk";
import { listFolder } from "./folders";
import type { Home } from "./home";

/** A preview that a newer one has overtaken may run this long, in ms: what it caches makes the next one quick. */
const PREVIEW_GRACE = 5000;

/** A call that answers null may return nothing. */
type Answer<M extends Method> = ResponseOf<M> extends null ? unknown : ResponseOf<M> | Promise<ResponseOf<M>>;
export type Handlers = { readonly [M in Method]: (request: RequestOf<M>) => Answer<M> };

export interface Services {
  readonly desk: Desk;
  readonly home: Home;
  readonly pool: Pool;
  readonly jobs: JobList;
  info(): Promise<AppInfo>;
  quit(): void;
}

export function createHandlers({ desk, home, pool, jobs, info, quit }: Services): Handlers {
  const absolute = (path: string) => userPath(path, desk.current?.folder);
  const finished = async (opening: Promise<Opening>) => (await opening).work;
  const query = <Name extends TaskName>(name: Name, input: InputOf<Name>) =>
    desk.project.compute(name, input, { setting: desk.project.setting() });

  const previews = new Map<string, AbortController>();
  function overtake(channel: string) {
    const controller = new AbortController();
    previews.get(channel)?.abort();
    previews.set(channel, controller);
    return { signal: controller.signal, grace: PREVIEW_GRACE };
  }

  function travel(direction: "undo" | "redo") {
    const { project } = desk;
    return project.inTurn(() => {
      project.travel(direction);
      // The records that come back may tell of files as they no longer are.
      return refreshSources(project);
    });
  }

  /** Where to look at a surface that has no bounds of its own. */
  function groundOfInterest() {
    const { ground, layers } = desk.project.content;
    const extents = [...layers.values()].flatMap(({ info: { extent } }) => (extent ? [extent] : []));
    return ground.studyBox ?? (extents.length > 0 ? extents.reduce(uniteBoxes) : null);
  }

  function writable(given: string): string {
    const path = realPath(absolute(given));
    desk.current?.checkWritable(path);
    if (!isProjectPath(path)) return path;
    throw new UserError("would-overwrite", `Cannot write "${path}": that is the name of a project. Choose another.`);
  }

  return {
    "app.info": info,
    "app.setPreference": ({ key, value }) => home.setPreference(key, value),
    "app.operations": () => pool.operations(),
    "app.quit": () => void setImmediate(quit),

    "files.list": ({ path }) => listFolder(path),
    "files.write": ({ path, bytes }) => writeAtomically(writable(path), bytes),
    "files.preview": ({ source }) => pool.run("previewSource", { source: { ...source, path: absolute(source.path) } }),

    "crs.search": (request) => pool.run("searchCrs", request),
    "crs.resolve": (request) => pool.run("resolveCrs", request),

    "project.state": () => desk.state(),
    "project.new": () => finished(desk.create()),
    "project.open": ({ path }) => finished(desk.open(absolute(path))),
    "project.openSample": ({ id }) => finished(desk.openSample(id)),
    "project.saveAs": ({ path }) => desk.saveAs(absolute(path)),
    "project.close": () => desk.close(),
    "project.pack": () => packProject(desk.project),
    "project.exportRecipe": ({ path }) => exportRecipe(desk.project, writable(path)),
    "project.configure": (request) => configure(desk.project, request),
    "project.setView": (request) => setView(desk.project, request),
    "project.undo": () => travel("undo"),
    "project.redo": () => travel("redo"),

    "layers.add": (request) => addLayer(desk.project, request),
    "layers.upload": ({ files }) => uploadLayers(desk.project, files),
    "layers.setSource": (request) => setSource(desk.project, request),
    "layers.refresh": () => {
      const { project } = desk;
      return project.inTurn(() => refreshSources(project));
    },

    "items.rename": (request) => renameItem(desk.project, request),
    "items.remove": (request) => removeItems(desk.project, request),

    "steps.check": (request) => checkStep(desk.project, request),
    "steps.run": (request) => runStep(desk.project, request),
    "steps.rerun": ({ ids }) => rerunSteps(desk.project, ids),
    "steps.preview": ({ channel, ...step }) =>
      desk.project.compute("previewStep", step, { setting: desk.project.setting(), ...overtake(channel) }),
    "steps.result": ({ id }) => resultOf(desk.project, id),

    "jobs.list": () => jobs.list(),
    "jobs.cancel": ({ id }) => jobs.cancel(id),

    "data.tile": (request) => query("tile", request),
    "data.geometry": (request) => query("geometry", request),
    "data.column": (request) => query("column", request),
    "data.statistics": ({ name, field }) =>
      field === undefined
        ? query("surfaceStatistics", { name, ground: groundOfInterest() })
        : query("fieldStatistics", { name, field }),
    "data.identify": (request) => query("identify", request),
    "data.order": (request) => query("order", request),
    "data.rows": (request) => query("rows", request),
  };
}
