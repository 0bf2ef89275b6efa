/** How long `work` takes, in ms. */
export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The values of `count` runs, one after another. */
export async function repeat(count, run) {
  const values = [];
  for (let i = 0; i < count; i++) values.push(await run(i));
  return values;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const verdict = (value, goal, unit) =>
  goal === undefined ? "" : `goal ${goal} ${unit}: ${value <= goal ? "met" : "MISSED"}`;

/** Prints one figure, and whether it is within its goal. */
export function reportFigure(what, value, unit, { goal, digits = 0, note = "" } = {}) {
  const figure = `${value.toFixed(digits).padStart(6)} ${unit.padEnd(2)}`;
  console.log(`  ${what.padEnd(58)} ${figure}  ${note.padEnd(26)} ${verdict(value, goal, unit)}`.trimEnd());
}

/** Prints the median and range of some times in ms, and whether the median meets its goal. */
export function report(what, times, goal) {
  const note = `(${Math.round(Math.min(...times))} to ${Math.round(Math.max(...times))}, ${times.length} runs)`;
  reportFigure(what, median(times), "ms", { goal, note });
}
