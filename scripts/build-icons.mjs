// Draws resources/icon.svg at every size that the window and the installers need. It needs Chromium, as the tests do.
//   npm exec -c 'node scripts/build-icons.mjs'
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { launchBrowser, ROOT } from "../test/support/app.js";

const SIZES = [16, 32, 48, 64, 128, 256, 512];
/** The names that an .icns file gives to PNG images, with their sizes. */
const ICNS_TYPES = { ic11: 32, ic12: 64, ic07: 128, ic08: 256, ic09: 512 };
/** macOS expects an icon to leave this share of its square free on each side. */
const MAC_MARGIN = 0.1;

const browser = await launchBrowser();
const page = await browser.newPage();
const svg = readFileSync(join(ROOT, "resources/icon.svg"), "utf8");

async function draw(size, margin = 0) {
  await page.setViewportSize({ width: size, height: size });
  await page.setContent(`<body style="margin: ${size * margin}px; line-height: 0">${svg}</body>`);
  return page.screenshot({ omitBackground: true });
}

/** A header, a 16-byte entry for each image, then the images. A side of 256 is written as 0. */
function ico(images) {
  const head = Buffer.alloc(6 + 16 * images.length);
  head.writeUInt16LE(1, 2);
  head.writeUInt16LE(images.length, 4);
  let offset = head.length;
  images.forEach(([size, png], i) => {
    const entry = head.subarray(6 + 16 * i);
    entry.set([size % 256, size % 256, 0, 0, 1, 0, 32, 0]);
    entry.writeUInt32LE(png.length, 8);
    entry.writeUInt32LE(offset, 12);
    offset += png.length;
  });
  return Buffer.concat([head, ...images.map(([, png]) => png)]);
}

/** The file, and each image in it, is a name, a length that counts these eight bytes, and the contents. */
function icnsChunk(type, contents) {
  const head = Buffer.from(`${type}\0\0\0\0`);
  head.writeUInt32BE(8 + contents.length, 4);
  return Buffer.concat([head, contents]);
}

const [pngs, chunks] = [new Map(), []];
for (const size of SIZES) pngs.set(size, await draw(size));
for (const [type, size] of Object.entries(ICNS_TYPES)) chunks.push(icnsChunk(type, await draw(size, MAC_MARGIN)));
await browser.close();

const write = (path, bytes) => writeFileSync(join(ROOT, path), bytes);
mkdirSync(join(ROOT, "installer/icons"), { recursive: true });
for (const [size, png] of pngs) write(`installer/icons/${size}x${size}.png`, png);
write("installer/icon.ico", ico([...pngs].filter(([size]) => size <= 256)));
write("installer/icon.icns", icnsChunk("icns", Buffer.concat(chunks)));
write("resources/icon.png", pngs.get(256));
