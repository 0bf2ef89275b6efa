import DataTileSource from "ol/source/DataTile";
import TileGrid from "ol/tilegrid/TileGrid";
import type { RequestOf } from "../../core/api/contract";
import { heightOf, widthOf, type Box } from "../../core/geometry/box";
import type { SurfaceSymbols } from "../../core/presentation/surface-symbols";
import { rememberer } from "../../core/rememberer";
import { call } from "../state/api";
import { askWhile } from "../state/layer-data";
import { PLANE } from "./camera";
import { colourTile, PADDED_SIDE, TILE_SIDE } from "./paint-surface";
import { inTurn } from "./tile-queue";

export interface SurfaceContent {
  /** Changes whenever the values do. */
  readonly key: string;
  /** Whether `source` still gives the values that `key` stands for. */
  readonly holds: () => boolean;
  readonly source: RequestOf<"data.tile">["source"];
  readonly symbols: () => Promise<SurfaceSymbols>;
  readonly onError: (error: unknown) => void;
}

/**
 * What zooming in past the cell size does: ask for finer tiles, or enlarge the cells, either as blocks (exact where
 * tiles line up with a raster's cells) or smoothly (for a hillshade, as slopes within one cell would all be level).
 */
export type CloseUp = "finer" | "blocks" | "smooth";

// About 100 MB. A change of style repaints from these and asks for nothing.
const tiles = rememberer<Float32Array>(400);

const LEVELS_BELOW_CELL = 12;
let pictures = 0;

/** Levels double from the cell size, so that at one of them a raster's cells are the tile's pixels. */
function pyramid(extent: Box, cellSize: number, stopAtCell: boolean): TileGrid {
  const coarsest = Math.max(0, Math.ceil(Math.log2(Math.max(widthOf(extent), heightOf(extent)) / (64 * cellSize))));
  const length = coarsest + 1 + (stopAtCell ? 0 : LEVELS_BELOW_CELL);
  const resolutions = Array.from({ length }, (_, level) => cellSize * 2 ** (coarsest - level));
  return new TileGrid({ extent: [...extent], origin: [extent[0], extent[3]], resolutions, tileSize: TILE_SIDE });
}

/** Tiles of a surface, coloured on a 2D canvas so that no GPU is needed. */
export class SurfaceSource extends DataTileSource {
  constructor(extent: Box, cellSize = widthOf(extent) / 1024, closeUp: CloseUp = "finer") {
    const tileGrid = pyramid(extent, cellSize, closeUp !== "finer");
    super({ projection: PLANE, tileGrid, interpolate: closeUp !== "blocks", transition: 0, wrapX: false });
  }

  /** The old picture stays until the new one is ready. */
  show({ key, holds, source, symbols, onError }: SurfaceContent): void {
    const grid = this.getTileGrid() as TileGrid;
    this.setLoader(async (level, column, row) => {
      const resolution = grid.getResolution(level);
      const [west, south, east, north] = grid.getTileCoordExtent([level, column, row]);
      const box: Box = [west - resolution, south - resolution, east + resolution, north + resolution];
      const ask = () => call("data.tile", { source, box, width: PADDED_SIDE, height: PADDED_SIDE });
      const load = () => inTurn(() => askWhile(holds, ask));
      try {
        const [colouring, values] = await Promise.all([symbols(), tiles(`${key} ${box}`, load)]);
        return await createImageBitmap(new ImageData(colourTile(values, colouring, resolution), TILE_SIDE));
      } catch (error) {
        onError(error);
        return createImageBitmap(new ImageData(TILE_SIDE, TILE_SIDE));
      }
    });
    // A key that came back would bring back its tiles, with those left blank when their request was dropped.
    this.setKey(String(++pictures));
  }
}
