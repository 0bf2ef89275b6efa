import { messageOf, UserError } from "../errors";
import { formatBytes } from "../presentation/format";

// A reader's messages leave out the layer, which `inLayer` puts in front of them.

export function damaged(cause: string): UserError {
  return new UserError("damaged-file", `The file is damaged: ${cause}. Get a fresh copy, or save it again.`);
}

export function truncated(what: string, found: number, expected: number): UserError {
  const sizes = `${what} has ${found} bytes where ${expected} are needed`;
  return new UserError("truncated-file", `The file is truncated: ${sizes}. Copy or download it again.`);
}

export function tooLarge(found: string, limit: string, advice = "Clip or split it first."): UserError {
  return new UserError("too-large", `It is too large: ${found}, where the limit is ${limit}. ${advice}`);
}

export function unsupported(what: string, advice: string): UserError {
  return new UserError("unsupported-format", `Lodemap cannot read ${what}. ${advice}`);
}

export function requireSize(what: string, bytes: number, limit: number): void {
  if (bytes > limit) throw tooLarge(`${what} takes ${formatBytes(bytes)}`, formatBytes(limit));
}

/** An error met in reading, as the user should see it. Whatever a parser trips over is damage to the file. */
export function inLayer(label: string, error: unknown): UserError {
  if (error instanceof UserError) return new UserError(error.code, `${label}: ${error.message}`, error.detail);
  // The operating system's errors, such as EACCES, carry a code.
  if (error instanceof Error && "code" in error && /^E[A-Z]+$/.test(String(error.code)))
    return new UserError("unreadable-file", `${label}: The file cannot be read (${error.message}).`);
  return inLayer(label, damaged(`its content makes no sense (${messageOf(error).slice(0, 120)})`));
}
