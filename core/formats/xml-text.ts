const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Only XML's own entities are read. Those that a file defines could expand without bound. */
export function unescapeXml(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(x[\da-f]{1,5}|\d{1,6}));/gi,
    (whole, name?: string, code?: string) =>
      name ? (ENTITIES[name] ?? whole) : String.fromCodePoint(Number(`0${code}`)),
  );
}

export function escapeXml(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\x00-\x08\x0b\x0c\x0e-\x1f]/g, "").replace(/[&<>"\n]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
