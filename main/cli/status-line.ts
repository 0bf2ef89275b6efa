import { printable } from "./text-output";

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
const ERASE = "\r\x1b[K";

export interface StatusLine {
  show(title: string, fraction?: number, activity?: string): void;
  /** Call it before anything else is printed. */
  clear(): void;
}

function bar(fraction: number): string {
  const done = Math.min(1, Math.max(0, fraction));
  return `${"█".repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, "░")} ${Math.round(100 * done)} %`;
}

/** One line of progress that redraws itself. Into a file or a pipe it writes nothing. */
export function statusLine(stream: NodeJS.WriteStream, terminal = process.env.TERM): StatusLine {
  if (!stream.isTTY || terminal === "dumb") return { show: () => undefined, clear: () => undefined };
  let [shown, drawnAt] = ["", 0];
  return {
    show(title, fraction, activity) {
      if (title === shown && performance.now() - drawnAt < REDRAW_MS) return;
      [shown, drawnAt] = [title, performance.now()];
      const text = [title, fraction !== undefined && bar(fraction), activity].filter(Boolean).join("  ");
      // A line that wraps cannot be erased. Some terminals give their width as 0.
      stream.write(ERASE + printable(text).slice(0, (stream.columns || 80) - 1));
    },
    clear() {
      if (shown) stream.write(ERASE);
      shown = "";
    },
  };
}
