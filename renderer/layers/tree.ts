import type { TreeNode } from "../../core/project/view";
import { makerOf, startsHidden } from "../prospecting/made-steps";
import { drawnAs, isLayer, type Item } from "../state/project";

export type Tree = readonly TreeNode[];
export type Place = "before" | "after" | "into";

export interface TreeRow {
  readonly node: TreeNode;
  /** Its groups, outermost first. */
  readonly parents: readonly TreeNode[];
}

export function rowsOf(tree: Tree, parents: readonly TreeNode[] = []): TreeRow[] {
  return tree.flatMap((node) => [{ node, parents }, ...rowsOf(node.children ?? [], [...parents, node])]);
}

export const rowOf = (tree: Tree, id: string | null): TreeRow | undefined =>
  rowsOf(tree).find(({ node }) => node.id === id);

/** Replaces each node, innermost first, by any number of nodes. */
export function rewrite(tree: Tree, change: (node: TreeNode) => TreeNode | TreeNode[]): TreeNode[] {
  return tree.flatMap((node) => change(node.children ? { ...node, children: rewrite(node.children, change) } : node));
}

export function updateNode(tree: Tree, id: string, change: Partial<TreeNode>): Tree {
  return rewrite(tree, (node) => (node.id === id ? { ...node, ...change } : node));
}

export function removeNode(tree: Tree, id: string): Tree {
  return rewrite(tree, (node) => (node.id === id ? [] : node));
}

/** A group cannot go into itself: such a move changes nothing. */
export function moveNode(tree: Tree, id: string, place: Place, targetId: string): Tree {
  const moved = rowOf(tree, id)?.node;
  const rest = removeNode(tree, id);
  if (!moved || !rowOf(rest, targetId)) return tree;
  return rewrite(rest, (node) => {
    if (node.id !== targetId) return node;
    if (place === "into" && node.children) return { ...node, expanded: true, children: [moved, ...node.children] };
    return place === "before" ? [moved, node] : [node, moved];
  });
}

/** One step up or down as the rows are shown, into and out of open groups. */
export function nudgeNode(tree: Tree, id: string, step: 1 | -1): Tree {
  const parent = rowOf(tree, id)?.parents.at(-1);
  const siblings = parent?.children ?? tree;
  const neighbour: TreeNode | undefined = siblings[siblings.findIndex((node) => node.id === id) + step];
  const side = step > 0 ? "after" : "before";
  if (!neighbour) return parent ? moveNode(tree, id, side, parent.id) : tree;
  if (!neighbour.children || !neighbour.expanded) return moveNode(tree, id, side, neighbour.id);
  const last = step < 0 && neighbour.children.at(-1);
  return last ? moveNode(tree, id, "after", last.id) : moveNode(tree, id, "into", neighbour.id);
}

const RESULTS = 2;

/** Points lie over lines, lines over results, results over polygons, and polygons over rasters. */
function depthOf(item: Item): number {
  const kind = drawnAs(item);
  if (kind === "points" || kind === "lines") return kind === "points" ? 0 : 1;
  if (isLayer(item)) return kind === "polygons" ? 3 : 4;
  return kind === "polygons" ? 1 : RESULTS;
}

/** The stored tree, less what the project no longer has, and with each new item on top of its kind. */
export function completeTree(stored: Tree, items: readonly Item[]): Tree {
  const unplaced = new Map(items.filter(drawnAs).map((item) => [item.id, item]));
  const depths = new Map([...unplaced].map(([id, item]) => [id, depthOf(item)]));
  let tree = rewrite(stored, (node) => (node.children || unplaced.delete(node.id) ? node : []));
  const place = (added: TreeNode, depth: number) => {
    const index = tree.findIndex((top) => rowsOf([top]).some(({ node }) => (depths.get(node.id) ?? -1) >= depth));
    tree.splice(index < 0 ? tree.length : index, 0, added);
  };
  for (const item of unplaced.values()) {
    const maker = startsHidden(item, items) ? makerOf(item, items) : undefined;
    const leaf = { id: item.id, visible: !maker, expanded: true };
    if (!maker) {
      place(leaf, depthOf(item));
      continue;
    }
    // A guided study's workings share one closed group.
    const id = `group:${maker.id}`;
    depths.set(item.id, RESULTS);
    if (!rowOf(tree, id))
      place({ id, title: `${maker.title} workings`, visible: true, expanded: false, children: [] }, RESULTS);
    tree = rewrite(tree, (node) => (node.id === id ? { ...node, children: [leaf, ...(node.children ?? [])] } : node));
  }
  return tree;
}

/** The ids of the items that are switched on, topmost first. */
export function visibleIds(tree: Tree): string[] {
  return tree.filter((node) => node.visible).flatMap((node) => (node.children ? visibleIds(node.children) : node.id));
}
