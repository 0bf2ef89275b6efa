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
import { CanvasRenderer, SVGRenderer } from "echarts/renderers";
import { chartOption } from "../../core/presentation/chart-option";
import { CHART_THEMES } from "../../core/presentation/colours";
import type { Chart } from "../../core/presentation/types";
import { FONT_FAMILY } from "../state/theme";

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
  CanvasRenderer,
  SVGRenderer,
]);

export { chartOption, init };

const SAVED_SIZE = { width: 720, height: 450 };

/** Saved figures are for paper: always light, and of one size. */
const savedOption = (chart: Chart, fontFamily: string) =>
  chartOption(chart, { theme: CHART_THEMES.light, fontFamily }, SAVED_SIZE.width);

export function chartSvg(chart: Chart): string {
  const instance = init(null, null, { renderer: "svg", ssr: true, ...SAVED_SIZE });
  instance.setOption(savedOption(chart, "sans-serif"));
  const svg = instance.renderToSVGString();
  instance.dispose();
  return svg;
}

export function chartCanvas(chart: Chart): HTMLCanvasElement {
  const instance = init(document.createElement("div"), null, SAVED_SIZE);
  instance.setOption(savedOption(chart, FONT_FAMILY));
  const canvas = instance.renderToCanvas({ pixelRatio: 3 });
  instance.dispose();
  return canvas;
}
