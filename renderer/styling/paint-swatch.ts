import type { Swatch } from "../../core/presentation/legend";

/** Corners as multiples of the radius, sized so that the shapes look equally heavy. */
const CORNERS = {
  square: [
    [-0.9, -0.9],
    [0.9, -0.9],
    [0.9, 0.9],
    [-0.9, 0.9],
  ],
  triangle: [
    [0, -1.25],
    [1.2, 0.85],
    [-1.2, 0.85],
  ],
  diamond: [
    [0, -1.25],
    [1.25, 0],
    [0, 1.25],
    [-1.25, 0],
  ],
};

/** How far a point's mark reaches from its centre, in pixels. */
export const markerReach = (size: number): number => 0.63 * size + (size < 4 ? 0.3 : 1);

export function paintMarker(context: CanvasRenderingContext2D, swatch: Swatch, x: number, y: number): void {
  const radius = swatch.size / 2;
  context.beginPath();
  if (swatch.shape === "circle") context.arc(x, y, radius, 0, 2 * Math.PI);
  else for (const [dx, dy] of CORNERS[swatch.shape]) context.lineTo(x + dx * radius, y + dy * radius);
  context.closePath();
  context.fillStyle = swatch.colour;
  if (swatch.filled) context.fill();
  context.strokeStyle = swatch.filled ? swatch.outline : swatch.colour;
  context.lineWidth = swatch.filled ? Math.min(1, swatch.size / 8) : 1.5;
  // The outlines of a crowd of tiny marks would hide their colours.
  if (!swatch.filled || swatch.size >= 4) context.stroke();
}

/** The side of the square that a swatch takes in a legend. */
export const swatchSide = ({ kind, size }: Swatch): number =>
  Math.max(16, kind === "points" ? 2 * Math.ceil(markerReach(size)) : 0);

/** A sample of a symbol, centred on (x, y). */
export function paintSwatch(context: CanvasRenderingContext2D, swatch: Swatch, x: number, y: number): void {
  if (swatch.kind === "points") return paintMarker(context, { ...swatch, size: Math.max(swatch.size, 4) }, x, y);
  context.fillStyle = swatch.colour;
  if (swatch.kind === "lines") {
    const width = Math.min(Math.max(swatch.size, 1.5), 14);
    return context.fillRect(x - 7, y - width / 2, 14, width);
  }
  if (swatch.filled) context.fillRect(x - 6, y - 5, 12, 10);
  context.strokeStyle = swatch.kind === "surface" ? "#80808060" : swatch.outline;
  context.lineWidth = Math.min(swatch.size, 2);
  if (swatch.size > 0) context.strokeRect(x - 6, y - 5, 12, 10);
}
