import { join } from "node:path";
import { homeFolder } from "../app/home";
import { startApplication, type Application } from "../app/application";
import type { Installation } from "../installation";
import { forkWorker } from "../jobs/fork-worker";
import { openWindow, windowCommands } from "./open-window";
import { startServer } from "./server";

/** How long, in ms, the application waits for a window that has gone: it may only be reloading. */
const RELOAD_GRACE = 4000;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface BrowserOptions {
  readonly project?: string;
  /** False leaves opening the address to the user, and the application then runs until it is told to quit. */
  readonly window: boolean;
}

/** Runs the application with a browser for its window, until it quits. */
export async function runBrowserHost(installation: Installation, { project, window }: BrowserOptions): Promise<void> {
  const quitting = Promise.withResolvers<undefined>();
  const connected = Promise.withResolvers<undefined>();
  const quit = () => quitting.resolve(undefined);
  let abandoned: NodeJS.Timeout | undefined;
  let application: Application | undefined;

  const server = await startServer({
    pageFolder: installation.renderer,
    call: (method, request) => (application as Application).call(method, request),
    onWindows(count) {
      clearTimeout(abandoned);
      if (count > 0) connected.resolve(undefined);
      else if (window) abandoned = setTimeout(quit, RELOAD_GRACE).unref();
    },
  });
  for (const signal of SIGNALS) process.on(signal, quit);

  try {
    const home = homeFolder();
    const platform = { homeFolder: home, resourcesFolder: installation.resources, emit: server.emit, quit };
    application = startApplication(
      { ...platform, host: "browser", spawnWorker: forkWorker(installation.worker) },
      project,
    );
    console.log(`Lodemap is running at ${server.guard.url}`);
    if (window) {
      void openWindow(windowCommands(join(home, "browser")), () => server.guard.ticketUrl(), connected.promise).then(
        (opened) =>
          opened || console.error("No browser would start. Open that address in one, or press Ctrl+C to quit."),
      );
    }
    await quitting.promise;
  } finally {
    for (const signal of SIGNALS) process.off(signal, quit);
    await Promise.all([server.close(), application?.close()]);
  }
}
