import { init } from "echarts";
import { expect, test } from "vitest";
import { chartOption } from "../../core/presentation/chart-option";
import { chartTable } from "../../core/presentation/chart-table";
import { CHART_THEMES } from "../../core/presentation/colours";
import { CHARTS } from "./gallery.js";

const optionOf = (chart) => chartOption(chart, { theme: CHART_THEMES.light }, 600);

function svgOf(chart) {
  const instance = init(null, null, { renderer: "svg", ssr: true, width: 600, height: 400 });
  instance.setOption(optionOf(chart));
  const svg = instance.renderToSVGString();
  instance.dispose();
  return svg;
}

test.each(CHARTS)("$title is drawn with no DOM, with its axis titles, and nothing at a missing position", (chart) => {
  const svg = svgOf(chart);
  expect(svg).toContain(chart.x.title);
  expect(svg).not.toMatch(/NaN|Infinity/);
});

test("a gap splits a band in two", () => {
  expect(svgOf(CHARTS[0]).match(/<polygon[^>]*opacity="0.2"/g)).toHaveLength(2);
});

test("a chart with no data is still drawn", () => {
  const emptied = (mark) =>
    Object.fromEntries(Object.entries(mark).map(([key, value]) => [key, Array.isArray(value) ? [] : value]));
  for (const chart of CHARTS.slice(0, 4))
    expect(svgOf({ ...chart, marks: chart.marks.map(emptied) })).toContain(chart.x.title);
});

test("tooltips give units, and keep markup as text", () => {
  const chart = { ...CHARTS[0], marks: [{ type: "line", name: "<b>'", x: [2], y: [3e-9] }] };
  const html = optionOf(chart).tooltip.formatter([{ seriesIndex: 0, dataIndex: 0 }]);
  expect(html).toBe("Distance: 2 km<br>&#60;b&#62;&#39;: 3e-9 per m²");
});

test("a chart's table names its categories and keeps its limits", () => {
  expect(chartTable(CHARTS[2]).rows[2]).toEqual(["Estimate", 3, "greenstoneTRUE", 2, 4]);
  expect(chartTable(CHARTS[4]).rows[33].slice(0, 2)).toEqual([1.5, 1.5]);
});
