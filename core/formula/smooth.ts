// s(z) and s(x, y): terms whose smoothness is chosen from the data.
import { compile } from "../expression/compile";
import { matchArguments } from "../expression/functions";
import { NUMBER, fault, surfaceOf, type Scope } from "../expression/operand";
import { print, type Call, type Syntax } from "../expression/syntax";
import { deriveSurface, type Surface } from "../surfaces/surface";
import { columnSurfaces, wholeNumber, type Basis, type Recall } from "./bases";
import type { Sample } from "./knots";
import { columnCount, packThinPlate, thinPlateColumns, thinPlateFor, unpackThinPlate } from "./thin-plate";

export interface Smooth {
  /** The call without its options, such as "s(x, y)". */
  readonly name: string;
  /** Its one or two variables. The same number of its columns, the last, are straight and have no penalty. */
  readonly inputs: readonly { readonly label: string; readonly surface: Surface }[];
  /** Its columns where the variables take these values. */
  columnsAt(values: readonly Float64Array[]): Float64Array[];
}

/** The number of basis functions, for one variable and for two. */
const SIZES = [
  { usual: 10, least: 3, most: 100 },
  { usual: 30, least: 4, most: 200 },
];

function inputOf(node: Syntax, scope: Scope): Surface {
  const operand = compile(node, scope);
  if (operand.constants) {
    const message = `s() smooths covariates, and ${print(node)} is a constant. To limit the bends, write s(z, k = 5).`;
    throw fault(node, scope, "bad-arguments", message);
  }
  if (operand.scale.type === "number") return surfaceOf(operand, scope);
  const holds = operand.scale.type === "boolean" ? "is true or false" : "holds categories";
  const message = `s() draws a curve through numbers, but "${print(node)}" ${holds}. Use it as a term without s().`;
  throw fault(node, scope, "bad-arguments", message);
}

/** `written` is the call as it was typed, before learned numbers went into its arguments. */
export function smoothBasis(call: Call, scope: Scope, recall: Recall, written: Call): Basis {
  const parameters = ["x", "y?", "k?"];
  if (call.args.filter(({ name }) => name !== "k").length > 2 && call.args.every(({ name = "k" }) => name === "k")) {
    const message =
      "s() takes one or two variables. Give the number of basis functions by name, as in s(x, y, k = 50).";
    throw fault(call, scope, "bad-arguments", message);
  }
  if (call.args.some(({ name }) => name === "by")) {
    throw fault(call, scope, "bad-arguments", 's() has no "by". For a curve in each category, write rock * s(z).');
  }
  const [x = call, y, k] = matchArguments(call, parameters, scope);
  const surfaces = (y ? [x, y] : [x]).map((node) => inputOf(node, scope));
  const labels = matchArguments(written, parameters, scope)
    .slice(0, surfaces.length)
    .map((node) => print(node ?? written));
  const name = `s(${labels.join(", ")})`;
  const { usual, least, most } = SIZES[surfaces.length - 1];
  const size = k ? wholeNumber(k, scope, `The k of ${name}`, least, most) : usual;

  const numbers = recall.fromSample(surfaces, (sample: Sample) => {
    const found = thinPlateFor(sample, size);
    if (found) return packThinPlate(found);
    const message = y
      ? `${name} needs two covariates that vary apart from each other and on like scales, and on the ground used these ` +
        "do not. Smooth each alone, or put scale() round both."
      : `${name} needs a covariate that varies, but this one is ${sample.ground[0][0]} on all the ground used.`;
    throw fault(call, scope, "constant-covariate", message);
  });
  const spline = numbers && unpackThinPlate(numbers, surfaces.length);
  const count = spline ? columnCount(spline) : size - 1;
  const columnsAt = (values: readonly Float64Array[]) => (spline ? thinPlateColumns(spline, values) : []);
  const standIn = () => deriveSurface(surfaces, NUMBER, (a, b) => (b ? a.map((value, i) => value + b[i]) : a));
  return {
    suffixes: Array.from({ length: count }, (_, j) => `.${j + 1}`),
    surfaces: spline ? columnSurfaces(surfaces, count, columnsAt) : Array<Surface>(count).fill(standIn()),
    smooth: { name, inputs: surfaces.map((surface, i) => ({ label: labels[i], surface })), columnsAt },
  };
}
