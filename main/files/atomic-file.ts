import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import type { ByteSink } from "../../core/host";
import { writeError } from "./file-errors";

export const INTERRUPTS = ["SIGINT", "SIGTERM"] as const;
const openDrafts = new Set<string>();
let tidiesOnInterrupt = false;

/** Removes the files that this process has begun and not finished. */
export function removeOpenDrafts(): void {
  for (const draft of openDrafts) rmSync(draft, { force: true });
  openDrafts.clear();
}

/** For the command line: Ctrl+C during an export leaves no draft behind. */
export function tidyOnInterrupt(): void {
  tidiesOnInterrupt = true;
}

function interrupted(signal: NodeJS.Signals): void {
  removeOpenDrafts();
  process.exit(128 + constants.signals[signal]);
}

/** The handlers stand only while a draft does, since with one a busy loop could not be interrupted at all. */
function track(draft: string, isOpen: boolean): void {
  if (isOpen) openDrafts.add(draft);
  else openDrafts.delete(draft);
  if (!tidiesOnInterrupt) return;
  for (const signal of INTERRUPTS) {
    process.off(signal, interrupted);
    if (openDrafts.size > 0) process.on(signal, interrupted);
  }
}

/** A fresh name in the same folder, since only a rename within one disk is atomic. */
export function draftPathFor(path: string): string {
  return join(dirname(path), `.lodemap-${randomBytes(6).toString("hex")}.part`);
}

/** Writes to `draft`, which takes the place of `path` only once it is whole and on the disk. */
export async function createAtomically(path: string, draft = draftPathFor(path)): Promise<ByteSink> {
  track(draft, true);
  const file = await open(draft, "wx").catch((error: unknown) => {
    track(draft, false);
    throw writeError(path, error);
  });
  const discard = async () => {
    await file.close().catch(() => undefined);
    await rm(draft, { force: true });
    track(draft, false);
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
    track(draft, false);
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
