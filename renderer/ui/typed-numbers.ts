/** Text that is no number is kept as text, so that validation can refuse it. */
export function parseNumber(text: string): number | string | undefined {
  if (text.trim() === "") return undefined;
  const number = Number(text.replace("−", "-"));
  return Number.isFinite(number) ? number : text;
}

/**
 * A bare comma parts numbers only where nothing else does, and not before a group of thousands. So "1,5; 2,5" and
 * "10,000" are refused, and not taken for four numbers and two.
 */
export function parseNumbers(text: string): unknown[] | undefined {
  const spaced = /[\s;]/.test(text.trim()) || /,0\d/.test(text);
  const entries = text
    .trim()
    .split(spaced ? /\s*;\s*|\s+,\s*|,?\s+|,$/ : ",")
    .filter(Boolean);
  return entries.length > 0 ? entries.map(parseNumber) : undefined;
}
