// Seeded clustered patterns for the Cox benchmarks and studies, and a way to run a recipe on them.
import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, temporaryFolder } from "../support/host.js";

const WAVES = 300;
/** Makes the process say how much memory it took at most, in kB. */
const PEAK_MEMORY = 'data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))';

/**
 * A Matérn field as a sum of waves drawn from its spectrum, which is ∝ (κ² + ω²)^−(smoothness + 1). It is a function
 * of location, and owes nothing to any lattice.
 */
export function maternField(random, { sd, range, smoothness = 1 }) {
  const kappa = Math.sqrt(8 * smoothness) / range;
  const waves = Array.from({ length: WAVES }, () => {
    const frequency = kappa * Math.sqrt(random.uniform() ** (-1 / smoothness) - 1);
    const [angle, phase] = [random.uniform(), random.uniform()].map((turn) => 2 * Math.PI * turn);
    return { u: frequency * Math.cos(angle), v: frequency * Math.sin(angle), phase };
  });
  return (x, y) => {
    let total = 0;
    for (const { u, v, phase } of waves) total += Math.cos(u * x + v * y + phase);
    return sd * Math.sqrt(2 / WAVES) * total;
  };
}

/** About `mean` independent points with density ∝ exp(logShape), which is held constant on squares of this side. */
export function scatter(random, [width, height], side, logShape, mean) {
  const squares = [];
  for (let y = 0; y < height; y += side) {
    for (let x = 0; x < width; x += side)
      squares.push({ x, y, weight: Math.exp(logShape(x + side / 2, y + side / 2)) });
  }
  const total = squares.reduce((sum, { weight }) => sum + weight, 0);
  return squares.flatMap(({ x, y, weight }) =>
    Array.from({ length: random.poisson((mean * weight) / total) }, () => [
      x + side * random.uniform(),
      y + side * random.uniform(),
    ]),
  );
}

export const csv = (header, rows) => [header, ...rows.map((row) => row.join(","))].join("\n");

/** Runs a recipe in a fresh process. `tables` maps names of layers to their text. */
export function runRecipe({ layers = {}, ...recipe }, tables = {}) {
  const folder = temporaryFolder();
  try {
    for (const [name, text] of Object.entries(tables)) writeFileSync(join(folder, `${name}.csv`), text);
    const own = Object.fromEntries(Object.keys(tables).map((name) => [name, `${name}.csv`]));
    writeFileSync(join(folder, "recipe.json"), JSON.stringify({ ...recipe, layers: { ...layers, ...own } }));
    const command = ["--import", PEAK_MEMORY, join(ROOT, "out/main/cli.js"), "run", "recipe.json", "--json"];
    const { status, stdout, stderr } = spawnSync(process.execPath, command, {
      cwd: folder,
      encoding: "utf8",
      maxBuffer: 2 ** 29,
    });
    if (status !== 0) throw new Error(stderr);
    return { output: JSON.parse(stdout), megabytes: Number(stderr.trim().split("\n").at(-1)) / 1024 };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
