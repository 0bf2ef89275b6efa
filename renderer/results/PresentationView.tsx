import type { Presentation } from "../../core/presentation/types";
import { Figure } from "../charts/Figure";
import { Warnings } from "../ui/Notice";
import { TableSection } from "./TableView";

/** All that a result shows: its sentences, its warnings beside them, then its tables and figures. */
export function PresentationView({
  presentation,
  warnings,
}: {
  presentation: Presentation;
  warnings: readonly string[];
}) {
  const { summary, tables = [], charts = [] } = presentation;
  return (
    <>
      <div className="summary">
        {summary.map((sentence, index) => (
          <p key={index}>{sentence}</p>
        ))}
      </div>
      <Warnings warnings={warnings} />
      {tables.map((table, index) => (
        <TableSection key={index} table={table} />
      ))}
      {charts.map((chart, index) => (
        <Figure key={index} chart={chart} />
      ))}
    </>
  );
}
