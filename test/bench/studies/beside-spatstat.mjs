// Lodemap's default answers beside the book's and, where R is installed, spatstat's on finer and finer grids.
// Usage, after a build: node test/bench/studies/beside-spatstat.mjs
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { onGold, onNests, onTrees } from "../peers/jobs.mjs";
import { runRecipe } from "../run-recipe.mjs";

const print = (label, numbers) =>
  console.log(`  ${label.padEnd(24)} ${numbers.map((x) => x.toPrecision(6)).join("  ")}`);
const resultOf = (on, step) => runRecipe(on({ as: "result", ...step })).output.result;
const column = ({ coefficients }, field) => Object.values(coefficients).map((each) => each[field]);

function fitted(on, formula) {
  const fit = resultOf(on, { op: "ppm", formula });
  return [...column(fit, "estimate"), ...column(fit, "se"), fit.logLik];
}

const OURS = {
  gold: ["gold ~ dfault + greenstone: estimates, errors, logLik", fitted(onGold, "gold ~ dfault + greenstone")],
  pole: ["gold ~ log(dfault): estimates, errors, logLik", fitted(onGold, "gold ~ log(dfault)")],
  trees: ["trees ~ elev + grad: estimates, errors, logLik", fitted(onTrees, "trees ~ elev + grad")],
  curve: [
    "ρ of gold at 1, 2, 4, 6, 9 and 12 km from a fault",
    resultOf(onGold, { op: "rhohat", points: "gold", covariate: "dfault", at: [1, 2, 4, 6, 9, 12] }).rho,
  ],
  k: [
    "K of the nests at 100, 200, 400 and 800 m",
    resultOf(onNests, { op: "kfunction", points: "nests", correction: "isotropic", r: [100, 200, 400, 800] }).K,
  ],
};

const { error, stdout, stderr, status } = spawnSync("Rscript", [join(import.meta.dirname, "beside-spatstat.R")]);
if (error || status !== 0) console.log(`spatstat is left out: ${error?.message ?? stderr}`);
const theirs = error || status !== 0 ? {} : JSON.parse(stdout);
for (const [key, [title, ours]] of Object.entries(OURS)) {
  console.log(title);
  for (const [grid, numbers] of Object.entries(theirs[key] ?? {})) print(`spatstat, ${grid}`, numbers);
  print("Lodemap", ours);
}

/** Baddeley, Rubak and Turner (2015), section 9.3: the data, the formula and the printed coefficients. */
const BOOK = [
  [onTrees, "trees ~ grad", [-5.391, 5.022]],
  [onTrees, "trees ~ grad + I(grad^2)", [-5.987, 18.745, -55.602]],
  [onTrees, "trees ~ elev * grad", [-4.389734, -0.007115, -36.608966, 0.293532]],
  [onGold, "gold ~ dfault", [-4.3413, -0.2608]],
  [onGold, "gold ~ greenstone", [-8.103, 3.98]],
  [onGold, "gold ~ dfault + greenstone", [-6.6171, -0.1038, 2.754]],
  [onGold, "gold ~ log(dfault)", [-5.0576, -0.7188]],
];
for (const [on, formula, printed] of BOOK) {
  const [own, onGrid] = [undefined, {}].map((quadrature) => resultOf(on, { op: "ppm", formula, quadrature }));
  console.log(formula);
  print("the book", printed);
  print("Lodemap, the book's grid", column(onGrid, "estimate"));
  print("Lodemap", column(own, "estimate"));
  const errors = column(own, "se");
  print(
    "the book's gap, in errors",
    column(own, "estimate").map((value, j) => (printed[j] - value) / errors[j]),
  );
}
