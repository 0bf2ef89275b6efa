import { constants, deflate, unzipSync, zstdDecompressSync } from "node:zlib";
import type { Host } from "../../core/host";

const LEAST_CHUNK = 64;
/** Some writers pad a TIFF's last strip beyond the image. */
const SLACK_BYTES = 2 ** 24;
const ZSTD_FIRST_BYTE = 0x28;
const ZSTD_SECOND_BYTE = 0xb5;

export const zlibCodec: Pick<Host, "deflate" | "inflate"> = {
  deflate: (bytes) =>
    new Promise((resolve, reject) => {
      // Differenced rasters hold runs and little else that repeats. One chunk means one trip to the thread pool.
      const options = {
        strategy: constants.Z_RLE,
        memLevel: 9,
        flush: constants.Z_FINISH,
        chunkSize: bytes.length + 1024,
      };
      deflate(bytes, options, (error, packed) => (error ? reject(error) : resolve(packed)));
    }),
  inflate(packed, size) {
    const unpack = packed[0] === ZSTD_FIRST_BYTE && packed[1] === ZSTD_SECOND_BYTE ? zstdDecompressSync : unzipSync;
    const bytes = unpack(packed, { maxOutputLength: size + SLACK_BYTES, chunkSize: size + LEAST_CHUNK });
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  },
};
