import { useState, type DragEvent, type KeyboardEvent } from "react";
import type { TreeNode } from "../../core/project/view";
import { CommandButton, commandItems, runCommand } from "../commands/controls";
import { drawnAs, isUsable, itemById, useItems } from "../state/project";
import { activate, useWorkbench } from "../state/workbench";
import { Button } from "../ui/Button";
import { moveFocus } from "../ui/list-keys";
import { openMenu, type MenuItem } from "../ui/Menu";
import { Empty } from "../ui/Notice";
import { GroupRow, ItemRow, setExpanded } from "./LayerRow";
import { moveNode, nudgeNode, rowsOf, type Place, type TreeRow } from "./tree";
import { changeTree, setVisible, titleOfNode, ungroup, useTree } from "./tree-actions";

const ROW_TYPE = "application/x-lodemap-row";

const ROW_COMMANDS = [
  ["layer.zoom", "layer.table", "layer.style", "layer.result", "layer.settings", "layer.rerun"],
  ["layer.study-area", "layer.edit", "layer.view", "layer.export", "layer.source", "layer.relink"],
  ["layer.rename", "layer.group", "layer.up", "layer.down", "layer.remove"],
  ["layer.properties"],
];

function rowMenu(node: TreeNode): MenuItem[] {
  const items = commandItems(ROW_COMMANDS, { enabledOnly: true });
  return node.children ? [...items, { label: "Ungroup", run: () => ungroup(node.id) }] : items;
}

function placeOf(event: DragEvent, node: TreeNode): Place {
  const { top, height } = event.currentTarget.getBoundingClientRect();
  const share = (event.clientY - top) / height;
  if (node.children && share > 0.3 && (node.expanded || share < 0.7)) return "into";
  return share < 0.5 ? "before" : "after";
}

function onRowKey(event: KeyboardEvent<HTMLElement>, { node, parents }: TreeRow): void {
  const { key, altKey } = event;
  const parent = parents.at(-1);
  if (event.target !== event.currentTarget || event.ctrlKey || event.metaKey) return;
  if (key === " ") setVisible(node.id, !node.visible);
  else if (key === "Enter") runCommand("layer.properties");
  else if (key === "Delete") runCommand("layer.remove");
  else if (altKey && (key === "ArrowUp" || key === "ArrowDown")) {
    changeTree((tree) => nudgeNode(tree, node.id, key === "ArrowUp" ? -1 : 1), `Move ${titleOfNode(node.id)}`);
    const row = event.currentTarget;
    requestAnimationFrame(() => row.focus());
  } else if (key === "ArrowRight") setExpanded(node.id, true);
  else if (key === "ArrowLeft" && node.expanded) setExpanded(node.id, false);
  else if (key === "ArrowLeft" && parent) document.getElementById(`row-${parent.id}`)?.focus();
  else return;
  event.preventDefault();
  event.stopPropagation();
}

function LayerTree({ rows }: { rows: readonly TreeRow[] }) {
  const { activeId, renamingId } = useWorkbench();
  const [drop, setDrop] = useState<{ id: string; place: Place } | null>(null);
  const tabStop = rows.find(({ node }) => node.id === activeId) ?? rows[0];

  const dragProps = (target: TreeNode, place: (event: DragEvent) => Place) => ({
    onDragOver: (event: DragEvent) => {
      if (!event.dataTransfer.types.includes(ROW_TYPE)) return;
      event.preventDefault();
      setDrop({ id: target.id, place: place(event) });
    },
    onDragLeave: () => setDrop(null),
    onDrop: (event: DragEvent) => {
      const id = event.dataTransfer.getData(ROW_TYPE);
      if (id) changeTree((tree) => moveNode(tree, id, place(event), target.id), `Move ${titleOfNode(id)}`);
      setDrop(null);
    },
  });

  const rowView = (row: TreeRow) => {
    const { node, parents } = row;
    const item = itemById(node.id);
    const dimmed = parents.some((group) => !group.visible) || (item && !isUsable(item));
    return (
      <div
        key={node.id}
        id={`row-${node.id}`}
        role="treeitem"
        className={dimmed ? "dimmed" : undefined}
        style={{ paddingLeft: 14 * parents.length }}
        aria-label={item?.title ?? node.title}
        aria-level={parents.length + 1}
        aria-selected={node.id === activeId}
        aria-checked={node.visible}
        aria-expanded={node.children && node.expanded}
        data-drop={drop?.id === node.id ? drop.place : undefined}
        tabIndex={row === tabStop ? 0 : -1}
        draggable={node.id !== renamingId}
        onFocus={() => activate(node.id)}
        onKeyDown={(event) => onRowKey(event, row)}
        onDoubleClick={() => node.id !== renamingId && runCommand("layer.style")}
        onContextMenu={(event) => {
          event.preventDefault();
          activate(node.id);
          openMenu("Layer", rowMenu(node), event);
        }}
        onDragStart={(event) => event.dataTransfer.setData(ROW_TYPE, node.id)}
        {...dragProps(node, (event) => placeOf(event, node))}
      >
        {item ? <ItemRow node={node} item={item} /> : <GroupRow node={node} />}
      </div>
    );
  };

  const last = rows[rows.length - 1];
  return (
    <div className="panel-body tree">
      <div role="tree" aria-label="Layers" onKeyDown={(event) => moveFocus(event, "[role=treeitem]")}>
        {rows.map(rowView)}
      </div>
      <div className="spacer" {...dragProps(last.parents[0] ?? last.node, () => "after")} />
    </div>
  );
}

export function LayersPanel() {
  const rows = rowsOf(useTree()).filter(({ parents }) => parents.every((group) => group.expanded));
  const hasLayers = useItems().some(drawnAs);
  const add = (
    <Button primary onClick={() => runCommand("layer.add")}>
      Add layers…
    </Button>
  );
  return (
    <div className="panel">
      <div className="panel-bar">
        {["layer.add", "layer.add-group", "layer.show-all", "layer.hide-all", "layer.style", "layer.remove"].map(
          (id) => (
            <CommandButton key={id} id={id} />
          ),
        )}
      </div>
      {rows.length > 0 && <LayerTree rows={rows} />}
      {!hasLayers && (
        <Empty title="No layers yet" action={add}>
          Drop shapefiles, tables of deposits or grids on this window, or find them in the Browser.
        </Empty>
      )}
    </div>
  );
}
