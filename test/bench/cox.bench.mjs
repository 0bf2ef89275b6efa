// Whole fits of Cox models, each in a fresh process. Arguments keep the models whose titles hold one of them.
import { join } from "node:path";
import { Random } from "../../core/numerics/random.ts";
import { ROOT } from "../support/host.js";
import { maternField, scatter } from "./cox-patterns.mjs";
import { csv, runRecipe } from "./run-recipe.mjs";
import { repeat, report } from "./measure.mjs";

const PLOT = [1000, 500];

function trees(type, grid) {
  const files = { trees: "trees.csv", elev: "elev.tif", grad: "grad.tif" };
  const layers = Object.fromEntries(
    Object.entries(files).map(([name, file]) => [name, join(ROOT, "test/data/bei", file)]),
  );
  return { layers, model: { points: "trees", formula: "~ elev + grad", grid, effects: { field: { type } } } };
}

/** Like section 4 of Illian, Sørbye and Rue (2012): 7,000 trees in small clumps, and two soil variables at 80 sites. */
function rainforest() {
  const random = new Random(4);
  const [f, g, h] = [0.5, 0.5, 0.4].map((sd) => maternField(random, { sd, range: 400, smoothness: 2 }));
  const parents = scatter(random, PLOT, 5, (x, y) => f(x, y) + g(x, y) + h(x, y), 4700);
  const seedlings = parents.flatMap((parent) =>
    Array.from({ length: random.poisson(0.5) }, () => parent.map((at) => at + 6 * random.normal())),
  );
  const points = [...parents, ...seedlings].filter((point) => point.every((at, axis) => at > 0 && at < PLOT[axis]));
  const soil = Array.from({ length: 80 }, () => {
    const [x, y] = PLOT.map((side) => side * random.uniform());
    return [x, y, -0.8 * f(x, y) + 0.2 * random.normal(), 1.2 * g(x, y) + 0.2 * random.normal()];
  });
  const measured = (value, field) => ({ points: "soil", value, shares: { [field]: { normal: [0, 10] } } });
  const walk = { type: "rw2d" };
  return {
    tables: { trees: csv("x,y", points), soil: csv("x,y,phosphorus,magnesium", soil) },
    model: {
      points: "trees",
      grid: [100, 50],
      effects: { local: { type: "nearest" }, f: walk, g: walk, h: walk },
      responses: { phosphorus: measured("phosphorus", "f"), magnesium: measured("magnesium", "g") },
    },
  };
}

const MODELS = [
  { title: "Trees, a walk on 100 × 50 cells", build: () => trees("rw2d", [100, 50]), runs: 3 },
  { title: "Trees, a Matérn field on 100 × 50 cells", build: () => trees("matern", [100, 50]), runs: 3 },
  { title: "Trees, a walk on 200 × 200 cells", build: () => trees("rw2d", [200, 200]), goal: 60, memory: 2000 },
  {
    title: "Trees, a Matérn field on 200 × 200 cells",
    build: () => trees("matern", [200, 200]),
    goal: 60,
    memory: 2000,
  },
  { title: "Joint: three walks, a curve and two soil variables", build: rainforest, goal: 180 },
];

const wanted = process.argv.slice(2);
for (const { title, build, runs = 1, goal, memory } of MODELS) {
  if (wanted.length > 0 && !wanted.some((part) => title.includes(part))) continue;
  const { layers, tables, model } = build();
  const steps = [
    { op: "lgcp", as: "fit", ...model },
    { op: "lgcpPlan", as: "plan", ...model },
  ];
  const found = await repeat(runs, () => runRecipe({ layers, studyArea: [0, 0, ...PLOT], steps }, tables));
  report(
    title,
    found.map(({ output }) => 1000 * output.fit.seconds),
    goal && 1000 * goal,
  );
  const [{ output, megabytes }] = found;
  const { count, converged, hyperparameters, integration } = output.fit;
  const verdict = memory === undefined ? "" : ` (goal ${memory} MB: ${megabytes <= memory ? "met" : "MISSED"})`;
  console.log(
    `    ${Math.round(megabytes)} MB${verdict}; ${count} points; ${integration.evaluations} approximations; ` +
      `${converged ? "converged" : "NOT CONVERGED"}; the plan foretold ${output.plan.fitSeconds.toFixed(1)} s`,
  );
  const summaries = Object.entries(hyperparameters).map(
    ([name, { mean, sd }]) => `${name} ${mean.toFixed(2)} ± ${sd.toFixed(2)}`,
  );
  console.log(`    ${summaries.join(", ")}`);
}
