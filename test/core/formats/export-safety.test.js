import { copyFileSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { sourceFiles } from "../../../core/formats/source-files";
import { parseRecipe, runRecipe } from "../../../core/workspace/recipe-runner";
import { attributesOf, scratchFolder } from "../../support/files";
import { dataPath, drawn, murchison, run } from "../../support/recipes";

const { folder, host, path, read, write } = scratchFolder();
const exporting = (recipe, input, file, options) => ({
  ...recipe,
  steps: [{ op: "export", as: "file", input, path: file, ...options }],
});
const exported = async (...given) => (await run(exporting(...given), folder)).file;
const snapshot = () =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(path(name)).toString("base64")]));
const quiet = { warn() {}, progress() {}, finished() {} };

test("text that begins like a formula stays text in a spreadsheet, and negative numbers stay numbers", async () => {
  const notes = ["=HYPERLINK(1)", "+61 8 9000", "-ve anomaly", "@depth", "plain"];
  const layers = {
    notes: drawn(
      "Point",
      notes.map((_, i) => [-i, -1.5]),
      (i) => ({ "=note": notes[i], dip: -60 }),
    ),
  };
  await exported({ layers }, "notes", "notes.csv");
  expect(readFileSync(path("notes.csv"), "utf8").split("\r\n")).toEqual([
    "\ufeffX,Y,'=note,dip",
    ...notes.map((note, i) => `${-i},-1.5,${i < 4 ? "'" : ""}${note},-60`),
    "",
  ]);
});

test("no source is overwritten: not by another name, by a link or by a side file", async () => {
  for (const sample of ["shapes/camps.shp", "grids/corner.asc", "tiff/lzw.tif"])
    for (const file of await sourceFiles(dataPath(`awkward/${sample}`), host)) copyFileSync(file, path(basename(file)));
  symlinkSync(path("lzw.tif"), path("link.tif"));
  const recipe = { layers: { camps: "camps.shp", corner: "corner.asc", grid: "lzw.tif" } };
  const before = snapshot();
  for (const [input, file] of [
    ["camps", "camps.shp"],
    ["camps", "./CAMPS.SHP"],
    ["camps", "corner.shp"],
    ["corner", "link.tif"],
  ])
    await expect(exported(recipe, input, file), file).rejects.toMatchObject({ code: "overwrites-source" });
  expect(snapshot()).toEqual(before);
  expect((await exported(recipe, "camps", "camps.csv")).warnings).toEqual([
    expect.stringMatching(/"camps.prj" belongs to another file/),
  ]);
  expect(snapshot()).toMatchObject(before);
});

test.each([
  ["greenstone", "earlier.shp", 3],
  ["x", "earlier.tif", 2],
])("a full disk while exporting %s leaves the earlier files as they were", async (input, file, failingWrite) => {
  await exported(murchison, input === "x" ? "y" : "area", file, { cellSize: 5 });
  const before = snapshot();
  let writes = 0;
  const create = async (target) => {
    const sink = await host.create(target);
    return {
      ...sink,
      write: (...given) => (++writes === failingWrite ? Promise.reject(new Error("disk full")) : sink.write(...given)),
    };
  };
  const recipe = parseRecipe(JSON.stringify(exporting(murchison, input, file, { cellSize: 1 })));
  await expect(runRecipe(recipe, { ...host, create }, quiet)).rejects.toThrow("disk full");
  expect(snapshot()).toEqual(before);
});

test("an export that is stopped half way leaves nothing behind", async () => {
  const before = snapshot();
  const progress = (_, fraction) => {
    if (fraction > 0.5) throw new Error("cancelled");
  };
  const recipe = parseRecipe(JSON.stringify(exporting(murchison, "x", "earlier.tif", { cellSize: 0.25 })));
  await expect(runRecipe(recipe, host, { ...quiet, progress })).rejects.toThrow("cancelled");
  expect(snapshot()).toEqual(before);
});

test("the user's own work beside the file is kept", async () => {
  copyFileSync(dataPath("awkward/other/project.gpkg"), path("project.gpkg"));
  await expect(exported(murchison, "gold", "project.gpkg")).rejects.toMatchObject({ code: "overwrites-layers" });
  for (const input of ["area", "gold"]) await exported(murchison, input, "ours.gpkg");
  expect((await read("ours.gpkg")).geometry.kind).toBe("points");
  write("styled.qml", "<qgis/>");
  expect((await exported(murchison, "area", "styled.tif", { cellSize: 9 })).warnings).toEqual([
    expect.stringMatching(/"styled.qml"/),
  ]);
  expect(readFileSync(path("styled.qml"), "utf8")).toBe("<qgis/>");
});

test("what a shapefile cannot hold is said, and a GeoPackage holds it", async () => {
  const properties = { Expected_deposits: 1, Expected_density: 2, 'fid"; --': 3, fid: 4, notes: "é".repeat(200) };
  const recipe = { layers: { targets: drawn("Point", [[1, 2]], () => properties) } };
  expect((await exported(recipe, "targets", "targets.shp")).warnings).toEqual([
    expect.stringMatching(/"Expected_deposits" to "Expected_d" and "Expected_density" to "Expected_2"/),
    expect.stringMatching(/"notes" was cut/),
  ]);
  expect(attributesOf(await read("targets.shp")).notes).toEqual(["é".repeat(127)]);
  await exported(recipe, "targets", "targets.gpkg");
  expect(attributesOf(await read("targets.gpkg"))).toEqual(
    Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, [value]])),
  );
});

test.each([
  ["gold", "gold.tif", {}, /End the name with ".gpkg", ".shp", ".geojson" or ".csv"/],
  ["x", "x.shp", {}, /End the name with ".tif"/],
  ["x", "x.tif", { cellSize: 0.0001 }, /too large.*greater cell size/],
  ["x", "nowhere/x.tif", {}, /nowhere/],
])("%s is not written as %s %j", async (input, file, options, message) => {
  await expect(exported(murchison, input, file, options)).rejects.toThrow(message);
});

test("a surface made from a raster is written on that raster's cells, and another on round ones", async () => {
  const recipe = {
    layers: { grid: dataPath("awkward/tiff/oblong-cells.tif") },
    studyArea: [341_010, 6_591_010, 345_010, 6_595_010],
  };
  const steps = [
    { op: "calculate", as: "twice", expression: "2 * grid" },
    ...exporting(recipe, "twice", "twice.tif").steps,
  ];
  await run({ ...recipe, steps }, folder);
  const [from, to] = await Promise.all(
    [recipe.layers.grid, "twice.tif"].map(async (file) => (await read(file)).levels[0].grid.transform),
  );
  expect([to[1], to[5], Math.abs((to[0] - from[0]) % from[1]), Math.abs((to[3] - from[3]) % from[5])]).toEqual([
    from[1],
    from[5],
    0,
    0,
  ]);
  expect(await exported(murchison, "x", "round.tif")).toMatchObject({ width: 1320, height: 1607 });
});
