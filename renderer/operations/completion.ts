import type { TextPlace } from "../../core/errors";
import { FUNCTION_NAMES, quoteName } from "../../core/expression/syntax";
import { tokenize } from "../../core/expression/tokens";
import { FORMULA_FUNCTIONS } from "../../core/formula/formula";

export interface Suggestion {
  readonly name: string;
  /** What it is, such as "surface" or "function". */
  readonly detail: string;
}

export interface Completion extends Suggestion {
  /** What replaces the text from `start` to `end`. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const MOST_SHOWN = 8;

/** The names that could finish the word at the caret. With `always`, even if no word has been begun. */
export function completionsAt(
  text: string,
  caret: number,
  names: readonly Suggestion[],
  always: boolean,
  language?: "expression" | "formula",
): Completion[] {
  const token = tokenize(text).find(({ start, end }) => start < caret && caret <= end);
  const written = token ? text.slice(token.start, caret) : "";
  const begun = token && (token.type === "name" || written.startsWith("`")) ? token : undefined;
  if (!begun && !always) return [];
  const word = begun ? written.replaceAll("`", "").toLowerCase() : "";
  const [start, end] = begun ? [begun.start, begun.type === "name" ? begun.end : caret] : [caret, caret];
  const all = [
    ...names.map((one) => ({ ...one, text: quoteName(one.name) })),
    ...[...FUNCTION_NAMES, ...(language === "formula" ? FORMULA_FUNCTIONS : [])].map((name) => ({
      name,
      detail: "function",
      text: `${name}(`,
    })),
  ];
  // A finished name needs no list, and Enter is then free to run the dialog.
  if (!always && names.some(({ name }) => quoteName(name) === text.slice(start, end))) return [];
  const starting = all.filter(({ name }) => name.toLowerCase().startsWith(word));
  const holding = all.filter((one) => one.detail !== "function" && one.name.toLowerCase().indexOf(word) > 0);
  return [...starting, ...holding].slice(0, MOST_SHOWN).map((one) => ({ ...one, start, end }));
}

/** The text in stretches that each have one look. Together they are the whole text. */
export function highlight(text: string, place?: TextPlace): { text: string; className: string }[] {
  const tokens = tokenize(text);
  // An error at the very end has nothing of its own to underline.
  const fault =
    place?.text === text
      ? [Math.min(place.start, text.trimEnd().length - 1), Math.max(place.end, place.start + 1)]
      : [];
  const cuts = [...new Set([0, text.length, ...fault, ...tokens.flatMap(({ start, end }) => [start, end])])]
    .filter((cut) => cut >= 0 && cut <= text.length)
    .sort((a, b) => a - b);
  return cuts.slice(0, -1).map((start, i) => {
    const index = tokens.findIndex((token) => token.start <= start && start < token.end);
    const isCall = tokens[index]?.type === "name" && tokens[index + 1]?.text === "(";
    const look = index < 0 ? "" : `token-${isCall ? "function" : tokens[index].type}`;
    const faulty = start >= fault[0] && start < fault[1];
    return { text: text.slice(start, cuts[i + 1]), className: faulty ? `${look} token-error` : look };
  });
}
