import type { EChartsOption, XAXisComponentOption, YAXisComponentOption } from "echarts";
import type { ChartTheme } from "./colours";
import { formatNumber, titleWithUnit, withUnit } from "./format";
import type { Axis, Chart } from "./types";

export interface ChartLook {
  readonly theme: ChartTheme;
  /** With no legend or axis titles, for small multiples. */
  readonly compact?: boolean;
  /** Dragging is left free for a brush, and does not pan. */
  readonly brushing?: boolean;
  readonly fontFamily?: string;
}

type AxisOption = XAXisComponentOption & YAXisComponentOption;

/** Tooltips are HTML, and names come from users' files. */
export function tooltipHtml(lines: readonly string[]): string {
  return lines.map((line) => line.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)).join("<br>");
}

export function valueOnAxis(axis: Axis, value: number): string {
  return axis.categories ? (axis.categories[Math.round(value)] ?? "") : withUnit(value, axis.unit);
}

/** Categories lie on a numerical axis, so that marks can stand side by side within one. */
function categoryTicks(categories: readonly string[], upright: boolean) {
  const customValues = categories.map((_, index) => index);
  const crowded = !upright && categories.join("").length > 40;
  return {
    range: { min: -0.5, max: categories.length - 0.5, inverse: upright, splitLine: { show: false } },
    ticks: { customValues },
    labels: {
      customValues,
      formatter: (value: number) => categories[value] ?? "",
      width: 130,
      overflow: "truncate" as const,
      rotate: crowded ? 35 : 0,
    },
  };
}

export function axisOption(axis: Axis, direction: "x" | "y", { theme, compact }: ChartLook): AxisOption {
  const categories = axis.categories && categoryTicks(axis.categories, direction === "y");
  return {
    type: axis.log ? "log" : "value",
    scale: true,
    name: compact ? undefined : titleWithUnit(axis),
    nameLocation: "middle",
    nameGap: direction === "x" ? 26 : 34,
    nameTextStyle: { color: theme.text, fontSize: 11 },
    splitNumber: compact ? 3 : 5,
    axisLine: { show: true, onZero: false, lineStyle: { color: theme.axis } },
    axisTick: { show: true, ...categories?.ticks },
    splitLine: { lineStyle: { color: theme.grid } },
    axisLabel: {
      color: theme.faintText,
      fontSize: compact ? 9 : 11,
      hideOverlap: true,
      formatter: (value: number) => formatNumber(value, 6),
      // The ends of a chosen range are seldom round numbers.
      ...(axis.view && { showMinLabel: axis.view[0] === 0, showMaxLabel: false }),
      ...categories?.labels,
    },
    ...categories?.range,
  } as AxisOption;
}

/** What every kind of chart has: fonts, margins, the look of tooltips, and zoom. */
export function frameOption(chart: Chart, look: ChartLook): EChartsOption & { tooltip: object; grid: object } {
  const { theme, compact, brushing, fontFamily } = look;
  const zoom = ({ view }: Axis) => ({
    type: "inside" as const,
    filterMode: "none" as const,
    moveOnMouseMove: !brushing,
    ...(view && { startValue: view[0], endValue: view[1] }),
  });
  return {
    animation: false,
    backgroundColor: theme.background,
    textStyle: { fontFamily: fontFamily ?? "sans-serif" },
    grid: { left: 6, right: compact ? 8 : 16, top: 10, bottom: 6, outerBoundsMode: "same", outerBoundsContain: "all" },
    tooltip: {
      confine: true,
      className: "chart-tooltip",
      backgroundColor: theme.background,
      borderColor: theme.axis,
      padding: [4, 8],
      transitionDuration: 0,
      textStyle: { color: theme.text, fontSize: 11 },
    },
    dataZoom: [
      { ...zoom(chart.x), xAxisIndex: 0 },
      { ...zoom(chart.y), yAxisIndex: 0 },
    ],
  };
}
