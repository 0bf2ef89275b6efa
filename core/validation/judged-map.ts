import { UserError } from "../errors";
import type { Model } from "../models/model";
import { requirePlanar } from "../models/units";
import { typeCalled, typesOf } from "../poisson/marks";
import { isPoissonModel } from "../poisson/model";
import type { Surface } from "../surfaces/surface";
import { wrongKind } from "../workspace/kinds";
import { keepPoints, readPattern, type Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";

/** A model's intensity, or a surface of numbers or of true and false. */
export interface JudgedMap {
  readonly surface: Surface;
  /** The model, if it is one or is mapped from one. */
  readonly model?: Model;
  /** The type of point, if the map is of one. */
  readonly mark?: string;
}

/** Its predictions cost hundreds of times a formula's. */
export const isCostly = (model: Model | undefined): boolean => model?.family === "forest";

export async function readMap(context: StepContext, name: string): Promise<JudgedMap> {
  const product = await context.product(name);
  const step = context.step(name);
  const { model: mapped, type = "intensity", mark } = step?.op === "predict" ? step.params : {};
  const modelName = product.model ? name : type === "intensity" && typeof mapped === "string" ? mapped : undefined;
  const model = modelName === undefined ? undefined : await context.model(modelName);
  if (model) requirePlanar(name, model);
  const surface = product.model ? await product.model.predict({ type: "intensity" }, context) : product.surface;
  if (!surface) throw wrongKind(name, product, "a model or a surface");
  if (surface.scale.type !== "category") return { surface, model, mark: mark === undefined ? undefined : String(mark) };
  const message = `"${name}" is categorical, so its values have no order. Estimate its ρ curve ("rhohat"), and use that.`;
  throw new UserError("wrong-kind", message, { parameter: "input" });
}

/** The points of a layer in the study area. A map of one type of its own points is judged by that type alone. */
export async function pointsFor({ model, mark }: JudgedMap, name: string, context: StepContext): Promise<Pattern> {
  const pattern = await readPattern(context, name);
  const marks = model && isPoissonModel(model) && model.points === name && model.state.marks;
  if (!marks || mark === undefined) return pattern;
  const wanted = typeCalled(marks, mark);
  return keepPoints(
    pattern,
    Uint8Array.from(typesOf(pattern, marks), (type) => Number(type === wanted)),
  );
}
