// How often each test rejects a true null hypothesis at the 5 % level. Build first, then:
//   node test/bench/studies/test-sizes.mjs [replicates]
// Replicate k has seed k, so every run prints the same figures.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const LEVEL = 0.05;
const REPLICATES = Number(process.argv[2] ?? 1000);
/** Replicates in one recipe. */
const CHUNK = 50;
/** The review is the slowest check, so it gets this share of the replicates. */
const REVIEWED = 0.4;

const root = resolve(import.meta.dirname, "../../..");
const files = { area: "area.shp", elevation: "elevation.tif", slope: "slopeangle.tif" };
const layers = Object.fromEntries(
  Object.entries(files).map(([name, file]) => [name, join(root, "test/data/gorillas", file)]),
);
const surfaces = [
  { op: "calculate", as: "flat", expression: "5 + 0 * elevation" },
  { op: "calculate", as: "trend", expression: "4 * exp(0.004 * (elevation - 1670))" },
  { op: "calculate", as: "centred", expression: "elevation - 1670" },
];

const byP = ({ p }) => p <= LEVEL;
const reviewed =
  (check) =>
  ({ checks }) =>
    byP(checks.find((one) => (one.covariate ?? one.check) === check));
const L = { op: "envelope", fun: "L", fixCount: true };
const GLOBAL = { ...L, global: true, nsim: 19, r: [0.2, 0.4, 0.6, 0.8, 1] };

/** Each step, with the tests that are read from its result. `exact` tests should reject 5 %, and the others no more. */
function trials(k) {
  const [points, model, seed] = [`random${k}`, `fit${k}`, REPLICATES + k];
  const cdf = (test) => ({ op: "cdfTest", points, covariate: "elevation", test });
  const all = [
    [{ op: "simulate", as: points, intensity: "flat", seed: k }],
    [{ op: "quadratTest", points, nx: 3, ny: 2 }, { "exact: Quadrat χ², 3 × 2": byP }],
    [{ op: "quadratTest", points, nsim: 199, seed }, { "exact: Quadrat Monte Carlo, 5 × 5": byP }],
    [
      { op: "bermanTest", points, covariate: "centred" },
      { "exact: Berman Z1, centred covariate": ({ Z1 }) => byP(Z1), "exact: Berman Z2": ({ Z2 }) => byP(Z2) },
    ],
    [
      { op: "bermanTest", points, covariate: "elevation" },
      { "cautious: Berman Z1, raw covariate": ({ Z1 }) => byP(Z1) },
    ],
    [cdf("ks"), { "exact: Kolmogorov–Smirnov": byP }],
    [cdf("cvm"), { "exact: Cramér–von Mises": byP }],
    [cdf("ad"), { "exact: Anderson–Darling": byP }],
    [{ ...GLOBAL, points, seed }, { "exact: Global envelope of L": byP }],
    [
      { ...L, points, nsim: 39, r: [0.4], seed },
      { "exact: Pointwise envelope at one distance": ({ obs, lo, hi }) => obs[0] < lo[0] || obs[0] > hi[0] },
    ],

    [{ op: "simulate", as: `trend${k}`, intensity: "trend", seed: k }],
    [{ op: "ppm", as: model, points: `trend${k}`, formula: "~ elevation" }],
    [{ ...GLOBAL, points: `trend${k}`, simulate: "trend", seed }, { "exact: Global envelope, true trend": byP }],
    [{ ...GLOBAL, points: `trend${k}`, simulate: model, seed }, { "cautious: Global envelope, fitted model": byP }],
    [{ op: "quadratTest", model, nx: 3, ny: 2 }, { "exact: Quadrat χ², fitted model": byP }],
    [{ op: "cdfTest", model, covariate: "slope" }, { "cautious: Kolmogorov–Smirnov, covariate not fitted": byP }],
    [{ op: "cdfTest", model, covariate: "elevation" }, { "cautious: Kolmogorov–Smirnov, covariate fitted": byP }],
    [
      { op: "lurking", model, covariate: "elevation", at: [1800] },
      {
        "exact: Lurking curve beyond 1.96 sd at one value": ({ residual, sd }) => Math.abs(residual[0]) > 1.96 * sd[0],
      },
    ],
  ];
  const review = [
    { op: "checkModel", model, nsim: 59, seed },
    {
      "exact: Review, form of the covariate": reviewed("elevation"),
      "exact: Review, regional fit": reviewed("regional"),
      "cautious: Review, clustering": reviewed("clustering"),
      "cautious: Review, any check fails": ({ failed }) => failed > 0,
    },
  ];
  return [...all, ...(k <= REVIEWED * REPLICATES ? [review] : [])].map(([step, tests = {}], i) => ({
    step: { as: `test${k}_${i}`, ...step },
    tests,
  }));
}

const folder = mkdtempSync(join(tmpdir(), "lodemap-study-"));
const outcomes = new Map();
try {
  for (let first = 1; first <= REPLICATES; first += CHUNK) {
    const chunk = Array.from({ length: Math.min(CHUNK, REPLICATES - first + 1) }, (_, i) => trials(first + i)).flat();
    const steps = [...surfaces, ...chunk.map(({ step }) => step)];
    writeFileSync(join(folder, "recipe.json"), JSON.stringify({ layers, studyArea: "area", unit: "km", steps }));
    const command = [join(root, "bin/lodemap.cjs"), "run", join(folder, "recipe.json"), "--json"];
    const output = JSON.parse(execFileSync(process.execPath, command, { maxBuffer: 2 ** 28, stdio: "pipe" }));
    for (const { step, tests } of chunk) {
      for (const [name, rejects] of Object.entries(tests)) {
        outcomes.set(name, [...(outcomes.get(name) ?? []), rejects(output[step.as])]);
      }
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}

for (const [name, rejections] of outcomes) {
  const [kind, title] = name.split(": ");
  const rate = rejections.filter(Boolean).length / rejections.length;
  const error = Math.sqrt((LEVEL * (1 - LEVEL)) / rejections.length);
  // Three standard errors, since there are some twenty tests.
  const holds = (kind === "exact" ? Math.abs(rate - LEVEL) : rate - LEVEL) <= 3 * error;
  const figures = `${(100 * rate).toFixed(1).padStart(4)} % ± ${(100 * error).toFixed(1)} of ${rejections.length}`;
  console.log(`${title.padEnd(44)} ${figures.padEnd(22)} ${kind.padEnd(9)} ${holds ? "holds" : "DOES NOT HOLD"}`);
  if (!holds) process.exitCode = 1;
}
