import { z } from "zod";

import { UserError } from "../../errors";
import { COEFFICIENT_TYPES, LocalModel, type CoefficientType } from "../../local/model";
import { expectedCount, plainIntegrand } from "../../models/count";
import type { ExpectedCount, Model, PredictionRequest } from "../../models/model";
import { warnIfWeighted } from "../../models/no-intensity";
import { modelUnits, type ModelUnits } from "../../models/units";
import { formatNumber, formatPercent, withUnit } from "../../presentation/format";
import type { Presentation } from "../../presentation/types";
import { clipSurface, type Region } from "../../surfaces/region";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { coefficientParameter, described, lengthParameter, modelParameter, regionParameter } from "../parameters";
import { GROUP, markParameter, modelLevelParameter, valuesParameter } from "./parameters";

const MEANINGS = {
  intensity: "The predicted intensity",
  se: "The standard error of the predicted intensity",
  lo: "The lower confidence limit of the intensity",
  hi: "The upper confidence limit of the intensity",
};

/** The maps that only a Cox model has. They are not intensities. */
const COX_MEANINGS = {
  exceedance: "The chance that the intensity is above",
  effect: "The posterior mean, on the log intensity, of the effect",
  effectSe: "The posterior sd, on the log intensity, of the effect",
  covariate: "The covariate of the curve",
};

/** The maps that only a local model has. */
const LOCAL_MEANINGS: Readonly<Record<CoefficientType, string>> = {
  coefficient: "The local estimate",
  coefficientSe: "The standard error of the local estimate",
  coefficientT: "The t-value (estimate over standard error)",
};

const isCoefficient = (type: string): type is CoefficientType => Object.hasOwn(LOCAL_MEANINGS, type);

const isIntensity = (type: string): type is keyof typeof MEANINGS => Object.hasOwn(MEANINGS, type);

const params = z.strictObject({
  model: modelParameter(),
  type: described(
    z
      .enum([
        "intensity",
        "se",
        "lo",
        "hi",
        "count",
        "probability",
        "exceedance",
        "effect",
        "effectSe",
        "covariate",
        ...COEFFICIENT_TYPES,
      ])
      .default("intensity"),
    {
      title: "What to predict",
      description:
        "A map of the intensity, its standard error (se) or its lower (lo) or upper (hi) confidence limit; " +
        "or the number of points in a region (count). Weights of evidence also map their posterior probability. " +
        "A Cox model also maps the chance of an intensity above a " +
        "threshold (exceedance), and an effect, its sd (effectSe) or a curve's covariate. An additive model maps a " +
        "smooth term (effect) and its standard error. A local model maps a coefficient, its standard error " +
        "(coefficientSe) and its t-value (coefficientT).",
    },
  ),
  threshold: described(z.number().positive().optional(), {
    title: "Threshold",
    description: "An intensity, in points per square unit.",
    when: { type: ["exceedance"] },
  }),
  effect: described(z.string().min(1).optional(), {
    title: "Effect",
    part: "effect",
    description: "The name of one effect of a Cox model, or of one smooth term such as s(x, y).",
    when: { type: ["effect", "effectSe", "covariate"] },
  }),
  coefficient: coefficientParameter({
    description: "One of a local model's.",
    when: { type: COEFFICIENT_TYPES },
  }).optional(),
  region: regionParameter({
    description: "By default the ground that the model was fitted on.",
    when: { type: ["count"] },
  }),
  mark: markParameter({ description: "For a model of several types. By default all of them together." }).optional(),
  replace: valuesParameter({
    title: "What if",
    description: "For a covariate of the model: another covariate, a number, true or false, or a category.",
    advanced: true,
  }),
  level: modelLevelParameter(),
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
});

async function countOf(model: Model, request: PredictionRequest, region: Region | undefined, context: StepContext) {
  if (request.relative) {
    const message = 'A count needs the whole intensity, baseline included. Leave out "relative".';
    throw new UserError("bad-parameter", message, { parameter: "relative" });
  }
  if (model.count) return model.count(request, region, context);
  const surface = await model.predict({ ...request, type: "intensity" }, context);
  return expectedCount(
    plainIntegrand(surface),
    { region: region ?? model.region, network: model.network },
    request.level ?? 0.95,
    context,
  );
}

function presentCount(count: ExpectedCount, model: string, subject: string, units: ModelUnits): Presentation {
  const { estimate, se, confidence, prediction, area } = count;
  const level = formatPercent(count.level);
  const range = ([lo, hi]: readonly [number, number]) =>
    `${formatNumber(Math.max(0, lo), 3)} to ${formatNumber(hi, 3)}`;
  const expects = `"${model}" expects ${formatNumber(estimate, 3)} points of ${subject} on ${withUnit(area, units.ground)}`;
  const summary = Number.isNaN(se)
    ? [`${expects}. This kind of model gives no standard error for a count.`]
    : [
        `${expects} (${level} interval ${range(confidence)}).`,
        `The number that is there would be ${range(prediction)}, with ${level} probability. It includes any known points.`,
      ];
  const titles = ["Expected", "Std. error", `Lower ${level}`, `Upper ${level}`, "Fewest", "Most"];
  const rows = [[estimate, se, ...confidence, ...prediction]];
  return { summary, tables: [{ title: "Count", columns: titles.map((title) => ({ title })), rows }] };
}

function describeCoefficient(
  model: Model,
  { model: name, coefficient }: z.output<typeof params>,
  type: CoefficientType,
) {
  if (!(model instanceof LocalModel)) {
    const message = `"${name}" has no coefficients that change from place to place. Fit a local model ("locppm") to map them.`;
    throw new UserError("bad-parameter", message, { parameter: "type" });
  }
  const column = model.global.names[model.columnCalled(coefficient)];
  return [
    `${LOCAL_MEANINGS[type]} of the coefficient "${column}", from "${name}".`,
    ...(type === "coefficientT" ? ["Beyond about ±2, the points nearby show a clear effect of that sign."] : []),
    "The map is blank where too few points lie nearby.",
  ];
}

function checkOptions({ type, region, threshold, effect, coefficient }: z.output<typeof params>): void {
  const ofEffect = Object.hasOwn(COX_MEANINGS, type) && type !== "exceedance";
  const idle =
    (threshold !== undefined && type !== "exceedance" && "threshold") ||
    (effect && !ofEffect && "effect") ||
    (coefficient && !isCoefficient(type) && "coefficient");
  if (idle) {
    const message = `"${idle}" does not apply to the type "${type}". Choose another type, or leave it out.`;
    throw new UserError("bad-parameter", message, { parameter: idle });
  }
  if (type === "count" || region === undefined) return;
  const message = 'A region applies only to a count. Set "type" to "count", or leave the region out.';
  throw new UserError("bad-parameter", message, { parameter: "region" });
}

export const predict = defineOperation({
  id: "predict",
  title: "Predict a map or a count",
  group: GROUP,
  help:
    "Maps a fitted model or ρ curve over the study area: the intensity (expected deposits per unit of area), " +
    "its standard error, or a confidence limit. The map is exact at every location, at any zoom. " +
    "It also gives the number of deposits to expect in a region, and can ask what if a covariate were different.",
  keywords: ["prospectivity", "prediction", "intensity", "fitted", "map", "expected number", "scenario"],
  params,
  suggestName: ({ model, type = "intensity", effect, coefficient }) =>
    model &&
    [model, effect ?? coefficient?.match(/[\p{L}\d]+/gu) ?? [], type === "intensity" ? "map" : type].flat().join("_"),
  check: async (given) => checkOptions(given),
  async run(given, context) {
    checkOptions(given);
    const { model: name, type, region, cellSize, ...options } = given;
    const model = await context.model(name);
    if (isCoefficient(type)) {
      return { fields: {}, presentation: { summary: describeCoefficient(model, given, type) }, state: null };
    }
    const units = modelUnits(model, context.frame);
    const changes = Object.entries(options.replace ?? {}).map(([from, to]) => `${from} as ${JSON.stringify(to)}`);
    const taking = changes.length > 0 ? ` (taking ${changes.join(", ")})` : "";
    const subject = `"${model.points}"` + (options.mark === undefined ? "" : ` of type "${options.mark}"`) + taking;
    if (type !== "count") {
      const { threshold, effect } = options;
      const detail = threshold ? ` ${formatNumber(threshold)} ${units.intensity}` : effect ? ` "${effect}"` : "";
      const own = model.meanings?.[type];
      if (own) return { fields: {}, presentation: { summary: [`${own}${taking}, from "${name}".`] }, state: null };
      if (type === "probability") {
        const message = `Only weights of evidence map a "probability". For "${name}", choose "intensity".`;
        throw new UserError("bad-parameter", message, { parameter: "type" });
      }
      const summary = [
        isIntensity(type)
          ? `${MEANINGS[type]} of ${subject}, ${units.intensity}, from "${name}".`
          : `${COX_MEANINGS[type]}${detail}, for ${subject}, from "${name}".`,
      ];
      return { fields: {}, presentation: { summary }, state: null };
    }
    const ground = region === undefined ? undefined : await context.region(region);
    warnIfWeighted(name, context);
    const count = await countOf(model, { type, ...options }, ground, context);
    return { fields: { ...count }, presentation: presentCount(count, name, subject, units), state: null };
  },
  async product({ model, cellSize, region, ...request }, _state, context) {
    if (request.type === "count") return {};
    const fitted = await context.model(model);
    const surface = await fitted.predict(request, context);
    const studyArea = await context.studyArea();
    const intensity = !fitted.ranksOnly && isIntensity(request.type);
    const perArea = intensity && !request.relative && !fitted.meanings?.[request.type];
    const scale = perArea
      ? ({ type: "number", unit: modelUnits(fitted, context.frame).intensity } as const)
      : surface.scale;
    return {
      surface: { ...clipSurface(surface, studyArea), scale },
      extent: studyArea.box,
      intensity,
      network: fitted.network,
      cellSize: cellSize && cellSize * context.frame.unitLength,
    };
  },
});
