// How often the 95 % intervals of a Cox model and of a Poisson model hold the true coefficients.
// Usage, after a build: node test/bench/studies/cox-coverage.mjs [patterns of each kind] [part of the name of the one kind to run]
import { Random } from "../../../core/numerics/random.ts";
import { maternField, scatter } from "../cox-patterns.mjs";
import { csv, runRecipe } from "../run-recipe.mjs";

const PATTERNS = Number(process.argv[2] ?? 200);
const SIDE = 100;
const MEAN_COUNT = 300;
const TRUTH = { trend: 0.5, belts: 0.7 };
const EVIDENCE = { trend: "(x - 50) / 30", belts: "sin(x / 7 + y / 11) + cos(y / 6)" };

const fixedPart = (x, y) => (TRUTH.trend * (x - 50)) / 30 + TRUTH.belts * (Math.sin(x / 7 + y / 11) + Math.cos(y / 6));
const HIGHEST = (TRUTH.trend * 50) / 30 + 2 * TRUTH.belts;

const withField = (settings) => (random) => {
  const field = settings ? maternField(random, settings) : () => 0;
  return scatter(random, [SIDE, SIDE], 1, (x, y) => fixedPart(x, y) + field(x, y), MEAN_COUNT);
};

/** Clusters of sd 3, thinned by the evidence. No log-Gaussian field describes them. */
function thomas(random) {
  const margin = 15;
  const parents = Array.from({ length: random.poisson(0.006 * (SIDE + 2 * margin) ** 2) }, () =>
    [0, 1].map(() => (SIDE + 2 * margin) * random.uniform() - margin),
  );
  return parents
    .flatMap((parent) => Array.from({ length: random.poisson(33) }, () => parent.map((at) => at + 3 * random.normal())))
    .filter(
      ([x, y]) => Math.min(x, y) > 0 && Math.max(x, y) < SIDE && random.uniform() < Math.exp(fixedPart(x, y) - HIGHEST),
    );
}

const KINDS = {
  "Cox, sd 1, range 20": withField({ sd: 1, range: 20 }),
  "Cox, sd 1.5, range 10": withField({ sd: 1.5, range: 10 }),
  "Thomas clusters": thomas,
  Poisson: withField(null),
};

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function describe(intervals, truth) {
  const covered = mean(intervals.map(({ lo, hi }) => Number(lo <= truth && truth <= hi)));
  const width = mean(intervals.map(({ lo, hi }) => hi - lo));
  const estimate = mean(intervals.map((each) => each.mean ?? each.estimate));
  return `${(100 * covered).toFixed(1)} % | ${width.toFixed(2)} | ${estimate.toFixed(2)}`;
}

console.log(`${PATTERNS} patterns of each kind. For each model: coverage, mean width and mean estimate.`);
for (const [stream, [kind, draw]] of Object.entries(KINDS).entries()) {
  if (!kind.includes(process.argv[3] ?? "")) continue;
  const random = new Random(2012, stream);
  const names = Array.from({ length: PATTERNS }, (_, i) => `p${i}`);
  const tables = Object.fromEntries(names.map((name) => [name, csv("x,y", draw(random))]));
  const formula = "~ trend + belts";
  const steps = [
    ...Object.entries(EVIDENCE).map(([as, expression]) => ({ op: "calculate", as, expression })),
    ...names.flatMap((points) => [
      { op: "lgcp", as: `cox_${points}`, points, formula, cellSize: 2.5, effects: { field: { type: "matern" } } },
      { op: "ppm", as: `poisson_${points}`, points, formula },
    ]),
  ];
  const { output } = runRecipe({ studyArea: [0, 0, SIDE, SIDE], steps }, tables);
  const [cox, poisson] = ["cox", "poisson"].map((model) => names.map((name) => output[`${model}_${name}`]));
  for (const [term, truth] of Object.entries(TRUTH)) {
    const both = [cox, poisson].map((fits) =>
      describe(
        fits.map(({ coefficients }) => coefficients[term]),
        truth,
      ),
    );
    console.log(`| ${kind} | ${term} = ${truth} | ${both.join(" | ")} |`);
  }
  const failed = cox.filter(({ converged }) => !converged).length;
  const warned = cox.filter(({ warnings }) => warnings.some((text) => text.includes("prior dominates"))).length;
  console.log(
    `  ${Math.round(mean(cox.map(({ count }) => count)))} points on average; ${failed} not converged; ${warned} where a prior dominates`,
  );
}
