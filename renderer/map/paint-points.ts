import type { Swatch } from "../../core/presentation/legend";
import { markerReach, paintMarker } from "../styling/paint-swatch";

/** A mark as pixels, centred in an odd-sided square. */
export function spriteOf(swatch: Swatch, pixelRatio: number): ImageData {
  const side = 2 * Math.ceil(markerReach(swatch.size) * pixelRatio) + 1;
  const canvas = Object.assign(document.createElement("canvas"), { width: side, height: side });
  const context = canvas.getContext("2d", { willReadFrequently: true }) as CanvasRenderingContext2D;
  context.translate(side / 2, side / 2);
  context.scale(pixelRatio, pixelRatio);
  paintMarker(context, swatch, 0, 0);
  return context.getImageData(0, 0, side, side);
}

/** Lays a sprite over a picture, centred on a pixel. With many points this is far quicker than a canvas call each. */
export function stamp({ data, width, height }: ImageData, sprite: ImageData, column: number, row: number): void {
  const { data: source, width: side } = sprite;
  const [left, top] = [column - (side >> 1), row - (side >> 1)];
  const [first, end] = [Math.max(0, -left), Math.min(side, width - left)];
  for (let y = Math.max(0, -top); y < side && top + y < height; y++) {
    for (
      let x = first, from = 4 * (y * side + x), to = 4 * ((top + y) * width + left + x);
      x < end;
      x++, from += 4, to += 4
    ) {
      const alpha = source[from + 3];
      if (alpha === 0) continue;
      const total = alpha + (data[to + 3] * (255 - alpha)) / 255;
      const share = alpha / total;
      data[to] += (source[from] - data[to]) * share;
      data[to + 1] += (source[from + 1] - data[to + 1]) * share;
      data[to + 2] += (source[from + 2] - data[to + 2]) * share;
      data[to + 3] = total;
    }
  }
}
