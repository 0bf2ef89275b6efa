export interface Token {
  readonly type: "number" | "text" | "name" | "operator" | "bracket" | "comma" | "invalid";
  /** As typed, with any quotes. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

// Word processors curl quotes and lengthen minus signs, and formulas get pasted from them.
const PATTERNS: readonly (readonly [Token["type"], RegExp])[] = [
  ["number", /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?L?/y],
  [
    "name",
    /[A-Za-z.\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u2e80-\ud7ff][\w.\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u2e80-\ud7ff]*/y,
  ],
  ["name", /`(?:[^`\\]|\\[^])+`/y],
  ["text", /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'|“[^”]*”|‘[^’]*’/y],
  ["operator", /%in%|%%|%\/%|\*\*|&&|\|\||[<>=!]=|[-−~∼+*/^:<>=!&|]/y],
  ["bracket", /[()]/y],
  ["comma", /,/y],
  ["invalid", /["'`][^]*|[\ud800-\udbff]?[^]/y],
];

/** Splits R syntax into tokens. It never throws, so an editor can highlight text that is half typed. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < source.length;) {
    if (source[start].trim() === "") {
      start++;
      continue;
    }
    for (const [type, pattern] of PATTERNS) {
      pattern.lastIndex = start;
      const text = pattern.exec(source)?.[0];
      if (text === undefined) continue;
      tokens.push({ type, text, start, end: start + text.length });
      start += text.length;
      break;
    }
  }
  return tokens;
}

/** What a quoted text or a name in backticks stands for. A backslash that escapes nothing stays, as in the pattern "\d". */
export function unquote(quoted: string): string {
  const escapes: Record<string, string> = { n: "\n", t: "\t" };
  return quoted
    .slice(1, -1)
    .replace(/\\([^])/g, (typed, letter: string) => escapes[letter] ?? ("\\\"'`".includes(letter) ? letter : typed));
}
