// Checks the province's fit against an integral that shares no code with the product, and its map as GDAL reads it.
// Usage, after a build, with 3 GB of memory: node test/bench/studies/province-truth.mjs [whole | tenth]
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "../../support/host.js";
import { FIT_STEPS, SIZES, mapSteps, province } from "../province/generate.mjs";
import { RASTER_TERMS, trueCoefficients } from "../province/model.mjs";
import { CELL_SIZE, provinceRasters, seeded } from "../province/rasters.mjs";
import { provinceFaults, provinceGeology, vectorReader } from "../province/vectors.mjs";
import { runRecipe } from "../run-recipe.mjs";

/** In each of two independent sets. */
const SITES_PER_DEPOSIT = 12_000;
/** The side of a block in cells, and the sites a side that judge its share. */
const [BLOCK, SCOUTS] = [10, 3];
const FAULT_COLUMN = RASTER_TERMS.length + 1;

/** The map's cells from north to south, or null without GDAL. */
function readByGdal(path) {
  const { error, status, stderr } = spawnSync("gdal_translate", ["-q", "-of", "ENVI", path, `${path}.raw`]);
  if (error) return null;
  if (status !== 0) throw new Error(String(stderr));
  const { buffer, byteOffset, length } = readFileSync(`${path}.raw`);
  return new Float32Array(buffer, byteOffset, length / 4);
}

function runProduct(recipe) {
  const folder = temporaryFolder();
  try {
    const path = join(folder, "map.tif");
    const { fit } = runRecipe({ ...recipe, steps: [...FIT_STEPS, ...mapSteps(path)] }).output;
    return { fit, map: readByGdal(path) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const size = SIZES[process.argv[2] ?? "whole"];
const { recipe, points, intercept } = await province(size);
const { fit, map } = runProduct(recipe);
const truth = trueCoefficients(intercept);
const fitted = truth.map(([name]) => fit.coefficients[name]);
const theta = Float64Array.from(fitted, ({ estimate }) => estimate);
const readerAt = vectorReader(provinceFaults(size), provinceGeology(size));
const parts = Array.from(provinceRasters(size), ({ name, values, cells, west, north, cellSize }) => {
  const term = RASTER_TERMS.findIndex((each) => name in each.parts);
  const { logged, parts: signs } = RASTER_TERMS[term];
  for (let i = 0; i < values.length; i++) values[i] = signs[name] * (logged ? Math.log(values[i]) : values[i]);
  return { values, cells, west, north, perMetre: 1 / cellSize, column: term + 1 };
});

const row = new Float64Array(theta.length);

/** λ for each km², or NaN. It leaves the model's columns in `row`. */
function intensityAt({ distanceAt, rockAt }, x, y) {
  row.fill(0);
  row[0] = 1;
  for (const { values, cells, west, north, perMetre, column } of parts)
    row[column] += values[(((north - y) * perMetre) | 0) * cells + (((x - west) * perMetre) | 0)];
  row[FAULT_COLUMN] = distanceAt(x, y);
  const rock = rockAt(x, y);
  if (rock > 0) row[FAULT_COLUMN + rock] = 1;
  let log = 0 * rock;
  for (let j = 0; j < row.length; j++) log += theta[j] * row[j];
  return Math.exp(log);
}

const random = seeded(500);

/** Adds ∫λZ over a block to `totals`, from one random site in each of `across`² equal parts. */
function integrate(totals, reader, [west, north, width, height], across) {
  const area = (width * height) / 1e6 / across ** 2;
  for (let down = 0; down < across; down++) {
    for (let along = 0; along < across; along++) {
      const x = west + (width * (along + random())) / across;
      const count = area * intensityAt(reader, x, north - (height * (down + random())) / across);
      if (count > 0) for (let j = 0; j < row.length; j++) totals[j] += count * row[j];
    }
  }
  return totals;
}

const sets = [0, 1].map(() => new Float64Array(theta.length));
const cells = { compared: 0, blank: 0, wronglyBlank: 0, worst: 0 };
let sites = 0;
for (let top = 0; top < size.cells; top += BLOCK) {
  for (let left = 0; left < size.cells; left += BLOCK) {
    const [across, down] = [left, top].map((first) => Math.min(BLOCK, size.cells - first));
    const [west, north] = [size.box[0] + left * CELL_SIZE, size.box[3] - top * CELL_SIZE];
    const block = [west, north, across * CELL_SIZE, down * CELL_SIZE];
    const reader = readerAt(west + block[2] / 2, north - block[3] / 2, Math.hypot(block[2], block[3]) / 2);
    const [expected] = integrate(new Float64Array(theta.length), reader, block, SCOUTS);
    const side = Math.max(2 * SCOUTS, Math.round(Math.sqrt(SITES_PER_DEPOSIT * expected)));
    for (const totals of sets) integrate(totals, reader, block, side);
    sites += 2 * side ** 2;
    if (!map) continue;
    const [i, j] = [across, down].map((count) => Math.floor(count * random()));
    const wanted = intensityAt(reader, west + (i + 0.5) * CELL_SIZE, north - (j + 0.5) * CELL_SIZE);
    const found = map[(top + j) * size.cells + left + i];
    cells.compared++;
    if (Number.isNaN(wanted) !== Number.isNaN(found)) cells.wronglyBlank++;
    else if (Number.isNaN(found)) cells.blank++;
    else cells.worst = Math.max(cells.worst, Math.abs(found / wanted - 1));
  }
}

const atDeposits = new Float64Array(theta.length);
let logs = 0;
for (const [x, y] of points) {
  logs += Math.log(intensityAt(readerAt(x, y, 0), x, y));
  row.forEach((value, j) => (atDeposits[j] += value));
}
// One Newton step from the product's answer reaches the maximum of this likelihood.
const [first, second] = sets.map((totals) =>
  fit.vcov.map((line, j) => line.reduce((sum, v, k) => sum + v * (atDeposits[k] - totals[k]), 0) / fitted[j].se),
);
const largest = (values) => Math.max(...values.map(Math.abs)).toFixed(3);
const misses = truth.map(([, value], j) => (theta[j] - value) / fitted[j].se);
const logLik = logs - (sets[0][0] + sets[1][0]) / 2;
console.log(`The product: ${JSON.stringify(fit.quadrature)}. This integral: ${sites} sites.`);
console.log(`Largest error of a coefficient: ${largest(first.map((step, j) => (step + second[j]) / 2))} SE`);
console.log(`  of this integral's own, by its two sets: ${largest(first.map((step, j) => (step - second[j]) / 2))} SE`);
console.log(`Error of the log-likelihood: ${(fit.logLik - logLik).toFixed(3)}`);
console.log(`  of this integral's own: ${largest([(sets[0][0] - sets[1][0]) / 2])}`);
console.log(
  `95 % intervals that hold the truth: ${misses.filter((z) => Math.abs(z) < 1.96).length} of ${theta.length}`,
);
console.log(`  the furthest estimate: ${largest(misses)} SE`);
if (map) {
  console.log(`The map: ${map.length} cells, of which ${cells.compared} were compared`);
  console.log(`  ${cells.blank} rightly blank, ${cells.wronglyBlank} wrongly blank or filled`);
  console.log(`  largest relative error: ${cells.worst.toExponential(1)}`);
} else console.log("The map is not checked: gdal_translate is not installed.");
