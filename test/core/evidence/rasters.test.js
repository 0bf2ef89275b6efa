import { describe, expect, test } from "vitest";
import { focalRaster, STATISTICS } from "../../../core/evidence/focal";
import { terrainRaster } from "../../../core/evidence/terrain";
import { Random } from "../../../core/numerics/random";
import { mean, quantileOfSorted, sum, variance } from "../../../core/numerics/summaries";
import { rasterSurface } from "../../../core/surfaces/raster-surface";
import { cellCentres } from "../../../core/surfaces/sites";
import { subGrid } from "../../../core/geometry/grid";
import { cellsOf, firstDifference, scratchFolder } from "../../support/files.js";
import { dataPath, run } from "../../support/recipes.js";

const FRAME = { crs: null, typedCrs: null, unit: null, unitLength: 1 };
const scratch = scratchFolder();

/** Its tiles are of an awkward size, and it counts how many are read. */
function rasterOf(width, height, valueAt, transform = [0, 10, 0, 0, 0, -20]) {
  const [tileWidth, tileHeight] = [100, 37];
  const level = { grid: { width, height, transform }, tileWidth, tileHeight, reads: 0 };
  level.readTile = async (column, row) => {
    level.reads++;
    return new Float64Array(tileWidth * tileHeight).map((_, i) => {
      const [x, y] = [column * tileWidth + (i % tileWidth), row * tileHeight + Math.floor(i / tileWidth)];
      return x < width && y < height ? valueAt(x, y) : NaN;
    });
  };
  return { type: "raster", levels: [level], bands: 1, categories: null, crs: null, warnings: [] };
}

describe("focal statistics", () => {
  const [width, height, random] = [270, 262, new Random(1)];
  // A small spread about a great mean, a level plateau, one wild value and gaps.
  const cells = new Float64Array(width * height).map((_, i) =>
    random.uniform() < 0.1 ? NaN : i < 10 * width ? 0.1 : 58_000 + random.normal(),
  );
  cells[250 * width + 3] = 1e20;
  const valueAt = (x, y) => (x >= 0 && x < width && y >= 0 && y < height ? cells[y * width + x] : NaN);
  const direct = {
    mean,
    sum,
    sd: (values) => Math.sqrt(variance(values)),
    min: (values) => values[0],
    max: (values) => values.at(-1),
    range: (values) => values.at(-1) - values[0],
    median: (values) => quantileOfSorted(values, 0.5),
  };
  const windows = [
    [{ size: 5 }, (dx, dy) => Math.max(Math.abs(dx), Math.abs(dy)) <= 2],
    [{ radius: 50 }, (dx, dy) => Math.hypot(10 * dx, 20 * dy) <= 50],
  ];

  test.each(STATISTICS)("the %s is that of the window's cells, across the seams of tiles", async (statistic) => {
    for (const [window, holds] of windows) {
      const raster = focalRaster(rasterOf(width, height, valueAt), { statistic, ...window }, FRAME);
      const found = await cellsOf(raster.levels[0]);
      for (const y of [0, 4, 37, 250, 255, 256, 261]) {
        const wrong = Array.from({ length: width }, (_, x) => x).filter((x) => {
          const around = Float64Array.from({ length: 121 }, (_, i) => {
            const [dx, dy] = [(i % 11) - 5, Math.floor(i / 11) - 5];
            return holds(dx, dy) ? valueAt(x + dx, y + dy) : NaN;
          });
          const wanted = direct[statistic](around.filter(Number.isFinite).sort());
          const got = found[y * width + x];
          if (Number.isNaN(valueAt(x, y))) return !Number.isNaN(got);
          return !(Math.abs(got - wanted) <= 1e-7 * Math.abs(wanted) + 1e-12);
        });
        expect(wrong, `row ${y}`).toEqual([]);
      }
    }
  });
});

test("a chain of steps on a raster of ten billion cells reads only the tiles near what is asked for", async () => {
  const heights = rasterOf(100_000, 100_000, (x) => 10 * x);
  const slopes = terrainRaster(heights, { type: "slope", zFactor: 1 }, FRAME);
  const smoothed = focalRaster(slopes, { statistic: "mean", size: 9 }, FRAME);
  expect((await smoothed.levels[0].readTile(200, 200))[0]).toBeCloseTo(45, 5);
  expect(heights.levels[0].reads).toBeLessThan(250);
});

test.each([
  ["north up", [0, 10, 0, 0, 0, -20]],
  ["south up", [0, 10, 0, 0, 0, 20]],
  ["rotated", [0, 8, 6, 0, 6, -8]],
])("a plane has its own slope and aspect on a grid that is %s", async (_, t) => {
  const plane = rasterOf(5, 5, (c, r) => 0.3 * (c * t[1] + r * t[2]) - 0.4 * (c * t[4] + r * t[5]), t);
  const cellsFor = (type) => cellsOf(terrainRaster(plane, { type, zFactor: 2 }, FRAME).levels[0]);
  const [slopes, aspects] = [await cellsFor("slope"), await cellsFor("aspect")];
  expect(slopes[12]).toBeCloseTo(45, 4);
  expect(aspects[12]).toBeCloseTo(360 - (Math.atan(0.75) * 180) / Math.PI, 4);
  expect(slopes.filter(Number.isFinite)).toHaveLength(9);
});

test("a raster in degrees has its slope and its window measured on the ground", async () => {
  // It rises 1 m for each 0.001° of longitude, which at 60° N is 55.8 m, and 0.001° of latitude is 111.4 m.
  const rows = Array.from({ length: 9 }, () => "0 1 2 3 4 5 6 7 8").join("\n");
  scratch.write("dem.asc", `ncols 9\nnrows 9\nxllcorner 14.9955\nyllcorner 59.9955\ncellsize 0.001\n${rows}\n`);
  const steps = [
    { op: "terrain", as: "slope", input: "dem", type: "slope" },
    { op: "focal", as: "relief", input: "dem", statistic: "range", radius: 120 },
    ...["slope", "relief"].map((input) => ({
      op: "sample",
      as: `${input}At`,
      input,
      locations: [[500_000, 6_651_411]],
    })),
  ];
  const layers = { dem: { path: "dem.asc", crs: "EPSG:4326" } };
  const { slopeAt, reliefAt } = await run({ layers, crs: "EPSG:32633", steps }, scratch.folder);
  expect(slopeAt.values[0]).toBeCloseTo((Math.atan(1 / 55.8) * 180) / Math.PI, 2);
  expect(reliefAt.values).toEqual([4]);
});

test("a raster gives the same values for a grid of its own cells as for their centres", async () => {
  const raster = rasterOf(230, 90, (x, y) => 1000 * y + x);
  const surface = rasterSurface(raster, { toNative: null, extent: [0, -1800, 2300, 0] });
  const sites = cellCentres(subGrid(raster.levels[0].grid, -3, 30, 240, 70));
  expect(firstDifference(await surface.evaluate(sites), await surface.evaluate({ xy: sites.xy }))).toBeNull();
});

test.each([
  [{ op: "focal", input: "elevation", size: 4 }, /must be odd/],
  [{ op: "focal", input: "elevation" }, /"size" or "radius"/],
  [{ op: "focal", input: "elevation", radius: 1e9 }, /more than 500 cells/],
  [{ op: "focal", input: "elevation", statistic: "sd", radius: 1 }, /only one cell/],
  [{ op: "terrain", input: "vegetation" }, /"vegetation" is categorical/],
])("%j is refused", async (step, message) => {
  const layers = { elevation: "elevation.tif", vegetation: "vegetation.tif" };
  await expect(run({ layers, steps: [{ ...step, as: "made" }] }, dataPath("gorillas"))).rejects.toThrow(message);
});
