// Memory for the values of batches that pass one after another. V8 collects the whole heap for every 64 MB of arrays
// that are dropped, which on a province costs more than the arithmetic. So these arrays are used again.
import { siteCount, type Sites } from "./sites";

/** The length of each array: a tile of an export. */
const ROOM = 2 ** 16;
const MOST_SPARES = 128;

const spares: Float64Array[] = [];
const lent = new WeakMap<Sites, Float64Array[]>();

/** An array for one value at each site. It may hold old values, so every one must be written. */
export function roomForValues(sites: Sites): Float64Array {
  const [count, own] = [siteCount(sites), lent.get(sites)];
  if (!own || count > ROOM) return new Float64Array(count);
  const array = spares.pop() ?? new Float64Array(ROOM);
  own.push(array);
  return array.subarray(0, count);
}

/** Runs `use`, after which neither the batch nor any surface's values at it may be read again. */
export async function inPassing<Result>(sites: Sites, use: (sites: Sites) => Promise<Result>): Promise<Result> {
  const own: Float64Array[] = [];
  lent.set(sites, own);
  // After a failure other surfaces may still be writing, so nothing is taken back.
  const result = await use(sites);
  lent.delete(sites);
  spares.push(...own.slice(0, MOST_SPARES - spares.length));
  return result;
}
