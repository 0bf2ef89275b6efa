import { UserError } from "../errors";
import { evaluateOverFeatures } from "../expression/field-expression";
import { counted } from "../presentation/format";
import { insideFlags } from "../surfaces/region";
import type { StepContext } from "../workspace/step-context";
import type { Samples } from "./variogram";

export interface SampleRequest {
  readonly points: string;
  readonly value: string;
  readonly outside: boolean;
}

/** The samples that have a value, with those at one location averaged. It warns of all that it changes. */
export async function readSamples({ points, value, outside }: SampleRequest, context: StepContext): Promise<Samples> {
  const vector = await context.vector(points, "points");
  const { xy } = vector.geometry;
  const { scale, values } = await evaluateOverFeatures(value, vector, points, context);
  if (scale.type === "category") {
    const message = `${value} is text, which cannot be interpolated. If it holds numbers, write as.numeric(${value}).`;
    throw new UserError("not-numeric", message, { parameter: "value" });
  }
  const inside = outside || !context.hasStudyArea() ? null : await insideFlags(await context.studyArea(), { xy });
  const places = new Map<string, { x: number; y: number; total: number; count: number }>();
  let [beyond, empty] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    if (inside && !inside[i]) beyond++;
    else if (!Number.isFinite(values[i])) empty++;
    else {
      const key = `${xy[2 * i]} ${xy[2 * i + 1]}`;
      const place = places.get(key) ?? { x: xy[2 * i], y: xy[2 * i + 1], total: 0, count: 0 };
      places.set(key, { ...place, total: place.total + values[i], count: place.count + 1 });
    }
  }
  if (places.size === 0) {
    const where = beyond > 0 ? " inside the study area" : "";
    const message = `No point of "${points}"${where} has a value for ${value}. Check the field, and the layer's CRS.`;
    throw new UserError("no-values", message, { parameter: "value" });
  }
  const of = `of the ${counted(values.length, "sample")} of "${points}"`;
  if (beyond > 0) context.warn(`Left out ${beyond} ${of}, outside the study area. To use them, set "outside".`);
  if (empty > 0) context.warn(`Left out ${empty} ${of}, where ${value} is missing or infinite.`);
  const kept = [...places.values()];
  const repeated = kept.filter(({ count }) => count > 1).length;
  if (repeated > 0)
    context.warn(`Samples of "${points}" at the same location were averaged, at ${counted(repeated, "place")}.`);
  return {
    xy: Float64Array.from(kept.flatMap(({ x, y }) => [x, y])),
    values: Float64Array.from(kept, ({ total, count }) => total / count),
  };
}
