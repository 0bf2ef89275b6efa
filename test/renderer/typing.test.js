import fc from "fast-check";
import { expect, test } from "vitest";
import { shortcutOf } from "../../renderer/commands/command";
import { completionsAt, highlight } from "../../renderer/operations/completion";
import { search } from "../../renderer/ui/search";
import { parseNumbers } from "../../renderer/ui/typed-numbers";

const NAMES = ["dfault", "rock type"].map((name) => ({ name, detail: "number" }));

/** The text after taking the first completion at the bar. */
function completed(typed) {
  const text = typed.replace("|", "");
  const [first] = completionsAt(text, typed.indexOf("|"), NAMES, false);
  return first && text.slice(0, first.start) + first.text + text.slice(first.end);
}

test.each([
  ["~ df| + x", "~ dfault + x"],
  ["~ ro|", "~ `rock type`"],
  ["~ `rock t|", "~ `rock type`"],
  ["sq|", "sqrt("],
  ["~ dfault|", undefined],
  ['"df|"', undefined],
])("%s completes to %s", (typed, wanted) => expect(completed(typed)).toBe(wanted));

test("highlighting keeps every character", () => {
  const keepsText = (text, start, length) => {
    const stretches = highlight(text, { text, start, end: start + length });
    expect(stretches.map((stretch) => stretch.text).join("")).toBe(text);
  };
  fc.assert(fc.property(fc.string(), fc.nat(12), fc.nat(5), keepsText), { seed: 3 });
});

test("an error past the end underlines the last character, and one about other text nothing", () => {
  const underlined = (place) => highlight("a + ", place).filter(({ className }) => className.includes("error"));
  expect(underlined({ text: "a + ", start: 4, end: 4 })[0].text).toBe("+");
  expect(underlined({ text: "b + ", start: 0, end: 1 })).toEqual([]);
});

test("shortcuts hold on a Mac and on a Cyrillic keyboard", () => {
  expect(shortcutOf({ key: "v", code: "KeyV", metaKey: true, shiftKey: true })).toBe("Ctrl+Shift+V");
  expect(shortcutOf({ key: "я", code: "KeyZ", ctrlKey: true })).toBe("Ctrl+Z");
  expect(shortcutOf({ key: "z", code: "KeyY", ctrlKey: true })).toBe("Ctrl+Z");
});

test("a search needs every word, and ranks titles above help", () => {
  const entries = [
    ["Model", "of a ρ curve"],
    ["ρ curve", "smooth"],
    ["Distance", "a curve"],
  ];
  expect(search(entries, "curve rho", (entry) => entry)).toEqual([entries[1], entries[0]]);
});

test.each([
  ["1, 2.5, 10,", [1, 2.5, 10]],
  ["1,2.5,10", [1, 2.5, 10]],
  ["0,0.5 ", [0, 0.5]],
  ["1 ; 2 3", [1, 2, 3]],
  ["1,5; 2,5", ["1,5", "2,5"]],
  ["500, 1,500", [500, "1,500"]],
  ["10,000", ["10,000"]],
])("the list %j is read as %j", (text, numbers) => expect(parseNumbers(text)).toEqual(numbers));
