// A local model as it stands at one place, for the curves that need a single set of coefficients.
import { mapToTyped, typedToMap } from "../crs/frame";
import { UserError } from "../errors";
import { mean } from "../numerics/summaries";
import type { PoissonModel } from "../poisson/model";
import { insideFlags } from "../surfaces/region";
import type { Sites } from "../surfaces/sites";
import type { StepContext } from "../workspace/step-context";
import { LocalModel } from "./model";

interface AtPlace {
  readonly model: PoissonModel;
  /** As the user would type it. */
  readonly location: readonly number[];
  readonly sentence: string;
}

/** The site nearest to the mean of them all, which may itself lie in empty ground. */
function mostCentral({ xy }: Sites): Float64Array {
  const [x, y] = [0, 1].map((axis) => mean(xy.filter((_, i) => i % 2 === axis)));
  const distance = (at: number) => Math.hypot(xy[at] - x, xy[at + 1] - y);
  let best = 0;
  for (let at = 2; at < xy.length; at += 2) if (distance(at) < distance(best)) best = at;
  return xy.slice(best, best + 2);
}

/** Null if the model of this name is not local. */
export async function modelAtPlace(
  name: string,
  typed: readonly number[] | undefined,
  context: StepContext,
): Promise<AtPlace | null> {
  const refuse = (message: string) => new UserError("bad-parameter", message, { parameter: "location" });
  const local = await context.model(name);
  if (!(local instanceof LocalModel)) {
    if (!typed) return null;
    throw refuse(`"${name}" has the same coefficients everywhere, so it takes no "location". Leave that out.`);
  }
  const xy = typed ? typedToMap(context.frame, Float64Array.from(typed)) : mostCentral(local.global.pattern.sites);
  const location = Array.from(mapToTyped(context.frame, xy), (value) => Number(value.toPrecision(7)));
  const place = `(${location.join(", ")})`;
  const [inside] = await insideFlags(local.region, { xy });
  if (!inside) throw refuse(`${place} lies outside the ground that "${name}" was fitted on. Choose a place inside it.`);
  const model = local.frozenAt(xy);
  if (!model) throw refuse(`Too few points lie near ${place} to fit "${name}" there. Choose a place nearer to them.`);
  const sentence = `It uses the local coefficients at ${place}, and by default the values that are found near there.`;
  return { model, location, sentence };
}
