import type { Box } from "../../core/geometry/box";
import type { Geometry } from "../../core/geometry/geometry";
import type { Swatch } from "../../core/presentation/legend";
import { FONT_FAMILY } from "../state/theme";
import type { FeatureSymbols } from "../styling/feature-symbols";
import { featuresInBox, labelPlace } from "./features";
import { spriteOf, stamp } from "./paint-points";

/** A picture to be painted. */
export interface Sheet {
  readonly context: CanvasRenderingContext2D;
  readonly box: Box;
  /** Device pixels for each map unit. */
  readonly scale: number;
  readonly pixelRatio: number;
  /** False once the view has moved on. */
  isWanted(): boolean;
}

export type Symbols = Omit<FeatureSymbols, "legend">;

const SLICE_MILLISECONDS = 12;
const BATCH = 256;
const CROWD = 20_000;
const MARGIN_PIXELS = 40;
const MOST_LABEL_TRIES = 4000;

/** Visits the features in slices of time, so that the window goes on answering however many there are. */
async function inSlices(sheet: Sheet, features: Uint32Array, paint: (batch: Uint32Array) => void): Promise<void> {
  let deadline = performance.now() + SLICE_MILLISECONDS;
  for (let start = 0; start < features.length && sheet.isWanted(); start += BATCH) {
    paint(features.subarray(start, start + BATCH));
    if (performance.now() < deadline) continue;
    await new Promise((resume) => setTimeout(resume));
    deadline = performance.now() + SLICE_MILLISECONDS;
  }
}

async function paintPoints(sheet: Sheet, geometry: Geometry, features: Uint32Array, symbols: Symbols): Promise<void> {
  const { context, box, scale, pixelRatio } = sheet;
  const { xy, partStarts, featureStarts } = geometry;
  const { swatches, indexOf, sizeOf } = symbols;
  const picture = context.createImageData(context.canvas.width, context.canvas.height);
  const sprites = new Map<number, ImageData>();
  // A crowd of marks would hide the map and each other, so they shrink until they cover about half of it.
  const room = Math.sqrt((0.5 * picture.width * picture.height) / features.length) / pixelRatio;
  const shrink = features.length > CROWD ? Math.min(1, room / (swatches.find(Boolean)?.size ?? 1)) : 1;
  // Small marks go over large ones.
  const ordered = sizeOf && features.length <= CROWD ? features.toSorted((a, b) => sizeOf(b) - sizeOf(a)) : features;
  await inSlices(sheet, ordered, (batch) => {
    for (const feature of batch) {
      const index = indexOf(feature);
      const swatch = swatches[index];
      if (!swatch) continue;
      const halfPixels = Math.max(2, Math.round(2 * shrink * (sizeOf?.(feature) ?? swatch.size)));
      let sprite = sprites.get(256 * index + halfPixels);
      if (!sprite)
        sprites.set(256 * index + halfPixels, (sprite = spriteOf({ ...swatch, size: halfPixels / 2 }, pixelRatio)));
      for (let v = partStarts[featureStarts[feature]]; v < partStarts[featureStarts[feature + 1]]; v++) {
        stamp(picture, sprite, Math.floor((xy[2 * v] - box[0]) * scale), Math.floor((box[3] - xy[2 * v + 1]) * scale));
      }
    }
  });
  context.putImageData(picture, 0, 0);
}

/** Vertices within half a pixel of the last one drawn are skipped. */
function trace({ context, box, scale }: Sheet, { xy, partStarts, featureStarts }: Geometry, feature: number): void {
  for (let part = featureStarts[feature]; part < featureStarts[feature + 1]; part++) {
    const [first, last] = [partStarts[part], partStarts[part + 1] - 1];
    let [lastX, lastY] = [0, 0];
    for (let v = first; v <= last; v++) {
      const x = (xy[2 * v] - box[0]) * scale;
      const y = (box[3] - xy[2 * v + 1]) * scale;
      if (v === first) context.moveTo(x, y);
      else if (v === last || Math.abs(x - lastX) + Math.abs(y - lastY) > 0.5) context.lineTo(x, y);
      else continue;
      lastX = x;
      lastY = y;
    }
  }
}

function paintPaths(sheet: Sheet, geometry: Geometry, features: Uint32Array, symbols: Symbols): Promise<void> {
  const { context, pixelRatio } = sheet;
  const isArea = geometry.kind === "polygons";
  /** What the path that has been traced so far is to be drawn with. */
  let pen: { swatch: Swatch; width: number } | undefined;
  const drawPath = () => {
    if (!pen) return;
    const { swatch, width } = pen;
    context.fillStyle = swatch.colour;
    context.strokeStyle = isArea && (swatch.filled || symbols.swatches.length === 1) ? swatch.outline : swatch.colour;
    context.lineWidth = width * pixelRatio;
    if (isArea && swatch.filled) context.fill("evenodd");
    if (width > 0) context.stroke();
    context.beginPath();
    pen = undefined;
  };
  context.lineJoin = "round";
  return inSlices(sheet, features, (batch) => {
    for (const feature of batch) {
      const swatch = symbols.swatches[symbols.indexOf(feature)];
      if (!swatch) continue;
      const width = symbols.sizeOf?.(feature) ?? swatch.size;
      // Hairlines are quickest as one path. Wider lines are not, and polygons that overlap would cancel out.
      if (isArea || width * pixelRatio > 1 || swatch !== pen?.swatch || width !== pen.width) drawPath();
      pen ??= { swatch, width };
      trace(sheet, geometry, feature);
    }
    drawPath();
    // A canvas only records its calls. Reading a pixel makes it draw them now, inside this slice of time.
    context.getImageData(0, 0, 1, 1);
  });
}

/** A label that would overlap an earlier one is left out. */
function paintLabels(sheet: Sheet, geometry: Geometry, features: Uint32Array, symbols: Symbols): Promise<void> | void {
  const { context, box, scale, pixelRatio } = sheet;
  const { labels } = symbols;
  if (!labels) return;
  const height = labels.size * pixelRatio;
  const placed: (readonly [left: number, right: number, middle: number])[] = [];
  Object.assign(context, { font: `500 ${height}px ${FONT_FAMILY}`, textBaseline: "middle", lineJoin: "round" });
  Object.assign(context, { fillStyle: "#1f2630", strokeStyle: "#ffffffe0", lineWidth: 3 * pixelRatio });
  const stride = Math.ceil(features.length / MOST_LABEL_TRIES);
  const tried = features.filter((_, index) => index % stride === 0);
  return inSlices(sheet, tried, (batch) => {
    for (const feature of batch) {
      const [text, swatch] = [labels.textOf(feature)?.slice(0, 60), symbols.swatches[symbols.indexOf(feature)]];
      if (!text || !swatch) continue;
      const [east, north] = labelPlace(geometry, feature);
      const { width } = context.measureText(text);
      const beside = ((symbols.sizeOf?.(feature) ?? swatch.size) / 2 + 3) * pixelRatio;
      const left = (east - box[0]) * scale + (geometry.kind === "points" ? beside : -width / 2);
      const middle = (box[3] - north) * scale;
      if (placed.some(([l, r, m]) => left < r + 6 && left + width > l - 6 && Math.abs(middle - m) < 1.3 * height))
        continue;
      placed.push([left, left + width, middle]);
      context.strokeText(text, left, middle);
      context.fillText(text, left, middle);
    }
  });
}

/** Paints straight from the flat arrays: an object for each feature would cost too much in a large layer. */
export async function paintFeatures(sheet: Sheet, geometry: Geometry, symbols: Symbols): Promise<void> {
  const margin = (MARGIN_PIXELS * sheet.pixelRatio) / sheet.scale;
  const [west, south, east, north] = sheet.box;
  const features = featuresInBox(geometry, [west - margin, south - margin, east + margin, north + margin]);
  await (geometry.kind === "points" ? paintPoints : paintPaths)(sheet, geometry, features, symbols);
  await paintLabels(sheet, geometry, features, symbols);
}
