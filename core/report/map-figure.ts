import { boundsOf, heightOf, widthOf, type Box } from "../geometry/box";
import { featureCount, type Geometry } from "../geometry/geometry";
import type { Style } from "../project/view";
import { pixelSites } from "../queries/tile";
import { clipSurface } from "../surfaces/region";
import { unitOf, valuesAt } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { HALF_WIDTH, PAGE_WIDTH, type Figure } from "./document";
import { chosenStyle, paintValues, type MappedSurface } from "./map-colours";
import {
  INK,
  LegendColumn,
  acrossOf,
  coordinateTicks,
  downOf,
  northArrow,
  scaleBar,
  type Window,
} from "./map-furniture";
import { base64, element, label } from "./markup";

/** Features drawn over a map. `ranked` polygons are targets, and the first few get their numbers. */
export interface Overlay {
  readonly name: string;
  readonly geometry: Geometry;
  readonly ranked?: boolean;
}

export interface MapRequest extends MappedSurface {
  readonly box: Box;
  readonly overlays: readonly Overlay[];
  readonly caption: string;
  /** Two fit side by side. */
  readonly small?: boolean;
}

const SIZES = {
  large: { width: PAGE_WIDTH, legend: 140, tallest: 550, pixelsPerUnit: 1.8, dot: 2.1 },
  small: { width: HALF_WIDTH, legend: 98, tallest: 290, pixelsPerUnit: 2, dot: 1.2 },
};
const MARGIN = { left: 18, top: 4, bottom: 18, gap: 10 };
/** The legend, arrow and scale bar need this much height, however flat the map. */
const LEAST_HEIGHT = 215;
const NUMBERED_TARGETS = 10;
const TARGET_COLOUR = "#0b3f8c";
/** Targets lie on the darkest reds, where only a light line shows. */
const TARGET_OUTLINE = "#19d3f3";

/** Vertices that a printer could not tell from the last are dropped, which keeps a province's faults small. */
function pathOf({ kind, xy, partStarts }: Geometry, view: Window, dot: number): string {
  const steps: string[] = [];
  const dotted = new Set<string>();
  for (let part = 0; part + 1 < partStarts.length; part++) {
    let [lastX, lastY] = [NaN, NaN];
    for (let i = partStarts[part]; i < partStarts[part + 1]; i++) {
      const [x, y] = [acrossOf(view, xy[2 * i]), downOf(view, xy[2 * i + 1])];
      if (Math.hypot(x - lastX, y - lastY) < 0.3 && i + 1 < partStarts[part + 1]) continue;
      if (kind !== "points") steps.push(`${i === partStarts[part] ? "M" : "L"}${x.toFixed(1)} ${y.toFixed(1)}`);
      else if (dotted.size < dotted.add(`${Math.round(x)} ${Math.round(y)}`).size) {
        steps.push(
          `M${(x - dot).toFixed(1)} ${y.toFixed(1)}a${dot} ${dot} 0 1 0 ${2 * dot} 0a${dot} ${dot} 0 1 0 ${-2 * dot} 0`,
        );
      }
      [lastX, lastY] = [x, y];
    }
  }
  return steps.join("");
}

/** Each number stands at the vertex furthest north, and steps aside from those before it. */
function rankLabels(geometry: Geometry, view: Window): string {
  const { xy, partStarts, featureStarts } = geometry;
  const placed: [number, number][] = [];
  let markup = "";
  for (let feature = 0; feature < Math.min(featureCount(geometry), NUMBERED_TARGETS); feature++) {
    const [from, to] = [partStarts[featureStarts[feature]], partStarts[featureStarts[feature + 1]]];
    const north = boundsOf(xy, from, to)[3];
    let vertex = from;
    while (vertex < to - 1 && xy[2 * vertex + 1] < north) vertex++;
    const [tipX, tipY] = [acrossOf(view, xy[2 * vertex]), downOf(view, north)];
    const places = [
      [0, -12],
      [14, -8],
      [-14, -8],
      [18, 4],
      [-18, 4],
      [0, 18],
    ].map(([dx, dy]): [number, number] => [
      Math.min(Math.max(tipX + dx, view.left + 8), view.left + view.width - 8),
      Math.min(Math.max(tipY + dy, view.top + 8), view.top + view.height - 8),
    ]);
    const [x, y] = places.find(([a, b]) => placed.every(([c, d]) => Math.hypot(a - c, b - d) > 15)) ?? places[0];
    placed.push([x, y]);
    markup += element("path", { d: `M${tipX} ${tipY}L${x} ${y}`, stroke: TARGET_COLOUR, "stroke-width": 0.8 });
    markup += element("circle", { cx: x, cy: y, r: 7, fill: TARGET_COLOUR, stroke: "#fff", "stroke-width": 0.8 });
    markup += label(x, y + 3.2, String(feature + 1), {
      fill: "#fff",
      "font-size": 9,
      "font-weight": "bold",
      "text-anchor": "middle",
    });
  }
  return markup;
}

function symbolOf({ geometry: { kind }, ranked }: Overlay, dot: number, { colour, outline }: Partial<Style>) {
  if (kind === "points") {
    const style = { fill: colour ?? INK, stroke: outline ?? (colour ? INK : "#fff"), "stroke-width": dot / 4 };
    return { style, swatch: element("circle", { r: 2.4, ...style }) };
  }
  const style = {
    fill: "none",
    stroke: outline ?? (ranked ? TARGET_OUTLINE : "#4a5563"),
    "stroke-width": ranked ? 0.9 : 0.4,
    "stroke-linejoin": "round",
  };
  return { style, swatch: element("path", { d: kind === "lines" ? "M-7 2L7 -2" : "M-6 -4h12v8h-12z", ...style }) };
}

/** A surface within the study area, with features over it, a legend, a scale bar, a north arrow and coordinates. */
export async function mapFigure(request: MapRequest, context: StepContext): Promise<Figure> {
  const { box, surface, overlays } = request;
  const size = request.small ? SIZES.small : SIZES.large;
  const room = size.width - size.legend - MARGIN.left - MARGIN.gap;
  const zoom = Math.min(room / widthOf(box), size.tallest / heightOf(box));
  const view = { box, left: MARGIN.left, top: MARGIN.top, width: zoom * widthOf(box), height: zoom * heightOf(box) };
  const frame = { x: view.left, y: view.top, width: view.width, height: view.height };

  const [columns, rows] = [view.width, view.height].map((length) => Math.ceil(length * size.pixelsPerUnit));
  const shown = context.hasStudyArea() ? clipSurface(surface, await context.studyArea()) : surface;
  const values = await valuesAt(shown, pixelSites(box, columns, rows));
  const { png, legend: key } = paintValues(values, columns, request, context);
  const image = element("image", {
    ...frame,
    preserveAspectRatio: "none",
    href: `data:image/png;base64,${base64(png)}`,
  });

  const legendX = view.left + view.width + MARGIN.gap;
  const legend = new LegendColumn(legendX, view.top, size.width - legendX);
  const unit = unitOf(surface);
  legend.line(request.name, { "font-weight": "bold" });
  if (unit) legend.line(unit);
  legend.colours(key, Math.max(view.height, LEAST_HEIGHT) - 135);
  let features = "";
  for (const overlay of overlays) {
    const { style, swatch } = symbolOf(overlay, size.dot, chosenStyle(overlay.name, context));
    features += element("path", { d: pathOf(overlay.geometry, view, size.dot), ...style });
    legend.entry(swatch, overlay.ranked ? "targets" : overlay.name);
  }
  const numbers = overlays.filter(({ ranked }) => ranked).map(({ geometry }) => rankLabels(geometry, view));
  const foot = Math.max(view.top + view.height, legend.y + 42);
  const height = Math.ceil(Math.max(foot + 2, view.top + view.height + MARGIN.bottom));

  const parts = [
    element("clipPath", { id: "frame" }, element("rect", frame)),
    image,
    element("g", { "clip-path": "url(#frame)" }, features + numbers.join("")),
    element("rect", { ...frame, fill: "none", stroke: INK, "stroke-width": 0.8 }),
    coordinateTicks(view),
    legend.markup,
    northArrow(view, context.frame, legendX + 8, foot),
    scaleBar(view, context.frame, legendX + 24, foot - 4, size.legend - 30),
  ];
  const root = {
    xmlns: "http://www.w3.org/2000/svg",
    width: size.width,
    height,
    viewBox: `0 0 ${size.width} ${height}`,
  };
  const { crs } = context.frame;
  const system = crs ? `${crs.name}${crs.code ? ` (${crs.code})` : ""}` : "The coordinates have no CRS";
  const svg = element("svg", { ...root, "font-family": "sans-serif" }, parts.join(""));
  return { svg, width: size.width, height, caption: `${request.caption} ${system}.` };
}
