import type { CustomSeriesRenderItem, CustomSeriesRenderItemReturn, SeriesOption } from "echarts";
import { valueOnAxis } from "./chart-axes";
import type { ChartTheme } from "./colours";
import type { Axis, Mark, XyChart } from "./types";

type MarkOf<Type extends Mark["type"]> = Extract<Mark, { type: Type }>;
type Shape = NonNullable<CustomSeriesRenderItemReturn>;

/** The plotting area in pixels, and the pixel of a pair of values. */
interface Plot {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
  readonly index: number;
  pixel(x: number, y: number): [number, number];
}

/** What an axis cannot show becomes a gap, and stays out of its range. */
const placed = (axis: Axis, value: number): number =>
  Number.isFinite(value) && (!axis.log || value > 0) ? value : NaN;

/** Limits that an axis cannot show (infinite, or zero on a log axis) run off its edge. */
function drawn(chart: XyChart, draw: (plot: Plot) => Shape | undefined): CustomSeriesRenderItem {
  return (params, api) => {
    const { x, y, width, height } = params.coordSys as unknown as Record<"x" | "y" | "width" | "height", number>;
    const pixel = (valueX: number, valueY: number): [number, number] => {
      const [onX, onY] = [placed(chart.x, valueX), placed(chart.y, valueY)];
      const [column, row] = api.coord([Number.isNaN(onX) ? 1 : onX, Number.isNaN(onY) ? 1 : onY]);
      return [
        Number.isNaN(onX) ? x + (valueX > 0 ? 2 : -1) * width : column,
        Number.isNaN(onY) ? y + (valueY > 0 ? -1 : 2) * height : row,
      ];
    };
    return draw({ left: x, top: y, right: x + width, bottom: y + height, index: params.dataIndex, pixel });
  };
}

const group = (children: Shape[]): Shape => ({ type: "group", children }) as Shape;

const segment = ([x1, y1]: number[], [x2, y2]: number[], style: object): Shape => ({
  type: "line",
  shape: { x1, y1, x2, y2 },
  style,
});

const rectangle = ([x1, y1]: number[], [x2, y2]: number[], style: object): Shape => ({
  type: "rect",
  shape: { x: Math.min(x1, x2), y: Math.min(y1, y2), width: Math.abs(x2 - x1), height: Math.abs(y2 - y1) },
  style,
});

function bandShape({ x, lo, hi }: MarkOf<"band">, colour: string, plot: Plot): Shape {
  const runs: number[][] = [[]];
  x.forEach((_, i) => {
    if ([x[i], lo[i], hi[i]].some((value) => value === null || Number.isNaN(value))) runs.push([]);
    else runs[runs.length - 1].push(i);
  });
  const outline = (run: number[]) => [
    ...run.map((i) => plot.pixel(x[i], hi[i])),
    ...run.toReversed().map((i) => plot.pixel(x[i], lo[i])),
  ];
  const style = { fill: colour, opacity: 0.2 };
  return group(
    runs.filter((run) => run.length > 1).map((run) => ({ type: "polygon", shape: { points: outline(run) }, style })),
  );
}

function barSeries(mark: MarkOf<"bars">, chart: XyChart, colour: string) {
  const sorted = mark.x.toSorted((a, b) => a - b);
  const gap = sorted.reduce(
    (least, x, i) => (i && x > sorted[i - 1] ? Math.min(least, x - sorted[i - 1]) : least),
    Infinity,
  );
  const slot = chart.x.categories ? 0.72 : Number.isFinite(gap) ? 0.94 * gap : 1;
  const neighbours = chart.marks.filter((other) => other.type === "bars");
  const width = slot / neighbours.length;
  const start = (i: number) => mark.x[i] - slot / 2 + neighbours.indexOf(mark) * width;
  return {
    data: mark.x.map((x, i) => [x, placed(chart.y, mark.y[i]), placed(chart.y, 0), start(i), start(i) + width]),
    encode: { x: [0, 3, 4], y: [1, 2] },
    renderItem: drawn(chart, ({ index: i, pixel }) =>
      Number.isFinite(mark.y[i])
        ? rectangle(pixel(start(i), 0), pixel(start(i) + width, mark.y[i]), { fill: colour, opacity: 0.8 })
        : undefined,
    ),
  };
}

function intervalSeries({ along, at, estimate, lo, hi }: MarkOf<"intervals">, chart: XyChart, colour: string) {
  return {
    data: at.map((position, i) => [position, ...[estimate[i], lo[i], hi[i]].map((v) => placed(chart[along], v))]),
    encode: along === "x" ? { y: 0, x: [1, 2, 3] } : { x: 0, y: [1, 2, 3] },
    renderItem: drawn(chart, ({ index: i, pixel }) => {
      if (Number.isNaN(estimate[i])) return undefined;
      const point = (value: number) => (along === "x" ? pixel(value, at[i]) : pixel(at[i], value));
      const [cx, cy] = point(estimate[i]);
      const dot: Shape = { type: "circle", shape: { cx, cy, r: 4 }, style: { fill: colour } };
      if (Number.isNaN(lo[i]) || Number.isNaN(hi[i])) return group([dot]);
      return group([segment(point(lo[i]), point(hi[i]), { stroke: colour, lineWidth: 2 }), dot]);
    }),
  };
}

/** One tick for each column of pixels, however many values there are. */
function rugShape({ x }: MarkOf<"rug">, colour: string, { pixel, bottom }: Plot): Shape {
  const columns = new Set(x.filter(Number.isFinite).map((value) => Math.round(pixel(value, 1)[0]) + 0.5));
  const style = { stroke: colour, opacity: 0.7 };
  return group([...columns].map((column) => segment([column, bottom], [column, bottom - 8], style)));
}

/** Bins centred on even steps of x. The tallest fills this share of the plot. */
const PROFILE_HEIGHT = 0.22;

function profileShape({ x, y }: MarkOf<"profile">, colour: string, { pixel, top, bottom }: Plot): Shape {
  const [half, scale] = [(x[1] - x[0]) / 2, (PROFILE_HEIGHT * (bottom - top)) / Math.max(...y)];
  const steps = x.flatMap((at, i) => [at - half, at + half].map((edge) => [pixel(edge, 1)[0], bottom - scale * y[i]]));
  const points = [[steps[0][0], bottom], ...steps, [steps[steps.length - 1][0], bottom]];
  return { type: "polygon", shape: { points }, style: { fill: colour, opacity: 0.25 } };
}

function ruleShape({ axis, at }: MarkOf<"rule">, colour: string, { pixel, left, top, right, bottom }: Plot): Shape {
  const [column, row] = pixel(at, at);
  const style = { stroke: colour, lineWidth: 1, lineDash: [5, 4] };
  return axis === "x" ? segment([column, top], [column, bottom], style) : segment([left, row], [right, row], style);
}

export function markColour(mark: Mark, chart: XyChart, theme: ChartTheme): string {
  const isGuide = ({ type }: Mark) => ["rule", "shade", "rug", "profile"].includes(type);
  if (mark.colour === undefined && isGuide(mark)) return theme.faintText;
  const order = chart.marks.filter((other) => other.type === mark.type).indexOf(mark);
  return theme.palette[(mark.colour ?? order) % theme.palette.length];
}

export function markSeries(mark: Mark, chart: XyChart, theme: ChartTheme): SeriesOption {
  const colour = markColour(mark, chart, theme);
  const common = { name: mark.name, color: colour, clip: true, progressive: 0 };
  const custom = { ...common, type: "custom" as const };
  const backdrop = { ...custom, silent: true, tooltip: { show: false } };
  const pairs = (x: readonly number[], y: readonly number[]) =>
    x.map((value, i) => [placed(chart.x, value), placed(chart.y, y[i])]);
  /** The whole mark is drawn as its first datum. */
  const whole = (draw: (plot: Plot) => Shape) => drawn(chart, (plot) => (plot.index === 0 ? draw(plot) : undefined));

  switch (mark.type) {
    case "line": {
      const lineStyle = { width: mark.dashed ? 1.4 : 2, type: mark.dashed ? ("dashed" as const) : ("solid" as const) };
      return { ...common, type: "line", z: 4, data: pairs(mark.x, mark.y), showSymbol: false, lineStyle };
    }
    case "points":
      return { ...common, type: "scatter", z: 5, data: pairs(mark.x, mark.y), symbolSize: mark.x.length > 300 ? 4 : 7 };
    case "band":
      return {
        ...custom,
        data: mark.x.map((x, i) => [placed(chart.x, x), placed(chart.y, mark.lo[i]), placed(chart.y, mark.hi[i])]),
        encode: { x: 0, y: [1, 2] },
        renderItem: whole((plot) => bandShape(mark, colour, plot)),
      };
    case "bars":
      return { ...custom, ...barSeries(mark, chart, colour) };
    case "intervals":
      return { ...custom, z: 5, ...intervalSeries(mark, chart, colour) };
    case "rug": {
      const ends = mark.x.filter(Number.isFinite).sort((a, b) => a - b);
      return {
        ...backdrop,
        data: ends.length > 0 ? [[placed(chart.x, ends[0]), placed(chart.x, ends[ends.length - 1]), NaN]] : [],
        encode: { x: [0, 1], y: 2 },
        renderItem: whole((plot) => rugShape(mark, colour, plot)),
      };
    }
    case "profile":
      return {
        ...backdrop,
        z: 1,
        data: pairs([NaN], [0]),
        renderItem: whole((plot) => profileShape(mark, colour, plot)),
      };
    case "rule":
      return {
        ...backdrop,
        z: 3,
        data: Number.isNaN(mark.at) ? [] : mark.axis === "x" ? pairs([mark.at], [NaN]) : pairs([NaN], [mark.at]),
        renderItem: whole((plot) => ruleShape(mark, colour, plot)),
      };
    case "shade":
      return {
        ...backdrop,
        z: 1,
        data: mark.ranges.map(() => [NaN, NaN]),
        renderItem: drawn(chart, ({ index, pixel, top, bottom }) => {
          const [from, to] = mark.ranges[index].map((x) => pixel(x, 1)[0]);
          return rectangle([from, top], [to, bottom], { fill: colour, opacity: 0.16 });
        }),
      };
  }
}

/** Where one datum of a mark lies, and what it is worth there. */
export function describeDatum(mark: Mark, i: number, chart: XyChart): { place: string; value: string } | null {
  const at = (axis: Axis, value: number) => (axis.categories ? "" : `${axis.title}: `) + valueOnAxis(axis, value);
  const span = (axis: Axis, lo: number, hi: number) => `${valueOnAxis({ title: "" }, lo)} to ${valueOnAxis(axis, hi)}`;
  if (mark.type === "intervals") {
    const [axis, across] = mark.along === "x" ? [chart.x, chart.y] : [chart.y, chart.x];
    const value = `${valueOnAxis(axis, mark.estimate[i])} (${span(axis, mark.lo[i], mark.hi[i])})`;
    return { place: at(across, mark.at[i]), value };
  }
  if (mark.type === "band") return { place: at(chart.x, mark.x[i]), value: span(chart.y, mark.lo[i], mark.hi[i]) };
  return "y" in mark ? { place: at(chart.x, mark.x[i]), value: valueOnAxis(chart.y, mark.y[i]) } : null;
}
