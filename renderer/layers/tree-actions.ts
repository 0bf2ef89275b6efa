import { useMemo } from "react";
import { quotedList } from "../../core/presentation/format";
import { styleKey, type TreeNode } from "../../core/project/view";
import { call } from "../state/api";
import { currentProject, drawnAs, isUsable, itemById, useItems, useSession } from "../state/project";
import { flushRecords, getRecord, setRecord, useRecord } from "../state/records";
import { activate, useWorkbench } from "../state/workbench";
import { pinnedColours } from "../styling/style";
import { confirm } from "../ui/questions";
import { completeTree, moveNode, removeNode, rewrite, rowOf, rowsOf, updateNode, visibleIds, type Tree } from "./tree";

export const currentTree = (): Tree => completeTree(getRecord("tree"), useSession.getState().items);

export function useTree(): Tree {
  const [stored, items] = [useRecord("tree"), useItems()];
  return useMemo(() => completeTree(stored, items), [stored, items]);
}

export function changeTree(change: (tree: Tree) => Tree, undoLabel?: string): void {
  const before = currentTree();
  const after = change(before);
  if (JSON.stringify(after) !== JSON.stringify(before)) setRecord("tree", after, undoLabel);
}

export const titleOfNode = (id: string): string =>
  itemById(id)?.title ?? rowOf(currentTree(), id)?.node.title ?? "Group";

export function setVisible(id: string, visible: boolean): void {
  changeTree((tree) => updateNode(tree, id, { visible }), `${visible ? "Show" : "Hide"} ${titleOfNode(id)}`);
}

export function setAllVisible(visible: boolean): void {
  changeTree((tree) => rewrite(tree, (node) => ({ ...node, visible })), `${visible ? "Show" : "Hide"} all layers`);
}

function isSurface(id: string): boolean {
  const item = itemById(id);
  return item !== undefined && isUsable(item) && drawnAs(item) === "surface";
}

/** For a map with gaps, through which another's colours would be read as its own. */
export function hideOtherSurfaces(id: string): void {
  const hidden = (node: TreeNode) => (node.id !== id && isSurface(node.id) ? { ...node, visible: false } : node);
  changeTree((tree) => rewrite(tree, hidden), "Hide the other surfaces");
}

/** Switches an item on, lifts it over any surface that would hide it, and makes it the active one. */
export function revealItem(id: string): void {
  changeTree((tree) => {
    const path = [id, ...(rowOf(tree, id)?.parents.map((group) => group.id) ?? [])];
    const opened = (node: TreeNode) => ({ ...node, visible: true, expanded: node.expanded || node.id !== id });
    const shown = rewrite(tree, (node) => (path.includes(node.id) ? opened(node) : node));
    const order = visibleIds(shown);
    const cover = order.slice(0, Math.max(0, order.indexOf(id))).find(isSurface);
    return cover ? moveNode(shown, id, "before", cover) : shown;
  });
  activate(id);
}

/** Adds a group, with the given row in it, and asks for its name. */
export function addGroup(around?: string): void {
  const group = { id: `group:${crypto.randomUUID()}`, title: "Group", visible: true, expanded: true, children: [] };
  const wrap = (tree: Tree) => rewrite(tree, (node) => (node.id === around ? { ...group, children: [node] } : node));
  changeTree((tree) => (around ? wrap(tree) : [group, ...tree]), "Add a group");
  useWorkbench.setState({ activeId: group.id, renamingId: group.id });
}

export function ungroup(id: string): void {
  changeTree((tree) => rewrite(tree, (node) => (node.id === id ? [...(node.children ?? [])] : node)), "Ungroup");
}

export async function renameNode(id: string, title: string): Promise<void> {
  if (title === "" || title === titleOfNode(id)) return;
  if (itemById(id)) await call("items.rename", { id, title });
  else changeTree((tree) => updateNode(tree, id, { title }), "Rename a group");
}

/** Removes a layer, a step, or a group with all that is in it. It asks first only if other steps would suffer. */
export async function removeItems(id: string): Promise<void> {
  const node = rowOf(currentTree(), id)?.node;
  const ids = (node ? rowsOf([node]).map((row) => row.node.id) : [id]).filter(itemById);
  if (ids.length === 0) return changeTree((tree) => removeNode(tree, id), `Remove ${titleOfNode(id)}`);

  const names = ids.map((one) => itemById(one)?.name);
  const users = currentProject()?.steps.filter(
    (step) => !ids.includes(step.id) && step.inputs.some((n) => names.includes(n)),
  );
  if (users?.length) {
    const question = `${quotedList(users.map(({ title }) => title))} cannot run without it, and will be marked out of date.`;
    if (!(await confirm(`Remove “${titleOfNode(id)}”?`, question, "Remove"))) return;
  }
  await flushRecords();
  const records = {
    ...pinnedColours(useSession.getState().items),
    ...Object.fromEntries(ids.map((one) => [styleKey(one), null])),
    tree: removeNode(currentTree(), id),
  };
  await call("items.remove", { ids, records });
}
