import drawSvg from "svg-to-pdfkit";
import { PAGE_WIDTH, type Block, type Figure, type ReportDocument } from "../../core/report/document";
import { COLOURS, PageWriter, type TextStyle } from "./page-writer";
import { writeTable } from "./pdf-table";

const BODY: TextStyle = { size: 9.5 };
const SMALL: TextStyle = { size: 8, colour: COLOURS.faint };
const LINE_GAP = 2;
/** A heading needs this much below it on its page, unless a figure follows. */
const ROOM_AFTER_HEADING = 70;

function writeText(writer: PageWriter, text: string, style: TextStyle, after: number): void {
  writer.makeRoom(2.5 * style.size);
  writer.styled(style).text(text, writer.left, writer.pdf.y, { width: writer.width, lineGap: LINE_GAP });
  writer.skip(after);
}

function writeWarning(writer: PageWriter, text: string): void {
  const { pdf, left, width } = writer;
  const options = { width: width - 18, lineGap: 1.5 };
  const height = writer.styled({ size: 8.5 }).heightOfString(text, options) + 8;
  writer.makeRoom(height);
  const top = pdf.y;
  pdf.rect(left, top, width, height).fill("#fdf5e3").rect(left, top, 2.5, height).fill("#c98a00");
  writer.styled({ size: 8.5 }).text(text, left + 10, top + 4.5, options);
  writer.skip(9);
}

function rowHeight(writer: PageWriter, figures: readonly Figure[]): number {
  const scale = writer.width / PAGE_WIDTH;
  const heights = figures.map(
    ({ width, height, caption }) =>
      scale * height + 3 + writer.styled(SMALL).heightOfString(caption, { width: scale * width }),
  );
  return Math.max(...heights) + 6;
}

function writeFigures(writer: PageWriter, figures: readonly Figure[]): void {
  const { pdf, left } = writer;
  const scale = writer.width / PAGE_WIDTH;
  const height = rowHeight(writer, figures);
  writer.makeRoom(height);
  writer.skip(5);
  const top = pdf.y;
  figures.forEach((figure, i) => {
    const x = i === 0 ? left : left + writer.width - scale * figure.width;
    pdf.save().translate(x, top).scale(scale);
    const size = { width: figure.width, height: figure.height };
    drawSvg(pdf, figure.svg, 0, 0, {
      ...size,
      assumePt: true,
      fontCallback: (_family, bold) => (bold ? "bold" : "regular"),
    });
    pdf.restore();
    writer
      .styled(SMALL)
      .text(figure.caption, x, top + scale * figure.height + 3, { width: scale * figure.width, height });
  });
  pdf.y = top + height;
}

function writeBlock(writer: PageWriter, block: Block, next: Block | undefined): void {
  const following = next?.type === "figures" ? rowHeight(writer, next.figures) + 10 : ROOM_AFTER_HEADING;
  switch (block.type) {
    case "section":
      writer.skip(16);
      writer.makeRoom(34 + following + (next?.type === "heading" ? 30 : 0));
      writer.pdf.outline.addItem(block.text);
      writeText(writer, block.text, { font: "bold", size: 14, colour: COLOURS.accent }, 0);
      writer.rule(COLOURS.rule);
      return writer.skip(7);
    case "heading":
      writer.skip(6);
      writer.makeRoom(20 + following);
      return writeText(writer, block.text, { font: "bold", size: 10.5 }, 2);
    case "paragraph":
      return writeText(writer, block.text, BODY, 4);
    case "aside":
      return writeText(writer, block.text, SMALL, 6);
    case "code":
      return writeText(writer, block.text, { font: "mono", size: 6.5 }, 4);
    case "warning":
      return writeWarning(writer, block.text);
    case "table":
      return writeTable(writer, block.table);
    case "figures":
      return writeFigures(writer, block.figures);
  }
}

export async function reportPdf(document: ReportDocument, warn: (message: string) => void): Promise<Uint8Array> {
  const { title, subtitle, blocks } = document;
  const writer = new PageWriter(title);
  const lost = writer.undrawable(JSON.stringify(document));
  if (lost.length > 0) {
    warn(
      `The PDF's font lacks some characters, such as "${lost[0]}", which show as boxes. An HTML report shows them all.`,
    );
  }
  writeText(writer, title, { font: "bold", size: 21 }, 1);
  writeText(writer, subtitle, SMALL, 0);
  blocks.forEach((block, i) => writeBlock(writer, block, blocks[i + 1]));
  return writer.finish(title);
}
