import type { IDockviewPanelProps } from "dockview-react";
import { Layers, Link2 } from "lucide-react";
import { useEffect, useMemo } from "react";
import { runCommand } from "../commands/controls";
import { rowsOf, visibleIds } from "../layers/tree";
import { useTree } from "../layers/tree-actions";
import { crsLabel, isUsable, useItems, useSession } from "../state/project";
import { Button, IconButton } from "../ui/Button";
import { openMenu } from "../ui/Menu";
import { Empty } from "../ui/Notice";
import { fullExtent, refit, restoreCamera, saveCamera } from "./camera";
import { useMap } from "./map-context";
import { MapView } from "./MapView";

/** Saved with the layout. */
interface ViewParams {
  /** By default the view follows the Layers panel. */
  readonly itemIds?: readonly string[] | null;
  readonly linked?: boolean;
}

/** Frames the data when a project opens, gets its first layer or changes its CRS, and saves where the map is left. */
function Framing() {
  const map = useMap();
  const plane = useSession(({ project }) => `${project?.id} ${crsLabel(project)} ${fullExtent() !== null}`);
  useEffect(() => {
    let framed = false;
    const frame = () => {
      if (!map.getSize()?.every((side) => side > 0)) return;
      if (framed) refit(map);
      else restoreCamera();
      framed = true;
    };
    const save = () => framed && saveCamera();
    // The dock gives its panels their sizes a frame after it makes them.
    const settled = requestAnimationFrame(() => {
      map.updateSize();
      frame();
      map.on("change:size", frame);
    });
    map.on("moveend", save);
    return () => {
      cancelAnimationFrame(settled);
      map.un("change:size", frame);
      map.un("moveend", save);
    };
  }, [map, plane]);
  return null;
}

export function MapPanel({ api, params }: IDockviewPanelProps<ViewParams>) {
  const [tree, all] = [useTree(), useItems()];
  const main = api.id === "map";
  const chosen = Array.isArray(params.itemIds) ? (params.itemIds as readonly string[]) : null;
  const linked = params.linked !== false;
  const listed = useMemo(
    () => rowsOf(tree).flatMap(({ node }) => all.find(({ id }) => id === node.id) ?? []),
    [tree, all],
  );
  const items = useMemo(() => {
    const ids = chosen ?? visibleIds(tree);
    return listed.filter((item) => ids.includes(item.id) && isUsable(item));
  }, [listed, tree, chosen]);

  const chooseLayers = (button: Element) => {
    const shown = chosen ?? visibleIds(tree);
    const show = (itemIds: readonly string[] | null) => api.updateParameters({ itemIds });
    const toggles = listed.map(({ id, title }) => ({
      label: title,
      checked: shown.includes(id),
      run: () => show(shown.includes(id) ? shown.filter((other) => other !== id) : [...shown, id]),
    }));
    const follow = { label: "Follow the Layers panel", checked: !chosen, run: () => show(chosen ? null : shown) };
    openMenu("Layers of this view", [follow, "separator", ...toggles], button);
  };

  return (
    <MapView label={api.title ?? "Map"} items={items} linked={linked} main={main}>
      {main && <Framing />}
      {main && listed.length === 0 && (
        <Empty title="The map is empty" action={<Button onClick={() => runCommand("layer.add")}>Add layers…</Button>}>
          Start with the known deposits, then add faults, geology and grids. They may be in any CRS.
        </Empty>
      )}
      {!main && (
        <div className="map-buttons">
          <IconButton
            icon={Layers}
            label="Layers of this view"
            onClick={(event) => chooseLayers(event.currentTarget)}
          />
          <IconButton
            icon={Link2}
            label="Move with the main map"
            pressed={linked}
            onClick={() => api.updateParameters({ linked: !linked })}
          />
        </div>
      )}
    </MapView>
  );
}
