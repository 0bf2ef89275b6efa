// The three studies of Illian, Sørbye and Rue (2012), on simulated data.
// Usage, after a build: node test/bench/studies/cox-paper.mjs [--patterns 50] [--process NAME] [3 | 4 | 5]...
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../../support/host.js";
import { runRecipe } from "../run-recipe.mjs";

const options = { patterns: { type: "string", default: "50" }, process: { type: "string" } };
const { values: flags, positionals: wanted } = parseArgs({ options, allowPositionals: true });
const nsim = Number(flags.patterns);

const simulated = (name) => join(ROOT, `test/data/simulated/cox-${name}.csv`);
const VAGUE = { gamma: [1, 0.01] };
const shown = ({ mean, lo, hi }) => `${mean.toFixed(2)} (${lo.toFixed(2)} to ${hi.toFixed(2)})`;

/** Section 3: does the constructed covariate find local structure, and do patterns from the fit have it? */
function localStructure() {
  const local = { type: "nearest", bins: 20, sd: VAGUE };
  const clustered = { ...local, limits: [0, 0.2] };
  const processes = {
    Strauss: [{ process: "strauss", beta: 700, gamma: 0.5, r: 0.05 }, { local }],
    Thomas: [{ process: "thomas", kappa: 10, sigma: 0.05, mu: 50 }, { local: clustered }],
    "Inhomogeneous Thomas": [
      { process: "thomas", kappa: "50 * x", sigma: 0.01, mu: 5, lambda: "x / 4" },
      { local: clustered, trend: { type: "rw2d" } },
    ],
    Poisson: [{ process: "poisson", lambda: 300 }, { local }],
  };
  const r = Array.from({ length: 20 }, (_, i) => (i + 1) / 100);
  for (const [title, [process, effects]] of Object.entries(processes)) {
    if (title !== (flags.process ?? title)) continue;
    const weighting = effects.trend ? { intensity: "slope" } : {};
    const steps = [
      { op: "generate", as: "pattern", ...process },
      { op: "lgcp", as: "fit", points: "pattern", grid: [100, 100], effects },
      { op: "calculate", as: "slope", expression: "25 + 200 * x" },
      { op: "envelope", as: "band", points: "pattern", simulate: "fit", fun: "L", nsim, r, ...weighting },
    ];
    const { fit, band } = runRecipe({ studyArea: [0, 0, 1, 1], steps }).output;
    const { z, mean } = fit.effects.local;
    const curve = [0, 4, 9].map((k) => `${mean[k].toFixed(1)} at ${z[k].toFixed(3)}`).join(", ");
    const [above, below] = [(i) => band.obs[i] > band.hi[i], (i) => band.obs[i] < band.lo[i]].map(
      (leaves) => r.filter((_, i) => leaves(i)).length,
    );
    console.log(
      `${title}: ${fit.count} points; effect ${curve}; DIC ${(fit.dic - fit.poisson.dic).toFixed(0)} from Poisson's`,
    );
    console.log(
      `  L is above the envelope of ${nsim} patterns at ${above} of ${r.length} distances, and below it at ${below}`,
    );
  }
}

/** Section 4: two soil variables, measured at 83 sites, each share a field with the trees. */
function covariatesAtSites() {
  const walk = { type: "rw2d" };
  const measured = (value, field) => ({ points: "soil", value, formula: "~ 0", shares: { [field]: 1 } });
  const responses = { phosphorus: measured("phosphorus", "f"), magnesium: measured("magnesium", "g") };
  const fitting = (as, more) => {
    return {
      op: "lgcp",
      as,
      points: "trees",
      cellSize: 20,
      effects: { ...more, f: walk, g: walk, h: walk },
      responses,
    };
  };
  const steps = [fitting("without"), fitting("with", { local: { type: "nearest" } })];
  const layers = { trees: simulated("forest"), soil: simulated("soil") };
  for (const [name, fit] of Object.entries(runRecipe({ layers, studyArea: [0, 0, 1000, 520], steps }).output)) {
    const noises = Object.keys(responses).map((each) => `${each} ${shown(fit.hyperparameters[`${each}.noise`])}`);
    console.log(
      `Soil, ${name} the constructed covariate: DIC ${fit.dic.toFixed(0)}; noise (truly 0.25) ${noises.join(", ")}`,
    );
  }
}

/** Section 5: the steps of its Table 1, from the second, and its Table 2. */
function marks() {
  const [cell, field, local] = [{ type: "iid" }, { type: "rw2d" }, { type: "nearest", edge: true }];
  const shares = { shares: { field: { normal: [0, 10] } } };
  const model = (effects, leaf, visits) => ({
    effects,
    responses: {
      leaf: { value: "leaf", ...leaf },
      visits: { value: "visits", family: "poisson", formula: "~ leaf", ...visits },
    },
  });
  const models = {
    "Error terms and intercepts": model({ cell }, {}, { formula: "~ 1" }),
    "Visits depend on the leaf mark": model({ cell }),
    "A field for the pattern": model({ cell, field }),
    "Shared with the leaf mark": model({ cell, field }, shares),
    "Shared with the visits": model({ cell, field }, {}, shares),
    "Shared with both": model({ cell, field }, shares, shares),
    "And the constructed covariate": model({ cell, field, local }, shares, shares),
  };
  const steps = Object.entries(models).map(([as, parts]) => ({
    op: "lgcp",
    as,
    points: "trees",
    grid: [40, 40],
    ...parts,
  }));
  const { output } = runRecipe({ layers: { trees: simulated("marked") }, studyArea: [0, 0, 200, 200], steps });
  for (const [title, { dic, converged }] of Object.entries(output)) {
    console.log(`${title}: DIC ${dic.toFixed(0)}${converged ? "" : ", NOT CONVERGED"}`);
  }
  const { hyperparameters, responses } = output["Shared with both"];
  console.log(`  β₂ (truly −0.8) ${shown(hyperparameters["leaf.field"])}`);
  console.log(`  β₃ (truly 1.2) ${shown(hyperparameters["visits.field"])}`);
  console.log(`  β₄ (truly 0.9) ${shown(responses.visits.coefficients.leaf)}`);
}

for (const [section, study] of Object.entries({ 3: localStructure, 4: covariatesAtSites, 5: marks })) {
  if (wanted.length === 0 || wanted.includes(section)) study();
}
