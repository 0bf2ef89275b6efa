import { z } from "zod";
import { badParameter } from "../../errors";
import { interpolatedSurface, type Interpolation } from "../../evidence/interpolation";
import { presentVariogram, reachOf } from "../../evidence/present-variogram";
import { readSamples } from "../../evidence/samples";
import {
  empiricalVariogram,
  fitVariogram,
  MOST_PAIRED,
  VARIOGRAM_MODELS,
  type EmpiricalVariogram,
  type Variogram,
} from "../../evidence/variogram";
import { boundsOf, hasArea } from "../../geometry/box";
import { rangeOf, sum } from "../../numerics/summaries";
import { counted, formatNumber } from "../../presentation/format";
import { lengthUnit } from "../../presentation/units";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation, type Outcome } from "../operation";
import { described, pointsParameter } from "../parameters";
import { GROUP } from "./parameters";

/** Their equations take 64 MB and some seconds. */
const MOST_KRIGED = 4000;
const FEW_PAIRS = 200;

const amount = (title: string, unit?: string) => described(z.number().min(0).optional(), { title, unit });

const params = z.strictObject({
  points: pointsParameter({ title: "Samples", description: undefined }),
  value: described(z.string().min(1), {
    title: "Value",
    description: "A field, or an expression such as log(Cu). Skewed assays interpolate better as logarithms.",
    language: "expression",
    fieldOf: "points",
  }),
  method: described(z.enum(["idw", "kriging"]).default("idw"), {
    title: "Method",
    description: "Inverse distance weighting (idw), or ordinary kriging.",
  }),
  neighbours: described(z.number().int().min(1).optional(), {
    title: "Neighbours",
    description: "Use the nearest so many samples. By default all. About 24 is much quicker.",
  }),
  output: described(z.enum(["value", "sd"]).default("value"), {
    title: "What to map",
    description: "Kriging can also map its standard deviation (sd).",
    when: { method: ["kriging"] },
  }),
  power: described(z.number().positive().default(2), {
    title: "Power of the distance",
    description: "Higher keeps closer to the nearest sample.",
    when: { method: ["idw"] },
    advanced: true,
  }),
  variogram: described(
    z
      .strictObject({
        model: described(z.enum(VARIOGRAM_MODELS).default("spherical"), { title: "Model" }),
        nugget: amount("Nugget"),
        sill: amount("Partial sill"),
        range: amount("Range", "length"),
      })
      .optional(),
    {
      title: "Variogram",
      description: "Leave the three numbers out to have them fitted.",
      when: { method: ["kriging"] },
      advanced: true,
    },
  ),
  outside: described(z.boolean().default(false), {
    title: "Use samples outside the study area",
    description: "They improve the map near its edge.",
    advanced: true,
  }),
});

type Params = z.output<typeof params>;

async function checkedSamples(given: Params, context: StepContext) {
  const { method, output, variogram, neighbours = Infinity } = given;
  if (method === "idw" && (variogram || output === "sd")) {
    const [parameter, thing] = variogram ? ["variogram", "a variogram"] : ["output", "an sd"];
    throw badParameter(
      parameter,
      `Only kriging has ${thing}. Set the method to "kriging", or leave "${parameter}" out.`,
    );
  }
  const numbers = [variogram?.nugget, variogram?.sill, variogram?.range].filter((number) => number !== undefined);
  if (numbers.length % 3 !== 0)
    throw badParameter(
      "variogram",
      "Give the variogram's nugget, sill and range, or none of them to have them fitted.",
    );
  if (numbers[0] + numbers[1] === 0)
    throw badParameter("variogram", "The variogram's nugget and sill cannot both be 0.");
  const samples = await readSamples(given, context);
  if (method === "kriging" && Math.min(neighbours, samples.values.length) > MOST_KRIGED) {
    const most = counted(MOST_KRIGED, "sample");
    throw badParameter(
      "neighbours",
      `Kriging can weigh at most ${most} of "${given.points}" at once. Set "neighbours", say to 24.`,
    );
  }
  return samples;
}

async function variogramFor(given: Params, empirical: EmpiricalVariogram, context: StepContext): Promise<Variogram> {
  const { model = "spherical", nugget, sill = 0, range = 0 } = given.variogram ?? {};
  if (nugget !== undefined) return { model, nugget, sill, range };
  const subject = `${given.value} in "${given.points}"`;
  if (empirical.pairs.length < 3 || sum(empirical.gamma) === 0) {
    const cause = empirical.pairs.length < 3 ? "it has too few samples near each other" : "it does not vary";
    throw badParameter(
      "variogram",
      `No variogram can be fitted to ${subject}: ${cause}. Give its numbers, or use "idw".`,
    );
  }
  const fitted = await fitVariogram(model, empirical);
  const { distance, pairs } = empirical;
  if (fitted.sill < 0.01 * fitted.nugget || reachOf(fitted) <= distance[0])
    context.warn(
      `Near samples of ${subject} are no more alike than far ones, so the map is little more than their mean.`,
    );
  else if (reachOf(fitted) > 2 * distance[distance.length - 1])
    context.warn(
      `The variogram of ${subject} does not level off, which suggests a trend. Its sill and range mean little.`,
    );
  if (sum(pairs) < FEW_PAIRS)
    context.warn(`The variogram rests on only ${counted(sum(pairs), "pair")}, so it is rough.`);
  return fitted;
}

export const interpolate = defineOperation({
  id: "interpolate",
  title: "Interpolate samples",
  group: GROUP,
  help:
    "Makes a surface from values at points, such as soil assays. Inverse distance weighting is simple and stays " +
    "within the samples' range. Kriging learns from the variogram how far a sample's influence reaches, and can " +
    "map its own uncertainty. Both pass through every sample.",
  keywords: ["idw", "kriging", "variogram", "gridding", "geochemistry", "gstat", "inverse distance"],
  params,
  suggestName: ({ value, output }) => value && (output === "sd" ? `${value}_sd` : `${value}_map`),
  check: checkedSamples,
  async run(given, context): Promise<Outcome<Interpolation>> {
    const samples = await checkedSamples(given, context);
    const count = samples.values.length;
    const [least, greatest] = rangeOf(samples.values).map((value) => formatNumber(value));
    const source =
      `from ${counted(count, "sample")} of "${given.points}" (${least} to ${greatest})` +
      (given.neighbours && given.neighbours < count ? `, using the nearest ${given.neighbours}.` : ".");
    if (given.method === "idw") {
      const summary = [`Inverse distance weighting of ${given.value}, with power ${given.power}, ${source}`];
      return { fields: { count }, presentation: { summary }, state: { samples, variogram: null } };
    }
    const empirical = empiricalVariogram(samples, context.frame.unitLength);
    const variogram = await variogramFor(given, empirical, context);
    if (variogram.model === "gaussian" && variogram.nugget < 1e-3 * variogram.sill) {
      context.warn(
        "A gaussian variogram with almost no nugget can swing far beyond the samples' values. Add a nugget, or choose another model.",
      );
    }
    const shown = presentVariogram(variogram, empirical, lengthUnit(context.frame));
    const summary = [
      `${given.output === "sd" ? "The standard deviation of ordinary" : "Ordinary"} kriging of ${given.value}, ${source}`,
      ...shown.summary,
      ...(count > MOST_PAIRED ? ["The empirical variogram uses a random share of the pairs."] : []),
    ];
    return {
      fields: { count, variogram, empirical },
      presentation: { ...shown, summary },
      state: { samples, variogram },
    };
  },
  async product(given, state, context) {
    const bounds = boundsOf(state.samples.xy);
    const extent = context.hasStudyArea() || !hasArea(bounds) ? undefined : bounds;
    return { surface: interpolatedSurface(state, given, context.frame.unitLength), extent };
  },
});
