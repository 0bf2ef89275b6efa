import type { CustomSeriesRenderItem, EChartsOption } from "echarts";
import { axisOption, frameOption, tooltipHtml, valueOnAxis, type ChartLook } from "./chart-axes";
import { describeDatum, markColour, markSeries } from "./chart-marks";
import { rampColours } from "./colours";
import { formatNumber, titleWithUnit } from "./format";
import type { Chart, HeatMap, Mark, XyChart } from "./types";

interface Hovered {
  readonly seriesIndex?: number;
  readonly dataIndex: number;
}

const LINE_ICON = "path://M0 4h14v2H0z";
const DASHED_ICON = "path://M0 4h5v2H0zM9 4h5v2H9z";
const LEGEND_ICONS: Record<Mark["type"], string> = {
  line: LINE_ICON,
  rule: DASHED_ICON,
  rug: "path://M0 0h1v8H0zM4 0h1v8H4zM7 0h1v8H7z",
  band: "rect",
  shade: "rect",
  profile: "path://M0 9V5h4V0h5v3h5v6z",
  bars: "rect",
  points: "circle",
  intervals: "circle",
};

function legendOf(chart: XyChart, { theme, compact }: ChartLook, width: number) {
  const named = chart.marks.filter(({ name }, i) => name && chart.marks.findIndex((m) => m.name === name) === i);
  const show = !compact && named.length > 1;
  // ECharts wraps the legend but leaves no room for it, so the rows are counted from the lengths of the names.
  let [rows, used] = [1, 0];
  for (const { name } of named) {
    const length = 27 + 5.5 * name.length;
    if (used > 0 && used + length > width - 2) [rows, used] = [rows + 1, 0];
    used += length;
  }
  const scrolls = rows > 3;
  const data = named.map((mark) => ({
    name: mark.name,
    icon: mark.type === "line" && mark.dashed ? DASHED_ICON : LEGEND_ICONS[mark.type],
    itemStyle: {
      color: markColour(mark, chart, theme),
      opacity: ["band", "shade", "profile"].includes(mark.type) ? 0.3 : 1,
    },
  }));
  const textStyle = { color: theme.faintText, fontSize: 11 };
  return {
    height: show ? 4 + 19 * (scrolls ? 1 : rows) : 0,
    option: {
      show,
      type: scrolls ? "scroll" : "plain",
      top: 0,
      itemWidth: 14,
      itemHeight: 9,
      itemGap: 8,
      textStyle,
      data,
    },
  };
}

function xyOption(chart: XyChart, look: ChartLook, width: number): EChartsOption {
  const frame = frameOption(chart, look);
  const legend = legendOf(chart, look, width);
  const hasCurves = chart.marks.some(({ type }) => type === "line" || type === "band");
  const formatter = (hovered: Hovered | Hovered[]) => {
    const lines = [hovered].flat().flatMap(({ seriesIndex = 0, dataIndex }) => {
      const mark = chart.marks[seriesIndex];
      const datum = describeDatum(mark, dataIndex, chart);
      return datum ? [datum.place, `${mark.name || chart.y.title}: ${datum.value}`] : [];
    });
    return tooltipHtml([...new Set(lines)].slice(0, 14));
  };
  const fitsCurves = hasCurves && !chart.x.categories && !chart.x.log;
  const xAxis = axisOption(chart.x, "x", look);
  return {
    ...frame,
    grid: { ...frame.grid, top: 10 + legend.height },
    legend: legend.option,
    tooltip: { ...frame.tooltip, trigger: hasCurves ? "axis" : "item", formatter },
    xAxis: fitsCurves ? { ...xAxis, axisPointer: { snap: true } } : xAxis,
    yAxis: axisOption(chart.y, "y", look),
    series: chart.marks.map((mark) => markSeries(mark, chart, look.theme)),
  };
}

function heatMapOption(chart: HeatMap, look: ChartLook): EChartsOption {
  const { xs, ys, values, points, value: scale } = chart;
  const frame = frameOption(chart, look);
  const stretch = (value: number) => (scale.log ? Math.log10(value) : value);
  const cells = Array.from(values, (value, i) => [
    xs[i % xs.length],
    ys[Math.floor(i / xs.length)],
    stretch(value),
    value,
  ]).filter(([, , , value]) => Number.isFinite(value));
  const levels = cells.map((cell) => cell[2]).filter(Number.isFinite);
  const [least, greatest] = scale.view?.map(stretch) ?? [
    levels.reduce((a, b) => Math.min(a, b), levels[0] ?? 0),
    levels.reduce((a, b) => Math.max(a, b), levels[0] ?? 1),
  ];
  const [min, max] = chart.signed ? [Math.min(least, -greatest), Math.max(greatest, -least)] : [least, greatest];
  for (const cell of cells) cell[2] = Math.min(max, Math.max(min, cell[2]));
  const [halfX, halfY] = [xs, ys].map((centres) => (centres.length > 1 ? centres[1] - centres[0] : 1) / 2);

  const renderItem: CustomSeriesRenderItem = ({ dataIndex }, api) => {
    const [x, y] = cells[dataIndex];
    const [[x1, y1], [x2, y2]] = [api.coord([x - halfX, y + halfY]), api.coord([x + halfX, y - halfY])];
    // Whole pixels leave no seams between cells.
    const [left, top] = [Math.floor(Math.min(x1, x2)), Math.floor(Math.min(y1, y2))];
    const shape = {
      x: left,
      y: top,
      width: Math.ceil(Math.max(x1, x2)) - left,
      height: Math.ceil(Math.max(y1, y2)) - top,
    };
    return { type: "rect", shape, style: { fill: api.visual("color") as string } };
  };
  const formatter = (hovered: Hovered | Hovered[]) => {
    const [{ seriesIndex, dataIndex: i }] = [hovered].flat();
    const [x, y] = seriesIndex && points ? [points.x[i], points.y[i]] : cells[i];
    return tooltipHtml([
      seriesIndex && points ? points.name : `${scale.title}: ${valueOnAxis(scale, cells[i][3])}`,
      `${chart.x.title}: ${valueOnAxis(chart.x, x)}`,
      `${chart.y.title}: ${valueOnAxis(chart.y, y)}`,
    ]);
  };
  const fitted = (direction: "x" | "y", centres: readonly number[], half: number) => {
    const option = axisOption(chart[direction], direction, look);
    if (chart[direction].categories) return option;
    const axisLabel = { ...option.axisLabel, showMinLabel: false, showMaxLabel: false };
    return { ...option, axisLabel, min: centres[0] - half, max: centres[centres.length - 1] + half } as typeof option;
  };
  const label = (level: number) => formatNumber(scale.log ? 10 ** level : level, 3);
  return {
    ...frame,
    grid: { ...frame.grid, top: look.compact ? 10 : 46 },
    title: {
      show: !look.compact,
      text: titleWithUnit(scale) + (scale.log ? ", log scale" : ""),
      top: 0,
      textStyle: { color: look.theme.text, fontSize: 11, fontWeight: "normal" },
    },
    tooltip: { ...frame.tooltip, trigger: "item", formatter },
    xAxis: fitted("x", xs, halfX),
    yAxis: fitted("y", ys, halfY),
    visualMap: {
      show: !look.compact,
      seriesIndex: 0,
      dimension: 2,
      min,
      max,
      orient: "horizontal",
      left: "center",
      top: 18,
      padding: 4,
      itemWidth: 10,
      itemHeight: 160,
      hoverLink: false,
      text: [label(max), label(min)],
      textStyle: { color: look.theme.faintText, fontSize: 11 },
      inRange: { color: rampColours(chart.signed ? "blue-red" : "viridis", 16) },
    },
    series: [
      { type: "custom", data: cells, renderItem, clip: true, progressive: 0 },
      {
        type: "scatter",
        data: points ? Array.from(points.x, (x, i) => [x, points.y[i]]) : [],
        symbolSize: 4,
        itemStyle: { color: "#ffffff", borderColor: "#000000", borderWidth: 0.6 },
      },
    ],
  };
}

/** The ECharts option that draws a chart `width` pixels wide. It needs no DOM, so reports can use it too. */
export function chartOption(chart: Chart, look: ChartLook, width: number): EChartsOption {
  return chart.type === "xy" ? xyOption(chart, look, width) : heatMapOption(chart, look);
}
