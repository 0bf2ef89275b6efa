export interface Datum {
  readonly name: string;
  /** The EPSG code of its longitudes and latitudes, such as 4283. */
  readonly code: number | null;
  /** Of the shift to WGS 84, in metres: 0 where none is needed, and null where none is known. */
  readonly accuracy: number | null;
  /** The file gave the shift itself, so it is kept. */
  readonly ownShift?: boolean;
}

/** A coordinate reference system, as plain data. */
export interface Crs {
  /** Such as "EPSG:28350"; null where it has no code. */
  readonly code: string | null;
  readonly name: string;
  /** A proj string, complete with its datum shift. */
  readonly definition: string;
  readonly geographic: boolean;
  /** The length of one unit of a projected system. */
  readonly metresPerUnit: number;
  readonly datum?: Datum;
  /** The text that it was read from, if that was WKT. */
  readonly wkt?: string;
}

/** Carries [x0, y0, x1, y1, …] between two systems into a new array. A point with no image becomes NaN. */
export interface Transform {
  forward(xy: Float64Array): Float64Array;
  inverse(xy: Float64Array): Float64Array;
}

/** The plane in which a project is drawn and analysed, as plain data. */
export interface Frame {
  /** Projected, or null where the data have no CRS and are taken as they are. */
  readonly crs: Crs | null;
  /** The length unit of the analysis, such as "km"; null where it is unknown. */
  readonly unit: string | null;
  /** One such unit in map coordinates: 1000 for km on a map in metres. */
  readonly unitLength: number;
  /** The system of locations and boxes that users type, where it is not `crs`: data wholly in degrees. */
  readonly typedCrs: Crs | null;
  readonly warnings: readonly string[];
}
