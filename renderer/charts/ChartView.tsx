import type { ECharts } from "echarts/core";
import { useEffect, useRef, useState, type CSSProperties, type PointerEvent } from "react";
import { CHART_THEMES } from "../../core/presentation/colours";
import type { Chart } from "../../core/presentation/types";
import { report } from "../state/messages";
import { FONT_FAMILY, useTheme } from "../state/theme";

export type Range = readonly [from: number, to: number];

export interface ChartViewProps {
  /** It is drawn afresh whenever its identity changes. */
  readonly chart: Chart;
  readonly height?: number | string;
  /** With no legend or axis titles, for small multiples. */
  readonly compact?: boolean;
  /** The range of x that is marked. */
  readonly brush?: Range | null;
  /** If given, dragging marks a range of x. It is called all along the drag, and with null for a plain click. */
  readonly onBrush?: (range: Range | null, finished: boolean) => void;
}

interface Drawing {
  readonly library: typeof import("./echarts");
  readonly instance: ECharts;
}

/** The pixels of a range of x, within the axes. ECharts does not say where those lie, only what lies within them. */
function brushedArea(instance: ECharts, range: Range): CSSProperties | null {
  const [width, height] = [instance.getWidth(), instance.getHeight()];
  const inside = (length: number, pixelAt: (i: number) => number[]) =>
    [...Array(length).keys()].filter((i) => instance.containPixel({ gridIndex: 0 }, pixelAt(i)));
  const columns = inside(width, (column) => [column, height / 2]);
  const rows = inside(height, (row) => [width / 2, row]);
  const [from, to] = range.map((x) => instance.convertToPixel({ xAxisIndex: 0 }, x));
  const [left, right] = [Math.max(from, columns[0]), Math.min(to, columns[0] + columns.length)];
  return left <= right ? { left, width: right - left, top: rows[0], height: rows.length } : null;
}

/** A chart with tooltips. Ctrl and the wheel zoom it, dragging pans it, and a double click resets it. */
export function ChartView({ chart, height = 260, compact, brush, onBrush }: ChartViewProps) {
  const element = useRef<HTMLDivElement>(null);
  const dragStart = useRef<number | null>(null);
  const [drawing, setDrawing] = useState<Drawing | null>(null);
  const [size, setSize] = useState({ width: 0, height: 0 });
  const [resets, setResets] = useState(0);
  const [marked, setMarked] = useState<CSSProperties | null>(null);
  const theme = CHART_THEMES[useTheme()];
  const brushing = onBrush !== undefined;

  useEffect(() => {
    const host = element.current as HTMLDivElement;
    const stop = new AbortController();
    let instance: ECharts | undefined;
    import("./echarts").then((library) => {
      if (stop.signal.aborted) return;
      instance = library.init(host, null, { width: 100, height: 100 });
      setDrawing({ library, instance });
    }, report);
    const observer = new ResizeObserver(() => setSize({ width: host.clientWidth, height: host.clientHeight }));
    observer.observe(host);
    // A plain turn of the wheel scrolls the panel, so ECharts must not see it.
    host.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), {
      capture: true,
      signal: stop.signal,
    });
    return () => {
      stop.abort();
      observer.disconnect();
      instance?.dispose();
    };
  }, []);

  useEffect(() => {
    if (!drawing || size.width === 0) return;
    const { library, instance } = drawing;
    if (instance.getWidth() !== size.width || instance.getHeight() !== size.height) instance.resize(size);
    const look = { theme, compact, brushing, fontFamily: FONT_FAMILY };
    instance.setOption(library.chartOption(chart, look, size.width), { notMerge: true });
    element.current?.setAttribute("data-drawn", "");
  }, [drawing, chart, theme, compact, brushing, size, resets]);

  useEffect(() => {
    if (!drawing || size.width === 0) return;
    const { instance } = drawing;
    const place = () => setMarked(brush ? brushedArea(instance, brush) : null);
    place();
    instance.on("datazoom", place);
    return () => void (instance.isDisposed() || instance.off("datazoom", place));
  }, [drawing, chart, brush, size, resets]);

  const columnOf = (event: PointerEvent) => event.clientX - event.currentTarget.getBoundingClientRect().left;
  const dragTo = (event: PointerEvent, finished: boolean) => {
    if (dragStart.current === null || !drawing) return;
    const columns = [dragStart.current, columnOf(event)].sort((a, b) => a - b);
    const [from, to] = columns.map((column) => drawing.instance.convertFromPixel({ xAxisIndex: 0 }, column));
    if (finished) dragStart.current = null;
    if (columns[1] - columns[0] > 3) {
      if (!finished) event.currentTarget.setPointerCapture(event.pointerId);
      onBrush?.([from, to], finished);
    } else if (finished) onBrush?.(null, true);
  };

  return (
    <div
      className="chart"
      style={{ height }}
      role="img"
      aria-label={chart.title}
      onDoubleClick={() => setResets(resets + 1)}
      onPointerDown={(event) => (dragStart.current = brushing && event.button === 0 ? columnOf(event) : null)}
      onPointerMove={(event) => dragTo(event, event.buttons === 0)}
      onPointerUp={(event) => dragTo(event, true)}
    >
      <div ref={element} className="chart-canvas" />
      {marked && <div className="chart-brush" style={marked} />}
    </div>
  );
}
