import { CustomChart, LineChart, ScatterChart } from "echarts/charts";
import {
  DataZoomInsideComponent,
  GridComponent,
  LegendComponent,
  TitleComponent,
  TooltipComponent,
  VisualMapContinuousComponent,
} from "echarts/components";
import { init, use as register } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import { chartOption } from "./chart-option";
import { CHART_THEMES } from "./colours";
import type { Chart } from "./types";

// ECharts is large, so this module is only ever imported on demand.
register([
  CustomChart,
  LineChart,
  ScatterChart,
  DataZoomInsideComponent,
  GridComponent,
  LegendComponent,
  TitleComponent,
  TooltipComponent,
  VisualMapContinuousComponent,
  SVGRenderer,
]);

export const SAVED_SIZE = { width: 720, height: 450 };

/** A figure for paper, always light. It needs no DOM. */
export function chartSvg(chart: Chart, size = SAVED_SIZE): string {
  const instance = init(null, null, { renderer: "svg", ssr: true, ...size });
  instance.setOption(chartOption(chart, { theme: CHART_THEMES.light, fontFamily: "sans-serif" }, size.width));
  const svg = instance.renderToSVGString();
  instance.dispose();
  return svg;
}
