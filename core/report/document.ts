import type { Table } from "../presentation/types";

/** A picture. Its size is in the units of its SVG, of which a line of the page holds `PAGE_WIDTH`. */
export interface Figure {
  readonly svg: string;
  readonly width: number;
  readonly height: number;
  readonly caption: string;
}

export const PAGE_WIDTH = 720;
export const HALF_WIDTH = 352;

/** All text is plain: whatever writes it out must escape it. */
export type Block =
  | { readonly type: "section" | "heading" | "paragraph" | "aside" | "warning" | "code"; readonly text: string }
  | { readonly type: "table"; readonly table: Table }
  /** Side by side. */
  | { readonly type: "figures"; readonly figures: readonly Figure[] };

/** A report, before it is written as HTML or PDF. */
export interface ReportDocument {
  readonly title: string;
  readonly subtitle: string;
  readonly blocks: readonly Block[];
}

export const paragraph = (text: string): Block => ({ type: "paragraph", text });

/** A blank line parts paragraphs. A single line break was made only to fit some editor's width. */
export function paragraphsOf(text: string): Block[] {
  const parts = text.split(/\r?\n\s*\n|\r?\n(?=\s*[-*•] )/).map((part) => part.replace(/\s+/g, " ").trim());
  return parts.filter(Boolean).map(paragraph);
}

/** Fills rows with figures, in order. */
export function figureRows(figures: readonly Figure[]): Block[] {
  const rows: Figure[][] = [];
  for (const figure of figures) {
    const last = rows.at(-1);
    if (last?.length === 1 && last[0].width + figure.width <= PAGE_WIDTH) last.push(figure);
    else rows.push([figure]);
  }
  return rows.map((row) => ({ type: "figures", figures: row }));
}

/** Whether a column holds text, which is set to the left. */
export const holdsText = ({ rows }: Table, column: number): boolean =>
  rows.some((row) => typeof row[column] === "string");
