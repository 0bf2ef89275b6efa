import type { Host } from "../host";
import { baseName, besideFile, extensionOf, findName, sharesStem, withoutExtension } from "./file-names";
import { formatOf, kindOfFile } from "./known-formats";

/** The names that a file's side files would have. */
export function sideFileNames(path: string): string[] {
  const name = baseName(path);
  return (formatOf(extensionOf(path) ? path : ".envi")?.sideFiles ?? []).map(
    (pattern) => (pattern[0] === "*" ? name : withoutExtension(name)) + pattern.slice(1),
  );
}

/** The file, and then those of its side files that exist. */
export async function sourceFiles(path: string, host: Host): Promise<string[]> {
  const siblings = await host.siblings(path).catch(() => []);
  // A table is read without another file's .prj, and must be so still once it is packed away from that file.
  const hasNone = kindOfFile(path) === "table" && sharesStem(baseName(path), siblings);
  const found = (hasNone ? [] : sideFileNames(path)).flatMap((name) => findName(siblings, name) ?? []);
  return [path, ...found.map((name) => besideFile(path, name))];
}
