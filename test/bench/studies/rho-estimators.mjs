// A simulation study of the estimates of ρ: coverage of the bands, integrated error, and the size and power of the test.
// Usage: npm exec -c 'node test/bench/studies/rho-estimators.mjs [decay] [bump] [test]'
import { join } from "node:path";
import { createServer } from "vite";
import { buildKernels } from "../../../scripts/build-kernels.mjs";

const ROOT = join(import.meta.dirname, "../../..");
await buildKernels(ROOT);
// Vite only compiles the TypeScript here. It listens on nothing.
const server = { middlewareMode: true, ws: false, watch: null };
const vite = await createServer({ root: ROOT, configFile: false, server, optimizeDeps: { noDiscovery: true } });
const load = (path) => vite.ssrLoadModule(`/${path}`);
const [{ drawn, run }, { Random }] = [await load("test/support/recipes.js"), await load("core/numerics/random.ts")];

const wanted = (part) => process.argv.length === 2 || process.argv.includes(part);
const PATTERNS = 100;
const SIDE = 100;
const FAULTS = [
  [
    [10, 15],
    [45, 90],
  ],
  [
    [55, 5],
    [70, 60],
  ],
  [
    [60, 85],
    [95, 70],
  ],
];
const SHAPES = {
  decay: (z) => Math.exp(-z / 8),
  bump: (z) => 0.25 + Math.exp(-(((z - 12) / 4) ** 2) / 2),
};
const SCENARIOS = [
  ["decay", 100],
  ["decay", 400],
  ["bump", 100],
  ["bump", 400],
];
const METHODS = ["ratio", "reweight", "transform"];

const ESTIMATORS = [
  ...["kernel", "local"].flatMap((smoother) =>
    METHODS.map((method) => [`${smoother}, ${method}`, { smoother, method }]),
  ),
  ["kernel, ratio, small bwref", { bwref: 0.5 }],
  ["kernel, ratio, positive limits", { positiveCI: true }],
  ["kernel, ratio, bootstrap limits", { bootstrap: 199 }],
  ...["piecewise", "decreasing", "mountain"].map((smoother) => [smoother, { smoother }]),
  ...["SJ", "thumb", "bootstrap", "lscv"].map((bw) => [`kernel, reweight, ${bw}`, { method: "reweight", bw }]),
  ...["SJ", "bootstrap", "lscv"].map((bw) => [`kernel, ratio, ${bw}`, { bw }]),
];

/** The truth is computed here, with none of the product's geometry or quadrature. */
function distance(x, y) {
  const toFault = ([[x0, y0], [x1, y1]]) => {
    const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
    const share = Math.min(1, Math.max(0, along));
    return Math.hypot(x - x0 - share * (x1 - x0), y - y0 - share * (y1 - y0));
  };
  return Math.min(...FAULTS.map(toFault));
}

const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
const CELLS = Array.from({ length: 400 ** 2 }, (_, i) =>
  [i % 400, Math.floor(i / 400)].map((k) => ((k + 0.5) * SIDE) / 400),
);
const GROUND = CELLS.map(([x, y]) => distance(x, y)).sort((a, b) => a - b);
/** Each stands for 1 % of the area. */
const AREA_NODES = Array.from({ length: 100 }, (_, k) => GROUND[Math.floor(((k + 0.5) * GROUND.length) / 100)]);

/** The values below which 10 %, 20 %, … 90 % of the points are expected. */
function deciles(shape) {
  let total = 0;
  const cumulative = GROUND.map((z) => (total += shape(z)));
  return Array.from({ length: 9 }, (_, k) => GROUND[cumulative.findIndex((sum) => sum >= ((k + 1) * total) / 10)]);
}

/** Poisson patterns of this mean count, by thinning, and the factor that turns `relative` into their intensity. */
function simulate(relative, count, random, patterns) {
  const values = CELLS.map(([x, y]) => relative(x, y));
  const [scale, top] = [count / (mean(values) * SIDE ** 2), 1.1 * values.reduce((a, b) => Math.max(a, b))];
  const proposals = () =>
    Array.from({ length: random.poisson(top * scale * SIDE ** 2) }, () => [
      SIDE * random.uniform(),
      SIDE * random.uniform(),
    ]);
  const pattern = () => proposals().filter(([x, y]) => top * random.uniform() < relative(x, y));
  return { scale, patterns: Array.from({ length: patterns }, pattern) };
}

/** For each set of parameters, its result on every pattern. */
async function runOn(patterns, op, settings) {
  const layers = Object.fromEntries(patterns.map((points, i) => [`p${i}`, drawn("Point", points)]));
  const results = [];
  for (const params of settings) {
    const steps = patterns.map((_, i) => ({ op, as: `r${i}`, points: `p${i}`, covariate: "d", seed: i, ...params }));
    const output = await run({
      layers: { faults: drawn("LineString", FAULTS), ...layers },
      studyArea: [0, 0, SIDE, SIDE],
      steps: [{ op: "distance", as: "d", to: "faults" }, ...steps],
    });
    results.push(steps.map(({ as }) => ({ ...output[as], presentation: null })));
  }
  return results;
}

async function studyScenario([name, count], seed) {
  const shape = SHAPES[name];
  const { scale, patterns } = simulate((x, y) => shape(distance(x, y)), count, new Random(seed), PATTERNS);
  const at = [...AREA_NODES, ...deciles(shape), 0];
  const truth = at.map((z) => scale * shape(z));
  const size = mean(AREA_NODES.map((_, k) => truth[k] ** 2));
  const results = await runOn(
    patterns,
    "rhohat",
    ESTIMATORS.map(([, params]) => ({ ...params, at })),
  );
  return results.map((fits) => {
    const errors = fits.map(({ rho }) => mean(AREA_NODES.map((_, k) => (rho[k] - truth[k]) ** 2)) / size);
    const covered = (k) => mean(fits.map(({ lo, hi }) => Number(lo[k] <= truth[k] && truth[k] <= (hi[k] ?? Infinity))));
    const middle = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
    const inner = mean(Array.from({ length: 9 }, (_, k) => covered(AREA_NODES.length + k)));
    return {
      error: `${(100 * mean(errors)).toFixed(1)} (${(100 * middle(errors)).toFixed(1)})`,
      coverage:
        fits[0].se[0] === null ? null : `${Math.round(100 * inner)} / ${Math.round(100 * covered(at.length - 1))}`,
      bandwidth: fits[0].bandwidth && middle(fits.map(({ bandwidth }) => bandwidth)).toPrecision(2),
    };
  });
}

function printTable(title, header, rows) {
  if (rows.length === 0) return;
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n${title}\n\n${lines.join("\n")}`);
}

const scenarios = [];
const chosen = SCENARIOS.filter(([name]) => wanted(name));
for (const scenario of chosen) scenarios.push(await studyScenario(scenario, SCENARIOS.indexOf(scenario) + 1));
for (const [key, title] of [
  ["error", "Integrated squared error, % of ∫ρ²: mean (median)"],
  ["coverage", "Coverage of the 95 % band, %: at the deciles of the points / on the fault"],
  ["bandwidth", "Median bandwidth"],
]) {
  const rows = ESTIMATORS.map(([label], e) => [label, ...scenarios.map((results) => results[e][key])]);
  printTable(
    title,
    ["Estimator", ...chosen.map((scenario) => scenario.join(", "))],
    rows.filter((row) => row[1]),
  );
}

// The intensity is `ratio` times as high in the north as in the south, which the distance cannot explain.
const tests = [];
for (const [i, [name, count, ratio]] of [
  ["decay", 100, 1],
  ["bump", 400, 1],
  ["decay", 100, 3],
  ["decay", 400, 3],
].entries()) {
  if (!wanted("test")) break;
  const relative = (x, y) => SHAPES[name](distance(x, y)) * ratio ** (y / SIDE);
  const { patterns } = simulate(relative, count, new Random(100 + i), ratio === 1 ? 2 * PATTERNS : PATTERNS);
  const [results] = await runOn(patterns, "rhoTest", [{ nsim: 39 }]);
  const rejected = [0.05, 0.1].map((level) => (100 * mean(results.map(({ p }) => Number(p <= level)))).toFixed(1));
  tests.push([`${name}, ${count}`, ratio, patterns.length, ...rejected]);
}
printTable("Rejections by the test, %", ["Scenario", "North / south", "Patterns", "At 5 %", "At 10 %"], tests);
const { user, system } = process.cpuUsage();
console.log(`\n${Math.round((user + system) / 1e6)} s of CPU time`);
await vite.close();
