import { closeSync, openSync, readSync, realpathSync, statSync } from "node:fs";
import { readdir, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { UserError } from "../../core/errors";
import type { ByteSource, Host, SqlDatabase, SqlValue } from "../../core/host";
import { createAtomically, draftPathFor } from "./atomic-file";
import { isAbsent, readError, writeError } from "./file-errors";
import { kernelThreads } from "./kernel-threads";
import { portablePath } from "./portable-path";
import { openSqlite, type Sqlite } from "./sqlite";
import { userPath } from "./user-path";
import { zlibCodec } from "./zlib";

/** Follows links as far as the path exists. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    const folder = dirname(path);
    return folder === path ? path : join(realPath(folder), basename(path));
  }
}

// Synchronous: this runs in a worker or on the command line, where a trip through the thread pool only costs time.
function readRange(path: string, offset: number, length: number, room?: Uint8Array): Uint8Array {
  const bytes = room && room.length >= length ? room.subarray(0, length) : new Uint8Array(length);
  const file = openSync(path, "r");
  try {
    let filled = 0;
    while (filled < length) {
      const count = readSync(file, bytes, filled, Math.min(length - filled, 2 ** 30), offset + filled);
      if (count === 0) return bytes.slice(0, filled);
      filled += count;
    }
    return bytes;
  } finally {
    closeSync(file);
  }
}

function openFile(path: string): ByteSource | null {
  let stats;
  try {
    stats = statSync(path);
  } catch (error) {
    if (isAbsent(error)) return null;
    throw readError(path, error);
  }
  if (!stats.isFile()) {
    const what = stats.isDirectory() ? "a folder. Choose a file inside it" : "not an ordinary file";
    throw new UserError("unreadable-file", `Cannot read "${path}": it is ${what}.`);
  }
  const { size } = stats;
  return {
    size,
    async read(offset, length, room) {
      try {
        return readRange(path, offset, Math.max(0, Math.min(length, size - offset)), room);
      } catch (error) {
        throw readError(path, error);
      }
    },
  };
}

function sqlDatabase(database: Sqlite): SqlDatabase {
  return {
    query(sql, parameters = []) {
      const statement = database.prepare<SqlValue[], Record<string, SqlValue>>(sql);
      if (statement.reader) return statement.all(...parameters);
      statement.run(...parameters);
      return [];
    },
    serialize: () => database.serialize(),
    close: () => void database.close(),
  };
}

/**
 * The disk, with relative paths taken from `baseFolder`. `beforeWriting` hears of each file about to be written and
 * of its draft, so that a caller can refuse it, or clear up after a process that was killed.
 */
export function nodeHost(baseFolder: string, beforeWriting?: (path: string, draft: string) => Promise<void>): Host {
  const absolute = (path: string) => userPath(path, baseFolder);
  return {
    ...zlibCodec,
    ...kernelThreads,
    pdf: async (document, warn) => (await import("../pdf/report-pdf")).reportPdf(document, warn),
    resolve: (path) => realPath(absolute(path)),
    pathFrom: (file, path) => portablePath(dirname(realPath(absolute(file))), realPath(absolute(path))),
    open: async (path) => openFile(absolute(path)),
    siblings: (path) => readdir(dirname(absolute(path))).catch(() => []),
    async create(path) {
      const target = realPath(absolute(path));
      const draft = draftPathFor(target);
      await beforeWriting?.(target, draft);
      return createAtomically(target, draft);
    },
    remove: (path) =>
      rm(absolute(path), { force: true }).catch((error: unknown) => {
        throw writeError(absolute(path), error);
      }),
    database: (path) =>
      sqlDatabase(
        path === undefined
          ? openSqlite(":memory:")
          : openSqlite(absolute(path), { readonly: true, fileMustExist: true }),
      ),
  };
}
