import { counted, LIKE_A_FORMULA, titleWithUnit } from "../../core/presentation/format";
import type { Table } from "../../core/presentation/types";
import { call } from "../state/api";
import { notify } from "../state/messages";
import { suggestedPath } from "./paths";
import { pickSavePath } from "./pick";

/** Asks where to save, and only then makes the bytes. */
export async function saveFile(title: string, extension: string, make: () => Promise<Uint8Array>): Promise<void> {
  const name = extension.toUpperCase();
  const path = await pickSavePath(
    `Save as ${name}`,
    [{ name, extensions: [extension] }],
    suggestedPath(title, extension),
  );
  if (!path) return;
  await call("files.write", { path, bytes: await make() });
  notify("success", `Saved ${path}`);
}

export async function pngBytes(canvas: HTMLCanvasElement): Promise<Uint8Array> {
  const blob = await new Promise<Blob | null>((done) => canvas.toBlob(done, "image/png"));
  if (!blob) throw new Error("The picture could not be encoded.");
  return blob.bytes();
}

/** Numbers keep every digit. Text that a spreadsheet would run as a formula gets an apostrophe before it. */
async function tableText({ columns, rows }: Table, delimiter: string): Promise<string> {
  const { default: papa } = await import("papaparse");
  const fractions = columns.map(({ format }) => format === "percent" || format === "chance");
  const headings = columns.map((column, i) => titleWithUnit(fractions[i] ? { ...column, unit: "fraction" } : column));
  const cells = rows.map((row) => row.map((cell) => (Number.isNaN(cell) ? null : cell)));
  return papa.unparse([headings, ...cells], { delimiter, escapeFormulae: LIKE_A_FORMULA });
}

/** With a byte-order mark, without which Excel garbles ρ and km². */
export function saveTable(table: Table): Promise<void> {
  return saveFile(table.title, "csv", async () => new TextEncoder().encode(`\ufeff${await tableText(table, ",")}\r\n`));
}

export async function copyTable(table: Table): Promise<void> {
  await navigator.clipboard.writeText(await tableText(table, "\t"));
  notify("success", `Copied ${counted(table.rows.length, "row")}.`);
}
