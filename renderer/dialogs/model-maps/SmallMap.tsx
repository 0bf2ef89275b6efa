import { useLayoutEffect, useRef, useState, type PointerEvent, type ReactNode } from "react";
import { heightOf, widthOf } from "../../../core/geometry/box";
import type { SmallMaps } from "../../../core/operations/models/small-maps";
import type { ColourScale } from "../../../core/presentation/colour-scale";
import { formatNumber } from "../../../core/presentation/format";
import "./model-maps.css";

interface SmallMapProps {
  readonly maps: SmallMaps;
  readonly index: number;
  readonly scale: ColourScale;
  readonly points?: Float64Array;
  readonly caption: ReactNode;
}

/** Canvas pixels for each cell, which leaves room for sharp points. */
const MAGNIFICATION = 3;

function paint(
  canvas: HTMLCanvasElement,
  { maps, index, scale, points = new Float64Array() }: Omit<SmallMapProps, "caption">,
) {
  const { box, width, height } = maps;
  const image = new ImageData(width, height);
  maps.maps[index].values.forEach((value, cell) => {
    if (!Number.isNaN(value)) image.data.set([...scale.colourOf(value), 255], 4 * cell);
  });
  const cells = new OffscreenCanvas(width, height);
  cells.getContext("2d")?.putImageData(image, 0, 0);
  const context = canvas.getContext("2d");
  if (!context) return;
  context.reset();
  context.imageSmoothingEnabled = false;
  context.drawImage(cells, 0, 0, canvas.width, canvas.height);
  const side = points.length > 2000 ? 2 : 3.5;
  context.fillStyle = "#14202ecc";
  for (let i = 0; i < points.length; i += 2) {
    const [x, y] = [(points[i] - box[0]) / widthOf(box), (box[3] - points[i + 1]) / heightOf(box)];
    context.fillRect(x * canvas.width - side / 2, y * canvas.height - side / 2, side, side);
  }
}

/** A picture of one prediction, which reads out the value under the pointer. */
export function SmallMap({ maps, index, scale, points, caption }: SmallMapProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [reading, setReading] = useState(NaN);
  const { width, height } = maps;
  const { title, values } = maps.maps[index];
  useLayoutEffect(() => {
    if (canvas.current) paint(canvas.current, { maps, index, scale, points });
  }, [maps, index, scale, points]);

  // The picture keeps its shape, and is centred in whatever room it has.
  const read = ({ currentTarget, clientX, clientY }: PointerEvent) => {
    const room = currentTarget.getBoundingClientRect();
    const cell = Math.min(room.width / width, room.height / height);
    const column = Math.floor((clientX - room.left - room.width / 2) / cell + width / 2);
    const row = Math.floor((clientY - room.top - room.height / 2) / cell + height / 2);
    setReading(column >= 0 && column < width ? (values[row * width + column] ?? NaN) : NaN);
  };

  return (
    <figure className="small-map">
      <figcaption className="row">{caption}</figcaption>
      <canvas
        ref={canvas}
        role="img"
        aria-label={`Map: ${title}`}
        width={MAGNIFICATION * width}
        height={MAGNIFICATION * height}
        onPointerMove={read}
        onPointerLeave={() => setReading(NaN)}
      />
      {!Number.isNaN(reading) && <output>{`${formatNumber(reading, 3)} ${maps.unit}`}</output>}
    </figure>
  );
}
