// The columns of a model: which there are, what they are called and what each is made of.
import { UserError } from "../errors";
import { errorAt } from "../expression/parse";
import type { Surface } from "../surfaces/surface";
import { contrastCodings, indicators, type Contrasts } from "./contrasts";
import { contains, termLabel, type Formula, type Term } from "./formula";
import { variableCalled, type Variable, type Variables } from "./variables";

export const INTERCEPT = "(Intercept)";
const MAX_COLUMNS = 1000;

/** A product of numerical surfaces and of one number for each category of some categorical ones. */
export interface Column {
  readonly name: string;
  /** An index into the formula's terms, or −1 for the intercept. */
  readonly term: number;
  readonly numbers: readonly Surface[];
  readonly codings: readonly { readonly factor: Surface; readonly values: readonly number[] }[];
  /** It is one of a smooth term's bends, whose roughness is the sum of the squares of their coefficients. */
  readonly bends?: boolean;
}

export interface Design {
  readonly columns: readonly Column[];
  readonly offsets: readonly Surface[];
}

function sameColumn(a: Column, b: Column): boolean {
  if (a.name !== b.name || a.numbers.length !== b.numbers.length || a.codings.length !== b.codings.length) return false;
  const sameCoding = ({ factor, values }: Column["codings"][number], k: number) =>
    factor === b.codings[k].factor && values.every((value, i) => value === b.codings[k].values[i]);
  return a.numbers.every((surface, k) => surface === b.numbers[k]) && a.codings.every(sameCoding);
}

/** Where each of a design's columns stands in a larger one with the same offsets. Null if it is no such part. */
export function positionsIn(large: Design, small: Design): number[] | null {
  const positions = small.columns.map((column) => large.columns.findIndex((other) => sameColumn(column, other)));
  const sameOffsets =
    large.offsets.length === small.offsets.length && small.offsets.every((s) => large.offsets.includes(s));
  return sameOffsets && !positions.includes(-1) ? positions : null;
}

function tooManyColumns(term: Term): UserError {
  return new UserError(
    "formula-too-large",
    `With the term ${termLabel(term)}, the formula has too many coefficients. The limit is ${MAX_COLUMNS}. ` +
      "Merge some categories, or use fewer interactions.",
    { parameter: "formula" },
  );
}

/** The columns of one variable. Null `contrasts` gives each category its own. */
function columnsOf(variable: Variable, contrasts: Contrasts | null, term: number): Column[] {
  const { label, categories, surfaces, suffixes, source, smooth } = variable;
  if (!categories) {
    const bending = smooth ? surfaces.length - smooth.inputs.length : 0;
    return surfaces.map((surface, j) => {
      return { name: (smooth?.name ?? label) + suffixes[j], term, numbers: [surface], codings: [], bends: j < bending };
    });
  }
  if (categories.length > MAX_COLUMNS) throw tooManyColumns([label]);
  if (categories.length < (contrasts ? 2 : 1)) {
    const message = `"${label}" has fewer than two categories, so there is nothing to compare. Leave it out.`;
    throw errorAt(source.text, source.node, "one-category", message);
  }
  return (contrasts ? contrastCodings(contrasts, categories) : indicators(categories)).map(({ suffix, values }) => {
    return { name: label + suffix, term, numbers: [], codings: [{ factor: surfaces[0], values }] };
  });
}

function multiply(a: Column, b: Column): Column {
  const [numbers, codings] = [a.numbers.concat(b.numbers), a.codings.concat(b.codings)];
  return { name: `${a.name}:${b.name}`, term: a.term, numbers, codings, bends: a.bends || b.bends };
}

function checkSmooths(terms: readonly Term[], variables: Variables): void {
  const refuse = ({ source }: Variable, message: string) => errorAt(source.text, source.node, "bad-smooth", message);
  const named = new Map<string, Variable>();
  for (const term of terms) {
    const smooths = term.map((label) => variableCalled(variables, label)).filter(({ smooth }) => smooth);
    if (smooths.length > 1) {
      const message = `${termLabel(term)} multiplies two smooths. For a surface over two covariates, write s(a, b).`;
      throw refuse(smooths[1], message);
    }
    for (const variable of smooths) {
      const name = variable.smooth?.name ?? "";
      const twin = named.get(name) ?? variable;
      if (twin !== variable)
        throw refuse(variable, `${twin.label} and ${variable.label} are the same smooth. Keep one.`);
      named.set(name, variable);
    }
  }
}

/** The category "2" of `zone` and a layer `zone2` would share a name. As in R's make.unique, the later gets ".1". */
function namedApart(columns: readonly Column[]): Column[] {
  const [given, seen] = [new Set(columns.map(({ name }) => name)), new Set<string>()];
  return columns.map((column) => {
    let { name } = column;
    for (let k = 1; seen.has(name) || (k > 1 && given.has(name)); k++) name = `${column.name}.${k}`;
    seen.add(name);
    return { ...column, name };
  });
}

export function buildDesign(
  { intercept, terms, offsets }: Formula,
  variables: Variables,
  contrasts: Contrasts,
): Design {
  const columns: Column[] = intercept ? [{ name: INTERCEPT, term: -1, numbers: [], codings: [] }] : [];
  let hasConstant = intercept;
  checkSmooths(terms, variables);
  terms.forEach((term, index) => {
    const factors = term.map((label) => {
      const variable = variableCalled(variables, label);
      const rest = term.filter((other) => other !== label);
      // Contrasts leave out what the rest of the term spans, so an earlier term must supply it.
      const spanned = rest.length === 0 || terms.slice(0, index).some((earlier) => contains(earlier, rest));
      const coded = spanned && hasConstant;
      if (variable.categories) hasConstant = true;
      return columnsOf(variable, coded ? contrasts : null, index);
    });
    const count = factors.reduce((product, { length }) => product * length, 1);
    if (columns.length + count > MAX_COLUMNS) throw tooManyColumns(term);
    columns.push(...factors.reduce((fast, slow) => slow.flatMap((b) => fast.map((a) => multiply(a, b)))));
  });
  return {
    columns: namedApart(columns),
    offsets: offsets.map((label) => variableCalled(variables, label).surfaces[0]),
  };
}
