import { resolveCrs } from "../crs/catalogue";
import type { Crs } from "../crs/types";
import { UserError } from "../errors";
import type { ByteSource, Host } from "../host";
import { quotedList } from "../presentation/format";
import type { FileSource } from "../project/recipe";
import { requireSize } from "./faults";
import { baseName, besideFile, findName, sharesStem, withoutExtension } from "./file-names";
import type { Format } from "./known-formats";
import { LIMITS } from "./limits";
import { decodeText } from "./text";

/** What a reader has made out so far. A preview shows it even if the reading then fails. */
export interface Findings {
  options: Omit<FileSource, "path">;
  layers: readonly string[];
  bands: number | null;
  /** The first rows of a table as they stand, headings first. */
  rows: readonly (readonly (string | number | null)[])[];
}

/** One reading of a file: its options, its side files and the doubts that it raises. */
export class Reading {
  readonly warnings: string[] = [];
  readonly found: Findings = { options: {}, layers: [], bands: null, rows: [] };
  /** The file's name, and that name without its extension. */
  readonly fileName: string;
  readonly stem: string;
  /** Known once the file has been looked at. */
  format?: Format;
  private siblings?: Promise<string[]>;

  constructor(
    readonly name: string,
    readonly source: FileSource,
    readonly host: Host,
  ) {
    this.fileName = baseName(source.path);
    this.stem = withoutExtension(this.fileName);
  }

  /** How errors begin. */
  get label(): string {
    return `Layer "${this.name}" (${this.fileName})`;
  }

  warn(doubt: string): void {
    const warning = `Layer "${this.name}": ${doubt}`;
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  async open(): Promise<ByteSource> {
    const file = await this.host.open(this.source.path);
    const where = this.host.resolve(this.source.path);
    if (!file) throw new UserError("file-not-found", `The file was not found at ${where}.`, { parameter: "path" });
    if (file.size === 0) throw new UserError("empty-file", "The file is empty. Copy or download it again.");
    return file;
  }

  async bytes(limit: number): Promise<Uint8Array> {
    return readWhole(await this.open(), "the file", limit);
  }

  /** The file's text, in the `encoding` option's encoding, else in one that the file declares or that is detected. */
  decode(bytes: Uint8Array, declared?: string): string {
    const { text, encoding, doubt } = decodeText(bytes, this.source.encoding ?? declared);
    this.found.options.encoding = encoding;
    if (doubt) this.warn(doubt);
    return text;
  }

  /** The first of these files, named in any letter case, that lies beside the layer's own. */
  async openBeside(...names: string[]): Promise<ByteSource | null> {
    const siblings = await (this.siblings ??= this.host.siblings(this.source.path));
    const found = names.map((name) => findName(siblings, name)).find((name) => name !== undefined);
    return found ? this.host.open(besideFile(this.source.path, found)) : null;
  }

  async bytesBeside(name: string, limit: number = LIMITS.sideFileBytes): Promise<Uint8Array | null> {
    const file = await this.openBeside(name);
    return file && readWhole(file, name, limit);
  }

  async textBeside(...names: string[]): Promise<string | null> {
    const file = await this.openBeside(...names);
    return file && decodeText(await readWhole(file, names[0], LIMITS.sideFileBytes)).text;
  }

  /** Whether another data file has the same name but for its extension, so that a .prj may be that file's. */
  async sharesStem(): Promise<boolean> {
    return sharesStem(this.fileName, await (this.siblings ??= this.host.siblings(this.source.path)));
  }

  /** The layer's CRS: the `crs` option, else what the file says, which is then not even read. */
  async crs(stated: () => Promise<Crs | string | null> | Crs | string | null): Promise<Crs | null> {
    if (this.source.crs) return resolveCrs(this.source.crs);
    try {
      const own = await stated();
      if (typeof own !== "string") return own;
      // A local grid has no place on the earth.
      return /^\s*($|LOCAL_CS|ENGCRS|undefined\s*$)/i.test(own) ? null : await resolveCrs(own);
    } catch (error) {
      if (!(error instanceof UserError) || error.code !== "unknown-crs") throw error;
      throw new UserError(error.code, `${error.message} Setting the layer's CRS overrules the file's.`, error.detail);
    }
  }

  /** The one of a file's layers that the `layer` option names, or the only one that is usable. */
  chooseLayer(names: readonly string[], usable: readonly string[] = names): string {
    this.found.layers = names;
    const wanted = this.source.layer;
    const chosen = wanted === undefined ? (usable.length === 1 ? usable[0] : undefined) : findName(names, wanted);
    if (chosen !== undefined) return (this.found.options.layer = chosen);
    const message =
      wanted === undefined
        ? `The file holds several layers: ${quotedList(usable)}. Choose one with the option "layer".`
        : `The file has no layer "${wanted}". It holds ${quotedList(names)}.`;
    throw new UserError("choose-layer", message, {
      parameter: "layer",
      choices: wanted === undefined ? usable : names,
    });
  }

  /** The band to read, counting from 0. */
  chooseBand(bands: number): number {
    this.found.bands = bands;
    const band = (this.found.options.band = this.source.band ?? 1);
    if (band <= bands) return band - 1;
    const message = `There is no band ${band}: the file has ${bands === 1 ? "only one" : bands}.`;
    throw new UserError("no-such-band", message, { parameter: "band" });
  }
}

function readWhole(file: ByteSource, what: string, limit: number): Promise<Uint8Array> {
  requireSize(what, file.size, limit);
  return file.read(0, file.size);
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
