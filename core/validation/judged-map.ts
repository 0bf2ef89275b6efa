import { UserError } from "../errors";
import type { Model } from "../models/model";
import { requirePlanar } from "../models/units";
import type { Surface } from "../surfaces/surface";
import { wrongKind } from "../workspace/kinds";
import type { StepContext } from "../workspace/step-context";

/** A model's intensity, or a surface of numbers or of true and false. */
export interface JudgedMap {
  readonly surface: Surface;
  /** The model, if it is one or is mapped from one. */
  readonly model?: Model;
  readonly modelName?: string;
}

/** Its predictions cost hundreds of times a formula's. */
export const isCostly = (model: Model | undefined): boolean => model?.family === "forest";

export async function readMap(context: StepContext, name: string): Promise<JudgedMap> {
  const product = await context.product(name);
  const step = context.step(name);
  const { model: mapped, type = "intensity" } = step?.op === "predict" ? step.params : {};
  const modelName = product.model ? name : type === "intensity" && typeof mapped === "string" ? mapped : undefined;
  const model = modelName === undefined ? undefined : await context.model(modelName);
  if (model) requirePlanar(name, model);
  const surface = product.model ? await product.model.predict({ type: "intensity" }, context) : product.surface;
  if (!surface) throw wrongKind(name, product, "a model or a surface");
  if (surface.scale.type !== "category") return { surface, model, modelName };
  const message = `"${name}" is categorical, so its values have no order. Estimate its ρ curve ("rhohat"), and use that.`;
  throw new UserError("wrong-kind", message, { parameter: "input" });
}
