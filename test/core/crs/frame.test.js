import fc from "fast-check";
import { expect, test } from "vitest";
import { resolveCrs } from "../../../core/crs/catalogue";
import { chooseFrame, mapToTyped, typedToMap } from "../../../core/crs/frame";
import { interpolated } from "../../../core/crs/interpolated";
import { nativeExtent, placeVector } from "../../../core/crs/placement";
import { latticeOver, transformBetween, WGS84 } from "../../../core/crs/transform";
import { geometryOf } from "../../../core/geometry/geometry";
import { signedArea } from "../../../core/geometry/nesting";

const RADIANS = Math.PI / 180;
const layer = (name, crs, extent) => ({ name, crs, extent });
const vector = (kind, features, crs) => ({
  type: "vector",
  geometry: geometryOf(kind, features),
  columns: [],
  crs,
  warnings: [],
});
const KALGOORLIE = [340_000, 6_590_000, 350_000, 6_600_000];

/** The area between two meridians and two parallels on WGS 84: Snyder (1987), eq. 3-12. */
function trueArea([west, south, east, north]) {
  const e = Math.sqrt(0.00669437999);
  const q = (s) => (1 - e * e) * (s / (1 - e * e * s * s) + Math.atanh(e * s) / e);
  return (6378137 ** 2 / 2) * (east - west) * RADIANS * (q(Math.sin(north * RADIANS)) - q(Math.sin(south * RADIANS)));
}

test("ground given in degrees keeps its area, anywhere on earth and across the antimeridian", async () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.asyncProperty(number(-180, 180), number(-80, 68), number(0.1, 12), async (west, south, side) => {
    const wrapped = (longitude) => (longitude > 180 ? longitude - 360 : longitude);
    const [east, north] = [wrapped(west + side), south + side];
    const data = vector(
      "polygons",
      [
        [
          [
            [west, south],
            [east, south],
            [east, north],
            [west, north],
          ],
        ],
      ],
      WGS84,
    );
    const frame = await chooseFrame({ studyArea: "area" }, [layer("area", WGS84, nativeExtent(data))]);
    expect(frame.warnings[0]).toContain(frame.crs.name);
    const area = signedArea(placeVector("area", data, frame).geometry.xy);
    // A UTM zone is chosen only where its scale is within 0.1 %.
    expect(Math.abs(area / trueArea([west, south, west + side, north]) - 1)).toBeLessThan(0.0021);
    const [x, y] = mapToTyped(frame, typedToMap(frame, Float64Array.of(west, south)));
    expect([Math.sin((x - west) * RADIANS), y]).toEqual([expect.closeTo(0, 7), expect.closeTo(south, 6)]);
  });
  await fc.assert(property, { seed: 1, numRuns: 40, examples: [[178, -18, 4]] });
});

test("the frame is the stated CRS, else the study area's, else the first that is projected", async () => {
  const [zone50, zone51] = await Promise.all(["EPSG:28350", "EPSG:28351"].map(resolveCrs));
  const layers = [
    layer("a", WGS84, [121, -31, 122, -30]),
    layer("b", zone50, [9e5, 66e5, 91e4, 661e4]),
    layer("c", zone51, KALGOORLIE),
  ];
  const codeFor = async (settings) => (await chooseFrame(settings, layers)).crs.code;
  expect([await codeFor({}), await codeFor({ studyArea: "a" }), await codeFor({ studyArea: "c" })]).toEqual([
    "EPSG:28350",
    "EPSG:28350",
    "EPSG:28351",
  ]);
  expect(await codeFor({ crs: "EPSG:3577", studyArea: "c" })).toBe("EPSG:3577");
  expect(await chooseFrame({ crs: "EPSG:3421", unit: "Kilometres" }, [])).toMatchObject({
    unit: "km",
    unitLength: expect.closeTo(3280.8333, 3),
  });
  await expect(chooseFrame({ unit: "leagues" }, layers)).rejects.toMatchObject({ code: "unknown-unit" });
});

test("layers with no CRS, or far from the others, are pointed out", async () => {
  const [zone50, zone51] = await Promise.all(["EPSG:28350", "EPSG:28351"].map(resolveCrs));
  const { warnings } = await chooseFrame({ studyArea: "area" }, [
    layer("area", zone51, KALGOORLIE),
    layer("bare", null, KALGOORLIE),
    layer("mislabelled", zone50, KALGOORLIE),
    { ...layer("sketch", null, KALGOORLIE), origin: "drawn" },
  ]);
  expect(warnings).toEqual([
    expect.stringMatching(/"bare" has no CRS/),
    expect.stringMatching(/"mislabelled" lands 5\d\d km from the study area/),
  ]);
});

test("a projection that stretches the study area is pointed out", async () => {
  const { warnings } = await chooseFrame({}, [
    layer("tiles", await resolveCrs("EPSG:3857"), [135e5, -36e5, 136e5, -35e5]),
  ]);
  expect(warnings).toEqual([expect.stringMatching(/lengths here are out by up to about 17 %/)]);
});

test("metres with no CRS are not taken for degrees", async () => {
  const frame = await chooseFrame({}, [layer("a", WGS84, [121, -31, 122, -30]), layer("collars", null, KALGOORLIE)]);
  expect(() => placeVector("collars", vector("points", [[[KALGOORLIE]]], null), frame)).toThrow(/"collars" has no CRS/);
  expect(() => typedToMap(frame, Float64Array.of(340_000, 6_590_000))).toThrow(/not a longitude and latitude/);
});

test("an approximate or unknown datum shift earns a warning, and staying on one datum does not", async () => {
  const warningsFor = async (from, to) =>
    placeVector("old", vector("points", [[[KALGOORLIE]]], await resolveCrs(from)), await chooseFrame({ crs: to }, []))
      .warnings;
  expect(await warningsFor("EPSG:20351", "EPSG:28351")).toEqual([expect.stringMatching(/"old".*AGD84.*approximate/)]);
  expect(await warningsFor("+proj=utm +zone=51 +south +ellps=intl", "EPSG:28351")).toEqual([
    expect.stringMatching(/no shift is known/),
  ]);
  expect(await warningsFor("EPSG:20351", "EPSG:20350")).toEqual([]);
  expect(await warningsFor("EPSG:32751", "EPSG:28350")).toEqual([]);
});

test.each([
  ["EPSG:28351", "EPSG:20350", [0, 6e6, 400_000, 6.5e6], 1e-3],
  ["EPSG:3577", "EPSG:4326", [-2e6, -4e6, 2e6, -1e6], 1e-6],
  // The seam at 180° runs through this box, and no polynomial follows it.
  ["EPSG:32760", "EPSG:4326", [7e5, 8e6, 9e5, 8.2e6], 1e-8],
])("interpolation from %s to %s keeps to its tolerance", async (from, to, box, tolerance) => {
  const { forward } = transformBetween(await resolveCrs(from), await resolveCrs(to));
  const xy = latticeOver(box, 211);
  const exact = forward(xy);
  const errors = interpolated(forward, tolerance)(xy).map((value, i) => Math.abs(value - exact[i]));
  expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(tolerance);
});
