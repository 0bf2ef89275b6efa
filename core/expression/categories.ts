// The functions that make categories or reorder them.
import { suggestion } from "../suggest";
import { jumpsAt, roughIfVarying } from "../surfaces/jumps";
import { categoriesOf } from "../surfaces/surface";
import { byCategory, combine, fault, requireNumeric, sourceOf, textsOf, type Operand, type Scope } from "./operand";
import type { Call } from "./syntax";

export const CUT_PARAMETERS = ["x", "breaks", "labels?", "include.lowest?", "right?", "dig.lab?"];
export const FACTOR_PARAMETERS = ["x", "levels?", "labels?"];

/** As C's %g prints it. */
function printBreak(value: number, digits: number): string {
  if (!Number.isFinite(value)) return value > 0 ? "Inf" : "-Inf";
  // C takes an exact half to the even digit, where JavaScript takes it upward.
  const [exact, power] = value.toExponential(digits + 25).split("e");
  const half = /^(.*[02468])\.?50{25}$/.exec(exact);
  const [mantissa, exponent] = (half ? [half[1], power] : value.toExponential(digits - 1).split("e")).map(Number);
  if (exponent >= -4 && exponent < digits) return String(Number(`${mantissa}e${exponent}`));
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

function bandNames(breaks: readonly number[], digits: number, right: boolean, closed: boolean): string[] {
  const ends = breaks.map((value) => printBreak(value, digits));
  if (new Set(ends).size < ends.length && digits < 17) return bandNames(breaks, digits + 1, right, closed);
  return ends.slice(1).map((end, i) => {
    const opening = !right || (closed && i === 0) ? "[" : "(";
    const closing = right || (closed && i === ends.length - 2) ? "]" : ")";
    return `${opening}${ends[i]},${end}${closing}`;
  });
}

function labelled(names: readonly string[], labels: Operand | undefined, scope: Scope): readonly string[] {
  if (!labels) return names;
  const given = textsOf(labels).filter((text) => text !== null);
  if (given.length === names.length && new Set(given).size === names.length) return given;
  throw fault(labels.node, scope, "bad-arguments", `"labels" must list ${names.length} different names.`);
}

export function cut([x, given, labels, lowest, side, digits]: readonly Operand[], call: Call, scope: Scope): Operand {
  const breaks = (requireNumeric(given, scope).constants ?? []).toSorted((a, b) => a - b);
  if (breaks.length < 2 || !breaks.slice(1).every((value, i) => value > breaks[i])) {
    const message =
      "cut() needs two or more different breaks, as in cut(z, c(0, 2, 5, Inf)). " +
      "In a model's formula it also takes a number of bands.";
    throw fault(given.node, scope, "bad-arguments", message);
  }
  const [right, closed] = [side?.constants?.[0] !== 0, lowest?.constants?.[0] === 1];
  const precision = Math.min(17, Math.max(1, Math.round(digits?.constants?.[0] || 3)));
  const categories = labelled(bandNames(breaks, precision, right, closed), labels, scope);
  const last = breaks.length - 1;
  const bandOf = (value: number) => {
    if (closed && value === breaks[right ? 0 : last]) return right ? 0 : last - 1;
    let passed = 0;
    while (passed <= last && (right ? value > breaks[passed] : value >= breaks[passed])) passed++;
    return passed > 0 && passed <= last ? passed - 1 : NaN;
  };
  const jumps = x.surface ? jumpsAt(x.surface, breaks) : [];
  return combine(call, scope, [requireNumeric(x, scope)], { type: "category", categories }, bandOf, jumps);
}

function requireCategory(name: string | null, x: Operand, known: readonly string[], at: Operand, scope: Scope): string {
  if (name !== null && known.includes(name)) return name;
  const message = `"${sourceOf(x.node, scope)}" has no category "${name}". ${suggestion(String(name), known)}`;
  throw fault(at.node, scope, "unknown-category", message);
}

export function factor([x, levels, labels]: readonly Operand[], call: Call, scope: Scope): Operand {
  const known = categoriesOf(x.scale);
  const names = levels?.constants ? [...new Set(textsOf(levels))].filter((text) => text !== null) : known;
  if (!names) {
    const message = `Outside a model's formula, ${call.name}() of numbers needs them listed, as in levels = c(1, 2, 3).`;
    throw fault(call, scope, "bad-arguments", message);
  }
  const scale = { type: "category", categories: labelled(names, labels, scope) } as const;
  if (known) {
    if (levels) for (const name of names) requireCategory(name, x, known, levels, scope);
    const table = known.map((name) => (names.includes(name) ? names.indexOf(name) : NaN));
    return byCategory(call, scope, x, scale, table);
  }
  const codes = levels.scale.type === "category" ? names.map(Number) : [...new Set(levels.constants)];
  const indices = new Map(codes.filter((code) => !Number.isNaN(code)).map((code, index) => [code, index]));
  const stepped = x.surface?.details.some(({ type }) => type === "contour" || type === "lines");
  return combine(
    call,
    scope,
    [x],
    scale,
    (value) => indices.get(value) ?? NaN,
    stepped ? [] : roughIfVarying(x.surface),
  );
}

/** Puts one category first, which makes it the one that a model compares the others with. */
export function relevel([x, ref]: readonly Operand[], call: Call, scope: Scope): Operand {
  const known = categoriesOf(x.scale);
  if (!known || ref.constants?.length !== 1) {
    const message = 'relevel() takes a categorical covariate and one of its categories, as in relevel(rock, "basalt").';
    throw fault(call, scope, "bad-arguments", message);
  }
  const byPosition = ref.scale.type === "number" ? known[ref.constants[0] - 1] : undefined;
  const first = requireCategory(byPosition ?? textsOf(ref)[0], x, known, ref, scope);
  const categories = [first, ...known.filter((name) => name !== first)];
  const table = known.map((name) => categories.indexOf(name));
  return byCategory(call, scope, x, { type: "category", categories }, table);
}
