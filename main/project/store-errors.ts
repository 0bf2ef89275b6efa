import { messageOf, UserError } from "../../core/errors";
import { codeOf, writeError } from "../files/file-errors";

export function damaged(path: string, detail: string): UserError {
  return new UserError(
    "damaged-project",
    `The project "${path}" is damaged (${detail}). Open a backup of it, or a recipe exported from it.`,
  );
}

export function notAProject(path: string): UserError {
  return new UserError(
    "not-a-project",
    `"${path}" is not a Lodemap project, or its start is damaged. Choose a .lodemap file or a recipe (.json).`,
  );
}

export function readOnly(path: string): UserError {
  return new UserError(
    "read-only",
    `The change was not made, because "${path}" or its folder is read-only. Use Save As to work on a copy.`,
  );
}

export function moved(path: string): UserError {
  return new UserError(
    "project-moved",
    `The change was not made, because "${path}" was moved or deleted while open. Use Save As to keep the project.`,
  );
}

/** SQLite's faults, in the user's terms. */
export function storeError(path: string, error: unknown): UserError {
  if (error instanceof UserError) return error;
  const code = codeOf(error);
  const is = (...kinds: string[]) => kinds.some((kind) => code.startsWith(`SQLITE_${kind}`));
  if (is("BUSY", "LOCKED")) {
    return new UserError(
      "project-in-use",
      `The project "${path}" is open in another Lodemap window or program. Close it there first.`,
    );
  }
  if (is("FULL")) {
    return new UserError(
      "disk-full",
      `The change was not made, because the disk that holds "${path}" is full. All earlier work is safe. ` +
        "Free some space, or use Save As to move to another disk.",
    );
  }
  if (is("READONLY_DBMOVED")) return moved(path);
  if (is("READONLY", "PERM")) return readOnly(path);
  if (is("NOTADB")) return notAProject(path);
  if (is("CORRUPT", "ERROR")) return damaged(path, messageOf(error));
  if (is("IOERR", "CANTOPEN")) {
    return new UserError(
      "disk-fault",
      `Cannot read or write "${path}" (${messageOf(error)}). Its disk may be full, read-only or unplugged. ` +
        "Nothing was changed. Check the disk, or use Save As to move to another.",
    );
  }
  return writeError(path, error);
}
