import type { AddPanelOptions, DockviewApi, IDockviewPanel, SerializedDockview } from "dockview-react";

type Home = "centre" | "left" | "lower-left" | "right" | "bottom";

/** Layouts store these ids. */
export const PANELS = {
  map: { title: "Map", home: "centre" },
  layers: { title: "Layers", home: "left" },
  browser: { title: "Browser", home: "left" },
  checklist: { title: "Checklist", home: "lower-left" },
  toolbox: { title: "Toolbox", home: "right" },
  results: { title: "Results", home: "right" },
  styling: { title: "Styling", home: "right" },
  identify: { title: "Identify", home: "right" },
  table: { title: "Table", home: "bottom" },
  history: { title: "History", home: "bottom" },
  jobs: { title: "Jobs", home: "bottom" },
  log: { title: "Log", home: "bottom" },
} as const satisfies Record<string, { title: string; home: Home }>;

export type PanelId = keyof typeof PANELS;

let dock: DockviewApi | null = null;

export const isMap = ({ id }: { id: string }): boolean => id.startsWith("map");

const leftWidth = () => (innerWidth < 1500 ? 250 : 290);
const rightWidth = () => (innerWidth < 1500 ? 400 : 480);

/** Beside another panel of the same home, or else in a new group at that home. */
function placeFor(api: DockviewApi, home: Home): Partial<AddPanelOptions> {
  const at = (wanted: Home) => api.panels.find(({ id }) => PANELS[id as PanelId]?.home === wanted);
  const [neighbour, left, map] = [at(home), at("left"), at("centre")];
  if (neighbour) return { position: { referencePanel: neighbour } };
  if (home === "centre") return {};
  if (home === "right") return { position: { direction: "right" }, initialWidth: rightWidth() };
  const severalMaps = api.panels.filter(isMap).length > 1;
  if (home === "bottom" && severalMaps) return { position: { direction: "below" }, initialHeight: 240 };
  const above = home === "bottom" ? map : home === "lower-left" ? left : undefined;
  if (!above) return { position: { direction: "left" }, initialWidth: leftWidth() };
  return { position: { referencePanel: above, direction: "below" }, initialHeight: home === "bottom" ? 240 : 236 };
}

function addPanel(api: DockviewApi, id: PanelId, inactive = false): IDockviewPanel {
  const { title, home } = PANELS[id];
  return api.addPanel({ id, component: id, title, inactive, ...placeFor(api, home) } as AddPanelOptions);
}

const FOCUSABLE = [
  "[data-autofocus]",
  "[role=treeitem][tabindex='0'], [role=listbox]",
  "input, select",
  "button:enabled",
];

function focusInside(panel: IDockviewPanel): void {
  // React fills a new panel a moment after the dock has made it.
  requestAnimationFrame(() => {
    const content = panel.view.content.element;
    if (content.contains(document.activeElement) || document.querySelector("dialog:focus-within")) return;
    FOCUSABLE.map((selector) => content.querySelector<HTMLElement>(selector))
      .find(Boolean)
      ?.focus({ preventScroll: true });
  });
}

/** Brings a panel to the front, opening it if need be. */
export function showPanel(id: PanelId, { focus = true } = {}): void {
  if (!dock) return;
  const panel = dock.getPanel(id) ?? addPanel(dock, id);
  if (!panel.api.isVisible) panel.api.setActive();
  if (focus) focusInside(panel);
}

/** Runs a change that adds or removes a map, and gives the side panels their widths back. */
export function keepingSides(change: () => void): void {
  const sides = dock?.groups.filter(({ panels }) =>
    panels.some(({ id }) => ["left", "right"].includes(PANELS[id as PanelId]?.home)),
  );
  const widths = sides?.map(({ width }) => width) ?? [];
  change();
  sides?.forEach((group, index) => group.api.setSize({ width: widths[index] }));
}

/** Another map, to the right of the last one. */
export function showMapPanel(id: string, title: string, params: object): void {
  const [api, known] = [dock, dock?.getPanel(id)];
  if (known) {
    known.api.updateParameters(params);
    known.api.setTitle(title);
    return known.api.setActive();
  }
  const maps = api?.panels.filter(isMap) ?? [];
  const share = maps.reduce((sum, map) => sum + map.api.width, 0) / (maps.length + 1);
  keepingSides(() =>
    api?.addPanel({
      id,
      component: "map",
      title,
      params,
      position: { referencePanel: maps[maps.length - 1], direction: "right" },
    }),
  );
  for (const map of maps) map.api.setSize({ width: share });
}

export function cyclePanels(): void {
  const shown = dock?.groups.flatMap((group) => group.activePanel ?? []) ?? [];
  const current = shown.findIndex((panel) => panel.group.element.contains(document.activeElement));
  const next = shown[(current + 1) % shown.length];
  next.api.setActive();
  focusInside(next);
}

export function resetLayout(): void {
  if (!dock) return;
  dock.clear();
  for (const id of ["map", "layers", "toolbox", "checklist"] as const) addPanel(dock, id);
  for (const id of ["browser", "results", "styling"] as const) addPanel(dock, id, true);
  dock.getPanel("layers")?.api.setSize({ width: leftWidth() });
  dock.getPanel("toolbox")?.api.setSize({ width: rightWidth() });
}

/** Lays the panels out as they were saved. A layout that cannot be read gives way to the default. */
export function attachDock(api: DockviewApi | null, layout?: object): void {
  dock = api;
  if (!api) return;
  try {
    if (layout) api.fromJSON(layout as SerializedDockview);
  } catch {
    api.clear();
  }
  if (!api.getPanel("map")) resetLayout();
}
