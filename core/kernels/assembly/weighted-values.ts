// Passes over the values of a covariate at many sites.
import { bucketSort } from "./bucket-sort";
import { Floats, newFloat64, newInt32, resized, setResult } from "./memory";

/** The least value, the greatest, and the total weight. */
export function valueTotals(values: Floats, weights: Floats): Floats {
  let least: f64 = Infinity;
  let greatest: f64 = -Infinity;
  let total: f64 = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
    total += weights[i];
  }
  const totals = newFloat64(3);
  totals[0] = least;
  totals[1] = greatest;
  totals[2] = total;
  return totals;
}

/** Σw, Σwt and Σwt² for each of `count` bins from `least`, where t runs from 0 to 1 across it. Other values are left out. */
export function binMoments(values: Floats, weights: Floats, least: f64, scale: f64, count: i32): Floats {
  const moments = newFloat64(3 * count);
  for (let i = 0; i < values.length; i++) {
    const position = (values[i] - least) * scale;
    if (!(position >= 0 && position < <f64>count)) continue;
    const bin = <i32>position;
    const t = position - <f64>bin;
    moments[3 * bin] += weights[i];
    moments[3 * bin + 1] += weights[i] * t;
    moments[3 * bin + 2] += weights[i] * t * t;
  }
  return moments;
}

/** Renumbers the bins in use so that they lie side by side, and returns where each began. Values become positions. */
function packBins(values: Floats, weights: Floats, width: f64): Floats {
  const order = bucketSort(values);
  const unsorted = StaticArray.slice<f64>(weights);
  const starts = newFloat64(values.length);
  let used = 0;
  for (let i = 0; i < values.length; i++) {
    if (used == 0 || values[i] - starts[used - 1] >= 0.999999 * width) starts[used++] = values[i];
    values[i] = <f64>(used - 1) + (values[i] - starts[used - 1]) / width;
    weights[i] = unsorted[order[i]];
  }
  return resized(starts, used);
}

/** Results 0 to 2: the weight, mean and variance of each bin that has any weight. */
export function gatherBins(values: Floats, weights: Floats, least: f64, greatest: f64, width: f64): void {
  const spanned = values.length > 0 ? Math.floor((greatest - least) * (1 / width)) + 1 : 0;
  const sparse = spanned > <f64>(4 * values.length + 1024);
  const starts = sparse ? packBins(values, weights, width) : newFloat64(0);
  const count = sparse ? starts.length : <i32>spanned;
  const moments = binMoments(values, weights, sparse ? 0 : least, sparse ? 1 : 1 / width, count);
  let used = 0;
  for (let bin = 0; bin < count; bin++) if (moments[3 * bin] > 0) used++;
  const totals = newFloat64(used);
  const means = newFloat64(used);
  const variances = newFloat64(used);
  for (let bin = 0, k = 0; bin < count; bin++) {
    if (!(moments[3 * bin] > 0)) continue;
    const mean = moments[3 * bin + 1] / moments[3 * bin];
    totals[k] = moments[3 * bin];
    means[k] = sparse ? starts[bin] + mean * width : least + (<f64>bin + mean) * width;
    variances[k++] = max(0.0, moments[3 * bin + 2] / moments[3 * bin] - mean * mean) * width * width;
  }
  setResult(0, totals);
  setResult(1, means);
  setResult(2, variances);
}

/**
 * Results 0 to 2: knots from `least` to `greatest`, the mass below each, and the mass up to and including it. A value
 * that several sites share is a knot with mass of its own. Of the others, one in every `run` is a knot.
 */
export function cumulativeMasses(values: Floats, masses: Floats, least: f64, greatest: f64, run: i32): void {
  const order = bucketSort(values);
  const count = values.length;
  let capacity = 4 + count / run;
  if (run > 1) for (let i = 1; i < count; i++) if (values[i] == values[i - 1]) capacity++;
  const knots = newFloat64(capacity);
  const before = newFloat64(capacity);
  const through = newFloat64(capacity);
  let used = 0;
  let total: f64 = 0;
  if (count == 0 || least < values[0]) knots[used++] = least;
  for (let i = 0, lastKnot = 0; i < count;) {
    const first = i;
    const below = total;
    const value = values[i];
    while (i < count && values[i] == value) total += masses[order[i++]];
    const atom = run == 1 || i - first > 1 || value == least || value == greatest;
    if (!atom && (i - lastKnot < run || count - i < run / 2)) continue;
    lastKnot = i;
    knots[used] = value;
    before[used] = atom ? below : (below + total) / 2;
    through[used++] = atom ? total : (below + total) / 2;
  }
  if (count == 0 || greatest > values[count - 1]) {
    knots[used] = greatest;
    before[used] = total;
    through[used++] = total;
  }
  setResult(0, resized(knots, used));
  setResult(1, resized(before, used));
  setResult(2, resized(through, used));
}

/**
 * Replaces each value by the column there. Between two or more rising knots its logarithm is linear, or else itself if
 * it is not positive. Beyond the ends it holds. An index of even buckets shortens the search.
 */
export function interpolateLogs(knots: Floats, column: Floats, values: Floats): Floats {
  const last = knots.length - 1;
  const first = knots[0];
  const scale = <f64>(4 * last) / (knots[last] - first);
  const slopes = newFloat64(last);
  for (let k = 0; k < last; k++) slopes[k] = Math.log(column[k + 1] / column[k]) / (knots[k + 1] - knots[k]);
  const knotsBefore = newInt32(4 * last + 2);
  for (let k = 0; k <= last; k++) knotsBefore[<i32>((knots[k] - first) * scale) + 1]++;
  for (let bucket = 1; bucket < knotsBefore.length; bucket++) knotsBefore[bucket] += knotsBefore[bucket - 1];
  for (let i = 0; i < values.length; i++) {
    const z = values[i];
    if (!(z > first && z < knots[last])) {
      if (!isNaN(z)) values[i] = column[z <= first ? 0 : last];
      continue;
    }
    const bucket = <i32>((z - first) * scale);
    let above = knotsBefore[bucket];
    for (let high = knotsBefore[bucket + 1]; above < high;) {
      const middle = (above + high) >> 1;
      if (knots[middle] <= z) above = middle + 1;
      else high = middle;
    }
    const k = above - 1;
    if (z == knots[k]) values[i] = column[k];
    else if (isFinite(slopes[k])) values[i] = column[k] * Math.exp(slopes[k] * (z - knots[k]));
    else values[i] = column[k] + ((column[above] - column[k]) * (z - knots[k])) / (knots[above] - knots[k]);
  }
  return values;
}
