import { copyFileSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeEach } from "vitest";
import { startApplication } from "../../main/app/application";
import { forkWorker } from "../../main/jobs/fork-worker";
import { ROOT, samplePath, temporaryFolder, valueOf } from "./host.js";

/** Copies a Murchison layer's files into a folder, and returns the path of its .shp. */
export function copyLayer(name, folder, as = name) {
  mkdirSync(folder, { recursive: true });
  for (const file of readdirSync(samplePath("murchison")).filter((each) => each.startsWith(`${name}.`))) {
    copyFileSync(samplePath("murchison", file), join(folder, file.replace(name, as)));
  }
  return join(folder, `${as}.shp`);
}

/**
 * The application in this process, with the built workers, for all the tests of a file. Each test starts with a new
 * project and an empty `folder`.
 */
export function useSession() {
  const root = temporaryFolder();
  const workers = [];
  const spawn = forkWorker(join(ROOT, "out/main/worker.js"));
  const application = startApplication({
    host: "browser",
    homeFolder: join(root, "home"),
    resourcesFolder: join(ROOT, "resources"),
    spawnWorker(listener) {
      workers.push(spawn(listener));
      return workers.at(-1);
    },
    emit: (event) => session.events.push(event),
    quit: () => undefined,
  });
  const call = async (method, request = {}) => valueOf(await application.call(method, request));
  const state = () => call("project.state");
  const session = {
    call,
    state,
    events: [],
    folder: root,
    path: (...parts) => join(session.folder, ...parts),
    async item(name) {
      const { layers, steps } = await state();
      return [...layers, ...steps].find((item) => item.name === name);
    },
    /** Adds a copy of a Murchison layer from the test's folder. */
    add: (name, more) => call("layers.add", { source: { path: copyLayer(name, session.path("data")) }, ...more }),
    run: (name, op, params, more) => call("steps.run", { name, op, params, ...more }),
    /** Each step's reason for being stale, by name. */
    staleness: async () => Object.fromEntries((await state()).steps.map(({ name, stale }) => [name, stale])),
    /** As the system does when memory runs out. */
    killWorkers: () => workers.splice(0).forEach((worker) => worker.kill()),
  };

  let count = 0;
  beforeEach(async () => {
    mkdirSync((session.folder = join(root, `test-${++count}`)));
    await call("project.new");
    session.events.length = 0;
  });
  afterAll(async () => {
    await application.close();
    rmSync(root, { recursive: true, force: true });
  });
  return session;
}
