import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { samplePath } from "../support/host.js";
import { useSession } from "../support/session.js";

const session = useSession();
const { call, state, item, add, run, staleness, path } = session;

const BOX = [500_000, 6_800_000, 600_000, 6_900_000];
const point = (x, y) => ({
  type: "FeatureCollection",
  features: [{ type: "Feature", properties: {}, geometry: { type: "Point", coordinates: [x, y] } }],
});
const withoutHistory = ({ revision: _revision, undo: _undo, redo: _redo, ...rest }) => rest;
const valueAt = async (name, x, y) => (await call("data.identify", { names: [name], x, y, tolerance: 0 }))[0].value;

async function chain() {
  await add("area", { asStudyArea: true });
  await add("faults");
  await add("gold");
  await run("d", "distance", { to: "faults" });
  await run("near", "calculate", { expression: "d < 2" });
  await run("mean", "summarise", { input: "d" });
}

test("a new project works in km once its CRS is known, and not before", async () => {
  writeFileSync(path("plain.csv"), "x,y\n500000,6800000\n500100,6800100\n");
  await call("layers.add", { source: { path: path("plain.csv") } });
  expect((await state()).frame).toMatchObject({ crs: null, unit: null, unitLength: 1 });
  await add("gold");
  expect((await state()).frame).toMatchObject({ crs: { code: "EPSG:28350" }, unit: "km", unitLength: 1000 });
});

test("a change's event comes before its call returns", async () => {
  const { id } = await add("gold");
  const { state: sent } = session.events.findLast(({ type }) => type === "project");
  expect(sent.layers).toMatchObject([{ id, name: "gold", status: "ok", info: { roles: ["points"], count: 255 } }]);
});

test("undo and redo pass through every state, one call at a time", async () => {
  const edits = [
    () => add("area", { asStudyArea: true }),
    () => add("faults"),
    () => run("d", "distance", { to: "faults" }),
    () => call("project.setView", { records: { style: { width: 2 } }, undoLabel: "Restyle" }),
    async () => call("items.rename", { id: (await item("area")).id, title: "survey" }),
    () => call("project.configure", { settings: { studyArea: BOX, unit: "m" } }),
    () => call("steps.rerun"),
    () => call("project.pack"),
    async () => call("items.remove", { ids: [(await item("faults")).id], records: { style: null } }),
  ];
  const states = [withoutHistory(await state())];
  for (const edit of edits) {
    await edit();
    states.push(withoutHistory(await state()));
  }
  expect((await state()).undo).toBe("Remove faults");
  for (const expected of states.toReversed().slice(1)) {
    await call("project.undo");
    expect(withoutHistory(await state())).toEqual(expected);
  }
  expect((await state()).undo).toBeNull();
  for (const expected of states.slice(1)) {
    await call("project.redo");
    expect(withoutHistory(await state())).toEqual(expected);
  }
});

test("a failed call changes nothing", async () => {
  await chain();
  writeFileSync(path("broken.shp"), "not a shapefile");
  const before = await state();
  const failures = [
    () => call("layers.add", { source: { path: path("absent.shp") } }),
    () => call("layers.add", { source: { path: path("broken.shp") } }),
    () => call("layers.add", { source: { path: path("data/faults.shp") }, asStudyArea: true }),
    () => call("project.configure", { settings: { crs: "EPSG:1" } }),
    () => call("project.configure", { settings: { studyArea: "nowhere" } }),
    () => call("project.configure", { settings: { studyArea: [1, 2] } }),
    () => run("e", "calculate", { expression: "d +" }),
    () => run("d", "distance", { to: "gold" }),
    () => run("x", "distance", { to: "gold" }),
    () => call("project.open", { path: path("absent.lodemap") }),
    () => call("project.open", { path: path("absent.json") }),
    () => call("no.such.call"),
  ];
  for (const fail of failures) {
    await expect(fail()).rejects.toMatchObject({ code: expect.not.stringMatching(/internal/) });
    expect(await state()).toEqual(before);
  }
});

test("changing a step makes all after it stale and unusable, until one rerun", async () => {
  await chain();
  const { id } = await item("d");
  await run(undefined, "distance", { to: "gold" }, { replaces: id });
  expect(await staleness()).toEqual({
    d: null,
    near: 'Its input "d" has changed.',
    mean: 'Its input "d" has changed.',
  });
  await expect(run("e", "calculate", { expression: "!near" })).rejects.toThrow(/"near" is out of date/);
  const tile = { source: { name: "near" }, box: BOX, width: 2, height: 2 };
  await expect(call("data.tile", tile)).rejects.toThrow(/out of date/);
  const meanId = (await item("mean")).id;
  const old = await call("steps.result", { id: meanId });

  await call("steps.rerun");
  expect(await staleness()).toEqual({ d: null, near: null, mean: null });
  expect((await call("steps.result", { id: meanId })).fields.mean).toBeGreaterThan(old.fields.mean);
  await call("project.undo");
  expect((await staleness()).near).not.toBeNull();
  expect(await call("steps.result", { id: meanId })).toEqual(old);
});

test("a new study area touches only the steps that used it, and a new unit touches all", async () => {
  await chain();
  const km = await valueAt("d", 550_000, 6_850_000);
  await call("project.configure", { settings: { studyArea: BOX } });
  expect(await staleness()).toEqual({ d: null, near: null, mean: "The study area has changed." });
  expect((await state()).studyBox).toEqual(BOX);
  await call("project.configure", { settings: { studyArea: BOX, unit: "m" } });
  expect((await staleness()).d).toBe("The project's CRS or unit has changed.");
  await call("steps.rerun", { ids: [(await item("near")).id] });
  expect(await staleness()).toEqual({ d: null, near: null, mean: expect.any(String) });
  expect(await valueAt("d", 550_000, 6_850_000)).toBeCloseTo(1000 * km, 6);
});

test("a step cannot be made to depend on itself, but may depend on a later one", async () => {
  await chain();
  const replaces = (await item("d")).id;
  await expect(run("d", "calculate", { expression: "near + 1" }, { replaces })).rejects.toThrow(/depend on itself/);
  await run("later", "distance", { to: "gold" });
  await run("d", "calculate", { expression: "2 * later" }, { replaces });
  expect(Object.keys(await staleness())).toEqual(["later", "d", "near", "mean"]);
});

test("a rerun that fails holds up only what depends on the failure", async () => {
  await chain();
  await run("other", "distance", { to: "gold" });
  await call("items.remove", { ids: [(await item("faults")).id] });
  expect((await staleness()).d).toBe('Its input "faults" was removed.');
  await call("project.configure", { settings: { studyArea: "area", unit: "m" } });
  await expect(call("steps.rerun")).rejects.toThrow(/"d" could not run.*"faults"/);
  expect(await staleness()).toMatchObject({ d: expect.any(String), other: null });
});

test("renaming keeps a name that a step uses, and carries the study area along", async () => {
  await chain();
  await call("items.rename", { id: (await item("faults")).id, title: "Major faults" });
  await call("items.rename", { id: (await item("area")).id, title: "<img src=x onerror=alert(1)>" });
  expect(await item("faults")).toMatchObject({ title: "Major faults" });
  expect((await state()).settings.studyArea).toBe("<img src=x onerror=alert(1)>");
  expect(await staleness()).toEqual({ d: null, near: null, mean: null });
});

test("names are made unique, even for steps that run at once", async () => {
  await add("faults");
  await add("faults");
  await Promise.all([1, 2].map(() => run(undefined, "distance", { to: "faults" })));
  const { layers, steps } = await state();
  expect([...layers, ...steps].map(({ name }) => name).sort()).toEqual([
    "d_faults",
    "d_faults_2",
    "faults",
    "faults_2",
  ]);
  const checked = await call("steps.check", { op: "distance", params: { to: "faults", by: 2 }, name: "faults" });
  expect(checked).toMatchObject({ suggestedName: "d_faults_3", problems: [{}, { parameter: "name" }] });
});

test("the map's CRS stays put under results when the layer that gave it goes", async () => {
  await add("gold");
  await call("layers.add", { source: { path: samplePath("gorillas", "nests.shp") } });
  await run("d", "distance", { to: "nests" });
  await call("items.remove", { ids: [(await item("gold")).id] });
  expect((await state()).frame.crs.code).toBe("EPSG:28350");
  expect(await staleness()).toEqual({ d: null });
});

test("drawings and a box keep their place on the ground when the CRS changes", async () => {
  await add("gold");
  const { xy } = await call("data.geometry", { name: "gold" });
  await call("layers.add", { source: { geojson: point(xy[0], xy[1]) }, name: "mark" });
  const studyArea = [xy[0] - 10, xy[1] - 10, xy[0] + 10, xy[1] + 10];
  await call("project.configure", { settings: { studyArea } });
  await call("project.configure", { settings: { studyArea, crs: "EPSG:3577" } });
  const [gold, mark] = await Promise.all(["gold", "mark"].map((name) => call("data.geometry", { name })));
  expect(Math.abs(gold.xy[0] - xy[0])).toBeGreaterThan(1e5);
  expect(Math.hypot(mark.xy[0] - gold.xy[0], mark.xy[1] - gold.xy[1])).toBeLessThan(0.001);
  const { studyBox } = await state();
  expect(
    Math.hypot((studyBox[0] + studyBox[2]) / 2 - gold.xy[0], (studyBox[1] + studyBox[3]) / 2 - gold.xy[1]),
  ).toBeLessThan(0.001);
});

test("an empty drawing survives saving, and an edit of it makes its steps stale", async () => {
  const geojson = { type: "FeatureCollection", features: [] };
  const { id } = await call("layers.add", { source: { geojson, kind: "points" } });
  const { layers } = await state();
  await call("project.saveAs", { path: path("drawn") });
  await call("project.close");
  await call("project.open", { path: path("drawn.lodemap") });
  expect(await state()).toMatchObject({ title: "drawn", untitled: false, layers });
  await call("layers.setSource", { id, source: { geojson: point(0, 0), kind: "points" } });
  await run("d", "distance", { to: "drawing" });
  await call("layers.setSource", { id, source: { geojson: point(3, 4), kind: "points" } });
  await call("steps.rerun");
  expect(await valueAt("d", 0, 0)).toBe(5);
});

test("nothing is written over a source, its side files or a project", async () => {
  await add("gold");
  await call("project.saveAs", { path: path("study.lodemap") });
  const bytes = Uint8Array.of(1, 2, 3);
  for (const target of ["data/gold.shp", "data/../data/gold.prj", "study.lodemap", "other.lodemap"]) {
    await expect(call("files.write", { path: target, bytes })).rejects.toMatchObject({ code: "would-overwrite" });
  }
  await call("files.write", { path: "figure.png", bytes });
  expect([...readFileSync(path("figure.png"))]).toEqual([1, 2, 3]);
});

test("a folder's listing tells projects, recipes and layers apart", async () => {
  await add("gold");
  await call("project.saveAs", { path: path("a10.lodemap") });
  await call("project.exportRecipe", { path: path("a9.json") });
  writeFileSync(path("b.json"), JSON.stringify(point(1, 2)));
  const { entries } = await call("files.list", { path: session.folder });
  expect(entries.map(({ name, kind }) => `${name} ${kind}`)).toEqual([
    "data folder",
    "a9.json recipe",
    "a10.lodemap project",
    "b.json vector",
  ]);
});
