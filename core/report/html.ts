import { escapeXml } from "../formats/xml-text";
import { formatCell, titleWithUnit } from "../presentation/format";
import type { Table } from "../presentation/types";
import { PAGE_WIDTH, holdsText, type Block, type Figure, type ReportDocument } from "./document";
import { base64 } from "./markup";

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

const STYLE = `
body { margin: 0 auto; padding: 48px 24px; max-width: 820px; color: #1f2630; background: #fff;
  font: 15px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 30px; line-height: 1.2; }
h2 { margin: 40px 0 12px; padding-bottom: 4px; font-size: 21px; color: #17507f; border-bottom: 1px solid #c9d1da; }
h3 { margin: 26px 0 6px; font-size: 16px; }
p { margin: 6px 0; }
nav { margin-top: 14px; display: flex; flex-wrap: wrap; gap: 2px 16px; }
a { color: #1f6fb5; text-decoration: none; }
.aside, figcaption { color: #5c6775; font-size: 13px; }
.warning { padding: 6px 12px; background: #fdf5e3; border-left: 3px solid #c98a00; font-size: 14px; }
.table { margin: 14px 0; overflow-x: auto; }
table { border-collapse: collapse; min-width: 50%; font-size: 13px; font-variant-numeric: tabular-nums; }
caption { text-align: left; font-weight: 600; padding-bottom: 4px; }
th, td { padding: 3px 10px; text-align: right; border-bottom: 1px solid #e3e7ec; vertical-align: top; }
th { background: #f1f4f7; font-weight: 600; }
.text { text-align: left; }
.figures { display: flex; justify-content: space-between; margin: 16px 0; break-inside: avoid; }
figure { margin: 0; }
img { width: 100%; height: auto; }
pre { padding: 12px; background: #f6f8fa; font-size: 12px; white-space: pre-wrap; }
@media print { body { padding: 0; } nav { display: none; } h2, h3 { break-after: avoid; } }
`;

function tableHtml(table: Table): string {
  const { title, columns, rows } = table;
  const classes = columns.map((_, i) => (holdsText(table, i) ? ' class="text"' : ""));
  const head = columns.map((column, i) => `<th scope="col"${classes[i]}>${escapeXml(titleWithUnit(column))}</th>`);
  const body = rows.map(
    (row) =>
      `<tr>${row.map((cell, i) => `<td${classes[i]}>${escapeXml(formatCell(cell, columns[i].format))}</td>`).join("")}</tr>`,
  );
  const caption = `<caption>${escapeXml(title)}</caption>`;
  return `<div class="table"><table>${caption}<thead><tr>${head.join("")}</tr></thead><tbody>\n${body.join("\n")}</tbody></table></div>`;
}

/** As an image, an SVG can run nothing, and its ids cannot clash with another's. */
function figureHtml({ svg, width, height, caption }: Figure): string {
  const source = `data:image/svg+xml;base64,${base64(new TextEncoder().encode(svg))}`;
  const image = `<img src="${source}" width="${width}" height="${height}" alt="${escapeXml(caption)}">`;
  return `<figure style="width: ${(100 * width) / PAGE_WIDTH}%">${image}<figcaption>${escapeXml(caption)}</figcaption></figure>`;
}

function blockHtml(block: Block, index: number): string {
  switch (block.type) {
    case "table":
      return tableHtml(block.table);
    case "figures":
      return `<div class="figures">${block.figures.map(figureHtml).join("")}</div>`;
    case "section":
      return `<h2 id="part-${index}">${escapeXml(block.text)}</h2>`;
    case "heading":
      return `<h3>${escapeXml(block.text)}</h3>`;
    case "code":
      return `<pre>${escapeXml(block.text)}</pre>`;
    default:
      return `<p class="${block.type}">${escapeXml(block.text)}</p>`;
  }
}

/** One file that needs nothing else, and runs nothing. */
export function reportHtml({ title, subtitle, blocks }: ReportDocument): string {
  const links = blocks.map((block, i) =>
    block.type === "section" ? `<a href="#part-${i}">${escapeXml(block.text)}</a>` : "",
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeXml(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${escapeXml(title)}</h1>
<p class="aside">${escapeXml(subtitle)}</p>
<nav>${links.join("")}</nav>
${blocks.map(blockHtml).join("\n")}
</body>
</html>
`;
}
