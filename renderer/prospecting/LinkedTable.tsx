import type { Table } from "../../core/presentation/types";
import { revealItem } from "../layers/tree-actions";
import { zoomToSelection } from "../map/map-actions";
import { TableSection } from "../results/TableView";
import { attempt } from "../state/messages";
import type { Item } from "../state/project";
import { selectFeatures, selectionOf, useSelections } from "../state/selection";

/** A table whose rows are the item's features. A click on a row shows it on the map, and the map's selection marks rows. */
export function LinkedTable({ table, item }: { table: Table; item: Item }) {
  const mask = useSelections((selections) => selectionOf(item, selections)?.mask);
  const selected = [...table.rows.keys()].filter((row) => mask?.[row]);
  const show = (row: number) => {
    revealItem(item.id);
    selectFeatures(item, [row], "replace");
    void attempt(() => zoomToSelection(item));
  };
  return <TableSection table={table} selected={selected} onRowClick={show} />;
}
