import type { Bridge } from "../../core/api/bridge";
import type { JobState, ProjectState } from "../../core/api/project-state";
import { formatNumber } from "../../core/presentation/format";
import { runNativeEntry } from "../commands/menus";
import { onShortcut } from "../commands/shortcuts";
import { stopEditing } from "../layers/layer-actions";
import { useDrawRequest } from "../map/requests";
import { attachBridge, call } from "../state/api";
import { attempt, log, notify } from "../state/messages";
import { currentProject, isActiveJob, itemById, receiveProject, refreshInfo, useSession } from "../state/project";
import { flushRecords, useUnsaved } from "../state/records";
import { clearSelections } from "../state/selection";
import { startTheme } from "../state/theme";
import { useWorkbench } from "../state/workbench";
import { closeDialogs } from "../ui/dialogs";
import { openProject } from "./project-actions";

function leaveProject(): void {
  closeDialogs();
  useDrawRequest.getState().request?.finish(null);
  useWorkbench.setState(useWorkbench.getInitialState());
  useUnsaved.setState({}, true);
  clearSelections();
}

function onProject(state: ProjectState | null): void {
  const before = currentProject();
  const switched = before?.id !== state?.id;
  if (switched && before) leaveProject();
  receiveProject(state);
  const { editingId } = useWorkbench.getState();
  if (editingId && !itemById(editingId)) stopEditing();
  if (switched) attempt(refreshInfo);
  for (const warning of state?.frame.warnings ?? []) {
    if (switched || !before?.frame.warnings.includes(warning)) notify("info", warning);
  }
}

function onJobs(jobs: readonly JobState[]): void {
  const wasActive = new Set(
    useSession
      .getState()
      .jobs.filter(isActiveJob)
      .map(({ id }) => id),
  );
  for (const { id, title, status, message, seconds } of jobs) {
    if (!wasActive.has(id)) continue;
    if (status === "done") log("success", `${title} took ${formatNumber(seconds, 2)} s.`);
    if (status === "failed") log("error", `${title} failed. ${message}`);
    if (status === "cancelled") log("info", `${title} was cancelled.`);
  }
  useSession.setState({ jobs });
}

/** Gets what the first picture needs. The operations come from a worker, and are not waited for. */
export async function startSession(bridge: Bridge): Promise<void> {
  attachBridge(bridge);
  bridge.listen((event) => {
    if (event.type === "project") onProject(event.state);
    else if (event.type === "jobs") onJobs(event.jobs);
    else if (event.type === "open") attempt(() => openProject(event.path));
    else runNativeEntry(event.id);
  });
  attempt(async () => useSession.setState({ operations: await call("app.operations", {}) }));
  const [info] = await Promise.all([
    call("app.info", {}),
    call("project.state", {}).then(onProject),
    call("jobs.list", {}).then(onJobs),
  ]);
  useSession.setState({ info });
  startTheme(info.preferences.theme);
  if (info.startupProblem) notify("error", info.startupProblem.message);

  window.addEventListener("keydown", onShortcut);
  window.addEventListener("pagehide", () => void flushRecords());
  // Files are moved and edited while the user is in another program.
  window.addEventListener("focus", () => currentProject() && attempt(() => call("layers.refresh", {})));
}
