import type { Presentation } from "../../core/presentation/types";
import { Figure } from "../charts/Figure";
import { LinkedTable } from "../prospecting/LinkedTable";
import type { Item } from "../state/project";
import { Warnings } from "../ui/Notice";
import { Sentences } from "../ui/Sentences";
import { TableSection } from "./TableView";

/** All that a result shows: its sentences, its warnings beside them, then its tables and figures. */
export function PresentationView({
  presentation,
  warnings,
  item,
}: {
  presentation: Presentation;
  warnings: readonly string[];
  /** The step, if its layer is on hand to be linked with a table. */
  item?: Item;
}) {
  const { summary, tables = [], charts = [] } = presentation;
  const tableViews = tables.map((table, index) =>
    table.linked && item ? (
      <LinkedTable key={`table ${index}`} table={table} item={item} />
    ) : (
      <TableSection key={`table ${index}`} table={table} />
    ),
  );
  const figures = charts.map((chart, index) => <Figure key={`chart ${index}`} chart={chart} />);
  // A curve or heat map is the result itself, while other figures illustrate a table.
  const leading = charts
    .slice(0, 1)
    .filter((chart) => chart.type === "heat-map" || chart.marks.some(({ type }) => type === "line")).length;
  return (
    <>
      <Sentences sentences={summary} />
      <Warnings warnings={warnings} />
      {[...figures.slice(0, leading), ...tableViews, ...figures.slice(leading)]}
    </>
  );
}
