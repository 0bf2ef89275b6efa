import type { Frame } from "../../core/crs/types";
import { formatNumber } from "../../core/presentation/format";
import type { Legend } from "../../core/presentation/legend";
import { FONT_FAMILY } from "../state/theme";
import { paintSwatch, swatchSide } from "../styling/paint-swatch";
import { coordinateText, multiplesWithin, roundStep, unitFor } from "../../core/presentation/map-units";

// Decorations are painted, not laid out as elements, so that an exported picture has them too.

/** The map as it is on screen, in CSS pixels. */
export interface Stage {
  readonly context: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;
  /** The map coordinates of the top left corner. */
  readonly west: number;
  readonly north: number;
  readonly resolution: number;
  readonly ink: string;
  readonly paper: string;
}

export interface TitledLegend {
  readonly title: string;
  readonly legend: Legend;
}

const EDGE = 12;

function write(
  { context, ink, paper }: Stage,
  text: string,
  x: number,
  y: number,
  align: CanvasTextAlign,
  weight = 400,
): void {
  Object.assign(context, { font: `${weight} 11px ${FONT_FAMILY}`, textAlign: align, textBaseline: "middle" });
  Object.assign(context, { fillStyle: ink, strokeStyle: `${paper}cc`, lineWidth: 3, lineJoin: "round" });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

export function paintGrid(stage: Stage): void {
  const { context, width, height, west, north, resolution } = stage;
  const step = roundStep(220 * resolution);
  for (const x of multiplesWithin(step, west, west + width * resolution)) {
    const column = Math.round((x - west) / resolution);
    context.fillStyle = "#80808066";
    context.fillRect(column, 0, 1, height);
    write(stage, coordinateText(x, step), column + 4, 9, "left");
  }
  for (const y of multiplesWithin(step, north - height * resolution, north)) {
    const row = Math.round((north - y) / resolution);
    context.fillStyle = "#80808066";
    context.fillRect(0, row, width, 1);
    if (row > 30 && row < height - 40) write(stage, coordinateText(y, step), 4, row - 7, "left");
  }
}

export function paintScaleBar(stage: Stage, frame: Frame): void {
  const { context, height, resolution, ink, paper } = stage;
  const unit = unitFor(140 * resolution, frame);
  const length = roundStep((140 * resolution) / unit.size);
  const [width, top] = [(length * unit.size) / resolution, height - EDGE - 5];
  write(stage, "0", EDGE + 4, top - 8, "center");
  write(stage, `${formatNumber(length)} ${unit.name}`, EDGE + 4 + width, top - 8, "center");
  Object.assign(context, { fillStyle: paper, strokeStyle: ink, lineWidth: 1 });
  context.fillRect(EDGE + 4.5, top + 0.5, width, 4);
  context.strokeRect(EDGE + 4.5, top + 0.5, width, 4);
  context.fillStyle = ink;
  context.fillRect(EDGE + 4.5, top + 0.5, width / 2, 4);
}

/** It points to the north of the map's grid. */
export function paintNorthArrow(stage: Stage): void {
  const { context, width, ink, paper } = stage;
  const [x, tip] = [width - EDGE - 10, EDGE + 22];
  write(stage, "N", x, tip - 8, "center", 600);
  for (const side of [-1, 1]) {
    Object.assign(context, { fillStyle: side < 0 ? ink : paper, strokeStyle: ink, lineWidth: 1 });
    const half = new Path2D(`M${x} ${tip}l${6 * side} 22l${-6 * side} -5z`);
    context.fill(half);
    context.stroke(half);
  }
}

const LEGEND_WIDTH = 176;
const MOST_ENTRIES = 10;

/** A line of a legend: its height, and how to paint it about a middle height. */
type LegendLine = readonly [height: number, paint: (middle: number) => void];

function legendLines(
  stage: Stage,
  { title, legend: { caption, ramp, entries } }: TitledLegend,
  left: number,
): LegendLine[] {
  const { context } = stage;
  const text =
    (words: string, weight: number, indent = 0) =>
    (middle: number) => {
      context.font = `${weight} 11px ${FONT_FAMILY}`;
      let fitted = words.slice(0, 80);
      while (fitted.length > 1 && context.measureText(fitted).width > LEGEND_WIDTH - indent)
        fitted = `${fitted.slice(0, -2)}…`;
      write(stage, fitted, left + indent, middle, "left", weight);
    };
  const lines: LegendLine[] = [[17, text(title, 600)]];
  if (caption) lines.push([14, text(caption, 400)]);
  if (ramp) {
    const bar = (middle: number) => {
      const gradient = context.createLinearGradient(left, 0, left + LEGEND_WIDTH, 0);
      ramp.colours.forEach((colour, i) => gradient.addColorStop(i / (ramp.colours.length - 1), colour));
      context.fillStyle = gradient;
      context.fillRect(left, middle - 5, LEGEND_WIDTH, 10);
    };
    const labels = (middle: number) =>
      (["left", "center", "right"] as const).forEach((align, i) =>
        write(stage, ramp.labels[i], left + (i * LEGEND_WIDTH) / 2, middle, align),
      );
    lines.push([15, bar], [14, labels]);
  }
  const shown = entries.filter(({ hidden }) => !hidden);
  const indent = Math.max(0, ...shown.map(({ swatch }) => swatchSide(swatch)));
  for (const { label, swatch } of shown.slice(0, MOST_ENTRIES)) {
    const entry = (middle: number) => {
      paintSwatch(context, swatch, left + indent / 2, middle);
      text(label, 400, indent + 4)(middle);
    };
    lines.push([swatchSide(swatch), entry]);
  }
  if (shown.length > MOST_ENTRIES) lines.push([15, text(`and ${shown.length - MOST_ENTRIES} more`, 400)]);
  return lines;
}

/** In the lower right corner, as many as fit. */
export function paintLegends(stage: Stage, legends: readonly TitledLegend[]): void {
  const { context, width, height, paper } = stage;
  const left = width - EDGE - 8 - LEGEND_WIDTH;
  const heightOf = (lines: LegendLine[]) => lines.reduce((sum, [lineHeight]) => sum + lineHeight, 0);
  let lines: LegendLine[] = [];
  for (const legend of legends) {
    const gap: LegendLine[] = lines.length > 0 ? [[6, () => undefined]] : [];
    const more = [...lines, ...gap, ...legendLines(stage, legend, left)];
    if (heightOf(more) < height - 100) lines = more;
  }
  if (lines.length === 0 || width < 2 * LEGEND_WIDTH - 40) return;

  let top = height - EDGE - 6 - heightOf(lines);
  Object.assign(context, { fillStyle: paper, strokeStyle: "#80808055", lineWidth: 1 });
  context.beginPath();
  context.roundRect(left - 8.5, top - 5.5, LEGEND_WIDTH + 17, heightOf(lines) + 11, 4);
  context.fill();
  context.stroke();
  for (const [lineHeight, paint] of lines) {
    paint(top + lineHeight / 2);
    top += lineHeight;
  }
}
