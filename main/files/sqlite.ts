import type Database from "better-sqlite3";
import { createRequire } from "node:module";

export type Sqlite = Database.Database;

/** The native module loads on first use, so a recipe that needs no database does not wait for it. */
export function openSqlite(source: string | Buffer, options?: Database.Options): Sqlite {
  const Driver = createRequire(import.meta.url)("better-sqlite3") as typeof Database;
  return new Driver(source, options);
}
