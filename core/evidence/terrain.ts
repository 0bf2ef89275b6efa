// Slope, aspect and hillshade from Horn's (1981) gradient.
import type { Frame } from "../crs/types";
import type { RasterData } from "../data/dataset";
import { readWindow } from "../surfaces/raster-tiles";
import { cellStepsOf, derivedRaster, TILE_SIDE } from "./derived-raster";

export interface TerrainSettings {
  readonly type: "slope" | "aspect" | "hillshade";
  readonly zFactor: number;
  readonly azimuth: number;
  readonly altitude: number;
}

/** From the rise to the east and to the north. */
type Measure = (east: number, north: number) => number;

const RADIANS = Math.PI / 180;
const PADDED = TILE_SIDE + 2;

function measureOf({ type, azimuth, altitude }: TerrainSettings): Measure {
  if (type === "slope") return (east, north) => Math.atan(Math.sqrt(east * east + north * north)) / RADIANS;
  if (type === "aspect")
    return (east, north) => (east || north ? Math.fround(Math.atan2(east, north) / RADIANS + 180) % 360 : NaN);
  const [up, level] = [Math.sin(altitude * RADIANS), Math.cos(altitude * RADIANS)];
  const [toEast, toNorth] = [level * Math.sin(azimuth * RADIANS), level * Math.cos(azimuth * RADIANS)];
  return (east, north) =>
    1 + 254 * Math.max(0, (up - east * toEast - north * toNorth) / Math.sqrt(1 + east * east + north * north));
}

/** `steps` are those of the first and last cell of each row, and are interpolated between. */
function measureTile(z: Float64Array, steps: Float64Array, lastColumn: number, zFactor: number, measure: Measure) {
  const tile = new Float32Array(TILE_SIDE ** 2).fill(NaN);
  for (let row = 0; row < steps.length / 8; row++) {
    const s = steps.subarray(8 * row, 8 * row + 8);
    for (let column = 0; column <= lastColumn; column++) {
      const at = (row + 1) * PADDED + column + 1;
      const above = at - PADDED;
      const below = at + PADDED;
      const byColumn = z[above + 1] - z[above - 1] + 2 * (z[at + 1] - z[at - 1]) + (z[below + 1] - z[below - 1]);
      const byRow = z[below - 1] - z[above - 1] + 2 * (z[below] - z[above]) + (z[below + 1] - z[above + 1]);
      if (Number.isNaN(byColumn + byRow + z[at])) continue;
      const share = column / lastColumn;
      const columnX = s[0] + share * (s[4] - s[0]);
      const columnY = s[1] + share * (s[5] - s[1]);
      const rowX = s[2] + share * (s[6] - s[2]);
      const rowY = s[3] + share * (s[7] - s[3]);
      const scale = zFactor / 8 / (columnX * rowY - columnY * rowX);
      const east = (byColumn * rowY - byRow * columnY) * scale;
      tile[row * TILE_SIDE + column] = measure(east, (byRow * columnX - byColumn * rowX) * scale);
    }
  }
  return tile;
}

export function terrainRaster(heights: RasterData, settings: TerrainSettings, frame: Frame): RasterData {
  const [measure, stepsAt] = [measureOf(settings), cellStepsOf(heights, frame)];
  return derivedRaster(heights, async (source, left, top) => {
    const { grid } = source;
    const window = await readWindow(source, left - 1, top - 1, PADDED, PADDED);
    const [last, rows] = [Math.min(TILE_SIDE, grid.width - left) - 1, Math.min(TILE_SIDE, grid.height - top)];
    const ends = Array.from({ length: rows }, (_, row) => [left, top + row, left + last, top + row]).flat();
    return measureTile(window.borrow(), stepsAt(grid, ends), last, settings.zFactor, measure);
  });
}
