import type { ReportDocument } from "./report/document";
import type { KernelCall, KernelResults } from "./kernels/instance";

/** A file opened for reading by range. It holds no handle that needs closing. */
export interface ByteSource {
  readonly size: number;
  /** Fewer than `length` bytes come back only at the end of the file. They may be put in `room`, if they fit. */
  read(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array>;
}

/** A file being written. Whatever was at its path stays as it was until `commit`. */
export interface ByteSink {
  write(offset: number, bytes: Uint8Array): Promise<void>;
  commit(): Promise<void>;
  discard(): Promise<void>;
}

export type SqlValue = number | string | Uint8Array | null;

export interface SqlDatabase {
  query(sql: string, parameters?: readonly SqlValue[]): Record<string, SqlValue>[];
  /** The whole database as the bytes of a file. */
  serialize(): Uint8Array;
  close(): void;
}

/** An instance of the kernels on a thread of its own. It runs calls in order, and dies with its process. */
export interface KernelThread {
  run(call: KernelCall): Promise<KernelResults>;
  close(): void;
}

/** All that core/ needs from outside. Relative paths are the host's to resolve. */
export interface Host {
  /** The absolute path with links followed, so that two names of one file compare equal. */
  resolve(path: string): string;
  /** How a recipe saved beside `file` would name `path`. */
  pathFrom(file: string, path: string): string;
  /** Null if there is no such file. */
  open(path: string): Promise<ByteSource | null>;
  /** The names of the files in the folder that holds `path`. */
  siblings(path: string): Promise<string[]>;
  create(path: string): Promise<ByteSink>;
  /** Removes a file if it is there, such as a side file that an export has outdated. */
  remove(path: string): Promise<void>;
  /** A SQLite file, read-only; with no path, an empty database in memory. */
  database(path?: string): SqlDatabase;
  /** Packs a raster's tile in the zlib format, on another thread. */
  deflate(bytes: Uint8Array): Promise<Uint8Array>;
  /** Unpacks zlib, gzip or Zstandard. It throws on damage, and as soon as there are far more than `size` bytes. */
  inflate(packed: Uint8Array, size: number): Uint8Array;
  /** The same on another thread. */
  inflateAside(packed: Uint8Array, size: number): Promise<Uint8Array>;
  /** Sets a report in pages. */
  pdf(document: ReportDocument, warn: (message: string) => void): Promise<Uint8Array>;
  /** How many threads can compute at once. */
  readonly cores: number;
  /** Use `KernelTeam` (core/kernels/team.ts), which shares out the calls. */
  startThread(kernels: WebAssembly.Module): KernelThread;
}
