// V8 collects the whole heap for every 64 MB of arrays that are merely dropped, and a province has gigabytes of tiles.

/** Smaller arrays may share a buffer of Node's, and are not worth freeing. */
const LEAST_BYTES = 2 ** 15;

const unshared = new WeakSet<ArrayBufferLike>();

/** Says that nothing else uses this array's buffer, so whoever is given it may `dispose` of it. */
export function disposable<Values extends ArrayBufferView>(values: Values): Values {
  if (values.byteLength >= LEAST_BYTES) unshared.add(values.buffer);
  return values;
}

/** Frees a disposable array at once, which leaves it empty. Any other is left alone. */
export function dispose({ buffer }: ArrayBufferView): void {
  if (unshared.delete(buffer) && buffer instanceof ArrayBuffer) buffer.transfer(0);
}
