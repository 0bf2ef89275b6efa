// Two grids whose overlay is too large for a quadrature, but small enough to be summed exactly here.
import { beforeAll, expect, test } from "vitest";
import { cellsOf, firstDifference, scratchFolder } from "../../support/files.js";
import { drawn, run } from "../../support/recipes.js";
import { EAST, NORTH, uniforms } from "../../support/shapes.js";
import { writeTiledRaster } from "../../support/tiff.js";
import { estimates, rectangle } from "./studies.js";

const [CELLS, SIDE, BELT, EPSG] = [780, 7800, 3003, 28350];
const { path, read } = scratchFolder();
const random = uniforms(7);

/** Waves with noise from cell to cell. Its origin is `margin` west and north of the study area's. */
function noisyGrid(cellSize, margin, wave) {
  const values = new Float32Array(CELLS ** 2).map((_, i) => 2 + wave(i % CELLS, i / CELLS) + random());
  const cellAt = (offset) => Math.floor((offset + margin) / cellSize);
  return {
    values,
    cellSize,
    cells: CELLS,
    west: EAST - margin,
    north: NORTH + margin,
    lines: Array.from({ length: CELLS }, (_, i) => i * cellSize - margin).filter((at) => at > 0 && at < SIDE),
    at: (east, south) => values[cellAt(south) * CELLS + cellAt(east)],
  };
}

const a = noisyGrid(10, 0, (column, row) => Math.sin(column / 40) * Math.cos(row / 25));
const b = noisyGrid(10.37, 13.1, (column, row) => Math.sin((column + row) / 60));
b.values.fill(NaN, 300 * CELLS, 320 * CELLS);

const columnsAt = (east, south) => [1, a.at(east, south), Math.log(b.at(east, south)), Number(east < BELT)];
const dot = (u, v) => u.reduce((sum, value, j) => sum + value * v[j], 0);

const points = [];
while (points.length < 400) {
  const place = [SIDE * random(), SIDE * random()];
  if (random() < Math.exp(dot([-5.1, 0.7, 1.2, 0.6], columnsAt(...place)))) points.push(place);
}

let fit;
beforeAll(async () => {
  await writeTiledRaster(path("a.tif"), a, { tile: 256, predictor: 3, nodata: NaN, epsg: EPSG });
  await writeTiledRaster(path("b.tif"), b, { tile: 128, predictor: 1, nodata: -99999, epsg: EPSG });
  ({ fit } = await run({
    layers: {
      a: path("a.tif"),
      b: path("b.tif"),
      belt: rectangle(EAST - 1, NORTH - SIDE - 1, EAST + BELT, NORTH + 1),
      p: drawn(
        "Point",
        points.map(([east, south]) => [EAST + east, NORTH - south]),
      ),
    },
    studyArea: [EAST, NORTH - SIDE, EAST + SIDE, NORTH],
    steps: [
      { op: "ppm", as: "fit", formula: "p ~ a + log(b) + belt" },
      { op: "predict", as: "map", model: "fit" },
      { op: "export", as: "file", input: "map", path: path("map.tif") },
    ],
  }));
});

/** ∫λZ over every part of the overlay. */
function exactTotals(theta) {
  const lines = [0, BELT, SIDE, ...a.lines, ...b.lines].sort((p, q) => p - q);
  const spans = lines.slice(1).map((to, i) => ({ middle: (to + lines[i]) / 2, length: to - lines[i] }));
  const totals = theta.map(() => 0);
  for (const down of spans) {
    for (const across of spans) {
      const columns = columnsAt(across.middle, down.middle);
      const count = across.length * down.length * Math.exp(dot(theta, columns));
      if (count > 0) for (let j = 0; j < totals.length; j++) totals[j] += count * columns[j];
    }
  }
  return totals;
}

test("a swept fit is within its tolerances of the exact maximum", () => {
  expect(fit.quadrature.method).toBe("sampled");
  expect(fit.quadrature.error).toBeLessThanOrEqual(0.05);
  const theta = estimates(fit);
  const totals = exactTotals(theta);
  const atPoints = theta.map((_, j) => points.reduce((sum, place) => sum + columnsAt(...place)[j], 0));
  const score = atPoints.map((sum, j) => sum - totals[j]);
  for (const [j, row] of fit.vcov.entries()) expect(Math.abs(dot(row, score)) / Math.sqrt(row[j])).toBeLessThan(0.05);
  expect(Math.abs(fit.logLik - (dot(theta, atPoints) - totals[0]))).toBeLessThan(0.3);
});

test("it warns of the gap in a grid, and of nothing else", () => {
  expect(fit.warnings).toEqual([expect.stringMatching(/"log\(b\)" is missing .* \(2\.[5-8] % of the ground\)/)]);
});

test("its map is right in every cell, though the tiles' memory is used again", async () => {
  const theta = estimates(fit);
  const wanted = new Float64Array(CELLS ** 2).map((_, i) =>
    Math.exp(dot(theta, columnsAt(10 * (i % CELLS) + 5, 10 * Math.floor(i / CELLS) + 5))),
  );
  expect(firstDifference(await cellsOf((await read("map.tif")).levels[0]), wanted, 1e-6)).toBeNull();
});
