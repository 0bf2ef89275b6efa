import { describe, expect, test } from "vitest";
import { resolveCrs, searchCrs } from "../../../core/crs/catalogue";
import { withLocalShift } from "../../../core/crs/local-datum";
import { transformBetween, WGS84 } from "../../../core/crs/transform";
import { wktOf } from "../../../core/crs/write-wkt";
import { describeWithGdal, scratchFolder } from "../../support/files";

const { gdal, write } = scratchFolder();

// Mining districts on many datums, projections and units: code, longitude, latitude.
const PLACES = [
  [28350, 117.9, -27.4],
  [7854, 140.5, -20.7],
  [20351, 121.5, -30.7],
  [20255, 145.5, -42.1],
  [3577, 137, -30.4],
  [7845, 140.5, -20.7],
  [2193, 175.8, -37.4],
  [3421, -116.1, 40.9],
  [2227, -120.8, 38],
  [26717, -81.3, 48.5],
  [3978, -81, 46.5],
  [24879, -69.1, -24.3],
  [23029, -6.6, 37.7],
  [27700, -5.2, 50.2],
  [2053, 28.4, -26.2],
  [21036, 32.2, -2.9],
  [28416, 93, 58],
  [3375, 102, 4.2],
  [3857, 121.5, -30.7],
  [3031, 70, -70],
];

test.each([
  "EPSG:28350",
  "epsg: 28350",
  "28350",
  "urn:ogc:def:crs:EPSG::28350",
  "urn:ogc:def:crs:EPSG:6.6:28350",
  "http://www.opengis.net/def/crs/EPSG/0/28350",
  "GDA94 / MGA zone 50",
  "Projection UTM\nZone 50\nDatum GDA94\nUnits METERS\nXshift 0.0\nYshift 10000000.0\nParameters",
])("%j names MGA zone 50", async (text) => {
  expect(await resolveCrs(text)).toMatchObject({ code: "EPSG:28350", geographic: false, metresPerUnit: 1 });
});

test("an unknown CRS is refused, with the nearest that are known", async () => {
  await expect(resolveCrs("EPSG:99")).rejects.toMatchObject({ code: "unknown-crs" });
  await expect(resolveCrs("MGA 51")).rejects.toThrow(/EPSG:28351/);
});

test("search goes by code, name and place", async () => {
  const codes = async (text) => (await searchCrs(text)).map(({ code }) => code);
  expect((await codes("epsg:7850"))[0]).toBe("EPSG:7850");
  expect((await codes("gda94 mga 51"))[0]).toBe("EPSG:28351");
  expect(await codes("utm ghana")).toContain("EPSG:32630");
  expect(await codes(" ")).toEqual([]);
});

test("WKT that claims a code but has other parameters is read by its parameters", async () => {
  const edited = (await wktOf(await resolveCrs("EPSG:28350"))).replace(",117]", ",123]");
  expect((await resolveCrs(edited)).code).toBe("EPSG:28351");
});

test("a shift that the WKT states is used, and a shift of nothing changes nothing", async () => {
  const withShift = async (code, terms) =>
    resolveCrs((await wktOf(await resolveCrs(code))).replace(/SPHEROID[^\]]*\]/, `$&,TOWGS84[${terms}]`));
  expect((await withShift("EPSG:20351", "-134,-48,149")).definition).toContain("+towgs84=-134,-48,149");
  expect(transformBetween(await withShift("EPSG:28351", "0,0,0,0,0,0,0"), await resolveCrs("EPSG:32751"))).toBeNull();
});

describe.each(PLACES)("EPSG:%i", (code, longitude, latitude) => {
  test("is read back from the WKT that we write", async () => {
    expect((await resolveCrs(await wktOf(await resolveCrs(`EPSG:${code}`)))).code).toBe(`EPSG:${code}`);
  });

  test("takes a location there and back", async () => {
    const { forward, inverse } = transformBetween(WGS84, await resolveCrs(`EPSG:${code}`));
    const [x, y] = inverse(forward(Float64Array.of(longitude, latitude)));
    // A datum shift drops the change of height, which costs a few millimetres.
    expect(Math.hypot(x - longitude, y - latitude) * 111_000).toBeLessThan(0.02);
  });
});

describeWithGdal("the catalogue against PROJ", () => {
  test.each(PLACES)(
    "EPSG:%i is known in each dialect of WKT, and agrees within its stated accuracy",
    async (code, ...place) => {
      const table = write(`${code}.csv`, `x,y\n${place.join()}\n`);
      const options = "-f CSV -lco GEOMETRY=AS_XY -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y -s_srs EPSG:4326";
      const [x, y] = gdal("ogr2ogr", options, `-t_srs EPSG:${code} /vsistdout/`, table)
        .split("\n")[1]
        .split(",")
        .map(Number);
      for (const dialect of ["wkt_esri", "wkt1", "wkt2"]) {
        const crs = await withLocalShift(await resolveCrs(gdal(`gdalsrsinfo -o ${dialect} EPSG:${code}`)), [
          x,
          y,
          x,
          y,
        ]);
        expect(crs.code, dialect).toBe(`EPSG:${code}`);
        const ours = transformBetween(WGS84, crs).forward(Float64Array.from(place));
        // PROJ may take another of EPSG's shifts, and each of the two may be out by its accuracy.
        expect(Math.hypot(ours[0] - x, ours[1] - y) * crs.metresPerUnit).toBeLessThan(0.01 + 2 * crs.datum.accuracy);
      }
    },
  );
});
