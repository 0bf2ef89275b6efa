// The province from the command line: a 20-term Poisson model and its map, at a tenth of the size and whole.
import { FIT_STEPS, SIZES, mapSteps, province } from "./province/generate.mjs";
import { median, repeat, reportFigure } from "./measure.mjs";
import { runRecipe } from "./run-recipe.mjs";

const RUNS = 3;
const GOALS = { seconds: 30, megabytes: 2000, error: 0.05, ratio: 12 };
/** The surveys have holes, which the fit must point out. */
const EXPECTED_WARNING = /is missing or not a number over/;

async function measure(size, goals = {}) {
  const { recipe } = await province(size);
  const runs = await repeat(RUNS, () => runRecipe({ ...recipe, steps: [...FIT_STEPS, ...mapSteps("map.tif")] }));
  const secondsOf = (steps) => runs.map(({ output }) => steps.reduce((sum, { as }) => sum + output[as].seconds, 0));
  const reportTimes = (what, times, goal) => {
    const note = `(${Math.min(...times).toFixed(1)} to ${Math.max(...times).toFixed(1)}, ${RUNS} runs)`;
    reportFigure(`${size.name}: ${what}`, median(times), "s", { goal, digits: 1, note });
    return median(times);
  };
  const times = {
    fit: reportTimes("the fit", secondsOf(FIT_STEPS), goals.seconds),
    export: reportTimes(
      `the export of ${(size.cells ** 2 / 1e6).toFixed(1)} million cells`,
      secondsOf(mapSteps()),
      goals.seconds,
    ),
    command: reportTimes(
      "the whole command",
      runs.map(({ seconds }) => seconds),
    ),
  };
  reportTimes(
    "its processor time, on all threads",
    runs.map(({ cpuSeconds }) => cpuSeconds),
  );
  const peak = Math.max(...runs.map(({ megabytes }) => megabytes));
  reportFigure(`${size.name}: peak memory`, peak, "MB", { goal: goals.megabytes });
  const { quadrature, warnings } = runs[0].output.fit;
  const note = `(${(quadrature.sites / 1e6).toFixed(1)} million sites)`;
  reportFigure(`${size.name}: the fit's reported error`, quadrature.error, "SE", {
    goal: GOALS.error,
    digits: 3,
    note,
  });
  for (const warning of warnings) if (!EXPECTED_WARNING.test(warning)) console.log(`    WARNING: ${warning}`);
  return times;
}

console.log("  The data are generated once, in about two minutes, and take 1.7 GB in .cache.");
const [tenth, whole] = [await measure(SIZES.tenth), await measure(SIZES.whole, GOALS)];
for (const part of Object.keys(whole))
  reportFigure(`whole over tenth: the ${part}`, whole[part] / tenth[part], "×", { goal: GOALS.ratio, digits: 1 });
