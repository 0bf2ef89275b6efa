import Flatbush from "flatbush";
import { boundsOf } from "./box";

/** A tree of the bounds of one or more segments, given as [x0, y0, x1, y1] each. */
export function indexSegments(ends: Float64Array): Flatbush {
  const index = new Flatbush(ends.length / 4);
  for (let i = 0; i < ends.length / 2; i += 2) {
    const box = boundsOf(ends, i, i + 2);
    index.add(box[0], box[1], box[2], box[3]);
  }
  index.finish();
  return index;
}
