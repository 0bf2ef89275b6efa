/** Tiles queue for one worker, and the user's next click queues behind those that have been sent. */
const SENT_AT_ONCE = 4;
const BATCH_MILLISECONDS = 250;

const waiting: (() => void)[] = [];
const finished: (() => void)[] = [];
let sent = 0;
let timer: number | undefined;

function release(): void {
  clearTimeout(timer);
  timer = undefined;
  for (const handOver of finished.splice(0)) handOver();
}

/**
 * Sends a request for a tile in its turn. Answers are handed over in batches: each arrival redraws the whole map,
 * which with no GPU takes longer than the tile did.
 */
export async function inTurn<Value>(request: () => Promise<Value>): Promise<Value> {
  if (sent < SENT_AT_ONCE) sent++;
  else await new Promise<void>((turn) => waiting.push(turn));
  try {
    return await request();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else sent--;
    await new Promise<void>((handOver) => {
      finished.push(handOver);
      if (sent === 0) release();
      else timer ??= window.setTimeout(release, BATCH_MILLISECONDS);
    });
  }
}
