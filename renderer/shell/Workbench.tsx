import {
  DockviewDefaultTab,
  DockviewReact,
  type DockviewReadyEvent,
  type IDockviewPanelHeaderProps,
  type IDockviewPanelProps,
} from "dockview-react";
import { useLayoutEffect, type ComponentType, type FunctionComponent } from "react";
import { BrowserPanel } from "../files/BrowserPanel";
import { LayersPanel } from "../layers/LayersPanel";
import { IdentifyPanel } from "../map/IdentifyPanel";
import { MapPanel } from "../map/MapPanel";
import { HistoryPanel } from "../operations/HistoryPanel";
import { ToolboxPanel } from "../operations/ToolboxPanel";
import { ResultsPanel } from "../results/ResultsPanel";
import { currentProject } from "../state/project";
import { getRecord, rawRecord, setRecord } from "../state/records";
import { StylingPanel } from "../styling/StylingPanel";
import { TablePanel } from "../table/TablePanel";
import { Boundary } from "../ui/Notice";
import { ChecklistPanel } from "./Checklist";
import { attachDock, isMap, keepingSides, type PanelId } from "./dock";
import { JobsPanel } from "./Jobs";
import { LogPanel } from "./Messages";

function guarded(Panel: ComponentType<IDockviewPanelProps>): FunctionComponent<IDockviewPanelProps> {
  return (props) => (
    <Boundary>
      <Panel {...props} />
    </Boundary>
  );
}

const COMPONENTS: Record<PanelId, FunctionComponent<IDockviewPanelProps>> = {
  map: guarded(MapPanel),
  layers: guarded(LayersPanel),
  browser: guarded(BrowserPanel),
  checklist: guarded(ChecklistPanel),
  toolbox: guarded(ToolboxPanel),
  results: guarded(ResultsPanel),
  styling: guarded(StylingPanel),
  identify: guarded(IdentifyPanel),
  table: guarded(TablePanel),
  history: guarded(HistoryPanel),
  jobs: guarded(JobsPanel),
  log: guarded(LogPanel),
};

const THEME = { name: "lodemap", className: "dockview-theme-light dock-theme" };

/** The main map cannot be closed. */
function Tab(props: IDockviewPanelHeaderProps) {
  const { api } = props;
  const close = () => (isMap(api) ? keepingSides(() => api.close()) : api.close());
  return <DockviewDefaultTab {...props} hideClose={api.id === "map"} closeActionOverride={close} />;
}

function onReady({ api }: DockviewReadyEvent): void {
  const projectId = currentProject()?.id;
  attachDock(api, getRecord("layout"));
  api.onDidLayoutChange(() => {
    if (currentProject()?.id !== projectId || !api.getPanel("map")) return;
    // Which group has the focus changes at every click, and is not worth a write.
    const layout = JSON.stringify({ ...api.toJSON(), activeGroup: undefined });
    if (layout !== JSON.stringify(rawRecord("layout"))) setRecord("layout", JSON.parse(layout), undefined, true);
  });
}

/** The docked panels of one project. */
export function Workbench() {
  useLayoutEffect(() => () => attachDock(null), []);
  return (
    <DockviewReact
      components={COMPONENTS}
      defaultTabComponent={Tab}
      theme={THEME}
      floatingGroupBounds="boundedWithinViewport"
      onReady={onReady}
    />
  );
}
