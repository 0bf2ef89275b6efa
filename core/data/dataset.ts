import type { Crs } from "../crs/types";
import type { Geometry } from "../geometry/geometry";
import type { Grid } from "../geometry/grid";

/** One value per feature. A missing number is NaN and a missing text is null. Dates are ISO text. */
export type Column =
  | { readonly name: string; readonly type: "number"; readonly values: Float64Array }
  | { readonly name: string; readonly type: "text"; readonly values: readonly (string | null)[] };

export interface VectorData {
  readonly type: "vector";
  readonly geometry: Geometry;
  readonly columns: readonly Column[];
  readonly crs: Crs | null;
  /** Set where having no CRS is normal: a table has nowhere to state one, and a drawing is in the project's. */
  readonly origin?: "table" | "drawn";
  /** Doubts met in reading. Each names the layer. */
  readonly warnings: readonly string[];
}

/** One resolution of a raster, read a tile at a time. */
export interface RasterLevel {
  readonly grid: Grid;
  readonly tileWidth: number;
  readonly tileHeight: number;
  /**
   * Always tileWidth × tileHeight values, row by row, scaled and offset, with NaN for missing cells and beyond the
   * grid's edge. Tiles hold a few hundred thousand cells at most, whatever the file's layout. Nothing is cached here.
   */
  readTile(column: number, row: number): Promise<Float32Array | Float64Array>;
}

export interface Category {
  readonly code: number;
  readonly name: string;
}

/** One band of a raster. */
export interface RasterData {
  readonly type: "raster";
  /** The full resolution, then any overviews from fine to coarse. Overviews are for drawing, never for analysis. */
  readonly levels: readonly RasterLevel[];
  /** How many bands the file has. */
  readonly bands: number;
  /** In order of code, or null for a numerical raster. Tiles hold the codes. */
  readonly categories: readonly Category[] | null;
  readonly crs: Crs | null;
  readonly warnings: readonly string[];
}

/** A layer as read, in its own coordinates. */
export type Dataset = VectorData | RasterData;
