const GIB = 2 ** 30;

/** What Lodemap refuses to read or write. docs/formats.md states each of these. */
export const LIMITS = {
  /** A .shp or .dbf, which is read whole. The format itself stops at 2 GB. */
  binaryBytes: 2 * GIB - 1,
  /** A text file, or text within an archive: JavaScript's strings stop just short of 512 MiB. */
  textBytes: 500 * 2 ** 20,
  /** KML, which is parsed into a tree several times its size. */
  xmlBytes: 256 * 2 ** 20,
  /** A .prj, .hdr, world file or the like. */
  sideFileBytes: 64 * 2 ** 20,
  /** What is taken from one zip. */
  unpackedBytes: 2 * GIB - 1,
  /** Past `smallUnpackedBytes`, how many times its packed size a member of a zip may be. Padded DBFs reach 300. */
  unpackedRatio: 600,
  smallUnpackedBytes: 64 * 2 ** 20,
  features: 10_000_000,
  /** Rows times columns, in a table of attributes. */
  tableCells: 100_000_000,
  rasterSide: 1_000_000,
  rasterCells: 20_000_000_000,
  /** One compressed tile or strip of a GeoTIFF, once unpacked. */
  blockBytes: GIB,
  categories: 10_000,
  exportCells: 2_000_000_000,
} as const;
