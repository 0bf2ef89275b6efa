import { z } from "zod";
import { UserError } from "../../errors";
import { modelAtPlace } from "../../local/place";
import { modelUnits, quantityOf, quantityTitle } from "../../models/units";
import { evenSteps, rangeOf } from "../../numerics/summaries";
import { curveOf, describeHeld, effectChart, profileOf, usualValue } from "../../poisson/effect";
import { effectSentence } from "../../poisson/effect-sentence";
import { typeSurface } from "../../poisson/marks";
import { poissonModel, type PoissonModel } from "../../poisson/model";
import { covariateCalled, requireValue, type TypedValue } from "../../poisson/replace";
import { formatPercent } from "../../presentation/format";
import type { Table } from "../../presentation/types";

import { buildQuadrature } from "../../quadrature/build";
import { extremesOf } from "../../quadrature/extremes";
import { categoriesOf, readable, unitOf, valuesAt, type Surface } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, modelParameter } from "../parameters";
import { GROUP, modelLevelParameter, typedValue, valuesParameter } from "./parameters";

const DEFAULT_STEPS = 256;

const params = z.strictObject({
  model: modelParameter({ families: ["poisson", "local"] }),
  covariate: described(z.string().min(1), {
    title: "Covariate",
    description: "A name that the formula uses.",
    part: "covariate",
  }),
  fixed: valuesParameter({
    title: "Hold the others at",
    description: "By default, each one's mean over the ground used, or its first category.",
  }),
  at: described(z.array(typedValue()).min(1).optional(), {
    title: "Values",
    description: "By default even steps over the covariate's range, or its categories.",
    advanced: true,
  }),
  location: described(z.tuple([z.number(), z.number()]).optional(), {
    title: "Location",
    description: "For a local model: the x and y whose coefficients are used. By default its most central point.",
    advanced: true,
  }),
  level: modelLevelParameter(),
});

async function groundQuadrature({ ground, details, network: lines }: PoissonModel, context: StepContext) {
  const network = lines === undefined ? undefined : (await context.vector(lines, "lines")).geometry;
  return buildQuadrature({ region: ground, network, details, unitLength: context.frame.unitLength });
}

/** A model's covariates, with its field of types even if the formula does not use it. */
function covariatesOf({ covariates, state: { marks } }: PoissonModel): ReadonlyMap<string, Surface> {
  if (!marks || covariates.has(marks.field) || covariates.has("marks")) return covariates;
  return new Map(covariates).set(marks.field, typeSurface(marks, 0));
}

function givenValues(model: PoissonModel, covariate: string, fixed: Readonly<Record<string, TypedValue>>) {
  if (Object.hasOwn(fixed, covariate)) {
    const message = `"${covariate}" is the covariate that varies, so it cannot be fixed. Give its values in "at".`;
    throw new UserError("bad-parameter", message, { parameter: "fixed" });
  }
  return new Map(
    Object.entries(fixed).map(([name, value]) => {
      return [name, requireValue(name, covariateCalled(covariatesOf(model), name, "fixed").scale, value, "fixed")];
    }),
  );
}

async function readRequest(request: z.output<typeof params>, context: StepContext) {
  const { model: name, covariate, fixed = {}, at, location } = request;
  const place = await modelAtPlace(name, location, context);
  const model = place?.model ?? (await poissonModel(context, name));
  const surface = covariateCalled(model.covariates, covariate, "covariate");
  const values = at && Float64Array.from(at, (value) => requireValue(covariate, surface.scale, value, "at"));
  return { model, place, surface, values, given: givenValues(model, covariate, fixed) };
}

async function allValues(model: PoissonModel, surface: Surface, context: StepContext): Promise<Float64Array> {
  const categories = categoriesOf(surface.scale);
  if (categories) return Float64Array.from(categories.keys());
  const quadrature = await groundQuadrature(model, context);
  const [low, high] = model.network
    ? rangeOf(await valuesAt(surface, quadrature.sites))
    : await extremesOf(surface, model.ground, quadrature);
  return evenSteps(low, high, DEFAULT_STEPS);
}

export const effect = defineOperation({
  id: "effect",
  title: "Effect of a covariate",
  group: GROUP,
  help:
    "Draws a model's intensity against one covariate, with a confidence band, while the others are held still. " +
    "All the terms that hold the covariate act together, so it shows what a polynomial or an interaction means.",
  keywords: ["effectfun", "response curve", "partial effect", "partial dependence"],
  params,
  suggestName: ({ covariate }) => covariate && `effect_${covariate}`,
  check: readRequest,
  async run(request, context) {
    const { covariate } = request;
    const { model, place, surface, values, given } = await readRequest(request, context);
    const covariates = covariatesOf(model);
    const held = new Map<string, number>();
    const fixed = new Map<string, unknown>();
    for (const [name, other] of covariates) {
      if (name === covariate) continue;
      const value = given.get(name) ?? (await usualValue(other, await groundQuadrature(model, context)));
      if (model.covariates.has(name)) held.set(name, value);
      fixed.set(name, readable(other.scale, value));
    }
    const level = request.level ?? model.state.settings.level;
    const { frame } = context;
    const profile = await profileOf(model, covariate, values ?? (await allValues(model, surface, context)), held);
    const curve = curveOf(profile, level);
    const shown = Array.from(curve.z, (value) => readable(surface.scale, value));

    const atPoints = await valuesAt(surface, model.pattern.sites);
    const conditions = describeHeld(model, held);
    const sentence = values ? undefined : effectSentence(model, covariate, profile, "", "over the ground used");
    const summary = [
      ...(sentence ? [sentence] : []),
      `The ${quantityOf(model)} of "${model.points}" against ${covariate}${conditions && `, where ${conditions}`}.`,
      ...(place ? [place.sentence] : []),
    ];
    const unit = modelUnits(model, frame).intensity;
    const titles = [
      quantityTitle(model),
      "Std. error",
      `Lower ${formatPercent(level)}`,
      `Upper ${formatPercent(level)}`,
    ];
    const table: Table = {
      title: "Effect",
      columns: [{ title: covariate, unit: unitOf(surface) }, ...titles.map((title) => ({ title, unit }))],
      rows: shown.map((value, i) => [value, curve.intensity[i], curve.se[i], curve.lo[i], curve.hi[i]]),
    };
    const charts = [effectChart(model, covariate, [{ name: "Fitted", curve }], { atPoints, level, frame })];
    const fields = { ...curve, z: shown, fixed: Object.fromEntries(fixed), ...(place && { location: place.location }) };
    return { fields, presentation: { summary, tables: [table], charts }, state: null };
  },
});
