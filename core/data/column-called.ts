import { UserError } from "../errors";
import { suggestion } from "../suggest";
import type { Column } from "./dataset";

/** A layer's field. `parameter` is the setting that named it. */
export function columnCalled(layer: string, columns: readonly Column[], field: string, parameter: string): Column {
  const column = columns.find(({ name }) => name === field);
  if (column) return column;
  const choices = columns.map(({ name }) => name);
  const message = `"${layer}" has no field "${field}". ${suggestion(field, choices)}`;
  throw new UserError("unknown-field", message, { parameter, choices });
}
