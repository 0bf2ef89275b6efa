/**
 * Runs tasks 0 … count − 1 and hands their results to `take` in order, with `ahead` more under way meanwhile. Rasters
 * are unpacked on other threads, so a task that starts early has its tiles by the time that its turn comes.
 */
export async function inOrder<Result>(
  count: number,
  ahead: number,
  start: (index: number) => Promise<Result>,
  take: (result: Result, index: number) => unknown,
): Promise<void> {
  const running: Promise<Result>[] = [];
  for (let index = 0, started = 0; index < count; index++) {
    for (; started < count && started <= index + ahead; started++) {
      const task = start(started);
      // A failure is reported in its turn, unless an earlier one has ended the run.
      task.catch(() => undefined);
      running.push(task);
    }
    await take(await (running.shift() as Promise<Result>), index);
  }
}
