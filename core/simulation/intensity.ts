import { UserError } from "../errors";
import { constantSurface } from "../expression/operand";
import type { Model } from "../models/model";
import { isNoIntensity, warnIfWeighted } from "../models/no-intensity";
import { noIntensity } from "../models/units";
import { formatNumber } from "../presentation/format";
import { intensityUnit } from "../presentation/units";
import type { Region } from "../surfaces/region";
import { wrongKind } from "../workspace/kinds";
import type { StepContext } from "../workspace/step-context";
import { negativeIntensity, type IntensityOnGround } from "./ceiling";
import type { Law, LawOptions } from "./law";
import { poissonSampler } from "./poisson-sampler";

/** A fitted model, a ρ curve, a surface or a number, as a surface on the ground that it applies to. */
export interface Intensity extends IntensityOnGround {
  /** For sentences: its name in quotes, or a number with its unit. */
  readonly label: string;
  readonly model?: Model;
  /** The model's own law, if it has one. */
  readonly law?: (region: Region, options: LawOptions) => Promise<Law> | undefined;
}

export async function readIntensity(context: StepContext, given: string | number): Promise<Intensity> {
  const { unitLength } = context.frame;
  if (typeof given === "number") {
    const label = `a constant intensity of ${formatNumber(given, 3)} ${intensityUnit(context.frame)}`;
    const name = `intensity ${formatNumber(given)}`;
    if (given < 0) throw negativeIntensity(name, given);
    return { name, label, surface: constantSurface(given), region: await context.studyArea(), unitLength };
  }
  const product = await context.product(given);
  const named = { name: given, label: `"${given}"`, unitLength };
  const { model, surface } = product;
  if (model?.controls !== undefined) throw noIntensity(named.label, model.controls);
  if (model?.network !== undefined || model?.ranksOnly) {
    const fault = model.ranksOnly
      ? "only ranks the ground"
      : `gives points per unit of length along "${model.network}"`;
    throw new UserError(
      "no-intensity",
      `"${given}" ${fault}, but points per unit of area are needed here. Fit a Poisson model or a ρ curve over the ground.`,
    );
  }
  warnIfWeighted(given, context);
  if (model) {
    const law = (region: Region, options: LawOptions) => model.law?.(region, options, context);
    return { ...named, model, law, surface: await model.predict({ type: "intensity" }, context), region: model.region };
  }
  if (!surface) throw wrongKind(given, product, "an intensity (a fitted model, a ρ curve, a surface or a number)");
  if (surface.scale.type === "category") {
    const message = `"${given}" is categorical, but an intensity is a number of points per unit of area. Fit a model to it first.`;
    throw new UserError("categorical-intensity", message);
  }
  if (await isNoIntensity(given, context)) {
    context.warn(
      `"${given}" is not a number of points ${intensityUnit(context.frame)}, but is taken as one. Choose a model or its ` +
        "predicted intensity, unless that is what you mean.",
    );
  }
  return { ...named, surface, region: await context.studyArea() };
}

/**
 * The process that `simulate` and `envelope` draw from. Every intensity stands for the Poisson process that has it,
 * unless it is a model with a law of its own.
 */
export function lawOf(intensity: Intensity, region: Region, options: LawOptions = {}): Promise<Law> {
  return intensity.law?.(region, options) ?? poissonSampler({ ...intensity, region });
}
