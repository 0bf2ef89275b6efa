import { copyFileSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { kindOfFile } from "../../../core/formats/known-formats";
import { sourceFiles } from "../../../core/formats/source-files";
import { attributesOf, cellsOf, describeWithGdal, scratchFolder } from "../../support/files";
import { dataPath, run } from "../../support/recipes";

const { folder, gdal, host, path, read, write } = scratchFolder();
const ascii = (values, more = "") =>
  write(
    "grid.asc",
    `ncols ${values.length}\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n${more}\n${values.join(" ")}`,
  );
const cells = async (name, options) => [...(await cellsOf((await read(name, options)).levels[0]))];
const collection = (...geometries) =>
  JSON.stringify({
    type: "FeatureCollection",
    features: geometries.map((geometry, id) => ({ type: "Feature", properties: { id }, geometry })),
  });

test("a fill value is missing only if it is the lowest and none is declared", async () => {
  expect(await cells(ascii([-9999, 1, 1e30]))).toEqual([NaN, 1, NaN]);
  expect(await cells(ascii([-9999, -10500]))).toEqual([-9999, -10500]);
  expect(await cells(ascii([-9999, -1], "NODATA_value -1"))).toEqual([-9999, NaN]);
  expect(await cells(ascii([-9999.900390625, "1,5"], "nodata_value -9999,9"))).toEqual([NaN, 1.5]);
  expect(await cells(ascii([-99, -1, 0], "NODATA_value -1"), { nodata: -99 })).toEqual([NaN, NaN, 0]);
});

test("patches of unit numbers are pointed out until the user says what they are, and ordered classes are not", async () => {
  const patches = (codes) => ascii(codes.flatMap((code) => Array(10).fill(code)));
  const doubts = async (name, options) => (await read(name, options)).warnings.filter((text) => /codes/.test(text));
  const units = [3, 8, 1, 6, 2, 9, 4, 7, 1, 5];
  expect(await doubts(patches(units))).toEqual([expect.stringContaining('"categorical"')]);
  expect(await doubts(patches(units), { categorical: false })).toEqual([]);
  expect(await doubts(patches(units), { categorical: true })).toEqual([]);
  expect(await doubts(patches([1, 2, 3, 4, 5, 6, 7, 6, 5, 4]))).toEqual([]);
  expect(await doubts(patches(units.map((code) => code / 4)))).toEqual([]);
  expect(await doubts(ascii(units))).toEqual([]);
});

test("a fill value in one tile of a large raster is caught when that tile is read", async () => {
  const values = new Int16Array(3000 * 3000).fill(7);
  values[3000 * 100 + 5] = -9999;
  write(
    "large.hdr",
    "nrows 3000\nncols 3000\nnbits 16\npixeltype signedint\nbyteorder I\nulxmap 0\nulymap 0\nxdim 1\nydim 1",
  );
  const { levels, warnings } = await read(write("large.bil", new Uint8Array(values.buffer)));
  expect((await cellsOf(levels[0]))[3000 * 100 + 5]).toBeNaN();
  expect(warnings).toEqual([expect.stringMatching(/nodata.*-9999/)]);
});

test("codes that share a name are one category, though an export keeps them apart", async () => {
  const name = write("rock.asc", readFileSync(path(ascii([1, 2, 3]))));
  const names = ["", "Granite", "Basalt", "Granite"].map((each) => `<Category>${each}</Category>`).join("");
  write(
    `${name}.aux.xml`,
    `<PAMDataset><PAMRasterBand><CategoryNames>${names}</CategoryNames></PAMRasterBand></PAMDataset>`,
  );
  const steps = [
    { op: "summarise", as: "all", input: "rock" },
    { op: "export", as: "same", input: "rock", path: "same.tif" },
    { op: "export", as: "finer", input: "rock", path: "finer.tif", cellSize: 1 },
  ];
  const { all } = await run({ layers: { rock: name }, studyArea: "rock", steps }, folder);
  expect([all.categories, all.areas]).toEqual([
    ["Granite", "Basalt"],
    [expect.closeTo(2), expect.closeTo(1)],
  ]);
  expect([await cells("same.tif"), await cells("finer.tif")]).toEqual([
    [1, 2, 3],
    [1, 2, 1],
  ]);
});

test("a grid that disagrees with its header is refused", async () => {
  await expect(read(ascii([1, "2 3"]))).rejects.toThrow(/more values than the 2 × 1/);
  await expect(read(ascii([1, "two"]))).rejects.toThrow(/"two" is not a number/);
  await expect(read(ascii([1, 2.5]), { categorical: true })).rejects.toThrow(/cannot be categorical.*2\.5/);
});

test("a file that mixes kinds of geometry gives its commonest with a warning, or the kind that is named", async () => {
  const line = {
    type: "LineString",
    coordinates: [
      [0, 0],
      [1, 1],
    ],
  };
  write(
    "mixed.geojson",
    collection(
      line,
      {
        type: "MultiPoint",
        coordinates: [
          [1, 2],
          [3, 4, 5],
        ],
      },
      line,
      null,
    ),
  );
  const lines = await read("mixed.geojson");
  expect([lines.geometry.kind, attributesOf(lines).id]).toEqual(["lines", [0, 2]]);
  expect(lines.warnings).toEqual([
    expect.stringMatching(/its points left out/),
    expect.stringMatching(/1 feature with no geometry/),
  ]);
  expect(attributesOf(await read("mixed.geojson", { layer: "points" })).id).toEqual([1, 1]);
});

test("projected GeoJSON that does not say so is refused until its CRS is given", async () => {
  write("metres.geojson", collection({ type: "Point", coordinates: [341608, 6590825] }));
  await expect(read("metres.geojson")).rejects.toMatchObject({ code: "not-degrees" });
  expect((await read("metres.geojson", { crs: "EPSG:28351" })).crs.code).toBe("EPSG:28351");
});

test("a shapefile's parts must belong together", async () => {
  const copy = (from, to) => copyFileSync(dataPath(`awkward/shapes/${from}`), path(to));
  copy("OLD.SHP", "odd.shp");
  copy("sixty-deposits.dbf", "odd.dbf");
  await expect(read("odd.shp")).rejects.toThrow(/8 shapes but the .dbf has 60 rows/);
  copy("OLD.DBF", "odd.dbf");
  write("odd.prj", "PROJCS[");
  await expect(read("odd.shp")).rejects.toThrow(/CRS.*overrules/);
  expect((await read("odd.shp", { crs: "EPSG:28351" })).warnings).toEqual([]);
});

test("a shape that an editor moved to the end of the .shp is found through the .shx", async () => {
  const [shp, shx] = ["SHP", "SHX"].map((extension) => readFileSync(dataPath(`awkward/shapes/OLD.${extension}`)));
  const edited = Buffer.concat([shp, shp.subarray(100, 128)]);
  edited.writeDoubleLE(345_678, shp.length + 12);
  edited.writeInt32BE(edited.length / 2, 24);
  shx.writeInt32BE(shp.length / 2, 100);
  write("moved.shx", shx);
  const { xy } = (await read(write("moved.shp", edited))).geometry;
  expect([xy.length, xy[0]]).toEqual([16, 345_678]);
});

test("a source's side files are found in any letter case, and are no sources themselves", async () => {
  const names = async (name) =>
    (await sourceFiles(dataPath(`awkward/${name}`), host)).map((file) => file.replace(/.*\//, ""));
  expect(await names("shapes/OLD.SHP")).toEqual(["OLD.SHP", "OLD.SHX", "OLD.DBF", "OLD.PRJ"]);
  expect(await names("grids/gravity.ers")).toEqual(["gravity.ers", "gravity"]);
  expect(["a.TIF", "a.kmz", "a.xlsx", "a.dbf", "a.tif.aux.xml"].map(kindOfFile)).toEqual([
    "raster",
    "vector",
    "table",
    null,
    null,
  ]);
});

describeWithGdal("features that GDAL writes", () => {
  const source = dataPath("awkward/shapes/outcrop-m.shp");
  const vertices = ({ geometry: { xy } }) =>
    Array.from({ length: xy.length / 2 }, (_, i) => `${xy[2 * i].toFixed(3)} ${xy[2 * i + 1].toFixed(3)}`).sort();

  test.each([
    ["zm.gpkg", "-dim XYZM -nlt PROMOTE_TO_MULTI"],
    ["curved.gpkg", "-nlt MULTISURFACE"],
    ["z.geojson", "-dim XYZ"],
    ["zm.shp", "-dim XYZM"],
    ["packed.shz", ""],
    ["text.csv", "-lco GEOMETRY=AS_WKT -lco CREATE_CSVT=YES -lco SEPARATOR=SEMICOLON"],
  ])("polygons in %s", async (name, options) => {
    gdal("ogr2ogr", options, [name, source]);
    const [copy, original] = [await read(name), await read(source)];
    expect([vertices(copy), attributesOf(copy), copy.crs.code]).toEqual([
      vertices(original),
      attributesOf(original),
      "EPSG:28351",
    ]);
  });

  test.each([
    ["mines.kml", "-f KML -t_srs EPSG:4326"],
    ["mines.kmz", "-f LIBKML -t_srs EPSG:4326"],
    ["mines.xlsx", "-dialect SQLite -sql @with-xy.sql"],
    ["dos.shp", "-lco ENCODING=CP850"],
    ["latin.shp", "-lco ENCODING=ISO-8859-15"],
  ])("attributes in %s", async (name, options) => {
    write("with-xy.sql", "SELECT Name, Au_ppm, ST_X(geometry) AS x, ST_Y(geometry) AS y FROM OLD");
    gdal("ogr2ogr", options, [name, dataPath("awkward/shapes/OLD.SHP")]);
    const attributes = attributesOf(await read(name));
    expect([(attributes.Name ?? attributes.name)[1], attributes.Au_ppm[1]]).toEqual(["Mt Désirée", 1.68]);
  });
});
