import { sum } from "../../core/numerics/summaries";
import { formatCell, titleWithUnit } from "../../core/presentation/format";
import type { Table } from "../../core/presentation/types";
import { holdsText } from "../../core/report/document";
import { COLOURS, type PageWriter } from "./page-writer";

const PADDING = { x: 5, y: 2.5 };
const TEXT_SIZE = 8;
/** Text in a cell wraps before its column gets narrower than this. */
const LEAST_TEXT_WIDTH = 70;

/** Every column at its natural width if the page allows; else headings and text wrap, and at last the type shrinks. */
function layOut(writer: PageWriter, table: Table, head: readonly string[], body: readonly string[][]) {
  const measure = (texts: readonly string[], font: "regular" | "bold") =>
    Math.max(...texts.map((text) => writer.styled({ font, size: TEXT_SIZE }).widthOfString(text))) + 2 * PADDING.x + 1;
  const cells = head.map((_, i) =>
    measure(
      body.map((row) => row[i]),
      "regular",
    ),
  );
  const natural = head.map((title, i) => Math.max(cells[i], measure([title], "bold")));
  if (sum(natural) <= writer.width) return { widths: natural, size: TEXT_SIZE };
  const least = head.map((title, i) =>
    Math.max(holdsText(table, i) ? Math.min(cells[i], LEAST_TEXT_WIDTH) : cells[i], measure(title.split(" "), "bold")),
  );
  const shrink = Math.min(1, writer.width / sum(least));
  const share = Math.max(0, writer.width - sum(least)) / (sum(natural) - sum(least) || 1);
  return { widths: least.map((width, i) => shrink * width + share * (natural[i] - width)), size: shrink * TEXT_SIZE };
}

/** The headings are repeated on each page that the table reaches. */
export function writeTable(writer: PageWriter, table: Table): void {
  const { pdf, left } = writer;
  const head = table.columns.map(titleWithUnit);
  const body = table.rows.map((row) => row.map((cell, i) => formatCell(cell, table.columns[i].format)));
  const { widths, size } = layOut(writer, table, head, body);
  const inner = widths.map((width) => width - (2 * PADDING.x * size) / TEXT_SIZE);
  const aligns = head.map((_, i) => (holdsText(table, i) ? "left" : "right"));

  const writeRow = (row: readonly string[], font: "regular" | "bold") => {
    const heights = row.map((text, i) =>
      writer.styled({ font, size }).heightOfString(text || " ", { width: inner[i] }),
    );
    const height = Math.min(200, Math.max(...heights)) + 2 * PADDING.y;
    if (writer.makeRoom(height) && row !== head) writeRow(head, "bold");
    const top = pdf.y;
    if (row === head) pdf.rect(left, top, sum(widths), height).fill(COLOURS.shade);
    row.forEach((text, i) => {
      const x = left + sum(widths.slice(0, i)) + (widths[i] - inner[i]) / 2;
      writer.styled({ font, size }).text(text, x, top + PADDING.y, { width: inner[i], height, align: aligns[i] });
    });
    pdf.y = top + height;
    writer.rule("#e3e7ec", sum(widths));
  };

  writer.skip(6);
  writer.makeRoom(34 + 15 * Math.min(body.length, 6));
  writer.styled({ font: "bold", size: 8.5 }).text(table.title, left, pdf.y, { width: writer.width });
  writer.skip(3);
  for (const row of [head, ...body]) writeRow(row, row === head ? "bold" : "regular");
  writer.skip(8);
}
