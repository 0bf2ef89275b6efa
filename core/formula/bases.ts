// Variables of several columns.
import { compile } from "../expression/compile";
import { matchArguments } from "../expression/functions";
import { NUMBER, fault, requireNumeric, surfaceOf, type Scope } from "../expression/operand";
import type { Call, Syntax } from "../expression/syntax";
import type { Sites } from "../surfaces/sites";
import { deriveSurface, detailsOf, valuesAt, type Surface } from "../surfaces/surface";
import type { Sample } from "./knots";
import type { Smooth } from "./smooth";
import { naturalSplineBasis, splineBasis } from "./splines";
import { nextPolynomial, quantileByArea, recurrenceByArea, type Spread } from "./spread";

/** Numbers that a call takes from its covariate's spread over the ground. Undefined until they have been learned. */
export interface Recall {
  (surface: Surface, learn: (spread: Spread) => number[]): readonly number[] | undefined;
  /** The same from a small sample of the ground and from the points, for numbers that need not be exact. */
  fromSample(surfaces: readonly Surface[], learn: (sample: Sample) => number[]): readonly number[] | undefined;
}

export interface Basis {
  readonly suffixes: readonly string[];
  readonly surfaces: readonly Surface[];
  /** Present in an s(). */
  readonly smooth?: Smooth;
}

const MAX_DEGREE = 12;
const MAX_SPLINE_COLUMNS = 100;

export function numericSurface(node: Syntax, scope: Scope): Surface {
  return surfaceOf(requireNumeric(compile(node, scope), scope), scope);
}

export function wholeNumber(node: Syntax, scope: Scope, what: string, least: number, most: number): number {
  const { constants = [], scale } = compile(node, scope);
  const [value] = constants;
  const whole = scale.type === "number" && constants.length === 1 && Number.isInteger(value);
  if (whole && value >= least && value <= most) return value;
  throw fault(node, scope, "bad-arguments", `${what} must be a whole number from ${least} to the limit of ${most}.`);
}

function numbers(node: Syntax, scope: Scope, what: string): number[] {
  const { constants } = requireNumeric(compile(node, scope), scope);
  if (constants?.every(Number.isFinite)) return constants.toSorted((a, b) => a - b);
  throw fault(node, scope, "bad-arguments", `${what} must be a list of numbers, such as c(2, 5).`);
}

export function requireVarying({ range }: Spread, call: Call, scope: Scope): void {
  if (range[0] < range[1]) return;
  const message = `${call.name}() needs a covariate that varies, but this one is ${range[0]} on all the ground used.`;
  throw fault(call, scope, "constant-covariate", message);
}

/** Surfaces that are computed together from the same inputs. */
export function columnSurfaces(
  inputs: readonly Surface[],
  count: number,
  compute: (values: readonly Float64Array[]) => Float64Array[],
): Surface[] {
  const computed = new WeakMap<Sites, Promise<Float64Array[]>>();
  const columnsAt = (sites: Sites) => {
    const all = computed.get(sites) ?? Promise.all(inputs.map((input) => valuesAt(input, sites))).then(compute);
    computed.set(sites, all);
    all.catch(() => computed.delete(sites));
    return all;
  };
  const details = detailsOf(inputs);
  return Array.from({ length: count }, (_, j) => {
    return { scale: NUMBER, details, evaluate: async (sites) => (await columnsAt(sites))[j] };
  });
}

/** Columns 1, 2, … of one covariate. */
function numberedBasis(z: Surface, count: number, compute: (values: Float64Array) => Float64Array[]): Basis {
  const surfaces = columnSurfaces([z], count, ([values]) => compute(values));
  return { suffixes: surfaces.map((_, j) => (count > 1 ? String(j + 1) : "")), surfaces };
}

/** What bs() and ns() share. `least` is how many columns there are with an intercept and no inner knot. */
function readSpline(call: Call, scope: Scope, recall: Recall, nodes: (Syntax | undefined)[], least: number) {
  const [x = call, df, knots, intercept, boundary] = nodes;
  const name = `${call.name}()`;
  const z = numericSurface(x, scope);
  const skipped = intercept && compile(intercept, scope).constants?.[0] ? 0 : 1;
  const fewest = least - skipped;
  const given = knots && numbers(knots, scope, `The knots of ${name}`);
  const ends = boundary && numbers(boundary, scope, `The boundary knots of ${name}`);
  const inner =
    given?.length ?? (df ? wholeNumber(df, scope, `The df of ${name}`, fewest, MAX_SPLINE_COLUMNS) - fewest : 0);
  if (fewest + inner > MAX_SPLINE_COLUMNS) {
    const message = `${name} has too many knots. The limit is ${MAX_SPLINE_COLUMNS} columns.`;
    throw fault(call, scope, "formula-too-large", message);
  }
  const breaks = recall(z, (spread) => {
    requireVarying(spread, call, scope);
    const [low, high = low] = ends ?? spread.range;
    const within = given ?? Array.from({ length: inner }, (_, i) => quantileByArea(spread, (i + 1) / (inner + 1)));
    if (low < high && within.every((knot) => knot >= low && knot <= high)) return [low, ...within, high];
    const range = `${Number(low.toPrecision(6))} to ${Number(high.toPrecision(6))}`;
    throw fault(knots ?? call, scope, "bad-arguments", `The knots of ${name} must lie within its range, ${range}.`);
  });
  return { z, breaks, skipped, count: fewest + inner };
}

function bs(call: Call, scope: Scope, recall: Recall): Basis {
  const parameters = ["x", "df?", "knots?", "degree?", "intercept?", "Boundary.knots?"];
  const [x, df, knots, degreeNode, ...others] = matchArguments(call, parameters, scope);
  const degree = degreeNode ? wholeNumber(degreeNode, scope, "The degree of bs()", 1, MAX_DEGREE) : 3;
  const { z, breaks, skipped, count } = readSpline(call, scope, recall, [x, df, knots, ...others], degree + 1);
  return numberedBasis(z, count, (values) =>
    breaks ? splineBasis(values, breaks, degree).slice(skipped) : Array(count).fill(values),
  );
}

function ns(call: Call, scope: Scope, recall: Recall): Basis {
  const nodes = matchArguments(call, ["x", "df?", "knots?", "intercept?", "Boundary.knots?"], scope);
  const { z, breaks, skipped, count } = readSpline(call, scope, recall, nodes, 2);
  if (breaks && (breaks[0] === breaks[1] || breaks.at(-1) === breaks.at(-2))) {
    const message =
      "A knot of ns() lies on the end of its range, as happens when much of the ground has that one value. Give " +
      '"knots" inside the range, or a smaller df.';
    throw fault(call, scope, "bad-arguments", message);
  }
  return numberedBasis(z, count, (values) =>
    breaks ? naturalSplineBasis(values, breaks, skipped) : Array(count).fill(values),
  );
}

function poly(call: Call, scope: Scope, recall: Recall): Basis {
  const [x = call, degreeNode, rawNode] = matchArguments(call, ["x", "degree?", "raw?"], scope);
  const z = numericSurface(x, scope);
  const degree = degreeNode ? wholeNumber(degreeNode, scope, "The degree of poly()", 1, MAX_DEGREE) : 1;
  const learn = (spread: Spread) => {
    requireVarying(spread, call, scope);
    const found = recurrenceByArea(spread, degree);
    if (found.every((value, i) => i % 2 === 0 || value > 1e-7 * found[1])) return found;
    const message = "The degree of poly() must be less than the number of values that its covariate takes.";
    throw fault(call, scope, "bad-arguments", message);
  };
  const recurrence = rawNode && compile(rawNode, scope).constants?.[0] ? undefined : recall(z, learn);
  return numberedBasis(z, degree, (values) => {
    if (!recurrence) return Array.from({ length: degree }, (_, k) => values.map((value) => value ** (k + 1)));
    const columns: Float64Array[] = [new Float64Array(values.length), new Float64Array(values.length).fill(1)];
    for (let k = 0; k < degree; k++) {
      const next = nextPolynomial(values, columns[k + 1], columns[k], recurrence[2 * k], recurrence[2 * k - 1] ?? 0);
      columns.push(next.map((value) => value / recurrence[2 * k + 1]));
    }
    return columns.slice(2);
  });
}

const HARMONICS: readonly (readonly [string, (x: number, y: number) => number])[] = [
  ["x", (x) => x],
  ["y", (_, y) => y],
  ["(x.y)", (x, y) => x * y],
  ["(x^2-y^2)", (x, y) => (x - y) * (x + y)],
  ["(x^3-3x.y^2)", (x, y) => x * (x * x - 3 * y * y)],
  ["(y^3-3x^2.y)", (x, y) => y * (y * y - 3 * x * x)],
];

function harmonic(call: Call, scope: Scope): Basis {
  const [x = call, y = call, n = call] = matchArguments(call, ["x", "y", "n"], scope);
  const inputs = [numericSurface(x, scope), numericSurface(y, scope)];
  const used = HARMONICS.slice(0, 2 * wholeNumber(n, scope, "The degree of harmonic()", 1, 3));
  return {
    suffixes: used.map(([suffix]) => suffix),
    surfaces: used.map(([, rule]) => deriveSurface(inputs, NUMBER, (xs, ys) => xs.map((at, i) => rule(at, ys[i])))),
  };
}

export const BASES: ReadonlyMap<string, (call: Call, scope: Scope, recall: Recall) => Basis> = new Map([
  ["bs", bs],
  ["ns", ns],
  ["poly", poly],
  ["harmonic", harmonic],
]);
