import { UserError } from "../errors";
import { CONSTANTS, type Argument, type Span, type Syntax } from "./syntax";
import { tokenize, unquote, type Token } from "./tokens";

export type Language = "expression" | "formula";

const MAX_TOKENS = 3000;
const MAX_NESTING = 100;

/** R's precedences. A higher one binds tighter. */
const BINARY_PRECEDENCE = new Map(
  [
    ["~"],
    ["|"],
    ["&"],
    [],
    ["<", "<=", ">", ">=", "==", "!="],
    ["+", "-"],
    ["*", "/"],
    ["%in%", "%%", "%/%"],
    [":"],
    [],
    ["^"],
  ].flatMap((operators, precedence) => operators.map((operator) => [operator, precedence] as const)),
);
const COMPARISON = 4;
/** The loosest operator that the operand of each unary operator takes in. */
const UNARY_REACH = new Map([
  ["~", 1],
  ["!", COMPARISON],
  ["+", 9],
  ["-", 9],
]);
const SPELLINGS: Readonly<Record<string, string>> = { "**": "^", "&&": "&", "||": "|", "−": "-", "∼": "~" };

/** An error about a stretch of a formula or expression. */
export function errorAt(text: string, { start, end }: Span, code: string, message: string): UserError {
  return new UserError(code, message, { place: { text, start, end } });
}

const operatorOf = (token?: Token): string => (token?.type === "operator" ? (SPELLINGS[token.text] ?? token.text) : "");
const nameOf = ({ text }: Token): string => (text.startsWith("`") ? unquote(text) : text);

class Parser {
  private readonly tokens: readonly Token[];
  private position = 0;
  private nesting = 0;

  constructor(
    private readonly text: string,
    private readonly language: Language,
  ) {
    this.tokens = tokenize(text);
  }

  whole(): Syntax {
    const all = { start: 0, end: this.text.length };
    if (this.tokens.length === 0) throw this.error(all, "it is empty");
    if (this.tokens.length > MAX_TOKENS) {
      throw this.error(all, `it is too long. The limit is ${MAX_TOKENS} names, numbers and signs`);
    }
    const node = this.operation(0);
    if (this.next) throw this.unexpected(this.next);
    return node;
  }

  private get next(): Token | undefined {
    return this.tokens[this.position];
  }

  private error(span: Span, cause: string): UserError {
    return errorAt(this.text, span, "syntax", `The ${this.language} cannot be read: ${cause}.`);
  }

  /** Explains a token that stands where an operator or the end should. */
  private unexpected(token: Token): UserError {
    if (token.type === "invalid") {
      const unclosed = /^["'`]/.test(token.text);
      return this.error(
        token,
        unclosed ? `a ${token.text[0]} is never closed` : `"${token.text}" has no meaning in it`,
      );
    }
    if (token.text === ")") return this.error(token, 'a ")" has no "(" to match');
    if (token.text === "=") return this.error(token, 'use "==" to compare values');
    if (token.text === ",")
      return this.error(token, "a comma stands outside a function. The decimal mark is the point");
    const hint = token.type === "name" ? ". A name with spaces goes in `backticks`" : "";
    return this.error(token, `an operator such as "+" is missing before "${token.text}"${hint}`);
  }

  /** Operands joined by operators of at least this precedence. */
  private operation(loosest: number): Syntax {
    if (++this.nesting > MAX_NESTING) {
      throw this.error(this.tokens[this.position - 1], `it is nested too deeply. The limit is ${MAX_NESTING} levels`);
    }
    let left = this.operand();
    for (let previous = -1; this.next;) {
      const operator = operatorOf(this.next);
      const precedence = BINARY_PRECEDENCE.get(operator);
      if (precedence === undefined || precedence < loosest) break;
      if (precedence === COMPARISON && previous === COMPARISON) {
        throw this.error(this.next, 'comparisons cannot be chained. Join them with "&", as in 1 < a & a < 5');
      }
      this.position++;
      const right = this.operation(operator === "^" ? precedence : precedence + 1);
      left = { type: "binary", operator, left, right, start: left.start, end: right.end };
      previous = precedence;
    }
    this.nesting--;
    return left;
  }

  private operand(): Syntax {
    const token = this.tokens[this.position++];
    if (!token) {
      const last = this.tokens[this.tokens.length - 1];
      throw this.error(last, `something is missing after "${last.text}"`);
    }
    const { start, end } = token;
    if (token.type === "number") return { type: "number", value: parseFloat(token.text), start, end };
    if (token.type === "text") return { type: "text", value: unquote(token.text), start, end };
    if (token.type === "name") {
      if (this.next?.text === "(") return this.call(token);
      const constant = CONSTANTS.find((name) => name === token.text);
      return constant
        ? { type: "constant", name: constant, start, end }
        : { type: "name", name: nameOf(token), start, end };
    }
    if (token.text === "(") {
      const inner = this.operation(0);
      return { type: "group", inner, start, end: this.close(token) };
    }
    const operator = operatorOf(token);
    const reach = UNARY_REACH.get(operator);
    if (reach !== undefined) {
      const operand = this.operation(reach);
      return { type: "unary", operator, operand, start, end: operand.end };
    }
    if (token.type === "invalid") throw this.unexpected(token);
    throw this.error(token, `a name or a number is missing before "${token.text}"`);
  }

  private call(name: Token): Syntax {
    const opening = this.tokens[this.position++];
    const args: Argument[] = [];
    if (this.next && this.next.text !== ")") args.push(this.argument());
    while (this.next?.type === "comma") {
      this.position++;
      args.push(this.argument());
    }
    return { type: "call", name: nameOf(name), args, start: name.start, end: this.close(opening) };
  }

  private argument(): Argument {
    const first = this.next;
    if (first?.type !== "name" || this.tokens[this.position + 1]?.text !== "=") return { value: this.operation(0) };
    this.position += 2;
    return { name: nameOf(first), value: this.operation(0) };
  }

  /** Takes the ")" that matches, and returns where it ends. */
  private close(opening: Token): number {
    const token = this.tokens[this.position++];
    if (!token) throw this.error(opening, 'a "(" is never closed');
    if (token.text !== ")") throw this.unexpected(token);
    return token.end;
  }
}

/** Reads R's grammar, which expressions and formulas share. `language` is what messages call the text. */
export function parse(text: string, language: Language = "expression"): Syntax {
  return new Parser(text, language).whole();
}
