import ImageSource from "ol/source/Image";
import type { Geometry } from "../../core/geometry/geometry";
import { PLANE } from "./camera";
import { paintFeatures, type Sheet, type Symbols } from "./paint-features";

/** One picture of the features for each view of the map. The last picture stays while the next is painted. */
export function featureSource(
  load: () => Promise<readonly [Geometry, Symbols]>,
  onError: (error: unknown) => void,
): ImageSource {
  let newest = 0;
  return new ImageSource({
    projection: PLANE,
    loader: async ([west, south, east, north], resolution, pixelRatio) => {
      const turn = ++newest;
      const scale = pixelRatio / resolution;
      const canvas = document.createElement("canvas");
      canvas.width = Math.max(1, Math.round((east - west) * scale));
      canvas.height = Math.max(1, Math.round((north - south) * scale));
      const context = canvas.getContext("2d", { willReadFrequently: true }) as CanvasRenderingContext2D;
      const sheet: Sheet = {
        context,
        box: [west, south, east, north],
        scale,
        pixelRatio,
        isWanted: () => turn === newest,
      };
      await load()
        .then(([geometry, symbols]) => paintFeatures(sheet, geometry, symbols))
        .catch(onError);
      return canvas;
    },
  });
}
