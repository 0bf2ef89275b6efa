// The main jobs beside the software that a user would otherwise pick. Arguments keep the jobs with those keys.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { median, repeat } from "./measure.mjs";
import { JOBS } from "./peers/jobs.mjs";
import { runRecipe } from "./run-recipe.mjs";

const RUNS = 3;
/** The exit status of jobs.R when a package or tool is missing. */
const ABSENT = 3;

/** The peer's elapsed and processor seconds, or why it was skipped. */
function timePeer(key, { layers }) {
  const named = Object.entries(layers).map(([name, path]) => `${name}=${path}`);
  const script = join(import.meta.dirname, "peers/jobs.R");
  const { error, status, stdout, stderr } = spawnSync("Rscript", [script, key, ...named], { encoding: "utf8" });
  if (error) return { skipped: "R is not installed" };
  if (status === ABSENT) return { skipped: stdout.trim() };
  if (status !== 0) throw new Error(stderr);
  const [seconds, cpuSeconds] = stdout.trim().split("\n").at(-1).split(" ").map(Number);
  return { seconds, cpuSeconds };
}

function timeOurs(recipe) {
  const { output } = runRecipe(recipe);
  return recipe.steps.reduce((sum, step) => sum + output[step.as].seconds, 0);
}

const wanted = process.argv.slice(2);
for (const [key, { title, peer, recipe: recipeOf }] of Object.entries(JOBS)) {
  if (wanted.length > 0 && !wanted.includes(key)) continue;
  const recipe = await recipeOf();
  const ours = median(await repeat(RUNS, () => timeOurs(recipe)));
  const { skipped, seconds, cpuSeconds } = timePeer(key, recipe);
  const beside = skipped
    ? `skipped: ${skipped}`
    : `${seconds.toFixed(2).padStart(6)} s (${cpuSeconds.toFixed(2)} s of CPU)  ${(seconds / ours).toFixed(1)} times as fast`;
  console.log(`  ${title.padEnd(46)} ${ours.toFixed(3)} s   ${peer.padEnd(8)} ${beside}`);
}
