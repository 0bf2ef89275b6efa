import { formatPValue } from "../presentation/format";

/** Such as "p = 0.03" or "p < 0.0001". */
export function pEquals(p: number): string {
  const text = formatPValue(p);
  return text.startsWith("<") ? `p ${text}` : `p = ${text}`;
}

/** Such as "strong evidence". */
export function evidence(p: number): string {
  return `${p <= 0.001 ? "very strong" : p <= 0.01 ? "strong" : p <= 0.05 ? "some" : "no clear"} evidence`;
}

export const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);
