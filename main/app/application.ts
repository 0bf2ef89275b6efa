import { join, resolve } from "node:path";
import type { ApiEvent, AppInfo, Reply } from "../../core/api/contract";
import { toProblem, UserError, type Problem } from "../../core/errors";
import { VERSION } from "../installation";
import { JobList } from "../jobs/job-list";
import { Pool } from "../jobs/pool";
import type { SpawnWorker } from "../jobs/protocol";
import { Desk } from "./desk";
import { places } from "./folders";
import { createHandlers } from "./handlers";
import { Home } from "./home";
import { parseMethod, parseRequest } from "./requests";
import { SAMPLES } from "./samples";

/** All that the application needs of its host. */
export interface Platform {
  readonly host: AppInfo["host"];
  readonly homeFolder: string;
  readonly resourcesFolder: string;
  readonly spawnWorker: SpawnWorker;
  emit(event: ApiEvent): void;
  /** The user has asked to quit. The host then calls `close`. */
  quit(): void;
}

export interface Application {
  /** Never rejects: errors come back as data. */
  call(method: unknown, request: unknown): Promise<Reply<unknown>>;
  close(): Promise<void>;
}

/** Everything behind the window, under either host. `projectPath` is a project or recipe to open at once. */
export function startApplication(platform: Platform, projectPath?: string): Application {
  const home = new Home(platform.homeFolder);
  const pool = new Pool(platform.spawnWorker);
  const jobs = new JobList((list) => platform.emit({ type: "jobs", jobs: list }));
  const samplesFolder = join(platform.resourcesFolder, "samples");
  const desk = new Desk(home, samplesFolder, { pool, jobs }, (state) => platform.emit({ type: "project", state }));

  // The first worker starts while the window does.
  pool.operations().catch(() => undefined);

  async function openAtStart(): Promise<Problem | null> {
    if (projectPath === undefined) return null;
    const { work } = await desk.open(resolve(projectPath));
    // A step that fails shows in the jobs list.
    work.catch(() => undefined);
    return null;
  }
  const started = openAtStart().catch(toProblem);

  const info = async (): Promise<AppInfo> => ({
    version: VERSION,
    host: platform.host,
    samples: SAMPLES.map(({ id, title, description }) => ({ id, title, description })),
    ...(await home.read()),
    places: await places(samplesFolder),
    startupProblem: await started,
  });
  const handlers = createHandlers({ desk, home, pool, jobs, info, quit: () => platform.quit() });

  let closing: Promise<void> | undefined;
  async function close() {
    await Promise.all([desk.close(), pool.close()]);
    await home.close();
  }

  return {
    async call(given, request) {
      try {
        const method = parseMethod(given);
        await started;
        if (closing) throw new UserError("cancelled", "Lodemap is quitting.");
        return { ok: true, value: (await handlers[method](parseRequest(method, request) as never)) ?? null };
      } catch (error) {
        if (!(error instanceof UserError)) console.error(error);
        return { ok: false, problem: toProblem(error) };
      }
    },
    close: () => (closing ??= close()),
  };
}
