import type { Sqlite } from "../files/sqlite";

/** "LODE" */
export const APPLICATION_ID = 0x4c4f4445;

type Migration = (database: Sqlite) => void;

/** Migration n takes a file from format n − 1 to format n. A released one never changes. */
export const MIGRATIONS: readonly Migration[] = [
  (database: Sqlite): void =>
    void database.exec(`
      CREATE TABLE records (kind TEXT NOT NULL, id TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (kind, id)) STRICT;
      CREATE TABLE results (id TEXT PRIMARY KEY, shown BLOB NOT NULL, state BLOB NOT NULL) STRICT;
      CREATE TABLE packed (
        pack TEXT NOT NULL, name TEXT NOT NULL, start INTEGER NOT NULL, bytes BLOB NOT NULL,
        PRIMARY KEY (pack, name, start)
      ) STRICT;
    `),
];

export function formatOf(database: Sqlite): number {
  return database.pragma("user_version", { simple: true }) as number;
}

/** All the way or not at all. */
export function migrate(database: Sqlite, migrations = MIGRATIONS): void {
  const pending = migrations.slice(formatOf(database));
  if (pending.length === 0) return;
  database.transaction(() => {
    for (const migration of pending) migration(database);
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${migrations.length}`);
  })();
}
