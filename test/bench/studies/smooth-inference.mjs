// How often a smooth term's 95 % band holds the truth, and how often its 5 % tests reject a true model.
// Usage, after a build: node test/bench/studies/smooth-inference.mjs [patterns of each size]
import { Random } from "../../../core/numerics/random.ts";
import { csv, runRecipe } from "../run-recipe.mjs";

const PATTERNS = Number(process.argv[2] ?? 400);
const MEAN_COUNTS = [60, 300];
const BATCH = 100;
const PLACES = Array.from({ length: 20 }, (_, i) => (i + 0.5) / 20);

/** On the unit square: one wave along x, whose mean is the Bessel function I₀(1), and nothing along y. */
const shapeAt = (x) => Math.exp(Math.sin(2 * Math.PI * x)) / 1.2660658778;

function pattern(random, count) {
  const proposals = Array.from({ length: random.poisson(count * shapeAt(0.25)) }, () => [
    random.uniform(),
    random.uniform(),
  ]);
  return proposals.filter(([x]) => random.uniform() * shapeAt(0.25) < shapeAt(x));
}

function trials(random, count, patterns) {
  const names = Array.from({ length: patterns }, (_, i) => `p${i}`);
  const steps = names.flatMap((name) => [
    { op: "ppm", as: `fit_${name}`, formula: `${name} ~ s(x)` },
    { op: "effect", as: `band_${name}`, model: `fit_${name}`, covariate: "x", at: PLACES },
    { op: "add1", as: `tests_${name}`, model: `fit_${name}`, scope: "~ . + y + s(y)" },
  ]);
  const files = Object.fromEntries(names.map((name) => [name, csv("x,y", pattern(random, count))]));
  const { output } = runRecipe({ studyArea: [0, 0, 1, 1], steps }, files);
  return names.map((name) => {
    const [fit, { lo, hi }, { terms }] = ["fit", "band", "tests"].map((step) => output[`${step}_${name}`]);
    const held = PLACES.filter((x, i) => lo[i] <= count * shapeAt(x) && count * shapeAt(x) <= hi[i]);
    return {
      "The fit converged": Number(fit.converged),
      "The band holds the truth, averaged along the curve": held.length / PLACES.length,
      "A useless y has p < 0.05": Number(terms.y.p < 0.05),
      "A useless s(y) has p < 0.05": Number(terms["s(y)"].p < 0.05),
      "A useless s(y) has p < 0.01": Number(terms["s(y)"].p < 0.01),
    };
  });
}

const random = new Random(1);
for (const count of MEAN_COUNTS) {
  const all = [];
  while (all.length < PATTERNS) all.push(...trials(random, count, Math.min(BATCH, PATTERNS - all.length)));
  console.log(`${all.length} patterns of about ${count} points`);
  for (const title of Object.keys(all[0])) {
    const share = all.reduce((total, trial) => total + trial[title], 0) / all.length;
    console.log(`  ${title}: ${(100 * share).toFixed(1)} %`);
  }
}
