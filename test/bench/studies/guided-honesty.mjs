// Is the score of guided mapping flattered by its choices? The points here have no link with any layer, so the true AUC
// of every map is 0.5. Run it after a build: node test/bench/studies/guided-honesty.mjs [patterns]
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, temporaryFolder } from "../../support/host.js";

const PATTERNS = Number(process.argv[2] ?? 30);
const [LAYERS, POINTS_PER_UNIT_AREA] = [12, 0.006];
const folder = temporaryFolder();

const noise = Array.from({ length: LAYERS }, (_, k) => {
  const expression = `sin(${k} + x / ${2 + (k % 4)} + cos(y / ${3 + (k % 3)})) * cos(${2 * k} + y / ${2 + (k % 5)})`;
  return { op: "calculate", as: `noise${k}`, expression };
});

function scoresOf(seed) {
  const steps = [
    ...noise,
    { op: "simulate", as: "sites", intensity: POINTS_PER_UNIT_AREA, seed },
    { op: "prospect", as: "g", points: "sites", evidence: noise.map(({ as }) => as), seed },
  ];
  const path = join(folder, "recipe.json");
  writeFileSync(path, JSON.stringify({ studyArea: [0, 0, 100, 100], steps }));
  const args = [join(ROOT, "bin/lodemap.cjs"), "run", path, "--json"];
  const { g, g_leaderboard } = JSON.parse(execFileSync(process.execPath, args, { stdio: "pipe", maxBuffer: 2 ** 28 }));
  const winner = g_leaderboard.models[g.model];
  return {
    "The winner, as fitted": winner.fitted.auc,
    "The winner's place on the leaderboard": winner.auc,
    "The reported score": g.auc,
    "Share that warn of chance": Number(g.warnings.some((warning) => warning.includes("better than chance"))),
  };
}

const runs = Array.from({ length: PATTERNS }, (_, i) => scoresOf(i + 1));
rmSync(folder, { recursive: true, force: true });
for (const name of Object.keys(runs[0])) {
  const mean = runs.reduce((total, run) => total + run[name], 0) / PATTERNS;
  const squares = runs.reduce((total, run) => total + (run[name] - mean) ** 2, 0);
  console.log(`${name.padEnd(40)} ${mean.toFixed(3)} ± ${Math.sqrt(squares / (PATTERNS - 1) / PATTERNS).toFixed(3)}`);
}
