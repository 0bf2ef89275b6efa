// Expands R's formula operators into a list of terms (Wilkinson and Rogers, 1973).
import type { UserError } from "../errors";
import { errorAt, parse } from "../expression/parse";
import { print, quoteName, type Span, type Syntax } from "../expression/syntax";
import { sourceOfLabel, withTerms, type Formula, type Source } from "./formula";
import { polynomVariables } from "./polynom";

export const MAX_TERMS = 500;
/** Products of two terms that one formula may form, which bounds the time that any text can take. */
const MAX_PRODUCTS = 500_000;

export interface FormulaSetting {
  /** What "." stands for: covariates by name, or the formula that is being updated. */
  readonly dot?: readonly string[] | Formula;
  /** Variables that stand first in interactions, as a model's do in its scope. */
  readonly order?: readonly string[];
}

export interface ParsedFormula {
  readonly formula: Formula;
  /** The left-hand side, unless it is absent or ".". */
  readonly response?: string;
  /** Where each variable stands in the text. */
  readonly sources: ReadonlyMap<string, Source>;
  /** What is legal, but seldom what was meant. */
  readonly doubts: readonly string[];
}

/** A term is a set of variables: bit i stands for the i-th to appear. */
type Terms = readonly bigint[];

const isFormula = (dot: readonly string[] | Formula): dot is Formula => "terms" in dot;
const union = (terms: Terms): bigint => terms.reduce((all, term) => all | term, 0n);

class Expansion {
  readonly sources = new Map<string, Source>();
  readonly doubts = new Set<string>();
  private readonly bits = new Map<string, bigint>();
  private offsets = 0n;
  private intercept = true;
  private products = 0;

  constructor(
    private readonly text: string,
    private readonly setting: FormulaSetting,
  ) {
    setting.order?.forEach((label) => this.variable(sourceOfLabel(label)));
  }

  formula(node: Syntax): Formula {
    const terms = this.expand(node, true);
    const labelsOf = (term: bigint) => [...this.bits].filter(([, bit]) => term & bit).map(([label]) => label);
    const offsets = terms.filter((term) => term & this.offsets).flatMap(labelsOf);
    const others = terms.filter((term) => !(term & this.offsets)).map(labelsOf);
    return withTerms({ intercept: this.intercept, terms: [], offsets, order: labelsOf(union(terms)) }, others);
  }

  private fault(span: Span, cause: string, code = "syntax"): UserError {
    return errorAt(this.text, span, code, `The formula ${cause}`);
  }

  private tooLarge(span: Span): UserError {
    const advice = "Use fewer covariates or a lower order of interaction.";
    return this.fault(span, `expands to too many terms. The limit is ${MAX_TERMS}. ${advice}`, "formula-too-large");
  }

  private variable(source: Source): bigint {
    const label = print(source.node);
    const bit = this.bits.get(label) ?? 1n << BigInt(this.bits.size);
    this.bits.set(label, bit);
    if (this.sources.get(label)?.text !== this.text) this.sources.set(label, source);
    if (source.node.type === "call" && source.node.name === "offset") this.offsets |= bit;
    return bit;
  }

  private join(span: Span, ...lists: Terms[]): Terms {
    const terms = [...new Set(lists.flat())];
    if (terms.length > MAX_TERMS) throw this.tooLarge(span);
    return terms;
  }

  /** Every product of a term of each. Offsets take part in none. */
  private cross(span: Span, left: Terms, right: Terms): Terms {
    if ((this.products += left.length * right.length) > MAX_PRODUCTS) throw this.tooLarge(span);
    const products = new Set<bigint>();
    for (const a of left) {
      for (const b of right) if (!((a | b) & this.offsets)) products.add(a | b);
      if (products.size > MAX_TERMS) throw this.tooLarge(span);
    }
    return [...products];
  }

  private dot(node: Syntax, adding: boolean): Terms {
    const { dot } = this.setting;
    if (!dot) throw this.fault(node, 'holds a ".", which stands for the list of "covariates". Give that list.');
    const bitOf = (label: string) => this.variable(sourceOfLabel(label));
    if (!isFormula(dot)) return this.join(node, dot.map(quoteName).map(bitOf));
    dot.order.forEach(bitOf);
    if (adding && !dot.intercept) this.intercept = false;
    return [...dot.terms.map((term) => union(term.map(bitOf))), ...dot.offsets.map(bitOf)];
  }

  /** `adding` is false on the right of a minus sign, where 1 and 0 change places. */
  private expand(node: Syntax, adding: boolean): Terms {
    const { text } = this;
    if (node.type === "group") return this.expand(node.inner, adding);
    if (node.type === "name" && node.name === ".") return this.dot(node, adding);
    if (node.type === "number") {
      if (node.value !== 0 && node.value !== 1) {
        throw this.fault(node, `has the number ${print(node)} as a term. Arithmetic goes inside I(), as in I(2 * z).`);
      }
      this.intercept = (node.value === 1) === adding;
      return [];
    }
    if (node.type === "text" || node.type === "constant") {
      throw this.fault(node, `has ${print(node)} as a term. Name a covariate, in \`backticks\` if it has spaces.`);
    }
    if (node.type === "call" && node.name === "polynom") {
      const variables = polynomVariables(node, text).map((each) => this.variable({ text, node: each }));
      return this.join(node, variables);
    }
    if (node.type === "unary" || node.type === "binary") {
      if (node.operator === "~") throw this.fault(node, 'has a second "~".');
      if (node.type === "binary") return this.operation(node, adding);
      if (node.operator === "+") return this.expand(node.operand, adding);
      if (node.operator === "-") return this.remove([], node.operand, adding);
    }
    return [this.variable({ text, node })];
  }

  private remove(terms: Terms, node: Syntax, adding: boolean): Terms {
    const unwanted = new Set(this.expand(node, !adding));
    const kept = terms.filter((term) => !unwanted.has(term));
    if (unwanted.size > 0 && kept.length === terms.length) {
      this.doubts.add(
        `"- ${print(node)}" removes nothing, as the formula has no such term before it. To subtract, use I(a - b).`,
      );
    }
    return kept;
  }

  private power(node: Extract<Syntax, { type: "binary" }>, adding: boolean): Terms {
    let exponent = node.right;
    while (exponent.type === "group") exponent = exponent.inner;
    if (exponent.type !== "number" || !Number.isInteger(exponent.value) || exponent.value < 1) {
      throw this.fault(node, 'needs a whole number after "^", the order of interaction. A power goes inside I().');
    }
    const base = this.expand(node.left, adding);
    if (base.length === 1 && exponent.value > 1) {
      const [power, plain] = [print(node), print(node.left)];
      this.doubts.add(`In a formula, ${power} means just ${plain}. For the power, write I(${power}).`);
    }
    let terms: Terms = base.filter((term) => !(term & this.offsets));
    for (let order = 1, size = -1; order < exponent.value && terms.length > size; order++) {
      size = terms.length;
      terms = this.cross(node, base, terms);
    }
    return this.join(node, terms, this.offsetsAmong(base));
  }

  private operation(node: Extract<Syntax, { type: "binary" }>, adding: boolean): Terms {
    const { operator } = node;
    if (operator === "^") return this.power(node, adding);
    // `rock %in% c("a", "b")` can only be a test, never a nesting.
    const isTest = operator === "%in%" && node.right.type === "call" && node.right.name === "c";
    if (isTest || !["+", "-", "*", "/", ":", "%in%"].includes(operator)) {
      return [this.variable({ text: this.text, node })];
    }
    const left = this.expand(node.left, adding);
    if (operator === "-") return this.remove(left, node.right, adding);
    const right = this.expand(node.right, adding);
    if (operator === "+") return this.join(node, left, right);
    if (operator === "*") return this.join(node, left, right, this.cross(node, left, right));
    const [outer, inner] = [union(left) & ~this.offsets, union(right) & ~this.offsets];
    if (!outer || !inner) throw this.fault(node, `needs a covariate on each side of "${operator}".`);
    if (operator === "/") return this.join(node, left, this.cross(node, [outer], right), this.offsetsAmong(right));
    const products = this.cross(node, left, operator === ":" ? right : [inner]);
    return this.join(node, products, this.offsetsAmong([...left, ...right]));
  }

  private offsetsAmong(terms: Terms): Terms {
    return terms.filter((term) => term & this.offsets);
  }
}

/** Reads `points ~ terms`, `~ terms` or just `terms`. It looks up no name. */
export function parseFormula(text: string, setting: FormulaSetting = {}): ParsedFormula {
  let right = parse(text, "formula");
  let response: string | undefined;
  if (right.type === "unary" && right.operator === "~") right = right.operand;
  else if (right.type === "binary" && right.operator === "~") {
    const { left } = right;
    if (left.type !== "name") {
      const message = 'The formula can have only the name of a point layer before its "~", and only one "~".';
      throw errorAt(text, left, "syntax", message);
    }
    if (left.name !== ".") response = left.name;
    right = right.right;
  }
  const expansion = new Expansion(text, setting);
  return { formula: expansion.formula(right), response, sources: expansion.sources, doubts: [...expansion.doubts] };
}
