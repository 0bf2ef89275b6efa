export type DecimalMark = "." | ",";

const PLAIN = { ".": /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i, ",": /^[-+]?(\d+,?\d*|,\d+)(e[-+]?\d+)?$/i };
// Thousands, or India's lakhs and crores, set apart by one mark throughout.
const GROUPED = {
  ".": /^[-+]?[1-9]\d{0,2}(?:([, \u00a0\u202f\u2009'’])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})(\.\d*)?$/,
  ",": /^[-+]?[1-9]\d{0,2}([. \u00a0\u202f\u2009'’])\d{3}(?:\1\d{3})*(,\d*)?$/,
};
/** Digits and signs as East Asian keyboards type them. */
const FULL_WIDTH = /[\uff0b-\uff19]/;
const MISSING = /^(|-+|[–—]|n\/?a|n\.a\.?|nan|null|#(n\/a|div\/0!|value!|ref!|num!|name\?|null!))$/i;

export const isMissing = (text: string): boolean => text.length < 8 && MISSING.test(text);

/** A number as people write it, or NaN. The text is already trimmed. */
export function parseNumber(text: string, decimal: DecimalMark): number {
  let value = NaN;
  if (text.length > 64) return NaN;
  if (PLAIN[decimal].test(text)) value = Number(decimal === "." ? text : text.replace(",", "."));
  else if (GROUPED[decimal].test(text))
    value = Number(decimal === "." ? text.replace(/[^-\d.]/g, "") : text.replace(/[^-\d,]/g, "").replace(",", "."));
  else if (/^[−–]/.test(text)) value = parseNumber(`-${text.slice(1)}`, decimal);
  else if (FULL_WIDTH.test(text)) value = parseNumber(text.normalize("NFKC"), decimal);
  return Number.isFinite(value) ? value : NaN;
}

/** An assay beyond the limits of detection: "<d" is d / 2 and ">d" is d. NaN for any other text. */
export function parseCensored(text: string, decimal: DecimalMark): number {
  const sign = /^([<≤>≥])=?\s*/.exec(text);
  if (!sign) return NaN;
  const limit = parseNumber(text.slice(sign[0].length), decimal);
  return "<≤".includes(sign[1]) ? limit / 2 : limit;
}

/**
 * Degrees, perhaps with minutes and seconds, or NaN. A minus sign, or S or W at either end, negates all of it.
 * A letter of the other axis gives NaN, so that exchanged columns are not read in silence.
 */
export function parseAngle(text: string, decimal: DecimalMark, axis: "x" | "y"): number {
  if (text.length > 64) return NaN;
  const [, before, minus, body, after] = /^([NSEW]?)\s*(?:\+|([-−–]))?\s*(\d.*?)\s*([NSEW]?)$/i.exec(text) ?? [];
  if (body === undefined || (before && after)) return NaN;
  const letter = (before || after).toUpperCase();
  if (!(axis === "x" ? "EW" : "NS").includes(letter) || (minus && /[NE]/.test(letter))) return NaN;
  const pieces = body.split(/[°º˚'"′″’”‘´:\s]+/).filter(Boolean);
  const whole = pieces.slice(0, -1).every((piece) => /^\d{1,3}$/.test(piece));
  if (pieces.length > 3 || !whole || !/^\d{1,3}([.,]\d*)?$/.test(pieces[pieces.length - 1])) return NaN;
  const [degrees, minutes = 0, seconds = 0] = pieces.map((piece) =>
    pieces.length > 1 ? Number(piece.replace(",", ".")) : parseNumber(piece, decimal),
  );
  if (degrees > 360 || minutes > 60 || seconds > 60) return NaN;
  return (minus || /[SW]/.test(letter) ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600);
}
