// We write each format, and GDAL reads it.
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseXml, findAll } from "../../../core/formats/xml";
import { attributesOf, cellsOf, describeWithGdal, firstDifference, scratchFolder } from "../../support/files";
import { rasterByGdal } from "../../support/gdal-raster";
import { dataPath, drawn, murchison, run } from "../../support/recipes";

const scratch = scratchFolder();
const { gdal, path, read } = scratch;
const exported = (recipe, ...steps) =>
  run({ ...recipe, steps: steps.map((step) => ({ op: "export", as: "file", ...step })) }, scratch.folder);
const codeByGdal = (name) => /EPSG:\d+/.exec(gdal("gdalsrsinfo -o epsg", [name]))?.[0];

const LOCAL_LAMBERT =
  "+proj=lcc +lat_0=-29 +lon_0=124 +lat_1=-26 +lat_2=-33 +x_0=700000 +y_0=1200000 +ellps=GRS80 +units=us-ft";

describeWithGdal("exported rasters, as GDAL reads them", () => {
  test("a surface has the right place, values, gaps, overviews and compression", async () => {
    const steps = [
      { op: "calculate", as: "wave", expression: "ifelse(x > 600, NA, 1e-9 * (x + 2 * y))" },
      { input: "wave", path: "wave.tif", cellSize: 0.5 },
    ];
    await exported(murchison, ...steps);
    const { info, cells } = rasterByGdal(scratch, "wave.tif");
    const [west, dx, , north, , dy] = info.geoTransform;
    expect([dx, dy, ...info.size]).toEqual([500, -500, 660, 804]);
    expect(west).toBeCloseTo(352782.9, 1);
    const truth = cells.map((_, i) => {
      const [x, y] = [(west + ((i % 660) + 0.5) * dx) / 1000, (north + (Math.floor(i / 660) + 0.5) * dy) / 1000];
      return x > 600 ? NaN : 1e-9 * (x + 2 * y);
    });
    expect(firstDifference(cells, truth, 1e-7)).toBeNull();
    expect(codeByGdal("wave.tif")).toBe("EPSG:28350");
    expect(info.metadata.IMAGE_STRUCTURE.COMPRESSION).toBe("DEFLATE");
    expect(info.bands[0]).toMatchObject({ block: [256, 256], noDataValue: "NaN", description: "wave" });
    expect(info.bands[0].overviews.map(({ size }) => size)).toEqual([
      [330, 402],
      [165, 201],
    ]);
    // A plane's mean over 4 × 4 cells is its value at their centre.
    const overview = rasterByGdal(scratch, "wave.tif", 1, "-oo OVERVIEW_LEVEL=1").cells;
    const centre = (column, row) =>
      (truth[(4 * row + 1) * 660 + 4 * column + 1] + truth[(4 * row + 2) * 660 + 4 * column + 2]) / 2;
    for (const [column, row] of [
      [0, 0],
      [70, 130],
      [120, 200],
    ])
      expect(overview[row * 165 + column] / centre(column, row)).toBeCloseTo(1, 6);
    expect(overview[164]).toBeNaN();
    const present = cells.filter((value) => !Number.isNaN(value));
    const mean = present.reduce((sum, value) => sum + value) / present.length;
    expect(info.bands[0].metadata[""].STATISTICS_MEAN / mean).toBeCloseTo(1, 9);
  });

  test.each([
    "float64.tif",
    "int32.tif",
    "rotated.tif",
    "south-up.tif",
    "masked.tif",
    "scaled.tif",
    "../lon-lat/gravity.tif",
  ])("%s keeps its own cells and CRS, whatever the project's", async (name) => {
    const source = dataPath(`awkward/tiff/${name}`);
    await exported({ layers: { grid: source }, crs: "EPSG:3577" }, { input: "grid", path: "copy.tif" });
    const [before, after] = [rasterByGdal(scratch, source), rasterByGdal(scratch, "copy.tif")];
    expect(firstDifference(after.cells, before.cells, 1e-15)).toBeNull();
    expect(after.info.geoTransform).toEqual(before.info.geoTransform);
    expect(codeByGdal("copy.tif")).toBe(codeByGdal(source));
  });

  test("categories keep their codes and names, and a later numerical export drops them", async () => {
    const layers = { rock: dataPath("awkward/tiff/rock-esri.tif") };
    await exported({ layers }, { input: "rock", path: "rock.tif" });
    const { info, cells } = rasterByGdal(scratch, "rock.tif");
    expect([1, 7, 12].map((code) => info.bands[0].categories[code])).toEqual([
      "Granite",
      "Komatiite",
      "Banded iron formation",
    ]);
    expect(firstDifference(cells, rasterByGdal(scratch, layers.rock).cells)).toBeNull();
    await exported(
      { layers },
      { op: "calculate", as: "granite", expression: 'rock == "Granite"' },
      { input: "granite", path: "rock.tif" },
    );
    expect(existsSync(path("rock.tif.aux.xml"))).toBe(false);
    expect(
      firstDifference(
        rasterByGdal(scratch, "rock.tif").cells,
        cells.map((code) => Number(code === 1)),
      ),
    ).toBeNull();
  });

  test.each([
    LOCAL_LAMBERT,
    "+proj=laea +lat_0=-16.6 +lon_0=179.9 +datum=WGS84",
    "+proj=aea +lat_0=0 +lon_0=132 +lat_1=-19 +lat_2=-35 +datum=WGS84",
    "+proj=tmerc +lon_0=121.5 +k=0.9999 +x_0=50000 +y_0=4000000 +ellps=aust_SA +towgs84=-134,-48,149",
    "+proj=omerc +lat_0=-30 +lonc=121 +alpha=35 +gamma=0 +k=1 +x_0=5000 +y_0=5000 +datum=WGS84",
    "EPSG:2193",
    "EPSG:3375",
    "EPSG:2053",
  ])("a raster and a shapefile in %s lie where GDAL would put them", async (crs) => {
    const layers = { corner: drawn("Point", [[1000, 2000]]) };
    const steps = [
      { input: "x", path: "own.tif", cellSize: 500 },
      { as: "shapes", input: "corner", path: "own.shp" },
    ];
    await exported({ layers, crs, studyArea: [1000, 1000, 2000, 2000] }, ...steps);
    const inDegrees = (from) => {
      scratch.write("at.csv", "x,y\n1000,2000\n");
      const options =
        "-f CSV -lco GEOMETRY=AS_XY -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -t_srs EPSG:4326 -s_srs";
      return gdal("ogr2ogr", options, [from], "/vsistdout/ at.csv").split("\n")[1].split(",").slice(0, 2).map(Number);
    };
    const truth = inDegrees(crs);
    for (const name of ["own.tif", "own.shp"])
      expect(
        firstDifference(inDegrees(gdal("gdalsrsinfo --single-line -o wkt2", name).trim()), truth, 1e-9),
        name,
      ).toBeNull();
  });
});

const ATTRIBUTES = [
  { name: "Mt Désirée; «главная»", Au_ppm: Math.PI * 1e-9, holes: 12, found: "1998-01-14", code: "00118" },
  { name: 'Say "when", twice', Au_ppm: null, holes: null, found: null, code: null },
];
const square = (x, y, side) =>
  [
    [x, y],
    [x + side, y],
    [x + side, y + side],
    [x, y + side],
    [x, y],
  ].map(([e, n]) => [340000.125 + e, 6590000 + n]);
const SHAPES = {
  Point: [square(0, 0, 1)[0], square(5, 7, 1)[0]],
  MultiLineString: [[square(0, 0, 9), square(20, 0, 3).slice(0, 2)], [square(1, 1, 2).slice(0, 3)]],
  // An island in a lake, a second shell and their holes, out of order and all wound one way.
  Polygon: [[square(2, 2, 6), square(20, 0, 5), square(0, 0, 10), square(4, 4, 2)], [square(30, 30, 1)]],
};
const MEASURES = { Point: [0, 0], MultiLineString: [39, 4], Polygon: [100 - 36 + 4 + 25, 1] };

describeWithGdal("exported features, as GDAL reads them", () => {
  describe.each(["shp", "gpkg", "geojson", "csv"])(".%s", (extension) => {
    test.each(Object.keys(SHAPES))("%s", async (type) => {
      const [table, name] = [`${type}_${extension}`, `${type}_${extension}.${extension}`];
      const layers = { source: { ...drawn(type, SHAPES[type], (i) => ATTRIBUTES[i]), crs: "EPSG:28351" } };
      const { file } = await exported({ layers }, { input: "source", path: name });
      expect(file).toMatchObject({ path: path(name), count: 2, warnings: [] });
      const { crs, features } = JSON.parse(gdal("ogr2ogr -f GeoJSON -lco SIGNIFICANT_FIGURES=17 /vsistdout/", name));
      expect(crs.properties.name).toBe("urn:ogc:def:crs:EPSG::28351");
      expect(features[0].properties).toMatchObject(ATTRIBUTES[0]);
      expect(features[1].properties).toMatchObject({ name: ATTRIBUTES[1].name });
      expect([features[1].properties.Au_ppm ?? null, features[1].properties.holes ?? null]).toEqual([null, null]);
      const vertices = (nested) => [...new Set(JSON.stringify(nested).match(/[\d.]+,[\d.]+/g))].sort();
      expect(features.map(({ geometry }) => vertices(geometry.coordinates))).toEqual(SHAPES[type].map(vertices));
      const shape = extension === "gpkg" ? "geom" : extension === "csv" && type !== "Point" ? "geom_WKT" : "geometry";
      const measure = `SELECT ST_IsValid(${shape}) AS valid, coalesce(ST_${type === "Polygon" ? "Area" : "Length"}(${shape}), 0) AS size FROM ${table}`;
      if (extension !== "csv") {
        const measured = JSON.parse(
          gdal("ogr2ogr -f GeoJSON /vsistdout/", name, "-dialect SQLite -sql", [measure]),
        ).features;
        expect(measured.map(({ properties }) => properties)).toEqual(
          MEASURES[type].map((size) => ({ valid: 1, size })),
        );
      }

      const ours = await read(name);
      expect(ours.crs.code).toBe("EPSG:28351");
      expect(attributesOf(ours)).toMatchObject({
        Au_ppm: [ATTRIBUTES[0].Au_ppm, NaN],
        found: ["1998-01-14", null],
        code: ["00118", null],
      });
    });
  });

  test("features can be carried into another CRS, and GeoJSON without a code goes to WGS 84", async () => {
    const layers = { mines: dataPath("awkward/shapes/OLD.SHP") };
    const position = (name, more = "") =>
      JSON.parse(gdal("ogr2ogr -f GeoJSON", more, "/vsistdout/", [name])).features[3].geometry.coordinates;
    const truth = position(layers.mines, "-t_srs EPSG:4326");
    await exported({ layers }, { input: "mines", path: "degrees.gpkg", crs: "EPSG:4326" });
    await exported({ layers }, { input: "mines", path: "lambert.geojson", crs: LOCAL_LAMBERT });
    await exported({ layers }, { input: "mines", path: "lambert.gpkg", crs: LOCAL_LAMBERT });
    for (const got of [
      position("degrees.gpkg"),
      position("lambert.geojson"),
      position("lambert.gpkg", "-t_srs EPSG:4326"),
    ])
      expect(firstDifference(got, truth, 1e-9)).toBeNull();
  });
});

test("the QGIS style spans the values, and keeps category names as text", async () => {
  scratch.write("named.asc", "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n-3 70000\n");
  const rows = [
    [-3, "&lt;img src=x&gt; &amp; co"],
    [70000, "Ultramafic"],
  ].map(([code, name]) => `<Row><F>${code}</F><F>${name}</F></Row>`);
  const fields = "<FieldDefn><Name>Value</Name></FieldDefn><FieldDefn><Type>2</Type></FieldDefn>";
  scratch.write(
    "named.asc.aux.xml",
    `<PAMDataset><PAMRasterBand band="1"><GDALRasterAttributeTable>${fields}${rows.join("")}</GDALRasterAttributeTable></PAMRasterBand></PAMDataset>`,
  );
  const steps = [
    { input: "named", path: "classes.tif" },
    { as: "ramp", input: "x", path: "ramp.tif", cellSize: 0.01 },
  ];
  await exported({ layers: { named: "named.asc" }, studyArea: [0, 0, 2, 1] }, ...steps);
  const entries = (name, tag) =>
    findAll(parseXml(readFileSync(path(name), "utf8"), name), tag).map(({ attributes }) => attributes);
  expect(entries("classes.qml", "paletteEntry")).toMatchObject([
    { value: "-3", label: "<img src=x> & co" },
    { value: "70000" },
  ]);
  const stops = entries("ramp.qml", "item").map(({ value }) => Number(value));
  expect(stops).toEqual(stops.toSorted((a, b) => a - b));
  expect([stops[0], stops.at(-1)]).toEqual([expect.closeTo(0.04, 1), expect.closeTo(1.96, 1)]);
  const back = await read("classes.tif");
  expect(back.categories).toEqual([
    { code: -3, name: "<img src=x> & co" },
    { code: 70000, name: "Ultramafic" },
  ]);
  expect([...(await cellsOf(back.levels[0]))]).toEqual([-3, 70000]);
});
