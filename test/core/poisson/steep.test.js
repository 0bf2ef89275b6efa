import { expect, test } from "vitest";
import { run } from "../../support/recipes.js";
import { straightFaults } from "../../support/straight-faults.js";

// With these seeds, two levels of the quadrature agree while both are 0.1 to 0.3 standard errors out.
test.each([16, 50, 78, 87, 88])("a term that is steep beside faults is accurate (seed %i)", async (seed) => {
  const { recipe, errorOf } = straightFaults(seed, "log(d + 0.05)");
  const { fit } = await run(recipe);
  expect(fit.warnings).toEqual([]);
  expect(errorOf(fit)).toBeLessThan(0.05);
});
