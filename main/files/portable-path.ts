import { isAbsolute, relative, sep } from "node:path";

/** With forward slashes, so that it means the same on every system. On another drive it stays absolute. */
export function portablePath(folder: string, path: string): string {
  const route = relative(folder, path);
  return isAbsolute(route) ? path : route.split(sep).join("/");
}
