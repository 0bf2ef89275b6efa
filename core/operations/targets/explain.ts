import { z } from "zod";
import { mapToTyped, typedToMap } from "../../crs/frame";
import { UserError } from "../../errors";
import type { Model } from "../../models/model";
import { requirePlanar } from "../../models/units";
import { intensityUnit } from "../../presentation/units";
import { insideFlags } from "../../surfaces/region";
import { readable, type Surface } from "../../surfaces/surface";
import { backdropOf, type Backdrop } from "../../targets/backdrop";
import { explainAt, respondsTo } from "../../targets/explain";
import { presentExplanation } from "../../targets/present-explanation";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, modelParameter } from "../parameters";
import { GROUP } from "../validation/parameters";

const params = z.strictObject({
  model: modelParameter(),
  location: described(z.tuple([z.number(), z.number()]), { title: "Location", description: "Its x and y." }),
  projected: described(z.boolean().optional(), {
    title: "In the map's projection",
    description: "For data in degrees: the location is in the coordinates of the map, not longitude and latitude.",
    advanced: true,
  }),
});

/** Clicks come in runs, and the backdrop is most of the work of each. */
const backdrops = new WeakMap<Model, Backdrop>();

interface Prepared {
  readonly map: Surface;
  readonly backdrop: Backdrop;
}

/** The map is asked for each time, as that is when a model repeats its doubts. */
async function prepare(model: Model, context: StepContext): Promise<Prepared> {
  const region = await context.studyArea();
  const map = await (model.explainable?.(context) ?? model.predict({ type: "intensity" }, context));
  const backdrop = backdrops.get(model) ?? (await backdropOf(map, region, context.frame.unitLength));
  backdrops.set(model, backdrop);
  return { map, backdrop };
}

/**
 * The model's own list, or else those of the surfaces that its step looked up to which the map responds. To list another
 * would say that it has no effect, though the map may only have stored that effect.
 */
async function evidenceOf(
  name: string,
  model: Model,
  { map, backdrop }: Prepared,
  context: StepContext,
): Promise<[string, Surface][]> {
  if (model.covariates) return [...model.covariates];
  const found: [string, Surface][] = [];
  for (const input of context.step(name)?.inputs ?? []) {
    const { surface } = await context.product(input);
    if (surface && (await respondsTo(map, surface, backdrop))) found.push([input, surface]);
  }
  return found;
}

export const explain = defineOperation({
  id: "explain",
  title: "Explain a location",
  group: GROUP,
  section: "other",
  help:
    "Says why a model rates a place as it does: how many times each evidence layer raises or lowers the prediction " +
    "there, from the average of the study area. A click on a predicted map does the same.",
  keywords: ["why", "contribution", "Shapley", "SHAP", "attribution", "identify"],
  params,
  suggestName: ({ model }) => model && `${model}_explained`,
  async run({ model: name, location, projected }, context) {
    const { frame } = context;
    const model = await context.model(name);
    requirePlanar(name, model);
    const xy = projected ? Float64Array.from(location) : typedToMap(frame, Float64Array.from(location));
    const { map, backdrop } = await prepare(model, context);
    const [inside] = await insideFlags(await context.studyArea(), { xy });
    if (!inside) {
      const place = Array.from(mapToTyped(frame, xy), (value) => Number(value.toPrecision(7))).join(", ");
      const message = `(${place}) lies outside the study area, where "${name}" is not mapped. Choose a place inside it.`;
      throw new UserError("outside-study-area", message, { parameter: "location" });
    }
    const layers = await evidenceOf(name, model, { map, backdrop }, context);
    const surfaces = layers.map(([, surface]) => surface);
    const { value, average, evidence, factors, place } = await explainAt(map, surfaces, backdrop, { xy });
    const parts = layers.map(([layer, { scale }], j) => {
      const unit = scale.type === "number" ? scale.unit : undefined;
      return { name: layer, value: readable(scale, evidence[j]), unit, factor: factors[j] };
    });
    const rank = backdrop.rankOf(value);
    const byLayer = Object.fromEntries(parts.map((part) => [part.name, { value: part.value, factor: part.factor }]));
    const unit = model.ranksOnly ? undefined : intensityUnit(frame);
    const itself = place === null ? null : { name: model.placeEffect ?? "the location itself", factor: place };
    return {
      fields: { value, average, rank, evidence: byLayer, place: place ?? 1 },
      presentation: presentExplanation({ model: name, value, average, rank, unit, parts, place: itself }),
      state: null,
    };
  },
});
