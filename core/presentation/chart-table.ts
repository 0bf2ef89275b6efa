import type { Axis, Cell, Chart, Mark, Table, XyChart } from "./types";

const cellOn = (axis: Axis, value: number): Cell => axis.categories?.[Math.round(value)] ?? value;

/** Rows of x, y, lower and upper. */
function markRows(mark: Mark, { x, y }: XyChart): Cell[][] {
  switch (mark.type) {
    case "band":
      return mark.x.map((at, i) => [cellOn(x, at), null, mark.lo[i], mark.hi[i]]);
    case "intervals":
      return mark.at.map((at, i) => [
        ...(mark.along === "x" ? [mark.estimate[i], cellOn(y, at)] : [cellOn(x, at), mark.estimate[i]]),
        mark.lo[i],
        mark.hi[i],
      ]);
    case "rug":
      return mark.x.map((at) => [cellOn(x, at), null, null, null]);
    case "rule":
      return [mark.axis === "x" ? [mark.at, null, null, null] : [null, mark.at, null, null]];
    case "shade":
      return mark.ranges.map(([from, to]) => [null, null, from, to]);
    default:
      return mark.x.map((at, i) => [cellOn(x, at), cellOn(y, mark.y[i]), null, null]);
  }
}

/** The numbers behind a chart, one row for each datum. */
export function chartTable(chart: Chart): Table {
  const { title, x, y } = chart;
  if (chart.type === "heat-map") {
    const { xs, ys } = chart;
    const rows = chart.values.map((value, i) => [
      cellOn(x, xs[i % xs.length]),
      cellOn(y, ys[Math.floor(i / xs.length)]),
      value,
    ]);
    return { title, columns: [x, y, chart.value], rows };
  }
  const rows = chart.marks.flatMap((mark) => markRows(mark, chart).map((row) => [mark.name, ...row]));
  return { title, columns: [{ title: "Series" }, x, y, { title: "Lower" }, { title: "Upper" }], rows };
}
