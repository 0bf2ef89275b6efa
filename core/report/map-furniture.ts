// What makes a picture a map: legend, scale bar, north arrow and coordinates. Positions are in the figure's units.
import { WGS84, transformBetween } from "../crs/transform";
import type { Frame } from "../crs/types";
import { heightOf, widthOf, type Box } from "../geometry/box";
import type { Legend } from "../presentation/legend";
import { coordinateText, lengthText, multiplesWithin, roundStep, unitFor } from "../presentation/map-units";
import { element, label } from "./markup";

export const INK = "#1f2630";
const FAINT = "#5c6775";
const ROW = 15;
/** The width of an average letter of a label. */
const LETTER = 5.4;

/** The rectangle of a figure that shows `box`. */
export interface Window {
  readonly box: Box;
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export const acrossOf = (view: Window, x: number): number =>
  view.left + ((x - view.box[0]) / widthOf(view.box)) * view.width;
export const downOf = (view: Window, y: number): number =>
  view.top + ((view.box[3] - y) / heightOf(view.box)) * view.height;

export function coordinateTicks(view: Window): string {
  const { box, left, top, height } = view;
  const step = roundStep((170 * widthOf(box)) / view.width);
  const style = { "font-size": 9, fill: FAINT, "text-anchor": "middle" };
  const tick = (d: string) => element("path", { d, stroke: FAINT, "stroke-width": 0.8 });
  const eastings = multiplesWithin(step, box[0], box[2]).map((x) => {
    const across = acrossOf(view, x);
    return tick(`M${across} ${top + height}v4`) + label(across, top + height + 13, coordinateText(x, step), style);
  });
  const northings = multiplesWithin(step, box[1], box[3] - step / 6).map((y) => {
    const down = downOf(view, y);
    const turned = { ...style, transform: `translate(${left - 7} ${down}) rotate(-90)` };
    return tick(`M${left} ${down}h-4`) + label(0, 0, coordinateText(y, step), turned);
  });
  return [...eastings, ...northings].join("");
}

export function scaleBar(view: Window, frame: Frame, x: number, y: number, room: number): string {
  const longest = (room * widthOf(view.box)) / view.width;
  const { size } = unitFor(longest, frame);
  const length = roundStep(longest / size) * size;
  const width = (length / widthOf(view.box)) * view.width;
  const bar = { y, height: 4, stroke: INK, "stroke-width": 0.8 };
  return (
    element("rect", { ...bar, x, width, fill: "#fff" }) +
    element("rect", { ...bar, x, width: width / 2, fill: INK }) +
    label(x, y - 4, lengthText(length, frame))
  );
}

/** Degrees clockwise from the map's y axis to true north at its centre; 0 with no CRS. */
function bearingOfNorth({ box }: Window, frame: Frame): number {
  const transform = transformBetween(frame.crs, WGS84);
  if (!transform) return 0;
  const centre = Float64Array.of((box[0] + box[2]) / 2, (box[1] + box[3]) / 2);
  const [longitude, latitude] = transform.forward(centre);
  const [x, y] = transform.inverse(Float64Array.of(longitude, latitude + 1e-3));
  return (Math.atan2(x - centre[0], y - centre[1]) * 180) / Math.PI || 0;
}

/** Its foot is at (x, y). */
export function northArrow(view: Window, frame: Frame, x: number, y: number): string {
  const arrow =
    element("path", { d: "M0 -20L6 0L0 -5L-6 0Z", fill: INK }) +
    label(0, -24, "N", { "text-anchor": "middle", "font-weight": "bold" });
  return element("g", { transform: `translate(${x} ${y}) rotate(${bearingOfNorth(view, frame).toFixed(2)})` }, arrow);
}

/** A column of legend entries, written from the top down. */
export class LegendColumn {
  markup = "";

  constructor(
    private readonly x: number,
    public y: number,
    private readonly width: number,
  ) {}

  private fitted(text: string, indent: number): string {
    const most = Math.floor((this.width - indent) / LETTER);
    return text.length > most ? `${text.slice(0, most - 1)}…` : text;
  }

  line(text: string, attributes: Record<string, string> = {}): void {
    this.markup += label(this.x, this.y + 9, this.fitted(text, 0), attributes);
    this.y += ROW - 2;
  }

  /** `symbol` is drawn about the origin. */
  entry(symbol: string, text: string): void {
    this.markup += element("g", { transform: `translate(${this.x + 7} ${this.y + 7})` }, symbol);
    this.markup += label(this.x + 19, this.y + 10.5, this.fitted(text, 19));
    this.y += ROW;
  }

  colours({ caption, ramp, entries }: Legend, room: number): void {
    if (caption) this.line(caption, { fill: FAINT });
    if (!ramp) {
      const shown = entries.slice(0, Math.max(2, Math.floor(room / ROW)));
      const box = { x: -7, y: -5, width: 14, height: 10, stroke: FAINT, "stroke-width": 0.4 };
      for (const { label: name, swatch } of shown) this.entry(element("rect", { ...box, fill: swatch.colour }), name);
      if (shown.length < entries.length) this.line(`and ${entries.length - shown.length} more`, { fill: FAINT });
    } else {
      const [top, height] = [this.y + 7, Math.min(room, 130)];
      const step = height / ramp.colours.length;
      // Each slice overlaps the next, or seams would show.
      ramp.colours.toReversed().forEach((fill, i) => {
        this.markup += element("rect", {
          x: this.x,
          y: top + i * step,
          width: 14,
          height: Math.min(3 * step, height - i * step),
          fill,
        });
      });
      ramp.labels.forEach(
        (text, i) => (this.markup += label(this.x + 19, top + height * (1 - i / (ramp.labels.length - 1)) + 3.5, text)),
      );
      this.y = top + height + 4;
    }
    this.y += 6;
  }
}
