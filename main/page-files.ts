import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".woff2": "font/woff2",
  ".wasm": "application/wasm",
};

/** The page runs its own scripts only, and reaches nothing but its host. */
const POLICY = [
  "default-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "worker-src 'self' blob:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

export interface PageFile {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly headers: Record<string, string>;
}

/** A file of the built window, as both hosts serve it. Null if `route` names none, or leads out of the folder. */
export async function pageFile(folder: string, route: string): Promise<PageFile | null> {
  const parts = (route || "index.html").split("/");
  if (!parts.every((part) => /^[\w-][\w.-]*$/.test(part))) return null;
  const path = join(folder, ...parts);
  const bytes = await readFile(path).catch(() => null);
  const headers = {
    "Content-Type": MEDIA_TYPES[extname(path)] ?? "application/octet-stream",
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
  };
  return bytes && { bytes, headers };
}
