// Files that the system asks the application to open.
import { app } from "electron";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { PROJECT_FLAG } from "./channels";

/** The launcher names the file in a flag. A file manager gives its path, or on Linux perhaps its address. */
export function projectIn(argv: readonly string[]): string | undefined {
  const given =
    argv.find((argument) => argument.startsWith(PROJECT_FLAG))?.slice(PROJECT_FLAG.length) ??
    argv.slice(1).findLast((argument) => /^[^-].*\.(lodemap|json)$/i.test(argument));
  return given && (given.startsWith("file:///") ? fileURLToPath(given) : resolve(given));
}

/** `listener` gets no path when the application was merely started again. Call it before the application is ready. */
export function onOpenRequest(listener: (path?: string) => void): void {
  // macOS alone, where it may come before "ready".
  app.on("open-file", (event, path) => {
    event.preventDefault();
    listener(path);
  });
  // The second instance's own arguments arrive reordered and added to, so it sends the path that it found in them.
  app.on("second-instance", (_event, _argv, _folder, data) => {
    const path = (data as { project?: unknown } | null)?.project;
    listener(typeof path === "string" ? path : undefined);
  });
}
