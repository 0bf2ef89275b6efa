import { ArrowDown, ArrowUp, Copy, Download, Maximize2 } from "lucide-react";
import { useMemo, useState, type ReactNode } from "react";
import { counted, formatCell, titleWithUnit } from "../../core/presentation/format";
import type { Cell, Table } from "../../core/presentation/types";
import { copyTable, saveTable } from "../files/save";
import { Button, IconButton } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { openDialog } from "../ui/dialogs";
import { Section } from "../ui/Field";

interface TableViewProps {
  readonly table: Table;
  /** Rows are numbered as in `table.rows`, however the user has sorted them. */
  readonly selected?: readonly number[];
  readonly onRowClick?: (row: number) => void;
  /** Controls for the end of a row. */
  readonly rowActions?: (row: number) => ReactNode;
}

const PAGE_ROWS = 200;
const isMissing = (cell: Cell) => cell === null || Number.isNaN(cell);

function compareCells(a: Cell, b: Cell, sign: number): number {
  if (isMissing(a) || isMissing(b)) return Number(isMissing(a)) - Number(isMissing(b));
  if (typeof a === "number" && typeof b === "number") return sign * (a - b);
  return sign * String(a).localeCompare(String(b), undefined, { numeric: true });
}

/** A table that sorts by a click on a heading. */
export function TableView({ table, selected, onRowClick, rowActions }: TableViewProps) {
  const [sort, setSort] = useState<{ column: number; sign: number } | null>(null);
  const [shown, setShown] = useState(PAGE_ROWS);
  const { columns, rows } = table;
  const order = useMemo(() => {
    const indices = rows.map((_, index) => index);
    return sort ? indices.sort((a, b) => compareCells(rows[a][sort.column], rows[b][sort.column], sort.sign)) : indices;
  }, [rows, sort]);
  const classes = columns.map((_, c) => (rows.some((row) => typeof row[c] === "number") ? "number" : undefined));

  const heading = (title: string, column: number) => {
    const sign = sort?.column === column ? sort.sign : 0;
    return (
      <th
        key={column}
        className={classes[column]}
        aria-sort={sign ? (sign > 0 ? "ascending" : "descending") : undefined}
      >
        <button type="button" onClick={() => setSort(sign < 0 ? null : { column, sign: sign ? -1 : 1 })}>
          {title.replace(" %", "\u00a0%")}
          {sign !== 0 && (sign > 0 ? <ArrowUp size={11} aria-hidden /> : <ArrowDown size={11} aria-hidden />)}
        </button>
      </th>
    );
  };

  return (
    <div className="table-view">
      <table aria-label={table.title}>
        <thead>
          <tr>
            {columns.map(titleWithUnit).map(heading)}
            {rowActions && <td />}
          </tr>
        </thead>
        <tbody>
          {order.slice(0, shown).map((row) => (
            <tr
              key={row}
              aria-selected={selected?.includes(row)}
              tabIndex={onRowClick && 0}
              onClick={() => onRowClick?.(row)}
              onKeyDown={({ key, target, currentTarget }) =>
                key === "Enter" && target === currentTarget && onRowClick?.(row)
              }
            >
              {rows[row].map((cell, column) => (
                <td key={column} className={classes[column]}>
                  {formatCell(cell, columns[column]?.format)}
                </td>
              ))}
              {rowActions && <td>{rowActions(row)}</td>}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > shown && (
        <Button onClick={() => setShown(shown + 5 * PAGE_ROWS)}>Show more of {counted(rows.length, "row")}</Button>
      )}
    </div>
  );
}

function enlarge(table: Table) {
  return openDialog((close) => (
    <Dialog
      title={table.title}
      topic="window#operations-and-results"
      width={Math.max(480, 120 * table.columns.length)}
      onClose={close}
    >
      <TableView table={table} />
    </Dialog>
  ));
}

/** A table under its title, with buttons to enlarge, copy and save it. */
export function TableSection(props: TableViewProps) {
  const actions = (
    <>
      <IconButton icon={Maximize2} label="Enlarge table" onClick={() => enlarge(props.table)} />
      <IconButton icon={Copy} label="Copy table" onClick={() => copyTable(props.table)} />
      <IconButton icon={Download} label="Save table as CSV" onClick={() => saveTable(props.table)} />
    </>
  );
  return (
    <Section title={props.table.title} actions={actions}>
      <TableView {...props} />
    </Section>
  );
}
