import { init, use as register } from "echarts/core";
import { CanvasRenderer } from "echarts/renderers";
import { chartOption } from "../../core/presentation/chart-option";
import { SAVED_SIZE, chartSvg } from "../../core/presentation/chart-svg";
import { CHART_THEMES } from "../../core/presentation/colours";
import type { Chart } from "../../core/presentation/types";
import { FONT_FAMILY } from "../state/theme";

// ECharts is large, so this module is only ever imported on demand.
register([CanvasRenderer]);

export { chartOption, chartSvg, init };

export function chartCanvas(chart: Chart): HTMLCanvasElement {
  const instance = init(document.createElement("div"), null, SAVED_SIZE);
  instance.setOption(chartOption(chart, { theme: CHART_THEMES.light, fontFamily: FONT_FAMILY }, SAVED_SIZE.width));
  const canvas = instance.renderToCanvas({ pixelRatio: 3 });
  instance.dispose();
  return canvas;
}
