import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { geometryOf, pointGeometry } from "../../../core/geometry/geometry";
import { gridOver } from "../../../core/geometry/grid";
import { featureOrder, rowOf } from "../../../core/queries/attributes";
import { featuresNear, identify } from "../../../core/queries/identify";
import { surfaceStatistics } from "../../../core/queries/statistics";
import { summarise } from "../../../core/queries/summary";
import { tileOf } from "../../../core/queries/tile";
import { ProductCache } from "../../../core/workspace/product-cache";
import { Workspace } from "../../../core/workspace/workspace";

const frame = { crs: null, unit: null, unitLength: 1, typedCrs: null, warnings: [] };
const contextOf = (studyArea) =>
  new Workspace({ frame, studyArea, layers: [], steps: [] }, {}, new ProductCache()).context();

function tableOf(grades, rocks = grades.map(() => null)) {
  const columns = [
    { name: "grade", type: "number", values: Float64Array.from(grades) },
    { name: "rock", type: "text", values: rocks },
  ];
  return { geometry: pointGeometry(new Float64Array(2 * grades.length)), columns };
}

describe("the table", () => {
  test("numbers sort as a stable sort does, with the missing last in both directions", async () => {
    const value = fc.oneof(fc.constantFrom(NaN, 0, -0, 1, Infinity, -Infinity), fc.double());
    const property = fc.asyncProperty(fc.array(value), fc.boolean(), async (grades, descending) => {
      const compare = (a, b) => Number.isNaN(a) - Number.isNaN(b) || ((a > b) - (a < b)) * (descending ? -1 : 1);
      const expected = grades.map((_, i) => i).sort((i, j) => compare(grades[i], grades[j]));
      expect([...(await featureOrder(tableOf(grades), { sort: { field: "grade", descending } }))]).toEqual(expected);
    });
    await fc.assert(property, { seed: 1 });
  });

  test("a filter keeps what is true, and text sorts as people expect", async () => {
    const table = tableOf([3, NaN, 5, 4, 1, 9], ["b10", "a", null, "B2", "a", "c"]);
    const request = { name: "gold", filter: "grade > 2", sort: { field: "rock", descending: false } };
    expect([...(await featureOrder(table, request))]).toEqual([3, 0, 5, 2]);
    expect([rowOf(table, 1), rowOf(table, 2)]).toEqual([
      [null, "a"],
      [5, null],
    ]);
    await expect(featureOrder(table, { name: "gold", filter: "grade + 1" })).rejects.toThrow(/true or false/);
    await expect(featureOrder(table, { name: "gold", sort: { field: "age" } })).rejects.toThrow(/no field "age"/);
  });
});

describe("statistics", () => {
  test.each([1e-9, 1, 1e9])("of a known list, at the scale %f", (scale) => {
    const result = summarise(
      Float64Array.of(4, NaN, 0, 2, 2, Infinity, -3, NaN).map((value) => value * scale),
      false,
    );
    expect(result).toMatchObject({ missing: 3 / 8, min: -3 * scale, max: 4 * scale, minPositive: 2 * scale });
    expect(result.mean / scale).toBeCloseTo(1, 12);
    expect(result.sd / scale).toBeCloseTo(Math.sqrt(7), 12);
    expect([0, 32, 128, 256].map((i) => result.quantiles[i] / scale)).toEqual(
      [-3, -1.5, 2, 4].map((x) => expect.closeTo(x, 12)),
    );
    expect(result.histogram.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
    expect(result.distinct.map(({ share }) => share)).toEqual([0.2, 0.2, 0.4, 0.2]);
  });

  test("of nothing, of a constant and of many values", () => {
    expect(summarise(Float64Array.of(NaN), false)).toMatchObject({ missing: 1, min: NaN, distinct: [] });
    expect(summarise(Float64Array.of(7, 7), false).histogram[0]).toBe(1);
    expect(
      summarise(
        Float64Array.from({ length: 257 }, (_, i) => i),
        false,
      ).distinct,
    ).toBeNull();
  });

  /** A raster whose value is its column plus its row, in tiles of 256 × 256. */
  async function ofRamp(side) {
    let tilesRead = 0;
    async function readTile(column, row) {
      tilesRead++;
      const tile = new Float32Array(256 * 256);
      for (let i = 0; i < tile.length; i++) {
        const [x, y] = [256 * column + (i & 255), 256 * row + (i >> 8)];
        tile[i] = x < side && y < side ? x + y : NaN;
      }
      return tile;
    }
    const level = { grid: gridOver([0, 0, 1, 1], side, side), tileWidth: 256, tileHeight: 256, readTile };
    const context = { product: async () => ({ dataset: { type: "raster", levels: [level], categories: null } }) };
    return { ...(await surfaceStatistics("ramp", null, context)), tilesRead };
  }

  test("a small raster is exact, and the padding of its tiles is not missing ground", async () => {
    expect(await ofRamp(300)).toMatchObject({ sampled: false, missing: 0, min: 0, max: 598, mean: 299 });
  });

  test("a huge raster is sampled evenly from a few of its tiles", async () => {
    const { sampled, mean, sd, tilesRead } = await ofRamp(50_000);
    expect([sampled, tilesRead]).toEqual([true, 128]);
    // The sum of two uniform variables on (0, s) has mean s and standard deviation s / √6.
    expect(Math.abs(mean / 50_000 - 1)).toBeLessThan(0.02);
    expect(Math.abs(sd / (50_000 / Math.sqrt(6)) - 1)).toBeLessThan(0.03);
  });

  test("a surface with no bounds is seen within the study area", async () => {
    const { min, max, missing } = await surfaceStatistics("x", [0, 0, 20, 20], contextOf([0, 0, 10, 10]));
    expect([min, max, missing]).toEqual([expect.closeTo(0, 1), expect.closeTo(10, 1), 0]);
  });
});

test("a tile runs from the north-west, and an expression is clipped to the study area", async () => {
  const request = { source: { expression: "x + 10 * y" }, box: [0, 0, 6, 4], width: 3, height: 2 };
  expect(await tileOf(request, contextOf([0, 0, 4, 4]))).toEqual(Float32Array.of(31, 33, NaN, 11, 13, NaN));
});

describe("identify", () => {
  test("lines are found along their segments, nearest first, and not between their parts", () => {
    const segment = (x0, y0, x1, y1) => [
      [x0, y0],
      [x1, y1],
    ];
    const lines = geometryOf("lines", [
      [segment(0, 2, 10, 2)],
      [segment(0, 0, 1, 0), segment(9, 0, 10, 0)],
      [segment(5, -1, 5, -9)],
    ]);
    expect(featuresNear(lines, 5, 0, 2)).toEqual([2, 0]);
    expect(featuresNear(pointGeometry(Float64Array.of(3, 4, 9, 9, 0, 0)), 0, 0, 5)).toEqual([2, 0]);
  });

  test("one unknown name does not spoil the others", async () => {
    const items = await identify({ names: ["lost", "y"], x: 1, y: 2, tolerance: 0 }, contextOf());
    expect(items).toMatchObject([
      { name: "lost", problem: expect.stringMatching(/"lost"/) },
      { name: "y", value: 2 },
    ]);
  });
});
