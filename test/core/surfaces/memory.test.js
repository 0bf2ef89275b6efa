import { expect, test } from "vitest";
import { thinnedByTiles } from "../../../core/formats/raster/thinned";
import { disposable } from "../../../core/numerics/disposable";
import { inPassing, roomForValues } from "../../../core/surfaces/passing-sites";
import { borrowTile, readWindow } from "../../../core/surfaces/raster-tiles";
import { cellsOf, firstDifference } from "../../support/files.js";

const batchOf = (count) => ({ xy: new Float64Array(2 * count) });
const gridOf = (width, height) => ({ width, height, transform: [0, 1, 0, height, 0, -1] });

test("passing batches reuse memory, but never while it is lent", async () => {
  const buffersOf = (sites) => [roomForValues(sites).buffer, roomForValues(sites).buffer];
  const first = await inPassing(batchOf(10), async (outer) => [
    ...buffersOf(outer),
    ...(await inPassing(batchOf(20), async (inner) => buffersOf(inner))),
  ]);
  expect(new Set(first).size).toBe(4);
  const again = await inPassing(batchOf(5), async (sites) => roomForValues(sites));
  expect(again).toHaveLength(5);
  expect(first.includes(again.buffer)).toBe(true);
  expect(first.includes(roomForValues(batchOf(5)).buffer)).toBe(false);
});

test("a batch that fails keeps its memory, in which a slower surface may still write", async () => {
  let kept;
  const failing = inPassing(batchOf(10), async (sites) => {
    kept = roomForValues(sites);
    throw new Error("A tile is damaged.");
  });
  await expect(failing).rejects.toThrow("damaged");
  expect(await inPassing(batchOf(10), async (sites) => roomForValues(sites).buffer === kept.buffer)).toBe(false);
});

test("the cache frees an evicted tile only if it is disposable and nobody holds it", async () => {
  // Three of these overflow the cache. They cost no memory until they are touched.
  const [side, SHARED] = [6000, 2];
  const made = [];
  const readTile = async (column) => {
    const tile = (made[column] = new Float32Array(side ** 2).fill(column + 1, 0, 1));
    return column === SHARED ? tile : disposable(tile);
  };
  const level = { grid: gridOf(6 * side, side), tileWidth: side, tileHeight: side, readTile };
  const held = await readWindow(level, 0, 0, 1, 1);
  for (let column = 1; column < 6; column++) (await borrowTile(level, column, 0)).giveBack();
  expect(made.map(({ length }) => length > 0)).toEqual([true, false, true, false, true, true]);
  expect([...held.borrow()]).toEqual([1]);
  expect((await borrowTile(level, 1, 0)).tile[0]).toBe(2);
});

test("a tile that could not be read is tried again", async () => {
  let tries = 0;
  const readTile = async () => (tries++ === 0 ? Promise.reject(new Error("The drive has gone.")) : Float32Array.of(7));
  const level = { grid: gridOf(1, 1), tileWidth: 1, tileHeight: 1, readTile };
  await expect(borrowTile(level, 0, 0)).rejects.toThrow("drive");
  expect((await borrowTile(level, 0, 0)).tile[0]).toBe(7);
});

test("a thinned overview holds the cell at the centre of each of its own, in the raster's precision", async () => {
  const [width, height, side] = [4300, 4001, 256];
  const readTile = async (column, row) => {
    const tile = new Float32Array(side ** 2);
    for (let i = 0; i < tile.length; i++) tile[i] = column * side + (i & 255) - 2 * (row * side + (i >> 8));
    return disposable(tile);
  };
  const [overview] = thinnedByTiles({ grid: gridOf(width, height), tileWidth: side, tileHeight: side, readTile });
  const { width: across, height: down } = overview.grid;
  const centre = (i, count, kept) => Math.floor(((i + 0.5) * count) / kept);
  const wanted = new Float64Array(across * down).map(
    (_, i) => centre(i % across, width, across) - 2 * centre(Math.floor(i / across), height, down),
  );
  expect(firstDifference(await cellsOf(overview), wanted)).toBeNull();
  expect(await overview.readTile(0, 0)).toBeInstanceOf(Float32Array);
});
