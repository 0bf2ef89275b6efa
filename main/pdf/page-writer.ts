import { createRequire } from "node:module";
import PDFDocument from "pdfkit";

// PDF's own fonts lack λ, ρ and ≥. The condensed cut is as wide as the sans-serif that charts are laid out for.
const FONT_FILES = { regular: "DejaVuSansCondensed", bold: "DejaVuSansCondensed-Bold", mono: "DejaVuSansMono" };

export const COLOURS = { text: "#1f2630", faint: "#5c6775", accent: "#17507f", rule: "#c9d1da", shade: "#f1f4f7" };
const MARGINS = { top: 54, bottom: 60, left: 50, right: 50 };

export interface TextStyle {
  readonly font?: keyof typeof FONT_FILES;
  readonly size: number;
  readonly colour?: string;
}

/** A4 pages, filled from the top down. Lengths are in points. */
export class PageWriter {
  readonly pdf: PDFKit.PDFDocument;
  readonly left = MARGINS.left;
  readonly width: number;

  constructor(title: string) {
    const info = { Title: title, Creator: "Lodemap" };
    this.pdf = new PDFDocument({
      size: "A4",
      margins: MARGINS,
      bufferPages: true,
      displayTitle: true,
      lang: "en",
      info,
    });
    const { resolve } = createRequire(import.meta.url);
    for (const [name, file] of Object.entries(FONT_FILES))
      this.pdf.registerFont(name, resolve(`dejavu-fonts-ttf/ttf/${file}.ttf`));
    this.width = this.pdf.page.width - MARGINS.left - MARGINS.right;
  }

  styled({ font = "regular", size, colour = COLOURS.text }: TextStyle): PDFKit.PDFDocument {
    return this.pdf.font(font).fontSize(size).fillColor(colour);
  }

  /** Starts a new page unless this much still fits, and says whether it did. */
  makeRoom(height: number): boolean {
    const { pdf } = this;
    if (pdf.y + height <= pdf.page.maxY() || pdf.y <= MARGINS.top) return false;
    pdf.addPage();
    return true;
  }

  /** Nothing is skipped at the top of a page. */
  skip(height: number): void {
    if (this.pdf.y > MARGINS.top) this.pdf.y += height;
  }

  rule(colour: string, width = this.width): void {
    const { pdf, left } = this;
    pdf
      .moveTo(left, pdf.y)
      .lineTo(left + width, pdf.y)
      .lineWidth(0.5)
      .stroke(colour);
  }

  /** The characters of `text` that the fonts cannot draw. */
  undrawable(text: string): string[] {
    const { font } = (
      this.styled({ size: 1 }) as unknown as { _font: { font: { hasGlyphForCodePoint(code: number): boolean } } }
    )._font;
    return [...new Set(text)].filter(
      (sign) => /[\p{L}\p{N}]/u.test(sign) && !font.hasGlyphForCodePoint(sign.codePointAt(0) ?? 0),
    );
  }

  /** Adds the footers, and gives the file. */
  async finish(footer: string): Promise<Uint8Array> {
    const { pdf, left, width } = this;
    const { count } = pdf.bufferedPageRange();
    for (let page = 0; page < count; page++) {
      pdf.switchToPage(page);
      const y = pdf.page.maxY() + 22;
      // Otherwise text below the margin would start a new page.
      pdf.page.margins.bottom = 0;
      this.styled({ size: 7.5, colour: COLOURS.faint })
        .text(footer, left, y, { width: width - 60, height: 10, ellipsis: true })
        .text(`${page + 1} of ${count}`, left, y, { width, align: "right" });
    }
    pdf.end();
    const chunks: Uint8Array[] = [];
    for await (const chunk of pdf) chunks.push(chunk as Uint8Array);
    return Buffer.concat(chunks);
  }
}
