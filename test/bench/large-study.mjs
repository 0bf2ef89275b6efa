// Invents a large study, once, in .cache: 200,000 points, 100,000 segments and a 10,000 × 10,000 GeoTIFF.
import { closeSync, existsSync, mkdirSync, openSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { ROOT } from "../support/host.js";
import { placementTags, tiffHead } from "../support/tiff.js";

const FOLDER = join(ROOT, ".cache/large-study");
const [WEST, SOUTH, CELLS, CELL_SIZE, EPSG] = [400_000, 6_800_000, 10_000, 20, 28350];
const SIDE = CELLS * CELL_SIZE;

const generator = xoroshiro128plus(1);
const random = () => uniformFloat64(generator);
const place = () => [WEST + SIDE * random(), SOUTH + SIDE * random()].map(Math.round);

function writePoints(path) {
  const rows = Array.from({ length: 200_000 }, (_, i) => `S${i},${place()},${(-Math.log(1 - random())).toFixed(3)}`);
  writeFileSync(path, `sample,easting,northing,grade\n${rows.join("\n")}\n`);
}

function writeSegments(path) {
  const features = Array.from({ length: 100_000 }, (_, id) => {
    const start = place();
    const end = start.map((value) => Math.round(value + 1000 * (random() - 0.5)));
    return { type: "Feature", properties: { id }, geometry: { type: "LineString", coordinates: [start, end] } };
  });
  writeFileSync(path, JSON.stringify({ type: "FeatureCollection", features }));
}

/** As GDAL writes one by default, which is the hard case for a first picture: plain strips, with no overviews. */
function writeRaster(path) {
  const [headLength, rowBytes, short] = [2 ** 17, 4 * CELLS, (value) => Uint16Array.of(value)];
  const size = { 256: short(CELLS), 257: short(CELLS), 278: short(1) };
  const float32 = { 258: short(32), 259: short(1), 262: short(1), 277: short(1), 339: short(3) };
  const strips = {
    273: Uint32Array.from({ length: CELLS }, (_, row) => headLength + row * rowBytes),
    279: new Uint32Array(CELLS).fill(rowBytes),
  };
  const placement = placementTags(WEST, SOUTH + SIDE, CELL_SIZE, EPSG);
  const file = openSync(path, "w");
  writeSync(file, tiffHead({ ...size, ...float32, ...strips, ...placement }, headLength));
  const values = new Float32Array(CELLS);
  for (let row = 0; row < CELLS; row++) {
    for (let i = 0; i < CELLS; i++) values[i] = 300 * Math.sin(i / 700 + 2 * Math.cos(row / 900)) + row / 20;
    writeSync(file, values);
  }
  closeSync(file);
}

/** The path of a recipe that holds the three layers. */
export function largeStudy() {
  const recipe = join(FOLDER, "recipe.json");
  if (existsSync(recipe)) return recipe;
  mkdirSync(FOLDER, { recursive: true });
  writeRaster(join(FOLDER, "magnetics.tif"));
  writeSegments(join(FOLDER, "faults.geojson"));
  writePoints(join(FOLDER, "samples.csv"));
  const crs = `EPSG:${EPSG}`;
  const layers = {
    magnetics: "magnetics.tif",
    faults: { path: "faults.geojson", crs },
    samples: { path: "samples.csv", crs },
  };
  writeFileSync(recipe, JSON.stringify({ layers, studyArea: [WEST, SOUTH, WEST + SIDE, SOUTH + SIDE], unit: "km" }));
  return recipe;
}
