import { setMaxListeners } from "node:events";
import { rm } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, extname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { UserError } from "../../core/errors";
import { realPath } from "../files/node-host";
import type { JobList } from "../jobs/job-list";
import type { Pool, TaskOptions } from "../jobs/pool";
import type { InputOf, OutputOf, TaskName } from "../jobs/task-contract";
import { cancelled, type Setting } from "../jobs/worker";
import { Turns } from "../turns";
import { applyChanges, changesBetween, UndoHistory, type Change, type UndoLabel } from "./changes";
import { Dependencies } from "./dependencies";
import { PackFolder } from "./packs";
import type { ProjectFile, StoredResult } from "./project-file";
import { readContent, rowsOf } from "./record-rows";
import { isFileSource, itemsOf, namesIn, newId, type Content, type StepRecord } from "./records";

/** How long a quick task may run on after its project has closed, in ms, before its worker is killed. */
const QUICK_GRACE = 1000;

/** What a project needs of the application around it. */
export interface Surroundings {
  readonly pool: Pool;
  readonly jobs: JobList;
  /** Where projects live until they are saved under a name. */
  readonly untitledFolder: string;
  /** A folder of this launch's own. */
  readonly scratchFolder: string;
  onChange(project: Project): void;
}

/** An open project: its file, its content in memory, and the one way in which both change. */
export class Project {
  readonly id = newId();
  readonly history = new UndoHistory();
  readonly packs: PackFolder;
  /** The names that running steps will take. */
  readonly reservedNames = new Set<string>();
  revision = 0;
  #file: ProjectFile;
  #content: Content;
  #missing: ReadonlyMap<string, string> = new Map();
  #dependencies: Dependencies | undefined;
  readonly #turns = new Turns();
  readonly #closing = new AbortController();

  constructor(
    file: ProjectFile,
    readonly surroundings: Surroundings,
  ) {
    this.#file = file;
    this.packs = new PackFolder(join(surroundings.scratchFolder, this.id));
    this.#content = readContent(file, this.packs);
    setMaxListeners(0, this.#closing.signal);
  }

  get file(): ProjectFile {
    return this.#file;
  }

  get content(): Content {
    return this.#content;
  }

  /** Why layers cannot be read, by id. */
  get missing(): ReadonlyMap<string, string> {
    return this.#missing;
  }

  get dependencies(): Dependencies {
    return (this.#dependencies ??= new Dependencies(this.#content, this.#missing));
  }

  get untitled(): boolean {
    return dirname(this.#file.path) === this.surroundings.untitledFolder;
  }

  /** Where a relative path starts. */
  get folder(): string {
    return this.untitled ? homedir() : dirname(this.#file.path);
  }

  /** The names in use or reserved, but for that of the item with this id. */
  takenNames(content = this.#content, except?: string): Set<string> {
    return new Set([...namesIn(content, except), ...this.reservedNames]);
  }

  setting(dependencies = this.dependencies, replaced?: StepRecord): Setting {
    return {
      scene: dependencies.scene(this.folder, replaced),
      stateOf: (result) => this.#file.result(result, "state"),
      checkWritable: (path) => this.checkWritable(path),
    };
  }

  /** Runs a task in a worker. Closing the project cancels it. */
  compute<Name extends TaskName>(name: Name, input: InputOf<Name>, options: TaskOptions = {}): Promise<OutputOf<Name>> {
    const { signal: closing } = this.#closing;
    const signal = options.signal ? AbortSignal.any([options.signal, closing]) : closing;
    return this.surroundings.pool.run(name, input, { grace: options.signal ? 0 : QUICK_GRACE, ...options, signal });
  }

  /** Throws if writing there would destroy a source or the project. */
  checkWritable(path: string): void {
    const target = realPath(path);
    const refuse = (what: string) =>
      new UserError("would-overwrite", `Cannot write "${path}": it is ${what}. Choose another name.`);
    if ([this.#file.path, `${this.#file.path}-journal`].includes(target)) throw refuse("the open project");
    for (const { name, source, files } of this.#content.layers.values()) {
      const isTarget = (file: { name: string }) =>
        isFileSource(source) && realPath(join(dirname(source.path), file.name)) === target;
      if (files.some(isTarget)) throw refuse(`a file of the layer "${name}"`);
    }
  }

  /** Edits that wait for a worker take turns, so that each starts from the last one's outcome. */
  inTurn<Value>(work: () => Promise<Value> | Value): Promise<Value> {
    return this.#turns.take(() => {
      if (this.#closing.signal.aborted) throw cancelled();
      return work();
    });
  }

  /**
   * Stores what differs between `from` and `to`, in one transaction. With no label it is no undo step, and a
   * read-only project holds it in memory alone.
   */
  commit(from: Content, to: Content, label?: UndoLabel, ...results: StoredResult[]): void {
    if (this.#closing.signal.aborted) throw cancelled();
    const changes = changesBetween(from, to);
    if (changes.length === 0) return;
    this.#store(changes, label !== undefined || this.#file.writable, results);
    if (label) this.history.record(label, changes);
    this.announce();
  }

  /** Takes in what was found on the disk. That is true whether or not it can be stored, and can be found again. */
  observe(from: Content, to: Content, missing: ReadonlyMap<string, string>): void {
    const changes = changesBetween(from, to);
    if (changes.length === 0 && isDeepStrictEqual(missing, this.#missing)) return;
    this.#missing = missing;
    this.#dependencies = undefined;
    try {
      this.#store(changes, changes.length > 0);
    } catch {
      this.#store(changes, false);
    }
    this.announce();
  }

  travel(direction: "undo" | "redo"): void {
    this.history.travel(direction, (changes) => this.#store(changes, true));
    this.announce();
  }

  announce(): void {
    this.revision++;
    this.surroundings.onChange(this);
  }

  /** Carries on in a copy at `path`. An untitled project leaves nothing behind. */
  async moveTo(path: string): Promise<void> {
    const [old, wasUntitled] = [this.#file, this.untitled];
    let copied = this.#content;
    const copy = await old.copyTo(path, () => rowsOf(changesBetween(null, (copied = this.#content)), path, this.packs));
    this.#file = copy;
    old.close();
    // The window's records do not wait their turn, so some may have come meanwhile.
    copy.write(rowsOf(changesBetween(copied, this.#content), path, this.packs));
    if (wasUntitled && old.path !== path) await rm(old.path, { force: true });
  }

  /** For good: nothing more can be computed or changed. */
  cancelWork(): void {
    this.#closing.abort();
  }

  /** An untitled project with nothing in it is deleted. */
  async close(): Promise<void> {
    this.cancelWork();
    await this.#turns.ended();
    const content = this.#content;
    try {
      const results = [...content.steps.values()].flatMap(({ run }) => run?.result ?? []);
      this.#file.keepOnly(results, this.packs.packsOf(content));
    } catch {
      // On a read-only or full disk the leftovers wait for another day.
    }
    await this.abandon(this.untitled && itemsOf(content).length === 0 && content.heading.notes === "");
  }

  /** Lets go of the file as it is, or deletes it. */
  async abandon(deleteFile: boolean): Promise<void> {
    this.#file.close();
    await this.packs.remove();
    if (deleteFile) await rm(this.#file.path, { force: true });
  }

  #store(changes: readonly Change[], onDisk: boolean, results: readonly StoredResult[] = []): void {
    if (onDisk) this.#file.write(rowsOf(changes, this.#file.path, this.packs), ...results);
    this.#content = applyChanges(this.#content, changes);
    if (changes.some(({ kind }) => kind !== "view")) this.#dependencies = undefined;
  }
}

export const isProjectPath = (path: string): boolean => extname(path).toLowerCase() === ".lodemap";

export const withProjectExtension = (path: string): string => (isProjectPath(path) ? path : `${path}.lodemap`);
