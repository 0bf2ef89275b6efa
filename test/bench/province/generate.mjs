// Invents a province, once, in .cache.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../support/host.js";
import { writeTiledRaster } from "../../support/tiff.js";
import { FAULT_EFFECT, FORMULA, RASTER_TERMS, ROCK_EFFECTS } from "./model.mjs";
import { CELL_SIZE, LAYERS, cellValue, provinceRasters, seeded } from "./rasters.mjs";
import { ROCKS, provinceFaults, provinceGeology, vectorReader } from "./vectors.mjs";

const [WEST, SOUTH, EPSG] = [300_000, 6_700_000, 28350];
/** Deposits are thinned from this many even candidates each, which must be above the greatest λ over the mean. */
const CANDIDATES = 2000;

const sized = (name, cells, more) => {
  return { name, cells, box: [WEST, SOUTH, WEST + cells * CELL_SIZE, SOUTH + cells * CELL_SIZE], ...more };
};
export const SIZES = {
  tenth: sized("tenth", 1581, { segments: 20_000, polygons: [31, 16], deposits: 500 }),
  whole: sized("whole", 5000, { segments: 200_000, polygons: [100, 50], deposits: 5000 }),
};

export const FIT_STEPS = [
  { op: "distance", as: "dfault", to: "faults" },
  { op: "attribute", as: "rock", input: "geology", field: "rock" },
  { op: "ppm", as: "fit", formula: FORMULA },
];

export const mapSteps = (path) => [
  { op: "predict", as: "map", model: "fit" },
  { op: "export", as: "file", input: "map", path },
];

/** Writes the grids as several programs would, and returns the rasters' part of log λ at each candidate. */
async function writeRasters(size, folder, xs, ys) {
  const logs = new Float64Array(xs.length);
  let index = 0;
  for (const raster of provinceRasters(size)) {
    const { coefficient, parts, logged } = RASTER_TERMS.find((term) => raster.name in term.parts);
    const factor = coefficient * parts[raster.name];
    for (let i = 0; i < logs.length; i++) {
      const value = cellValue(raster, xs[i], ys[i]);
      logs[i] += factor * (logged ? Math.log(value) : value);
    }
    const layout = { tile: index % 4 === 3 ? 512 : 256, predictor: index % 5 === 4 ? 1 : 3, epsg: EPSG };
    await writeTiledRaster(join(folder, `${raster.name}.tif`), raster, {
      ...layout,
      nodata: index++ % 2 ? -99999 : NaN,
    });
  }
  return logs;
}

/**
 * A candidate with a uniform mark u is a deposit if log u − log λ is below some level. That thins the candidates to a
 * Poisson pattern, and the level that keeps the wanted number gives its intercept.
 */
function thin({ box, deposits }, xs, ys, logs, readerAt, random) {
  const best = Math.max(...ROCK_EFFECTS);
  const bounds = logs.map((log) => (Number.isNaN(log) ? Infinity : Math.log(random()) - log - best));
  const limit = bounds.toSorted()[40 * deposits];
  const marked = [];
  bounds.forEach((bound, i) => {
    if (bound >= limit) return;
    const [x, y] = [xs[i], ys[i]];
    const { distanceAt, rockAt } = readerAt(x, y, 0);
    const rest = FAULT_EFFECT * distanceAt(x, y) + ROCK_EFFECTS[rockAt(x, y)];
    if (!Number.isNaN(rest)) marked.push({ x, y, mark: bound + best - rest, log: logs[i] + rest });
  });
  marked.sort((a, b) => a.mark - b.mark);
  const level = marked[deposits].mark;
  if (level >= limit || marked.some(({ log }) => log + level > 0)) throw new Error("There were too few candidates.");
  const area = ((box[2] - box[0]) * (box[3] - box[1])) / 1e6;
  return { points: marked.slice(0, deposits), intercept: level + Math.log(xs.length / area) };
}

function writeFeatures(path, items, describe) {
  const features = items.map((item) => ({ type: "Feature", properties: {}, ...describe(item) }));
  writeFileSync(path, JSON.stringify({ type: "FeatureCollection", features }));
}

async function generate(size, folder) {
  mkdirSync(folder, { recursive: true });
  const [faults, geology, random] = [provinceFaults(size), provinceGeology(size), seeded(400)];
  writeFeatures(join(folder, "faults.geojson"), faults, (coordinates) => ({
    geometry: { type: "LineString", coordinates },
  }));
  writeFeatures(join(folder, "geology.geojson"), geology, ({ rock, ring }) => ({
    properties: { rock: ROCKS[rock] },
    geometry: { type: "Polygon", coordinates: [ring] },
  }));
  const [count, side] = [CANDIDATES * size.deposits, size.cells * CELL_SIZE];
  const xs = new Float64Array(count).map(() => WEST + side * random());
  // From south to north, so that the grids are read in order.
  const ys = new Float64Array(count).map(() => SOUTH + side * random()).sort();
  const logs = await writeRasters(size, folder, xs, ys);
  const { points, intercept } = thin(size, xs, ys, logs, vectorReader(faults, geology), random);
  writeFileSync(join(folder, "deposits.csv"), `easting,northing\n${points.map(({ x, y }) => `${x},${y}\n`).join("")}`);
  writeFileSync(join(folder, "truth.json"), JSON.stringify({ intercept, points: points.map(({ x, y }) => [x, y]) }));
}

/** The province of one of `SIZES`: a recipe with no steps, the true intercept, and the deposits. */
export async function province(size) {
  const folder = join(ROOT, ".cache", `province-${size.name}`);
  if (!existsSync(join(folder, "truth.json"))) await generate(size, folder);
  const vector = (file) => [file.split(".")[0], { path: join(folder, file), crs: `EPSG:${EPSG}` }];
  const layers = Object.fromEntries([
    ...LAYERS.map(({ name }) => [name, join(folder, `${name}.tif`)]),
    ...["geology.geojson", "faults.geojson", "deposits.csv"].map(vector),
  ]);
  const truth = JSON.parse(readFileSync(join(folder, "truth.json"), "utf8"));
  return { recipe: { layers, studyArea: size.box, unit: "km" }, ...truth };
}
