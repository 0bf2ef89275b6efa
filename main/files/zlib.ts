import { constants, deflate, unzip, unzipSync, zstdDecompress, zstdDecompressSync } from "node:zlib";
import type { Host } from "../../core/host";

const LEAST_CHUNK = 64;
/** Some writers pad a TIFF's last strip beyond the image. */
const SLACK_BYTES = 2 ** 24;
const ZSTD_FIRST_BYTE = 0x28;
const ZSTD_SECOND_BYTE = 0xb5;

const isZstd = (packed: Uint8Array) => packed[0] === ZSTD_FIRST_BYTE && packed[1] === ZSTD_SECOND_BYTE;
const limitsFor = (size: number) => ({ maxOutputLength: size + SLACK_BYTES, chunkSize: size + LEAST_CHUNK });
const plain = (bytes: Buffer) => new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);

export const zlibCodec: Pick<Host, "deflate" | "inflate" | "inflateAside"> = {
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
  inflate: (packed, size) => plain((isZstd(packed) ? zstdDecompressSync : unzipSync)(packed, limitsFor(size))),
  inflateAside: (packed, size) =>
    new Promise((resolve, reject) => {
      const done = (error: Error | null, bytes: Buffer) => (error ? reject(error) : resolve(plain(bytes)));
      if (isZstd(packed)) zstdDecompress(packed, limitsFor(size), done);
      else unzip(packed, limitsFor(size), done);
    }),
};
