import { columnCalled } from "../data/column-called";
import { UserError } from "../errors";
import { compareText, constantSurface } from "../expression/operand";
import { suggestion } from "../suggest";
import type { Surface } from "../surfaces/surface";
import type { Pattern } from "../workspace/pattern";

/** The types of a multitype pattern. */
export interface Marks {
  readonly field: string;
  readonly types: readonly string[];
}

const MAX_TYPES = 100;

/** What spatstat's formulas call the types, whatever the field. */
export const MARKS_ALIAS = "marks";

/** Each point's value of the field, or null where it has none. */
function valuesOf({ name, vector, features }: Pattern, field: string): (string | number | null)[] {
  const column = columnCalled(name, vector.columns, field, "marks");
  return Array.from(features, (feature) => {
    const value = column.values[feature];
    return value === "" || Number.isNaN(value) ? null : value;
  });
}

export function readMarks(pattern: Pattern, field: string): Marks {
  const distinct = [...new Set(valuesOf(pattern, field))].filter((value) => value !== null);
  if (distinct.length === 0 || distinct.length > MAX_TYPES) {
    const message =
      `The field "${field}" of "${pattern.name}" has ${distinct.length} different values. ` +
      `Choose one that sorts the points into a few types: the limit is ${MAX_TYPES}.`;
    throw new UserError("bad-marks", message, { parameter: "marks" });
  }
  distinct.sort((a, b) => (typeof a === "string" ? compareText(a, String(b)) : a - Number(b)));
  return { field, types: distinct.map(String) };
}

/** Each point's index among the types, or −1 if it has none. */
export function typesOf(pattern: Pattern, { field, types }: Marks): Int32Array {
  return Int32Array.from(valuesOf(pattern, field), (value) => (value === null ? -1 : types.indexOf(String(value))));
}

/** The covariate that the field stands for, when the intensity of one type is in question. */
export function typeSurface({ types }: Marks, type: number): Surface {
  return constantSurface(type, { type: "category", categories: types });
}

export function typeCalled(marks: Marks | null, given: string | number, parameter = "mark"): number {
  if (!marks) {
    const message = `The model has no type "${given}", as it was fitted without "marks". Fit it again with a field of types.`;
    throw new UserError("unknown-type", message, { parameter });
  }
  const type = marks.types.indexOf(String(given));
  if (type >= 0) return type;
  const message = `"${marks.field}" has no type "${given}". ${suggestion(String(given), marks.types)}`;
  throw new UserError("unknown-type", message, { parameter, choices: marks.types });
}
