import { Bookmark, PenTool } from "lucide-react";
import { CommandButton } from "../commands/controls";
import { bookmarkItems, scratchItems } from "../commands/menus";
import { openOperation } from "../operations/actions";
import { useSession } from "../state/project";
import { Button, IconButton } from "../ui/Button";
import { moveFocus } from "../ui/list-keys";
import { openMenu } from "../ui/Menu";

/** The main job's operations, with labels short enough for the bar. */
const MAIN_OPERATIONS = { distance: "Distance", rhohat: "ρ curve", ppm: "Model", prospect: "Guided" };

const buttons = (...ids: string[]) => ids.map((id) => <CommandButton key={id} id={id} />);
const SIDEWAYS: Record<string, string | undefined> = { ArrowRight: "ArrowDown", ArrowLeft: "ArrowUp" };

export function ToolBar() {
  const operations = useSession((session) => session.operations);
  return (
    <div
      className="tool-bar"
      role="toolbar"
      aria-label="Tools"
      onKeyDown={(event) => moveFocus(event, "button:enabled", SIDEWAYS[event.key])}
    >
      <div>{buttons("project.new", "project.open", "project.save")}</div>
      <div>{buttons("edit.undo", "edit.redo")}</div>
      <div>
        {buttons("layer.add-vector", "layer.add-raster", "layer.add-table")}
        <IconButton
          icon={PenTool}
          label="New scratch layer"
          aria-haspopup="menu"
          onClick={(e) => openMenu("New scratch layer", scratchItems(), e.currentTarget)}
        />
        {buttons("layer.edit")}
      </div>
      <div>{buttons("tool.pan", "tool.identify", "tool.select", "tool.measure", "tool.measure-area")}</div>
      <div>
        {buttons("view.zoom-in", "view.zoom-out", "view.zoom-full", "layer.zoom")}
        <IconButton
          icon={Bookmark}
          label="Bookmarks"
          aria-haspopup="menu"
          onClick={(e) => openMenu("Bookmarks", bookmarkItems(), e.currentTarget)}
        />
      </div>
      <div>{buttons("view.new-map", "view.swipe", "view.export")}</div>
      <div>{buttons("layer.table", "panel.toolbox", "panel.history")}</div>
      <div>
        {buttons("analysis.study-area")}
        {Object.entries(MAIN_OPERATIONS).map(([id, label]) => {
          const operation = operations.find((one) => one.id === id);
          return (
            <Button
              key={id}
              className="icon-button worded"
              title={operation?.title}
              disabled={!operation}
              onClick={() => openOperation(id)}
            >
              {label}
            </Button>
          );
        })}
      </div>
    </div>
  );
}
