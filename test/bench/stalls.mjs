/** Runs in the page. The longest gap between the ticks of a quick timer is how long a click could have waited. */
function tick() {
  let [last, longest] = [performance.now(), 0];
  setInterval(() => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  }, 5);
  window.takeLongestStall = () => {
    const stall = longest;
    longest = 0;
    return stall;
  };
}

/** Gives a function that tells the page's longest stall, in ms, since it was last called. */
export async function watchForStalls(page) {
  await page.evaluate(tick);
  return () => page.evaluate(() => window.takeLongestStall());
}

/** What to wait for until the map's picture is complete. */
export const DRAWN = [".map-view[data-drawn]", { state: "attached", timeout: 600_000 }];
