import { expect, test } from "vitest";
import { formulaText } from "../../core/formula/formula";
import * as editing from "../../renderer/dialogs/model/term-editing";

const { SHAPES, readFormula, shapeIn, withShape } = editing;
const read = (text) => readFormula(text).formula;
const shapeCalled = (title) => SHAPES.find((shape) => shape.title === title);

test.each(SHAPES.flatMap((shape) => ["z", "fault 2", "K40"].map((name) => [shape.title, name, shape])))(
  "%s of %s is recognised in the text that it makes",
  (_, name, shape) => {
    for (const setting of shape.setting?.whole ? [5] : [0, -2.5, 1e-7, 7_000_000]) {
      const found = shapeIn(read(formulaText(withShape(read("~ other"), name, shape, setting))), name);
      expect(found.shape).toBe(shape);
      if (shape.setting) expect(found.setting).toBe(setting);
    }
  },
);

test("a change of shape reaches interactions, and leaves the rest as typed", () => {
  const changed = withShape(read("~ z * g + offset(log(w)) - 1"), "z", shapeCalled("Peak or trough"), 0);
  expect(formulaText(changed)).toBe("~ z + I(z^2) + g + z:g + I(z^2):g + offset(log(w)) - 1");
  expect(formulaText(withShape(changed, "z", shapeCalled("Threshold"), 2))).toBe(
    "~ (z < 2) + g + (z < 2):g + offset(log(w)) - 1",
  );
});

test("a covariate goes with every term that reads it", () => {
  const formula = read("~ exp(z) * g + I(z * w) + offset(z)");
  expect(shapeIn(formula, "z")).toBeUndefined();
  expect(formulaText(editing.withoutCovariate(formula, "z"))).toBe("~ g");
});

test("an empty formula can be built on, and a broken one cannot", () => {
  expect([read(""), read(" ~ ")].map((formula) => formulaText(formula))).toEqual(["~ 1", "~ 1"]);
  expect(readFormula("~ a +")).toBeNull();
});
