import { Floats, Integers, loadPair, resized, setResult, storePair, unfilled } from "./memory";

/** See core/geometry/segments.ts. Results: the segments' ends, and their features. */
export function splitSegments(xy: Floats, partStarts: Integers, featureStarts: Integers): void {
  const features = unfilled<i32>(xy.length / 2);
  const ends = unfilled<f64>(2 * xy.length);
  let count = 0;
  for (let feature = 0; feature < featureStarts.length - 1; feature++) {
    for (let part = featureStarts[feature]; part < featureStarts[feature + 1]; part++) {
      const step = partStarts[part + 1] - partStarts[part] > 1 ? 2 : 0;
      for (let i = 2 * partStarts[part]; i + step < 2 * partStarts[part + 1]; i += 2) {
        storePair(ends, 4 * count, loadPair(xy, i));
        storePair(ends, 4 * count + 2, loadPair(xy, i + step));
        features[count++] = feature;
      }
    }
  }
  setResult(0, resized(ends, 4 * count));
  setResult(1, resized(features, count));
}
