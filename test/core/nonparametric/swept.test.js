// A grid with more cells than a quadrature holds, whose rare high cells have most of the points.
import { beforeAll, expect, test } from "vitest";
import { scratchFolder } from "../../support/files.js";
import { drawn, run } from "../../support/recipes.js";
import { EAST, NORTH, uniforms } from "../../support/shapes.js";
import { writeTiledRaster } from "../../support/tiff.js";
import { kernel, worst } from "./study.js";

const [CELLS, CELL, BANDWIDTH] = [1600, 10, 0.1];
const AT = [1, 4, 7, 9];
const { path } = scratchFolder();
const random = uniforms(3);
const values = new Float32Array(CELLS ** 2).map(() => -Math.log(1 - random()));
const occupied = [...values.keys()].filter((i) => random() < 2e-5 * Math.exp(Math.min(values[i], 10)));
const places = occupied.map((i) => [EAST + CELL * ((i % CELLS) + 0.5), NORTH - CELL * (Math.floor(i / CELLS) + 0.5)]);

beforeAll(() => {
  const raster = { values, cells: CELLS, west: EAST, north: NORTH, cellSize: CELL };
  return writeTiledRaster(path("z.tif"), raster, { tile: 256, predictor: 1, nodata: NaN, epsg: 28350 });
});

async function curveOf(covariate, options) {
  const { r } = await run({
    layers: { z: path("z.tif"), p: drawn("Point", places) },
    studyArea: [EAST, NORTH - CELLS * CELL, EAST + CELLS * CELL, NORTH],
    steps: [
      { op: "calculate", as: "smooth_z", expression: "z + 1e-12 * x" },
      { op: "calculate", as: "base", expression: "1 + z" },
      { op: "rhohat", as: "r", points: "p", covariate, bw: BANDWIDTH, at: AT, ...options },
    ],
  });
  return r;
}

const exactCurve = (baseline) =>
  AT.map((z) => {
    const ground = values.reduce((sum, value) => sum + kernel(z - value, BANDWIDTH) * baseline(value), 0);
    return occupied.reduce((sum, i) => sum + kernel(z - values[i], BANDWIDTH), 0) / (ground * CELL ** 2);
  });

test.each([
  ["with no baseline", {}, () => 1],
  ["with one", { baseline: "base" }, (z) => 1 + z],
])("a sweep of every cell gives the exact curve, %s", async (_, options, baseline) => {
  const { rho, warnings } = await curveOf("z", options);
  expect(warnings).toEqual([]);
  expect(worst(rho, exactCurve(baseline))).toBeLessThan(1e-4);
});

test("a sweep on lattices is within 1 %, and warns for the highest point, whose value only its own cell has", async () => {
  const { rho, warnings } = await curveOf("smooth_z");
  expect(
    worst(
      rho,
      exactCurve(() => 1),
    ),
  ).toBeLessThan(0.01);
  expect(warnings).toEqual([expect.stringMatching(/had not settled at the limit of 33,554,432 sites/)]);
});
