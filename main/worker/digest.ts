import { createHash } from "node:crypto";
import { stat } from "node:fs/promises";
import type { Host } from "../../core/host";

const BLOCK = 2 ** 16;
const READ_WHOLE_UP_TO = 64 * 2 ** 20;
const BLOCKS_SAMPLED = 64;

async function fileDigest(path: string, host: Host): Promise<string> {
  const file = await host.open(path);
  if (!file) return "";
  const hash = createHash("sha256");
  if (file.size <= READ_WHOLE_UP_TO) return hash.update(await file.read(0, file.size)).digest("hex");
  // An edit could fall between the blocks, so the time counts too: better a false alarm than a missed change.
  hash.update(`${file.size} ${Math.floor((await stat(path)).mtimeMs / 1000)}`);
  for (let i = 0; i < BLOCKS_SAMPLED; i++) {
    hash.update(await file.read(Math.floor((i * (file.size - BLOCK)) / (BLOCKS_SAMPLED - 1)), BLOCK));
  }
  return hash.digest("hex");
}

/** A fingerprint of the files' content, whatever they are called and wherever they lie. Projects store it. */
export async function digestOf(paths: readonly string[], host: Host): Promise<string> {
  if (paths.length === 0) return "";
  const digests = [];
  for (const path of paths) digests.push(await fileDigest(path, host));
  return createHash("sha256").update(digests.sort().join()).digest("hex").slice(0, 32);
}
