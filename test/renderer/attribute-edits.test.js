import { expect, test } from "vitest";
import { editedRows } from "../../renderer/table/attribute-edits";

const ROWS = [
  { Au: 1.5, rock: "basalt" },
  { Au: 2, rock: "chert" },
];
const inFirstRow = (...edits) => editedRows(ROWS, Uint8Array.of(1, 0), edits);

test("only the chosen rows take a value, and fields are added, renamed and removed in all", () => {
  expect(inFirstRow({ from: "Au", name: "gold", text: "3e2" }, { name: "sample", text: "007" })).toEqual([
    { gold: 300, sample: "007" },
    { gold: 2, sample: null },
  ]);
});

test("a field keeps its type, and its name is its own", () => {
  expect(inFirstRow({ from: "rock", name: "rock", text: "12" })[0].rock).toBe("12");
  expect(() => inFirstRow({ from: "Au", name: "Au", text: "1,5" })).toThrow(/"Au" holds numbers/);
  expect(() => inFirstRow({ from: "Au", name: "Au" }, { name: "Au " })).toThrow(/name of its own/);
});
