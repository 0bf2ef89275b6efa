import { constants, deflate, unzipSync } from "node:zlib";
import type { Host } from "../../core/host";

const LEAST_CHUNK = 64;

export const zlibCodec: Pick<Host, "deflate" | "inflate"> = {
  deflate: (bytes) =>
    new Promise((resolve, reject) => {
      // Differenced rasters hold runs and little else that repeats. One chunk means one trip to the thread pool.
      const options = { strategy: constants.Z_RLE, memLevel: 9, chunkSize: bytes.length + 1024 };
      deflate(bytes, options, (error, packed) => (error ? reject(error) : resolve(packed)));
    }),
  inflate(packed, size) {
    const bytes = unzipSync(packed, { maxOutputLength: size, chunkSize: Math.max(size + 1, LEAST_CHUNK) });
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  },
};
