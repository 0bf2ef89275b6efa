import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { z } from "zod";
import type { AppInfo } from "../../core/api/contract";
import { UserError } from "../../core/errors";
import { writeAtomically } from "../files/atomic-file";
import { codeOf, writeError } from "../files/file-errors";
import { realPath } from "../files/node-host";
import { Turns } from "../turns";

const RECENT_KEPT = 20;

const savedSchema = z.looseObject({
  preferences: z.record(z.string(), z.unknown()).catch({}),
  recent: z.array(z.object({ path: z.string(), title: z.string(), openedAt: z.string() })).catch([]),
});
type Saved = z.infer<typeof savedSchema>;

/** The application's own folder. */
export function homeFolder({ env, platform }: Pick<NodeJS.Process, "env" | "platform"> = process): string {
  if (env.LODEMAP_HOME) return resolve(env.LODEMAP_HOME);
  if (platform === "win32") return join(env.LOCALAPPDATA || join(homedir(), "AppData", "Local"), "Lodemap");
  if (platform === "darwin") return join(homedir(), "Library", "Application Support", "Lodemap");
  return join(env.XDG_DATA_HOME || join(homedir(), ".local", "share"), "lodemap");
}

/** Makes a folder inside the application's own, for this user alone. Returns its path. */
export function makeOwnFolder(path: string): string {
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
    return path;
  } catch (error) {
    const { code, message } = writeError(dirname(path), error);
    throw new UserError(code, `${message} LODEMAP_HOME sets the folder for Lodemap's own files.`);
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** What outlives a project: preferences, the recent list and untitled projects. Instances share it. */
export class Home {
  readonly untitledFolder: string;
  /** This launch's own. */
  readonly scratchFolder: string;
  readonly #settingsPath: string;
  readonly #saves = new Turns();

  constructor(folder: string) {
    for (const name of ["untitled", "scratch"]) makeOwnFolder(join(folder, name));
    const [root, scratch] = [realPath(folder), join(realPath(folder), "scratch")];
    this.untitledFolder = join(root, "untitled");
    this.scratchFolder = join(scratch, String(process.pid));
    this.#settingsPath = join(root, "settings.json");
    // What killed launches left behind.
    for (const name of readdirSync(scratch).filter((each) => /^\d+$/.test(each) && !isRunning(Number(each)))) {
      rm(join(scratch, name), { recursive: true, force: true }).catch(() => undefined);
    }
  }

  async read(): Promise<Pick<AppInfo, "preferences" | "recent">> {
    await this.#saves.ended();
    const { preferences, recent } = this.#load();
    return { preferences, recent: recent.filter(({ path }) => existsSync(path)) };
  }

  /** Resolves once all that was set is on the disk. */
  async saved(): Promise<void> {
    await this.#saves.ended();
  }

  setPreference(key: string, value: unknown): Promise<void> {
    return this.#update((saved) => ({ ...saved, preferences: { ...saved.preferences, [key]: value } }));
  }

  /** A failure is let pass: the list is a convenience, and the project itself is safe. */
  remember(path: string, title: string): Promise<void> {
    return this.#update((saved) => {
      const isUntitled = (other: { path: string }) => other.path.startsWith(this.untitledFolder);
      const others = saved.recent.filter(
        (other) => other.path !== path && (!isUntitled(other) || existsSync(other.path)),
      );
      // This list is the only way back to an untitled project, so those never drop off it.
      const kept = others.filter((other, i) => i < RECENT_KEPT - 1 || isUntitled(other));
      return { ...saved, recent: [{ path, title, openedAt: new Date().toISOString() }, ...kept] };
    }).catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.#saves.ended();
    await rm(this.scratchFolder, { recursive: true, force: true }).catch(() => undefined);
  }

  #load(): Saved {
    try {
      return savedSchema.parse(JSON.parse(readFileSync(this.#settingsPath, "utf8")));
    } catch {
      return { preferences: {}, recent: [] };
    }
  }

  /** Reads afresh, since another instance may have written. */
  #update(change: (saved: Saved) => Saved): Promise<void> {
    const text = () => JSON.stringify(change(this.#load()), null, 2);
    return this.#saves.take(() => writeAtomically(this.#settingsPath, Buffer.from(text())));
  }
}
