import type { RasterData, RasterLevel } from "../../data/dataset";
import { disposable } from "../../numerics/disposable";
import { UserError } from "../../errors";
import type { Affine, Grid } from "../../geometry/grid";
import { unsupported } from "../faults";
import { finishRaster } from "../raster/finish-raster";
import { emptyTile, type Tile } from "../raster/samples";
import { parseNodata, readSideNotes, readWorldFile, stated, type BandNotes } from "../raster/side-files";
import { coarserGrid, thinnedByRows, thinnedByTiles } from "../raster/thinned";
import type { Reading } from "../reading";
import { BandReader } from "./blocks";
import { COMPRESSION } from "./decompress";
import { numbersOf, readImages, textOf, type TiffImage } from "./directories";
import { KEY, PIXEL_IS } from "./geo-key-codes";
import { crsOfGeoKeys, keyNumber, readGeoKeys, type GeoKeys } from "./geo-keys";

const YCBCR = 6;

async function ownPlacement({ tags }: TiffImage, keys: GeoKeys): Promise<Affine | undefined> {
  const [scale, tie] = [await numbersOf(tags, "ModelPixelScale"), await numbersOf(tags, "ModelTiepoint")];
  const matrix = await numbersOf(tags, "ModelTransformation");
  let t: Affine;
  // A negative y scale is a writer's slip for north-up, and GDAL reads it so.
  if (scale[0] && scale[1] && tie.length >= 6)
    t = [tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] + tie[1] * Math.abs(scale[1]), 0, -Math.abs(scale[1])];
  else if (matrix.length === 16) t = [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]];
  else return undefined;
  if (keyNumber(keys, KEY.rasterType) !== PIXEL_IS.point) return t;
  return [t[0] - (t[1] + t[2]) / 2, t[1], t[2], t[3] - (t[4] + t[5]) / 2, t[4], t[5]];
}

async function ownNotes({ tags }: TiffImage, band: number): Promise<BandNotes> {
  const metadata = (await textOf(tags, "GDAL_METADATA")) ?? "";
  const item = (role: string) =>
    [...metadata.matchAll(/<Item ([^<>]*)>([^<]*)</g)].find(
      ([, attributes]) => attributes.includes(`role="${role}"`) && attributes.includes(`sample="${band}"`),
    )?.[2];
  const nodata = parseNodata(await textOf(tags, "GDAL_NODATA"));
  return stated({ nodata, scale: parseNodata(item("scale")), offset: parseNodata(item("offset")) });
}

/** The band that says which cells have a value: a mask of the image's size, else its alpha band. */
async function maskOf(image: TiffImage, masks: readonly TiffImage[], band: number): Promise<BandReader | undefined> {
  const mask = masks.find(({ width, height }) => width === image.width && height === image.height);
  if (mask) return BandReader.open(mask, mask.bands > band ? band : 0, 0);
  const extras = Array.from(await numbersOf(image.tags, "ExtraSamples"));
  const hasAlpha =
    [2, 4].includes(image.bands) && [1, 2].includes(extras.at(-1) ?? 0) && image.sampleType.kind === "uint";
  return hasAlpha && band < image.bands - 1 ? BandReader.open(image, image.bands - 1, 0) : undefined;
}

async function openLevel(
  image: TiffImage,
  grid: Grid,
  masks: readonly TiffImage[],
  band: number,
  absent: number,
): Promise<RasterLevel & { readRow: (row: number) => Promise<Tile> }> {
  const [values, mask] = [await BandReader.open(image, band, absent), await maskOf(image, masks, band)];
  const { tileWidth, tileHeight } = values;
  const readWindow = async (left: number, top: number, width: number, height: number) => {
    const read = (reader: BandReader) => reader.read(emptyTile(image.sampleType, width * height), left, top, width);
    const [tile, shown] = await Promise.all([read(values), mask && read(mask)]);
    if (shown) for (let i = 0; i < tile.length; i++) if (shown[i] === 0) tile[i] = NaN;
    return disposable(tile);
  };
  return {
    grid,
    tileWidth,
    tileHeight,
    async readTile(column, row) {
      const [left, top] = [column * tileWidth, row * tileHeight];
      return (mask ? null : await values.wholeTile(left, top)) ?? readWindow(left, top, tileWidth, tileHeight);
    },
    readRow: (row) => readWindow(0, row, image.width, 1),
  };
}

async function imagesBeside(reading: Reading, extension: string): Promise<TiffImage[]> {
  const file = await reading.openBeside(`${reading.fileName}.${extension}`);
  return file ? readImages(file, reading.host) : [];
}

export async function readGeoTiff(reading: Reading): Promise<RasterData> {
  const [main, ...others] = await readImages(await reading.open(), reading.host);
  const band = reading.chooseBand(main.bands);
  if ((await numbersOf(main.tags, "PhotometricInterpretation"))[0] === YCBCR)
    throw unsupported("a picture stored as YCbCr", "Use the grid of values that it was made from, or save it as RGB.");
  if (others.some(({ isOverview, isMask }) => !isOverview && !isMask))
    reading.warn("the file holds several images, and only the first was read.");

  const [keys, side] = [await readGeoKeys(main), await readSideNotes(reading, band)];
  const notes = { ...(await ownNotes(main, band)), ...side.band };
  const t =
    side.transform ?? (await ownPlacement(main, keys)) ?? (await readWorldFile(reading, "tfw", "tifw", "tiffw"));
  if (!t) {
    const message =
      "Nothing says where its cells lie. Save it as a GeoTIFF on a regular grid, or put a world file (.tfw) beside it.";
    throw new UserError("not-georeferenced", message);
  }
  const crs = await reading.crs(
    async () => side.wkt ?? (await crsOfGeoKeys(keys)) ?? reading.textBeside(`${reading.stem}.prj`),
  );

  const masks = [...others.filter(({ isMask }) => isMask), ...(await imagesBeside(reading, "msk"))];
  // Overviews only speed up drawing, so a broken .ovr is passed over.
  const overviews = [
    ...others.filter(({ isOverview }) => isOverview),
    ...(await imagesBeside(reading, "ovr").catch(() => [])),
  ]
    .filter((image) => !image.isMask && image.bands === main.bands && image.width < main.width)
    .sort((a, b) => b.width - a.width);
  const grid = { width: main.width, height: main.height, transform: t };
  const open = (image: TiffImage) =>
    openLevel(image, coarserGrid(grid, image.width, image.height), masks, band, notes.nodata ?? 0);
  const [full, ...coarser] = [await open(main), ...(await Promise.all(overviews.map(open)))];
  const rowsAreCheap = !main.tiled && (main.compression === COMPRESSION.none || main.blockHeight <= 2);
  const thinned = () => (rowsAreCheap ? thinnedByRows(grid, full.readRow) : thinnedByTiles(full));
  const levels = [full, ...(coarser.length > 0 ? coarser : thinned())];
  return finishRaster(reading, { ...notes, levels, bands: main.bands, sampleType: main.sampleType, crs });
}
