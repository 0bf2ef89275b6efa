export const baseName = (path: string): string => path.slice(path.search(/[^/\\]*$/));

/** In lower case, without the dot; "" if there is none. */
export const extensionOf = (path: string): string => /\.([^./\\]+)$/.exec(path)?.[1].toLowerCase() ?? "";

export const withoutExtension = (path: string): string => path.replace(/\.[^./\\]+$/, "");

/** The path of the file called `name` in the folder that holds `path`. */
export const besideFile = (path: string, name: string): string => path.slice(0, path.search(/[^/\\]*$/)) + name;

/** The one of `names` that is `wanted`, in any letter case if none is exact. */
export function findName(names: readonly string[], wanted: string): string | undefined {
  const fold = (name: string) => name.normalize().toLowerCase();
  return names.includes(wanted) ? wanted : names.find((name) => fold(name) === fold(wanted));
}

/** The formats that keep their CRS in NAME.prj. */
const PRJ_OWNERS = ["shp", "asc", "grd", "bil", "bip", "bsq", "flt", "dat", "img", "tfw"];

/** Whether a table's NAME.prj would be that of another of these files. */
export function sharesStem(fileName: string, siblings: readonly string[]): boolean {
  return PRJ_OWNERS.some((extension) => findName(siblings, `${withoutExtension(fileName)}.${extension}`));
}
