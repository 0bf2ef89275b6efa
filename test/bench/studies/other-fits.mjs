// How often the 95 % intervals of each way of fitting hold the truth, and how often its 5 % test rejects a true model.
// Usage, after a build: node test/bench/studies/other-fits.mjs [patterns]
import { Random } from "../../../core/numerics/random.ts";
import { scatter } from "../cox-patterns.mjs";
import { csv, runRecipe } from "../run-recipe.mjs";

const PATTERNS = Number(process.argv[2] ?? 1000);
const BATCH = 100;
const TRUTH = { x: 0.02, waves: 0.8 };
const logShape = (x, y) => TRUTH.x * x + TRUTH.waves * Math.sin(x / 4 + y / 7);

const ppm = (settings) => ({ op: "ppm", ...settings });
/** Each takes the name of a layer of controls. The dummy points are few, so that their own variance counts. */
const METHODS = {
  "`logi`, 225 stratified dummy points": () => ppm({ method: "logi", quadrature: { nd: 15 } }),
  "`logi`, 225 Poisson dummy points": () => ppm({ method: "logi", quadrature: { nd: 15, dummy: "poisson" } }),
  "`VBlogi`, default dummy points": () => ppm({ method: "VBlogi" }),
  "300 controls": (controls) => ppm({ controls }),
  "`slrm`, `cloglog`, 2,500 cells": () => ({ op: "slrm", cellSize: 2, link: "cloglog" }),
  "`slrm`, 0.1 % of a million cells": () => ({ op: "slrm", cellSize: 0.1, sampleEmpty: 0.001 }),
};

const random = new Random(2015);
const draw = (shape, mean) => csv("x,y", scatter(random, [100, 100], 0.5, shape, mean));
const tallies = Object.keys(METHODS).map(() => ({ x: 0, waves: 0, rejected: 0 }));
for (let first = 0; first < PATTERNS; first += BATCH) {
  const seeds = Array.from({ length: Math.min(BATCH, PATTERNS - first) }, (_, i) => first + i);
  const tables = {};
  const steps = [{ op: "calculate", as: "waves", expression: "sin(x / 4 + y / 7)" }];
  for (const seed of seeds) {
    tables[`p${seed}`] = draw(logShape, 250);
    tables[`c${seed}`] = draw(() => 0, 300);
    Object.values(METHODS).forEach((method, m) => {
      const [settings, as] = [method(`c${seed}`), `fit${m}_${seed}`];
      steps.push({ ...settings, as, formula: `p${seed} ~ x + waves`, seed });
      if (settings.method !== "VBlogi") steps.push({ op: "add1", as: `${as}_test`, model: as, scope: "~ . + y" });
    });
  }
  const { output } = runRecipe({ studyArea: [0, 0, 100, 100], steps }, tables);
  for (const seed of seeds) {
    tallies.forEach((tally, m) => {
      for (const [name, truth] of Object.entries(TRUTH)) {
        const { lo, hi } = output[`fit${m}_${seed}`].coefficients[name];
        tally[name] += Number(lo <= truth && truth <= hi);
      }
      const test = output[`fit${m}_${seed}_test`];
      tally.rejected += test ? Number(test.terms.y.p < 0.05) : NaN;
    });
  }
}

const percent = (count) => (Number.isNaN(count) ? "" : ((100 * count) / PATTERNS).toFixed(1));
Object.keys(METHODS).forEach((name, m) =>
  console.log(`| ${name} | ${Object.values(tallies[m]).map(percent).join(" | ")} |`),
);
