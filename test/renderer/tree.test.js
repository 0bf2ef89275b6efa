import fc from "fast-check";
import { expect, test } from "vitest";
import { readRecord, readStyle } from "../../core/project/view";
import { completeTree, moveNode, nudgeNode, rowsOf, visibleIds } from "../../renderer/layers/tree";

const leaf = (id, visible = true) => ({ id, visible, expanded: true });
const group = (id, children, visible = true) => ({ ...leaf(id, visible), children });
const layer = (id, ...roles) => ({ id, source: {}, info: { roles } });
const step = (id, ...roles) => ({ id, op: "any", info: { roles } });
const ids = (tree) => rowsOf(tree).map(({ node }) => node.id);

const TREE = [leaf("a"), group("G", [leaf("b"), group("H", [leaf("c")]), leaf("d", false)]), leaf("e")];

test("new items go on top of their kind, and those that are gone or not drawn are left out", () => {
  const items = [
    layer("gold", "points"),
    layer("rocks", "polygons", "surface"),
    layer("gravity", "raster", "surface"),
    layer("faults", "lines"),
    step("distance", "surface"),
    step("fit", "model"),
    step("map", "surface"),
  ];
  const stored = [leaf("removed"), leaf("gold"), leaf("gold")];
  expect(ids(completeTree(stored, items))).toEqual(["gold", "faults", "map", "distance", "rocks", "gravity"]);
});

test("a guided study's workings arrive hidden in one closed group, and its map and targets outside it", () => {
  const made = (name, op, params, ...roles) => ({ ...step(name, ...roles), name, title: name, op, params });
  const items = [
    { ...layer("gold", "points"), name: "gold" },
    made("g", "prospect", {}, "model"),
    made("g_d_faults", "distance", {}, "surface"),
    made("g_leaderboard", "crossValidate", {}, "polygons"),
    made("g_se", "predict", { type: "se" }, "surface"),
    made("g_map", "predict", {}, "surface"),
    made("g_targets", "targets", {}, "polygons"),
  ];
  const tree = completeTree([], items);
  expect(tree.map(({ id }) => id)).toEqual(["gold", "g_targets", "g_map", "group:g"]);
  expect(tree[3]).toMatchObject({ expanded: false, title: "g workings" });
  expect(ids(tree[3].children)).toEqual(["g_se", "g_leaderboard", "g_d_faults"]);
  expect(visibleIds(tree)).toEqual(["gold", "g_targets", "g_map"]);
  expect(completeTree(tree, items)).toEqual(tree);
});

test("a hidden group hides all that is in it", () => {
  expect(visibleIds(TREE)).toEqual(["a", "b", "c", "e"]);
  expect(visibleIds([leaf("a"), group("G", [leaf("b")], false)])).toEqual(["a"]);
});

test("no run of moves loses or doubles a row", () => {
  const id = fc.constantFrom(...ids(TREE));
  const moves = fc.array(fc.tuple(id, fc.constantFrom("before", "after", "into"), id));
  const keepsRows = (run) => {
    const moved = run.reduce((tree, move) => moveNode(tree, ...move), TREE);
    expect(ids(moved).sort()).toEqual(ids(TREE).sort());
  };
  fc.assert(fc.property(moves, keepsRows), { seed: 1 });
});

test("nudging walks a row through open groups and back", () => {
  const depths = [];
  let tree = TREE;
  for (let i = 0; i < 8; i++) {
    tree = nudgeNode(tree, "a", 1);
    depths.push(rowsOf(tree).find(({ node }) => node.id === "a").parents.length);
  }
  expect(depths).toEqual([1, 1, 2, 2, 1, 1, 0, 0]);
  for (let i = 0; i < 8; i++) tree = nudgeNode(tree, "a", -1);
  expect(tree).toEqual(TREE);
});

test("records keep what can be read, and keys from other releases", () => {
  expect(readRecord("tree", [7, { id: "a", visible: "yes", locked: true }])).toEqual([{ ...leaf("a"), locked: true }]);
  expect(readStyle({ colour: "url(x)", size: 4, opacity: 9, glow: 2 })).toEqual({ size: 4, glow: 2 });
  const neverThrows = (raw) => {
    for (const key of ["tree", "bookmarks"]) expect(readRecord(key, raw)).toBeInstanceOf(Array);
    expect(readRecord("decorations", raw).grid).toBeTypeOf("boolean");
    expect(readStyle(raw)).toBeTypeOf("object");
  };
  fc.assert(fc.property(fc.jsonValue(), neverThrows), { seed: 2 });
});
