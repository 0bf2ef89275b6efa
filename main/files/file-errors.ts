import { messageOf, UserError } from "../../core/errors";

/** The system's code, such as "ENOENT" or "SQLITE_FULL"; "" if the error has none. */
export function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

export function isAbsent(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR"].includes(codeOf(error));
}

const FULL = ["disk-full", "the disk is full. Free some space, or choose another disk."] as const;
const FORBIDDEN = ["read-only", "the file or its folder is read-only. Choose another folder."] as const;
const NO_FOLDER = ["no-such-folder", "its folder does not exist. Make the folder, or choose another."] as const;

const WRITE_FAULTS: Readonly<Record<string, readonly [code: string, cause: string]>> = {
  ENOSPC: FULL,
  EDQUOT: FULL,
  EFBIG: ["disk-full", "the disk cannot hold a file this large. Choose another disk."],
  EACCES: FORBIDDEN,
  EROFS: FORBIDDEN,
  EPERM: ["read-only", "it is read-only, or open in another program. Close it there, or choose another name."],
  EBUSY: ["file-in-use", "it is open in another program. Close it there, or choose another name."],
  ENOENT: NO_FOLDER,
  ENOTDIR: NO_FOLDER,
  EISDIR: ["unwritable-file", "a folder has that name. Choose another name."],
  ENAMETOOLONG: ["unwritable-file", "the name is too long. Choose a shorter one."],
};

export function writeError(path: string, error: unknown): UserError {
  if (error instanceof UserError) return error;
  const [code, cause] = WRITE_FAULTS[codeOf(error)] ?? ["unwritable-file", messageOf(error)];
  return new UserError(code, `Cannot write "${path}": ${cause}`);
}

export function readError(path: string, error: unknown): UserError {
  if (error instanceof UserError) return error;
  if (isAbsent(error)) return new UserError("missing-file", `"${path}" does not exist. It may have been moved.`);
  const causes: Readonly<Record<string, string>> = {
    EACCES: "you do not have permission to read it.",
    EPERM: "you do not have permission to read it.",
    EISDIR: "it is a folder. Choose a file inside it.",
  };
  return new UserError("unreadable-file", `Cannot read "${path}": ${causes[codeOf(error)] ?? messageOf(error)}`);
}
