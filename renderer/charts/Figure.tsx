import { Download, Maximize2 } from "lucide-react";
import { chartTable } from "../../core/presentation/chart-table";
import type { Chart } from "../../core/presentation/types";
import { pngBytes, saveFile, saveTable } from "../files/save";
import { IconButton } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { openDialog } from "../ui/dialogs";
import { Section } from "../ui/Field";
import { openMenu, type MenuItem } from "../ui/Menu";
import { ChartView, type ChartViewProps } from "./ChartView";

function saveItems(chart: Chart): MenuItem[] {
  const png = async () => pngBytes((await import("./echarts")).chartCanvas(chart));
  const svg = async () => new TextEncoder().encode((await import("./echarts")).chartSvg(chart));
  return [
    { label: "Save as PNG…", run: () => saveFile(chart.title, "png", png) },
    { label: "Save as SVG…", run: () => saveFile(chart.title, "svg", svg) },
    { label: "Save as CSV…", run: () => saveTable(chartTable(chart)) },
  ];
}

function enlarge(chart: Chart) {
  const hint = <span className="faint">Ctrl and the wheel zoom, dragging pans, and a double click resets.</span>;
  return openDialog((close) => (
    <Dialog
      title={chart.title}
      topic="window#operations-and-results"
      width={1000}
      height={660}
      onClose={close}
      footer={hint}
    >
      <ChartView chart={chart} height="100%" />
    </Dialog>
  ));
}

function naturalHeight(chart: Chart): number {
  if (chart.type === "heat-map") return 320;
  return chart.y.categories ? Math.min(640, 90 + 26 * chart.y.categories.length) : 280;
}

/** A chart under its title, with buttons to enlarge and save it. */
export function Figure({ chart, height = naturalHeight(chart), ...rest }: ChartViewProps) {
  const actions = (
    <>
      <IconButton icon={Maximize2} label="Enlarge figure" onClick={() => enlarge(chart)} />
      <IconButton
        icon={Download}
        label="Save figure"
        aria-haspopup="menu"
        onClick={(event) => openMenu("Save figure", saveItems(chart), event.currentTarget)}
      />
    </>
  );
  return (
    <Section title={chart.title} actions={actions}>
      <ChartView chart={chart} height={height} {...rest} />
    </Section>
  );
}
