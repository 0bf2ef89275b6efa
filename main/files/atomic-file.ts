import { randomBytes } from "node:crypto";
import { open, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { ByteSink } from "../../core/host";
import { writeError } from "./file-errors";

/** A fresh name in the same folder, since only a rename within one disk is atomic. */
export function draftPathFor(path: string): string {
  return join(dirname(path), `.lodemap-${randomBytes(6).toString("hex")}.part`);
}

/** Writes to `draft`, which takes the place of `path` only once it is whole and on the disk. */
export async function createAtomically(path: string, draft = draftPathFor(path)): Promise<ByteSink> {
  const file = await open(draft, "wx").catch((error: unknown) => {
    throw writeError(path, error);
  });
  const discard = async () => {
    await file.close().catch(() => undefined);
    await rm(draft, { force: true });
  };
  const giveUp = async (error: unknown) => {
    await discard();
    throw writeError(path, error);
  };
  async function write(offset: number, bytes: Uint8Array) {
    for (let done = 0; done < bytes.length;) {
      done += (await file.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
    }
  }
  async function commit() {
    await file.sync();
    await file.close();
    await rename(draft, path);
  }
  return {
    write: (offset, bytes) => write(offset, bytes).catch(giveUp),
    commit: () => commit().catch(giveUp),
    discard,
  };
}

export async function writeAtomically(path: string, bytes: Uint8Array): Promise<void> {
  const sink = await createAtomically(path);
  await sink.write(0, bytes);
  await sink.commit();
}
