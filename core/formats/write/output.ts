import { UserError } from "../../errors";
import type { ByteSink, Host } from "../../host";
import { baseName, besideFile, findName, withoutExtension } from "../file-names";
import { kindOfFile } from "../known-formats";
import { sideFileNames, sourceFiles } from "../source-files";

/** A file being written from start to end. */
export class OutputFile {
  length = 0;

  constructor(readonly sink: ByteSink) {}

  /** Gives where the bytes begin. Calls may overlap. */
  async append(content: Uint8Array | string): Promise<number> {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    const offset = this.length;
    this.length += bytes.length;
    await this.sink.write(offset, bytes);
    return offset;
  }

  /** Writes many small pieces of text, a megabyte or so at a time. */
  async appendAll(pieces: Iterable<string>): Promise<void> {
    let text = "";
    for (const piece of pieces) {
      text += piece;
      if (text.length < 2 ** 20) continue;
      await this.append(text);
      text = "";
    }
    await this.append(text);
  }
}

/** The files of one export. None takes the place of an earlier file until all are whole, and none may be a source. */
export class Output {
  readonly fileName: string;
  readonly stem: string;
  private readonly files = new Map<string, OutputFile>();
  private readonly outdated: string[] = [];

  private constructor(
    readonly host: Host,
    readonly path: string,
    readonly siblings: readonly string[],
    private readonly sources: ReadonlySet<string>,
    readonly warn: (message: string) => void,
  ) {
    this.fileName = baseName(path);
    this.stem = withoutExtension(this.fileName);
  }

  static async to(
    host: Host,
    path: string,
    sourcePaths: readonly string[],
    warn: (message: string) => void,
  ): Promise<Output> {
    const present = await Promise.all(sourcePaths.map((source) => sourceFiles(source, host)));
    // A new side file, such as a .prj, would change how a source is read just as surely.
    const possible = sourcePaths
      .filter((source) => kindOfFile(source) !== "table")
      .flatMap((source) => sideFileNames(source).map((name) => besideFile(source, name)));
    const sources = new Set([...present.flat(), ...possible].map((source) => host.resolve(source).toLowerCase()));
    const output = new Output(host, path, await host.siblings(path), sources, warn);
    output.requireFree(output.fileName);
    return output;
  }

  /** Letter case is ignored, as it is by most disks and by our readers of side files. */
  private isSource(name: string): boolean {
    return this.sources.has(this.host.resolve(besideFile(this.path, name)).toLowerCase());
  }

  private requireFree(name: string): void {
    if (!this.isSource(name)) return;
    const message = `"${name}" belongs to a source of this project, and an export never overwrites one. Choose another name.`;
    throw new UserError("overwrites-source", message, { parameter: "path" });
  }

  /** Starts the file itself, or a side file. */
  async create(name = this.fileName): Promise<OutputFile> {
    this.requireFree(name);
    const existing = name === this.fileName ? undefined : findName(this.siblings, name);
    const path = besideFile(this.path, existing ?? name);
    const file = new OutputFile(await this.host.create(path));
    this.files.set(path, file);
    return file;
  }

  async write(name: string, content: Uint8Array | string): Promise<void> {
    await (await this.create(name)).append(content);
  }

  /** Side files of an earlier export, which would misdescribe this one. */
  outdate(...names: string[]): void {
    const found = names.flatMap((name) => findName(this.siblings, name) ?? []);
    this.outdated.push(...found.filter((name) => !this.isSource(name)).map((name) => besideFile(this.path, name)));
  }

  /** Runs a writer, and then puts its files in place. */
  async complete<Result>(writer: () => Promise<Result>): Promise<Result> {
    try {
      const result = await writer();
      // The main file goes first: if another program holds it open, nothing has changed yet.
      for (const { sink } of this.files.values()) await sink.commit();
      for (const path of this.outdated) await this.host.remove(path);
      return result;
    } catch (error) {
      await Promise.allSettled([...this.files.values()].map(({ sink }) => sink.discard()));
      throw error;
    }
  }
}
