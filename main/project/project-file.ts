import { accessSync, constants, existsSync, statSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { UserError } from "../../core/errors";
import { draftPathFor } from "../files/atomic-file";
import { readError, writeError } from "../files/file-errors";
import { openSqlite, type Sqlite } from "../files/sqlite";
import type { RecordKind } from "./changes";
import { APPLICATION_ID, formatOf, migrate, MIGRATIONS } from "./migrations";
import { damaged, moved, notAProject, readOnly, storeError } from "./store-errors";

/** Long enough for an instance that is just quitting to let go. */
const LOCK_WAIT_MS = 300;

export interface Row {
  readonly kind: RecordKind;
  readonly id: string;
  /** Null removes the record. */
  readonly json: string | null;
}

export interface StoredResult {
  readonly id: string;
  readonly shown: Uint8Array;
  readonly state: Uint8Array;
}

export interface PackedChunk {
  readonly name: string;
  readonly start: number;
}

function isWritable(path: string): boolean {
  try {
    // The journal is written beside the file.
    for (const each of [path, dirname(path)]) accessSync(each, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * Opens the file and keeps it locked until it is closed or the process dies. On POSIX, closing any other handle on
 * the file would drop that lock, so nothing else in this process may open a project.
 */
function connect(path: string, options: { readonly?: boolean; fileMustExist?: boolean }): Sqlite {
  const database = openSqlite(path, { ...options, timeout: LOCK_WAIT_MS });
  try {
    database.exec("PRAGMA locking_mode = EXCLUSIVE; PRAGMA trusted_schema = OFF; PRAGMA synchronous = FULL");
    if (!options.fileMustExist) database.pragma("auto_vacuum = INCREMENTAL");
    if (!options.readonly) database.exec("BEGIN EXCLUSIVE; COMMIT");
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

function checkFormat(database: Sqlite, path: string): void {
  if (database.pragma("application_id", { simple: true }) !== APPLICATION_ID) throw notAProject(path);
  if (formatOf(database) > MIGRATIONS.length) {
    throw new UserError(
      "newer-format",
      `The project "${path}" was saved by a newer Lodemap (format ${formatOf(database)}; this one reads up to ` +
        `${MIGRATIONS.length}). Update Lodemap to open it.`,
    );
  }
  if (database.pragma("quick_check(1)", { simple: true }) !== "ok") throw damaged(path, "some pages are unreadable");
}

/** Fails if another instance has the project at `path` open. Any other file may be replaced. */
function checkNotInUse(path: string): void {
  if (!existsSync(path)) return;
  try {
    connect(path, { fileMustExist: true }).close();
  } catch (error) {
    const problem = storeError(path, error);
    if (problem.code === "project-in-use") throw problem;
  }
}

/** A .lodemap file: all of the project's SQL. */
export class ProjectFile {
  private constructor(
    readonly path: string,
    private readonly database: Sqlite,
    readonly writable: boolean,
  ) {}

  static create(path: string): ProjectFile {
    return ProjectFile.#start(path, {}, () => undefined);
  }

  static open(path: string): ProjectFile {
    try {
      accessSync(path, constants.R_OK);
    } catch (error) {
      throw readError(path, error);
    }
    if (!statSync(path).isFile() || statSync(path).size === 0) throw notAProject(path);
    const options = { fileMustExist: true, readonly: !isWritable(path) };
    return ProjectFile.#start(path, options, (database) => checkFormat(database, path));
  }

  static #start(path: string, options: Parameters<typeof connect>[1], check: (database: Sqlite) => void): ProjectFile {
    let database: Sqlite | undefined;
    try {
      database = connect(path, options);
      check(database);
      migrate(database);
      return new ProjectFile(path, database, !options.readonly);
    } catch (error) {
      database?.close();
      throw storeError(path, error);
    }
  }

  rows(): (Row & { json: string })[] {
    return this.#guard(() => this.database.prepare<[], Row & { json: string }>("SELECT * FROM records").all());
  }

  /** One transaction, which is on the disk when this returns. */
  write(rows: readonly Row[], ...results: StoredResult[]): void {
    this.#change(() => {
      const put = this.database.prepare("INSERT OR REPLACE INTO records VALUES (?, ?, ?)");
      const drop = this.database.prepare("DELETE FROM records WHERE kind = ? AND id = ?");
      for (const { kind, id, json } of rows) {
        if (json === null) drop.run(kind, id);
        else put.run(kind, id, json);
      }
      for (const result of results)
        this.database.prepare("INSERT INTO results VALUES (:id, :shown, :state)").run(result);
    });
  }

  result(id: string, part: "shown" | "state"): Uint8Array {
    return this.#bytes(`SELECT ${part} FROM results WHERE id = ?`, id);
  }

  /** A pack counts only once a layer's record names it, so it may be written a chunk at a time. */
  addChunk(pack: string, { name, start }: PackedChunk, bytes: Uint8Array): void {
    this.#change(() => this.database.prepare("INSERT INTO packed VALUES (?, ?, ?, ?)").run(pack, name, start, bytes));
  }

  chunksOf(pack: string): PackedChunk[] {
    const sql = "SELECT name, start FROM packed WHERE pack = ? ORDER BY name, start";
    return this.#guard(() => this.database.prepare<[string], PackedChunk>(sql).all(pack));
  }

  chunk(pack: string, { name, start }: PackedChunk): Uint8Array {
    return this.#bytes("SELECT bytes FROM packed WHERE pack = ? AND name = ? AND start = ?", pack, name, start);
  }

  /** Drops the results and packs that only undo could have needed, and gives their space back. */
  keepOnly(results: readonly string[], packs: readonly string[]): void {
    this.#change(() => {
      const unlisted = "NOT IN (SELECT value FROM json_each(?))";
      this.database.prepare(`DELETE FROM results WHERE id ${unlisted}`).run(JSON.stringify(results));
      this.database.prepare(`DELETE FROM packed WHERE pack ${unlisted}`).run(JSON.stringify(packs));
      this.database.exec("PRAGMA incremental_vacuum");
    });
  }

  /** A copy with `rows` for its records, open. Whatever was at `path` stays until the copy is whole. */
  async copyTo(path: string, rows: () => readonly Row[]): Promise<ProjectFile> {
    const draft = draftPathFor(path);
    try {
      accessSync(dirname(path), constants.W_OK);
      if (existsSync(path)) accessSync(path, constants.W_OK);
    } catch (error) {
      throw writeError(path, error);
    }
    try {
      checkNotInUse(path);
      await this.database.backup(draft);
      const copy = ProjectFile.open(draft);
      try {
        copy.write(rows());
      } finally {
        copy.close();
      }
      checkNotInUse(path);
      // The journal of the file being replaced would be played back into the new one.
      await rm(`${path}-journal`, { force: true });
      await rename(draft, path);
    } catch (error) {
      await Promise.allSettled([draft, `${draft}-journal`].map((each) => rm(each, { force: true })));
      throw storeError(path, error);
    }
    return ProjectFile.open(path);
  }

  close(): void {
    this.database.close();
  }

  #bytes(sql: string, ...parameters: (string | number)[]): Uint8Array {
    const bytes = this.#guard(() =>
      this.database
        .prepare(sql)
        .pluck()
        .get(...parameters),
    );
    if (bytes instanceof Uint8Array) return bytes;
    throw damaged(this.path, "a stored result or file is missing");
  }

  #change(work: () => unknown): void {
    if (!this.writable) throw readOnly(this.path);
    // An open file can be deleted, and writing to it would then seem to work.
    if (!existsSync(this.path)) throw moved(this.path);
    this.#guard(this.database.transaction(work));
  }

  #guard<Value>(work: () => Value): Value {
    try {
      return work();
    } catch (error) {
      throw storeError(this.path, error);
    }
  }
}
