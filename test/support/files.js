import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe } from "vitest";
import { readDataset } from "../../core/formats/read-dataset";
import { nodeHost } from "../../main/files/node-host";

const hasGdal = spawnSync("gdalinfo", ["--version"]).status === 0;

/** Tests that use GDAL as a reference. Without it they are skipped, and say so. */
export function describeWithGdal(title, tests) {
  if (hasGdal) return describe(title, tests);
  console.warn(`Skipped, as GDAL (Debian's gdal-bin) is not installed: ${title}`);
  return describe.skip(`${title} (skipped: GDAL is not installed)`, tests);
}

/** A folder that lasts as long as the test file, with ways to fill it and to read from it. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "lodemap-files-")));
  afterAll(() => rmSync(folder, { recursive: true }));
  const host = nodeHost(folder);
  return {
    folder,
    host,
    path: (name) => join(folder, name),
    write(name, content) {
      writeFileSync(join(folder, name), content);
      return name;
    },
    read: (path, options) => readDataset("evidence", { path, ...options }, host),
    /** Runs one of GDAL's programs. Each of `parts` is a list of arguments, or a text of them parted by spaces. */
    gdal(...parts) {
      const [program, ...args] = parts.flatMap((part) =>
        typeof part === "string" ? part.split(" ").filter(Boolean) : part,
      );
      return execFileSync(program, args, { cwd: folder, encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 28 });
    },
  };
}

/** Every cell of a raster's level, row by row. */
export async function cellsOf({ grid: { width, height }, tileWidth, tileHeight, readTile }) {
  const cells = new Float64Array(width * height);
  for (let top = 0; top < height; top += tileHeight)
    for (let left = 0; left < width; left += tileWidth) {
      const tile = await readTile(left / tileWidth, top / tileHeight);
      const across = Math.min(tileWidth, width - left);
      for (let row = 0; row < Math.min(tileHeight, height - top); row++)
        cells.set(tile.subarray(row * tileWidth, row * tileWidth + across), (top + row) * width + left);
    }
  return cells;
}

/** The first place where two lists of numbers differ by more than a relative tolerance, or null. NaN equals NaN. */
export function firstDifference(got, wanted, tolerance = 0) {
  if (got.length !== wanted.length) return `${got.length} values where ${wanted.length} were expected`;
  const same = (a, b) => a === b || (Number.isNaN(a) && Number.isNaN(b)) || Math.abs(a - b) <= tolerance * Math.abs(b);
  const index = got.findIndex((value, i) => !same(value, wanted[i]));
  return index < 0 ? null : `value ${index} is ${got[index]}, not ${wanted[index]}`;
}

/** A layer's attributes as { field: [values] }. */
export const attributesOf = ({ columns }) => Object.fromEntries(columns.map(({ name, values }) => [name, [...values]]));
