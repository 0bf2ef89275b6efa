import { homedir } from "node:os";
import { resolve } from "node:path";

/** A typed path, made absolute. "~" is the user's home. */
export function userPath(typed: string, folder = homedir()): string {
  return resolve(
    folder,
    typed.replace(/^~(?=$|[/\\])/, () => homedir()),
  );
}
