// The true error of the quadrature in a hard case, where the product can only estimate it.
// Usage, after a build: node test/bench/studies/steep-terms.mjs [patterns]
import { TERMS, straightFaults } from "../../support/straight-faults.js";
import { median } from "../measure.mjs";
import { runRecipe } from "../run-recipe.mjs";

for (const label of Object.keys(TERMS)) {
  const errors = Array.from({ length: Number(process.argv[2] ?? 200) }, (_, seed) => {
    const { recipe, errorOf } = straightFaults(seed + 1, label);
    const { fit } = runRecipe(recipe).output;
    return fit.warnings.length > 0 ? null : errorOf(fit);
  });
  const quiet = errors.filter((error) => error !== null);
  console.log(`${label}: ${quiet.length} of ${errors.length} fits have no warning. Their errors, in standard errors:`);
  console.log(`  median ${median(quiet).toFixed(3)}, greatest ${Math.max(...quiet).toFixed(3)}`);
  console.log(`  ${quiet.filter((error) => error > 0.05).length} are above 0.05`);
}
