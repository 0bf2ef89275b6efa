// One smooth term's part of the log intensity, and its standard error.
import { UserError } from "../errors";
import { NUMBER } from "../expression/operand";
import { mix } from "../fitting/vectors";
import type { Design } from "../formula/design";
import { columnValues, evaluateDesign } from "../formula/design-values";
import type { Estimate } from "../poisson/estimate";
import { designDetails } from "../poisson/prediction";
import { quotedList } from "../presentation/format";
import type { Surface } from "../surfaces/surface";

/** The types of prediction that map a smooth term, and what they show. */
export const SMOOTH_MEANINGS = {
  effect: "What a smooth term adds to the log intensity, compared with its average at the points",
  effectSe: "The standard error of what a smooth term adds to the log intensity",
};
export type SmoothMap = keyof typeof SMOOTH_MEANINGS;

export const isSmoothMap = (type: string): type is SmoothMap => Object.hasOwn(SMOOTH_MEANINGS, type);

/** `values` are those of the design's columns `columns`. */
export function smoothEffect(
  type: SmoothMap,
  { theta, varianceRoot }: Estimate,
  columns: readonly number[],
  values: readonly Float64Array[],
): Float64Array {
  const along = (direction: Float64Array) =>
    mix(
      values,
      Float64Array.from(columns, (j) => direction[j]),
      values[0].length,
    );
  if (type === "effect") return along(theta);
  const variance = new Float64Array(values[0].length);
  for (const root of varianceRoot) if (columns.some((j) => root[j] !== 0)) addSquares(variance, along(root));
  return variance.map(Math.sqrt);
}

function addSquares(total: Float64Array, values: Float64Array): void {
  for (let i = 0; i < total.length; i++) total[i] += values[i] * values[i];
}

/** `name` may be left out if the model has only one smooth term. */
export function smoothSurface(type: SmoothMap, name: string | undefined, design: Design, fit: Estimate): Surface {
  const { smooths = [] } = fit;
  const bare = (text: string) => text.replaceAll(" ", "");
  const only = smooths.length === 1 ? smooths[0] : undefined;
  const smooth = name === undefined ? only : smooths.find((each) => bare(each.name) === bare(name));
  if (!smooth) {
    const choices = smooths.map((each) => each.name);
    const fault = name === undefined ? "Say which smooth term to map" : `The model has no smooth term "${name}"`;
    const message = `${fault}: set "effect" to ${quotedList(choices, "or")}.`;
    throw new UserError("bad-parameter", message, { parameter: "effect", choices });
  }
  const columns = [...design.columns.keys()].filter((j) => design.columns[j].term === smooth.term);
  const own = { columns: columns.map((j) => design.columns[j]), offsets: [] };
  return {
    scale: NUMBER,
    details: designDetails([own]),
    async evaluate(sites) {
      const found = await evaluateDesign(own, sites);
      const values = columns.map((_, k) => columnValues(found, k));
      return smoothEffect(type, fit, columns, values).map((value) => (Number.isFinite(value) ? value : NaN));
    },
  };
}
