import { GeoTIFF, type ImageFileDirectory } from "geotiff";
import type { ByteSource, Host } from "../../host";
import { damaged, truncated, unsupported } from "../faults";
import { requireGridSize } from "../raster/finish-raster";
import { isReadable, type SampleType } from "../raster/samples";

type Tag = Parameters<ImageFileDirectory["loadValue"]>[0];

/** One image of a TIFF: the raster itself, an overview or a mask. Its strips or tiles are both called blocks. */
export interface TiffImage {
  readonly file: ByteSource;
  readonly codec: Pick<Host, "inflate" | "inflateAside">;
  readonly tags: ImageFileDirectory;
  readonly littleEndian: boolean;
  readonly isOverview: boolean;
  readonly isMask: boolean;
  readonly width: number;
  readonly height: number;
  readonly bands: number;
  /** Each band has blocks of its own. */
  readonly planar: boolean;
  readonly sampleType: SampleType;
  readonly compression: number;
  readonly predictor: number;
  readonly tiled: boolean;
  readonly blockWidth: number;
  readonly blockHeight: number;
  readonly offsets: ArrayLike<number>;
  readonly byteCounts: ArrayLike<number>;
}

const MOST_IMAGES = 64;
/** geotiff asks for a few kilobytes at a time, whether or not the file has that many left. */
const READ_AHEAD = 8192;

export async function numbersOf(tags: ImageFileDirectory, tag: Tag): Promise<ArrayLike<number>> {
  const value: unknown = await tags.loadValue(tag);
  return typeof value === "number" ? [value] : typeof value === "object" && value ? (value as ArrayLike<number>) : [];
}

export async function textOf(tags: ImageFileDirectory, tag: Tag): Promise<string | undefined> {
  const value: unknown = await tags.loadValue(tag);
  return typeof value === "string" ? value : undefined;
}

async function describeImage(
  file: ByteSource,
  tags: ImageFileDirectory,
  littleEndian: boolean,
): Promise<Omit<TiffImage, "codec">> {
  const number = async (tag: Tag, otherwise: number) => (await numbersOf(tags, tag))[0] ?? otherwise;
  const [width, height] = [await number("ImageWidth", 0), await number("ImageLength", 0)];
  requireGridSize(width, height);
  const kind = (["uint", "int", "float", "uint"] as const).at((await number("SampleFormat", 1)) - 1);
  const bits = Array.from(await numbersOf(tags, "BitsPerSample"));
  const sampleType = kind && { kind, bits: bits[0] ?? 1 };
  const packed = kind === "uint" && (bits[0] ?? 1) > 0 && (bits[0] ?? 1) < 32;
  if (!sampleType || !(packed || isReadable(sampleType)) || new Set(bits).size > 1)
    throw unsupported("this TIFF's type of number", "Save it with integers or floats of one size.");
  const tiled = tags.hasTag("TileWidth");
  const role = await number("NewSubfileType", 0);
  const inTiles = tags.hasTag("TileOffsets");
  const image = {
    file,
    tags,
    littleEndian,
    isOverview: (role & 1) !== 0,
    isMask: (role & 4) !== 0,
    width,
    height,
    bands: await number("SamplesPerPixel", 1),
    planar: (await number("PlanarConfiguration", 1)) === 2,
    sampleType,
    compression: await number("Compression", 1),
    predictor: await number("Predictor", 1),
    tiled,
    blockWidth: tiled ? await number("TileWidth", 0) : width,
    blockHeight: tiled ? await number("TileLength", 0) : Math.min(height, (await number("RowsPerStrip", 0)) || height),
    offsets: await numbersOf(tags, inTiles ? "TileOffsets" : "StripOffsets"),
    byteCounts: await numbersOf(tags, inTiles ? "TileByteCounts" : "StripByteCounts"),
  };
  const { offsets, byteCounts, blockWidth, blockHeight } = image;
  const blocks = Math.ceil(width / blockWidth) * Math.ceil(height / blockHeight) * (image.planar ? image.bands : 1);
  if (!(blocks > 0 && offsets.length >= blocks && byteCounts.length >= blocks && image.bands > 0))
    throw damaged(`it is truncated, or too large for its content, with ${offsets.length} of ${blocks} blocks of cells`);
  // Cells stored as they are must all be there, unless the file leaves whole blocks out.
  const firstBlockBytes = (blockWidth * blockHeight * (image.planar ? 1 : image.bands) * sampleType.bits) / 8;
  if (image.compression === 1 && byteCounts[0] > 0 && byteCounts[0] < firstBlockBytes)
    throw truncated("its first block of cells", byteCounts[0], firstBlockBytes);
  let end = 0;
  for (let block = 0; block < blocks; block++) end = Math.max(end, offsets[block] + byteCounts[block]);
  if (end > file.size) throw truncated("it", file.size, end);
  return image;
}

/** The images of a TIFF, each checked against the size of the file. */
export async function readImages(file: ByteSource, host: Host): Promise<TiffImage[]> {
  const head = await file.read(0, 65536);
  if (!/^(II[*+]\0|MM\0[*+])/.test(String.fromCharCode(...head.subarray(0, 4))))
    throw damaged("it does not begin as a TIFF does");
  let lastEnd = 0;
  const fetchOne = async ({ offset, length }: { offset: number; length: number }) => {
    const end = (lastEnd = offset + length);
    if (offset >= file.size || end > file.size + READ_AHEAD) throw truncated("it", file.size, end);
    const bytes =
      end <= head.length || head.length === file.size ? head.subarray(offset, end) : await file.read(offset, length);
    return new Uint8Array(bytes).buffer;
  };
  const source = { fetch: (slices: { offset: number; length: number }[]) => Promise.all(slices.map(fetchOne)) };
  const tiff = await GeoTIFF.fromSource(source as unknown as Parameters<typeof GeoTIFF.fromSource>[0]);
  // Left to itself, geotiff defers long arrays, and then reads those of a big-endian file in the wrong byte order.
  tiff.parser.eager = true;
  const images: TiffImage[] = [];
  for (let index = 0; index < MOST_IMAGES; index++) {
    const tags = await tiff.requestIFD(index).catch((error: unknown) => {
      throw error instanceof RangeError && lastEnd > file.size ? truncated("it", file.size, lastEnd) : error;
    });
    images.push({ ...(await describeImage(file, tags, tiff.littleEndian)), codec: host });
    if (tags.nextIFDByteOffset === 0) break;
  }
  return images;
}
