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

/** Prints the median and range of some times in ms, and whether the median meets its goal. */
export function report(what, times, goal) {
  const sorted = times.toSorted((a, b) => a - b).map(Math.round);
  const median = sorted[sorted.length >> 1];
  const spread = `(${sorted[0]} to ${sorted.at(-1)}, ${sorted.length} runs)`;
  const verdict = goal === undefined ? "" : `goal ${goal} ms: ${median <= goal ? "met" : "MISSED"}`;
  console.log(`  ${what.padEnd(58)} ${String(median).padStart(6)} ms  ${spread.padEnd(26)} ${verdict}`.trimEnd());
}
