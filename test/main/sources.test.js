import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { describe, expect, test } from "vitest";
import { LAUNCHER, samplePath } from "../support/host.js";
import { copyLayer, useSession } from "../support/session.js";

const { call, state, item, add, run, staleness, path } = useSession();

async function study() {
  await add("area", { asStudyArea: true });
  await add("faults");
  await run("d", "distance", { to: "faults" });
  await run("mean", "summarise", { input: "d" });
}

const statuses = async () => (await state()).layers.map(({ status }) => status);
const resultOf = async (name) => (await call("steps.result", { id: (await item(name)).id })).fields;
const distances = async () =>
  call("data.tile", { source: { name: "d" }, box: (await state()).studyBox, width: 8, height: 8 });
const upload = (study, name) => ({ name, bytes: readFileSync(samplePath(study, name)) });

describe("links", () => {
  test("a project copied with its data uses the copies, and nothing is stale", async () => {
    await study();
    const tile = await distances();
    await call("project.saveAs", { path: path("study.lodemap") });
    await call("project.close");
    for (const name of ["data", "study.lodemap"]) cpSync(path(name), path("copy", name), { recursive: true });
    await call("project.open", { path: path("copy/study.lodemap") });
    expect(await item("faults")).toMatchObject({ status: "ok", source: { path: path("copy/data/faults.shp") } });
    expect(await staleness()).toEqual({ d: null, mean: null });
    expect(await distances()).toEqual(tile);
  });

  test("a copied project exports into its own folder", async () => {
    await study();
    await call("project.saveAs", { path: path("study.lodemap") });
    await run("file", "export", { input: "d", path: "data/d.tif", cellSize: 50_000 });
    await call("project.close");
    for (const name of ["data", "study.lodemap"]) cpSync(path(name), path("copy", name), { recursive: true });
    await call("project.open", { path: path("copy/study.lodemap") });
    await call("steps.rerun", { ids: [(await item("file")).id] });
    expect((await resultOf("file")).path).toBe(path("copy/data/d.tif"));
  });

  test("an export cannot replace a source, even one that cannot be read just now", async () => {
    await study();
    writeFileSync(path("data/faults.shp"), "half copied");
    const exporting = run("file", "export", { input: "area", path: path("data/faults.shp") });
    await expect(exporting).rejects.toMatchObject({ code: "would-overwrite" });
    expect(readFileSync(path("data/faults.shp"), "utf8")).toBe("half copied");
  });

  test("a project moved without its data still finds them", async () => {
    await study();
    await call("project.saveAs", { path: path("study.lodemap") });
    await call("project.close");
    mkdirSync(path("elsewhere"));
    renameSync(path("study.lodemap"), path("elsewhere/study.lodemap"));
    await call("project.open", { path: path("elsewhere/study.lodemap") });
    expect(await statuses()).toEqual(["ok", "ok"]);
  });

  test("moved sources wait to be relinked; finding one finds the rest and revives the results", async () => {
    await study();
    const [tile, mean] = [await distances(), await resultOf("mean")];
    renameSync(path("data"), path("moved"));
    await call("layers.refresh");
    expect(await statuses()).toEqual(["missing", "missing"]);
    expect((await staleness()).d).toMatch(/"faults" cannot be read/);
    expect(await resultOf("mean")).toEqual(mean);
    await expect(call("data.geometry", { name: "faults" })).rejects.toThrow(/Relink/);
    await expect(call("project.pack")).rejects.toThrow(/Relink/);

    await call("layers.setSource", { id: (await item("faults")).id, source: { path: path("moved/faults.shp") } });
    expect(await statuses()).toEqual(["ok", "ok"]);
    expect(await staleness()).toEqual({ d: null, mean: null });
    expect(await distances()).toEqual(tile);
  });

  test("a neighbour that is found with other content is relinked, and said to have changed", async () => {
    await study();
    renameSync(path("data"), path("moved"));
    copyLayer("gold", path("moved"), "faults");
    await call("layers.refresh");
    await call("layers.setSource", { id: (await item("area")).id, source: { path: path("moved/area.shp") } });
    expect(await statuses()).toEqual(["ok", "changed"]);
    expect((await staleness()).d).toMatch(/has changed/);
  });

  test("a changed source is noticed before a step runs, and a merely touched one is not", async () => {
    await study();
    const before = await resultOf("mean");
    utimesSync(path("data/faults.shp"), 1e9, 1e9);
    await call("layers.refresh");
    expect(await statuses()).toEqual(["ok", "ok"]);

    copyLayer("gold", path("data"), "faults");
    await expect(run("e", "calculate", { expression: "d + 1" })).rejects.toThrow(/"faults" has changed/);
    expect(await item("faults")).toMatchObject({ status: "changed", info: { count: 255 } });
    await call("steps.rerun");
    expect(await statuses()).toEqual(["ok", "ok"]);
    expect((await resultOf("mean")).mean).toBeGreaterThan(before.mean);
  });

  test("a side file counts as part of its source", async () => {
    await study();
    rmSync(path("data/faults.prj"));
    await call("layers.refresh");
    const { id, source, status } = await item("faults");
    expect(status).toBe("changed");
    await call("layers.setSource", { id, source });
    expect(await statuses()).toEqual(["ok", "ok"]);
    expect((await staleness()).d).toMatch(/has changed/);
  });

  test("a source that has become unreadable says why, and comes back when mended", async () => {
    await study();
    writeFileSync(path("data/faults.shp"), "");
    await call("layers.refresh");
    expect(await item("faults")).toMatchObject({ status: "missing", warnings: [expect.stringMatching(/empty/)] });
    copyLayer("faults", path("data"));
    await call("layers.refresh");
    expect(await staleness()).toEqual({ d: null, mean: null });
  });
});

describe("packing", () => {
  test("a packed project needs no other file", async () => {
    await study();
    const tile = await distances();
    await call("project.pack");
    await call("project.saveAs", { path: path("whole.lodemap") });
    await call("project.close");
    rmSync(path("data"), { recursive: true });
    await call("project.open", { path: path("whole.lodemap") });
    expect((await state()).layers).toMatchObject(Array(2).fill({ packed: true, status: "ok" }));
    expect(await distances()).toEqual(tile);
  });

  test("packing does not give a table the CRS of a shapefile of its name", async () => {
    await add("faults");
    copyFileSync(samplePath("gorillas", "nests.prj"), path("data/sites.prj"));
    copyFileSync(samplePath("gorillas", "nests.shp"), path("data/sites.shp"));
    writeFileSync(path("data/sites.csv"), "x,y\n500000,7000000\n510000,7010000\n");
    await call("layers.add", { source: { path: path("data/sites.csv") } });
    await call("project.pack");
    expect([...(await call("data.geometry", { name: "sites" })).xy]).toEqual([500000, 7000000, 510000, 7010000]);
  });

  test("a removed layer's data leave the file when it closes", async () => {
    await add("faults");
    await add("area");
    await call("project.pack");
    await call("items.remove", { ids: [(await item("faults")).id] });
    await call("project.saveAs", { path: path("small.lodemap") });
    await call("project.close");
    expect(readFileSync(path("small.lodemap")).length).toBeLessThan(readFileSync(path("data/faults.shp")).length / 2);
  });

  test("dropped files join their layers in one undo step, and strays are reported", async () => {
    const names = ["nests.dbf", "nests.shp", "nests.prj", "heat.tif.aux.xml", "heat.tif", "area.dbf"];
    const files = [...names.map((name) => upload("gorillas", name)), { name: "bad.tif", bytes: Uint8Array.of(1, 2) }];
    const { ids, problems } = await call("layers.upload", { files });
    expect(problems.map(({ message }) => message)).toEqual([
      expect.stringMatching(/area\.dbf/),
      expect.stringMatching(/"bad"/),
    ]);
    expect((await state()).layers).toMatchObject([
      { id: ids[0], name: "nests", packed: true, native: { crs: { code: "EPSG:32632" } } },
      { id: ids[1], name: "heat", info: { scale: { categories: ["Warmest", "Moderate", "Coolest"] } } },
    ]);
    await call("project.undo");
    expect((await state()).layers).toEqual([]);
  });

  test("a dropped table waits for its options, and is then kept in the project", async () => {
    const files = [{ name: "sites.csv", bytes: Buffer.from("a,b\n1,2\n") }];
    const { ids, pending } = await call("layers.upload", { files });
    expect(ids).toEqual([]);
    await call("layers.add", { source: { ...pending[0], x: "b", y: "a" } });
    await call("project.saveAs", { path: path("dropped.lodemap") });
    await call("project.close");
    await call("project.open", { path: path("dropped.lodemap") });
    expect([...(await call("data.geometry", { name: "sites" })).xy]).toEqual([2, 1]);
  });

  test("a dropped file's name cannot lead out of its folder", async () => {
    const files = [{ name: "../gold.csv", bytes: Uint8Array.of(1) }];
    await expect(call("layers.upload", { files })).rejects.toMatchObject({ code: "bad-name" });
  });
});

describe("recipes", () => {
  test.each([false, true])(
    "an exported recipe gives the same numbers on the command line (packed: %s)",
    async (pack) => {
      await study();
      if (pack) await call("project.pack");
      await call("project.exportRecipe", { path: path("study.json") });
      if (pack) rmSync(path("data"), { recursive: true });
      const recipe = JSON.parse(readFileSync(path("study.json"), "utf8"));
      expect(recipe).toMatchObject({
        unit: "km",
        layers: { faults: expect.stringMatching(/^(study-)?data\/.*faults\.shp$/) },
      });
      const output = JSON.parse(execFileSync(process.execPath, [LAUNCHER, "run", path("study.json"), "--json"]));
      const mean = await resultOf("mean");
      expect(output.mean).toMatchObject(mean);

      await call("project.open", { path: path("study.json") });
      expect(await state()).toMatchObject({ untitled: true, settings: { studyArea: "area", unit: "km" } });
      expect(await resultOf("mean")).toEqual(mean);
    },
  );

  test("over data in degrees, a drawn study area holds the projection, in the project and in its recipe", async () => {
    writeFileSync(path("near.csv"), "lon,lat\n117,-27\n118,-28\n");
    writeFileSync(path("far.csv"), "lon,lat\n125,-27\n128,-28\n");
    await call("layers.add", { source: { path: path("near.csv") } });
    const [x, y] = (await call("data.geometry", { name: "near" })).xy;
    const ring = [
      [0, 0],
      [1e4, 0],
      [0, 1e4],
      [0, 0],
    ].map(([east, north]) => [x + east, y + north]);
    await call("layers.add", { source: { geojson: { type: "Polygon", coordinates: [ring] } }, asStudyArea: true });
    await run("d", "distance", { to: "near" });
    await run("mean", "summarise", { input: "d" });
    await call("layers.add", { source: { path: path("far.csv") } });
    expect(await staleness()).toEqual({ d: null, mean: null });
    const mean = await resultOf("mean");
    expect(mean.area).toBeCloseTo(50, 6);
    await call("project.exportRecipe", { path: path("study.json") });
    const output = execFileSync(process.execPath, [LAUNCHER, "run", path("study.json"), "--json"], { stdio: "pipe" });
    expect(JSON.parse(output).mean).toMatchObject(mean);
  });

  test("opening a recipe writes no file until that step is asked for", async () => {
    const steps = [
      { op: "distance", as: "d", to: "area" },
      { op: "export", as: "file", input: "d", path: "d.tif", cellSize: 50_000 },
      { op: "describe", as: "about", input: "file" },
    ];
    const layers = { area: copyLayer("area", path("data")) };
    writeFileSync(path("job.json"), JSON.stringify({ layers, studyArea: "area", steps }));
    await call("project.open", { path: path("job.json") });
    expect(await staleness()).toEqual({ d: null, file: "It has not been run yet.", about: "It has not been run yet." });
    expect(existsSync(path("d.tif"))).toBe(false);
    await call("steps.rerun", { ids: [(await item("about")).id] });
    expect(existsSync(path("d.tif"))).toBe(true);
    expect(await resultOf("about")).toMatchObject({ kind: "raster" });
  });

  test("every sample opens whole, with its credits", async () => {
    for (const { id, title } of (await call("app.info")).samples) {
      await call("project.openSample", { id });
      const { layers, steps, ...project } = await state();
      expect(project).toMatchObject({
        title,
        notes: expect.stringMatching(/Credit:.*Licence:/s),
        studyBox: expect.any(Array),
      });
      expect(layers.filter(({ packed, status }) => !packed || status !== "ok")).toEqual([]);
      expect(steps.filter(({ stale, op }) => stale || op === "export")).toEqual([]);
    }
  });
});
