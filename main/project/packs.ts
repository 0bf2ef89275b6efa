import { createReadStream } from "node:fs";
import { appendFile, mkdir, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { LayerSource } from "../../core/project/recipe";
import { readError, writeError } from "../files/file-errors";
import { cancelled } from "../jobs/worker";
import type { ProjectFile } from "./project-file";
import { isFileSource, newId, type Content } from "./records";
import { damaged } from "./store-errors";

const CHUNK_BYTES = 4 * 2 ** 20;

/** A name that cannot lead out of its folder, on any system. */
export function isPlainName(name: string): boolean {
  return !/^\.{0,2}$|[/\\\0]/.test(name) && (process.platform !== "win32" || !name.includes(":"));
}

/**
 * A pack is one source's files, stored in the project. While the project is open each pack is also a folder in here,
 * so that readers meet ordinary files.
 */
export class PackFolder {
  constructor(readonly path: string) {}

  /** The pack that a source lies in, or null if it is linked or drawn. */
  packOf(source: LayerSource): string | null {
    return isFileSource(source) && dirname(dirname(source.path)) === this.path ? basename(dirname(source.path)) : null;
  }

  packsOf({ layers }: Content): string[] {
    return [...new Set([...layers.values()].flatMap(({ source }) => this.packOf(source) ?? []))];
  }

  pathOf(pack: string, name: string): string {
    return join(this.path, pack, name);
  }

  /** Stores these files, and returns the new pack. */
  async store(file: ProjectFile, paths: readonly string[], signal?: AbortSignal): Promise<string> {
    const pack = newId();
    for (const path of paths) {
      const name = basename(path);
      let start = 0;
      try {
        for await (const bytes of createReadStream(path, { highWaterMark: CHUNK_BYTES }) as AsyncIterable<Buffer>) {
          if (signal?.aborted) throw cancelled();
          file.addChunk(pack, { name, start }, bytes);
          start += bytes.length;
        }
      } catch (error) {
        throw readError(path, error);
      }
      if (start === 0) file.addChunk(pack, { name, start }, Buffer.alloc(0));
    }
    await this.extract(file, pack);
    return pack;
  }

  async extract(file: ProjectFile, pack: string): Promise<void> {
    const chunks = file.chunksOf(pack);
    if (![pack, ...chunks.map(({ name }) => name)].every(isPlainName)) {
      throw damaged(file.path, "a packed file has an impossible name");
    }
    try {
      await mkdir(join(this.path, pack), { recursive: true });
      for (const chunk of chunks) await appendFile(this.pathOf(pack, chunk.name), file.chunk(pack, chunk));
    } catch (error) {
      throw writeError(join(this.path, pack), error);
    }
  }

  async remove(): Promise<void> {
    await rm(this.path, { recursive: true, force: true }).catch(() => undefined);
  }
}
