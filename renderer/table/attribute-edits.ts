import { UserError } from "../../core/errors";
import type { Cell } from "../../core/presentation/types";
import type { Attributes } from "../layers/drawings";

/** A field as the user has left it. */
export interface FieldEdit {
  /** What it was called. A new field has no such name. */
  readonly from?: string;
  readonly name: string;
  /** Absent if it was not touched: each feature then keeps its own value. */
  readonly text?: string;
}

/** Sample numbers such as 00118 are labels. */
const isNumber = (text: string) => /^[-+]?(?!0\d)(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text);

/** A field keeps the type of its other values. With none, it takes the type of what was typed. */
function cellOf({ name, text: typed = "" }: FieldEdit, others: readonly Cell[]): Cell {
  const text = typed.trim();
  if (text === "") return null;
  if (others.some((cell) => typeof cell === "string")) return text;
  if (isNumber(text)) return Number(text);
  if (others.every((cell) => cell === null)) return text;
  throw new UserError("not-a-number", `"${name}" holds numbers, and "${text}" is not one. Write it as in 1234.5.`);
}

/** The rows with just these fields, and with what was typed set in the `chosen` rows. */
export function editedRows(rows: readonly Attributes[], chosen: Uint8Array, edits: readonly FieldEdit[]): Attributes[] {
  const names = edits.map(({ name }) => name.trim());
  if (names.some((name, i) => name === "" || names.indexOf(name) < i))
    throw new UserError("bad-name", "Give each field a name of its own.");
  const columns = edits.map((edit) => {
    const cells = rows.map((row) => (edit.from === undefined ? null : row[edit.from]));
    if (edit.text === undefined) return cells;
    const cell = cellOf(
      edit,
      cells.filter((_, row) => !chosen[row]),
    );
    return cells.map((old, row) => (chosen[row] ? cell : old));
  });
  return rows.map((_, row) => Object.fromEntries(names.map((name, i) => [name, columns[i][row]])));
}
