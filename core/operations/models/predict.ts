import { z } from "zod";
import { intensityUnit } from "../../presentation/units";
import { clipSurface } from "../../surfaces/region";
import { defineOperation } from "../operation";
import { described, lengthParameter, levelParameter, modelParameter } from "../parameters";

const MEANINGS = {
  intensity: "The predicted intensity",
  se: "The standard error of the predicted intensity",
  lo: "The lower confidence limit of the intensity",
  hi: "The upper confidence limit of the intensity",
};

export const predict = defineOperation({
  id: "predict",
  title: "Predict a map",
  group: "Models",
  help:
    "Maps a fitted model or ρ curve over the study area: the intensity (expected deposits per unit of area), " +
    "its standard error, or a confidence limit. The map is exact at every location, at any zoom.",
  keywords: ["prospectivity", "prediction", "intensity", "fitted", "map"],
  params: z.strictObject({
    model: modelParameter(),
    type: described(z.enum(["intensity", "se", "lo", "hi"]).default("intensity"), {
      title: "What to map",
      description: "The intensity, its standard error (se), or its lower (lo) or upper (hi) confidence limit.",
    }),
    level: levelParameter()
      .unwrap()
      .optional()
      .meta({ title: "Confidence level", description: "By default the model's.", advanced: true }),
    relative: described(z.boolean().optional(), {
      title: "Relative to the baseline",
      description: "For a ρ curve with a baseline: map ρ alone, without the baseline as a factor.",
      advanced: true,
    }),
    cellSize: lengthParameter({
      title: "Cell size",
      description: "Of the grid, when the map is exported.",
      advanced: true,
    }).optional(),
  }),
  suggestName: ({ model, type = "intensity" }) => model && `${model}_${type === "intensity" ? "map" : type}`,
  async run({ model, type }, context) {
    const { points } = await context.model(model);
    const summary = [`${MEANINGS[type]} of "${points}", ${intensityUnit(context.frame)}, from "${model}".`];
    return { fields: {}, presentation: { summary }, state: null };
  },
  async product({ model, cellSize, ...request }, _state, context) {
    const surface = await (await context.model(model)).predict(request, context);
    const studyArea = await context.studyArea();
    return {
      surface: clipSurface(surface, studyArea),
      extent: studyArea.box,
      intensity: true,
      cellSize: cellSize && cellSize * context.frame.unitLength,
    };
  },
});
