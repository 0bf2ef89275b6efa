import { readdir, readFile, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import type { AppInfo, FolderEntry, ResponseOf } from "../../core/api/contract";
import { kindOfFile } from "../../core/formats/known-formats";
import { readError } from "../files/file-errors";
import { userPath } from "../files/user-path";
import { isProjectPath } from "../project/project";

const LARGEST_RECIPE = 2 ** 20;

/** A .json file may be GeoJSON or a recipe, and only its content tells which. */
async function kindOf(path: string, size: number): Promise<FolderEntry["kind"]> {
  if (isProjectPath(path)) return "project";
  if (/\.json$/i.test(path) && size < LARGEST_RECIPE) {
    const text = await readFile(path, "utf8").catch(() => "");
    // A recipe's drawn layers are GeoJSON too, but they come after one of its own keys.
    if (/"(layers|steps|studyArea|features|coordinates)"\s*:/.exec(text)?.[1].match(/layers|steps|studyArea/))
      return "recipe";
  }
  return kindOfFile(path) ?? "other";
}

async function entryOf(folder: string, name: string): Promise<FolderEntry[]> {
  const path = join(folder, name);
  const stats = await stat(path).catch(() => null);
  if (stats?.isDirectory()) return [{ name, path, kind: "folder", size: 0 }];
  return stats?.isFile() ? [{ name, path, kind: await kindOf(path, stats.size), size: stats.size }] : [];
}

/** Folders first, then files, each in natural order, without the hidden ones. */
export async function listFolder(typed: string): Promise<ResponseOf<"files.list">> {
  const path = userPath(typed);
  const names = await readdir(path).catch((error: unknown) => {
    throw readError(path, error);
  });
  const found = await Promise.all(
    names.filter((name) => !/^\.|\.lodemap-journal$/.test(name)).map((name) => entryOf(path, name)),
  );
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const rank = ({ kind }: FolderEntry) => (kind === "folder" ? 0 : 1);
  const entries = found.flat().sort((a, b) => rank(a) - rank(b) || compare(a.name, b.name));
  return { path, parent: dirname(path) === path ? null : dirname(path), entries };
}

/** Those of the usual starting places that exist. */
export async function places(samplesFolder: string): Promise<AppInfo["places"]> {
  const drives =
    process.platform === "win32"
      ? [..."CDEFGHIJKLMNOPQRSTUVWXYZ"].map((letter) => ({ title: `${letter}:`, path: `${letter}:\\` }))
      : [
          { title: "Drives", path: process.platform === "darwin" ? "/Volumes" : "/media" },
          { title: "Computer", path: "/" },
        ];
  const candidates = [
    { title: "Home", path: homedir() },
    ...["Desktop", "Documents", "Downloads"].map((title) => ({ title, path: join(homedir(), title) })),
    { title: "Sample data", path: samplesFolder },
    ...drives,
  ];
  // A network drive that has gone can take many seconds to say so.
  const unanswered = new Promise<null>((settle) => setTimeout(settle, 500, null).unref());
  const found = await Promise.all(
    candidates.map(({ path }) => Promise.race([stat(path).catch(() => null), unanswered])),
  );
  return candidates.filter((_, i) => found[i]?.isDirectory());
}
