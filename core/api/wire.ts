import { decode, encode, ExtensionCodec } from "@msgpack/msgpack";
import type { ApiEvent, Reply } from "./contract";

/** What the window sends over the browser host's socket. */
export interface CallMessage {
  readonly id: number;
  readonly method: string;
  readonly request: unknown;
}

/** What it gets back, in the order in which it happened. */
export type HostMessage = { readonly id: number; readonly reply: Reply<unknown> } | { readonly event: ApiEvent };

/** The socket's closing code when the application quits, which tells the window to close too. */
export const QUIT_CODE = 4000;

/** An array's place here, from 1, is its extension type. Projects store these: only ever add to the end. */
const TYPED_ARRAYS = [
  Float64Array,
  Float32Array,
  Uint32Array,
  Int32Array,
  Uint16Array,
  Int16Array,
  Int8Array,
  Uint8ClampedArray,
] as const;

const extensionCodec = new ExtensionCodec();
TYPED_ARRAYS.forEach((TypedArray, index) =>
  extensionCodec.register({
    type: index + 1,
    encode(value) {
      // These would otherwise come back as empty objects, without a word.
      if (value instanceof Map || value instanceof Set) throw new TypeError("A Map or Set is not plain data.");
      return value instanceof TypedArray ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : null;
    },
    // The copy aligns the numbers, which lie anywhere in the message.
    decode: (bytes) => new TypedArray(new Uint8Array(bytes).buffer),
  }),
);

/** Plain data as MessagePack. Typed arrays stay binary, and NaN and Infinity survive. */
export function toBytes(value: unknown): Uint8Array<ArrayBuffer> {
  return encode(value, { extensionCodec, ignoreUndefined: true });
}

export function fromBytes(bytes: Uint8Array): unknown {
  return decode(bytes, { extensionCodec });
}
