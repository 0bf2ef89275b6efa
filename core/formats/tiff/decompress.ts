import { getDecoder } from "geotiff";
import { damaged, unsupported } from "../faults";
import { viewOf } from "../reading";
import { numbersOf, type TiffImage } from "./directories";
import { unpackLzw, unpackRuns } from "./simple-codecs";

export interface Unpacked {
  readonly bytes: Uint8Array;
  /** 0 for each pixel with no value. Only LERC has one. */
  readonly valid?: Uint8Array | null;
}

/** Unpacks one block, which should come to `size` bytes. */
export type Decompress = (packed: Uint8Array, size: number) => Promise<Unpacked> | Unpacked;

export const COMPRESSION = {
  none: 1,
  lzw: 5,
  jpeg: 7,
  deflate: 8,
  oldDeflate: 32946,
  packBits: 32773,
  lerc: 34887,
  zstd: 50000,
};
const REFUSED: Readonly<Record<number, string>> = {
  2: "CCITT",
  3: "CCITT",
  4: "CCITT",
  6: "old JPEG",
  34712: "JPEG 2000",
  34925: "LZMA",
  50001: "WebP",
  50002: "JPEG XL",
};

/** A smaller block is unpacked in less time than it takes to hand it to another thread. */
const ASIDE_BYTES = 2 ** 15;

const ownBuffer = (bytes: Uint8Array) => new Uint8Array(bytes).buffer;

async function jpegDecoder(image: TiffImage): Promise<Decompress> {
  const parameters = {
    tileWidth: image.blockWidth,
    tileHeight: image.blockHeight,
    planarConfiguration: image.planar ? 2 : 1,
    bitsPerSample: image.sampleType.bits,
    predictor: 1,
    JPEGTables: await image.tags.loadValue("JPEGTables"),
  };
  const decoder = await getDecoder(COMPRESSION.jpeg, parameters);
  return async (packed) => ({ bytes: new Uint8Array(await decoder.decodeBlock(ownBuffer(packed))) });
}

/** geotiff's own LERC decoder drops the mask, which would turn missing cells into zeros. */
async function lercDecoder(image: TiffImage): Promise<Decompress> {
  const { default: lerc } = await import("lerc");
  const wrapped = (await numbersOf(image.tags, "LercParameters"))[1] > 0;
  return (packed, size) => {
    const blob = wrapped ? image.codec.inflate(packed, 2 * size) : packed;
    // Versions before 3 have no checksum to stop the decoder from trusting a damaged header.
    if (blob.length < 10 || viewOf(blob).getInt32(6, true) < 3)
      throw damaged("a block is not LERC of version 3 or later");
    const { pixels, mask } = lerc.decode(ownBuffer(blob), { returnPixelInterleavedDims: true });
    return { bytes: new Uint8Array(pixels[0].buffer, pixels[0].byteOffset, pixels[0].byteLength), valid: mask };
  };
}

export async function decompressorFor(image: TiffImage): Promise<Decompress> {
  switch (image.compression) {
    case COMPRESSION.none:
      return (bytes) => ({ bytes });
    case COMPRESSION.deflate:
    case COMPRESSION.oldDeflate:
    case COMPRESSION.zstd:
      return async (packed, size) => ({
        bytes:
          packed.length < ASIDE_BYTES
            ? image.codec.inflate(packed, size)
            : await image.codec.inflateAside(packed, size),
      });
    case COMPRESSION.lerc:
      return lercDecoder(image);
    case COMPRESSION.lzw:
      return (packed, size) => ({ bytes: unpackLzw(packed, size) });
    case COMPRESSION.packBits:
      return (packed, size) => ({ bytes: unpackRuns(packed, size) });
    case COMPRESSION.jpeg:
      return jpegDecoder(image);
    default:
      throw unsupported(
        `TIFFs with ${REFUSED[image.compression] ?? `type ${image.compression}`} compression`,
        "Save it with DEFLATE, LZW or ZSTD.",
      );
  }
}
