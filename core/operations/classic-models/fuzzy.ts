import { z } from "zod";
import {
  fuzzyModel,
  membershipError,
  membershipFunction,
  overlaySurface,
  type Membership,
} from "../../classic-models/fuzzy";
import { surfacesNamed } from "../../classic-models/request";
import { UserError } from "../../errors";
import { noValueError } from "../../evidence/ground";
import { NEGLIGIBLE_SHARE } from "../../quadrature/missing";
import { evenSteps, sum } from "../../numerics/summaries";
import { counted, formatNumber, formatPercent } from "../../presentation/format";
import type { Chart, Table } from "../../presentation/types";
import { buildQuadrature } from "../../quadrature/build";
import { extremesOf } from "../../quadrature/extremes";
import type { Quadrature } from "../../quadrature/quadrature";
import { categoriesOf, unitOf, valuesAt, type Surface } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { GROUP } from "../models/parameters";
import { defineOperation } from "../operation";
import { covariateParameter, described } from "../parameters";

const covariate = covariateParameter({ title: "Layer", description: undefined });
const number = (title: string, description?: string) => described(z.number(), { title, description });

function curve<Shape extends string>(shape: Shape, title: string) {
  const sigmoid = shape === "large" || shape === "small";
  const midpoint = sigmoid
    ? described(z.number().positive(), { title: "Midpoint", description: "Where the membership is 0.5." })
    : number("Midpoint", "Where the membership is 1.");
  const description = sigmoid ? "The steepness, usually 1 to 10." : "About 1 ÷ the square of the peak's half-width.";
  const spread = described(z.number().positive(), { title: "Spread", description });
  return described(z.strictObject({ covariate, shape: z.literal(shape), midpoint, spread }), { title });
}

const membership = z.union([
  described(z.strictObject({ covariate }), { title: "As it is" }),
  described(z.strictObject({ covariate, shape: z.literal("linear"), from: number("Is 0 at"), to: number("Is 1 at") }), {
    title: "Linear",
  }),
  curve("large", "Large"),
  curve("small", "Small"),
  curve("near", "Near"),
  curve("gaussian", "Gaussian"),
  described(
    z.strictObject({
      covariate,
      shape: z.literal("categories"),
      values: described(z.record(z.string(), z.number().min(0).max(1)), {
        title: "Memberships",
        description: "From 0 to 1, by category. The others get 0.",
      }),
    }),
    { title: "Categories" },
  ),
]);

const params = z.strictObject({
  memberships: described(z.array(membership).min(1), {
    title: "Memberships",
    description:
      "How favourable each value of each layer is, from 0 to 1. As it is: true/false, or another overlay's map.",
  }),
  operator: described(z.enum(["gamma", "and", "or", "product", "sum"]).default("gamma"), {
    title: "Operator",
    description: "AND takes the least membership, and OR the greatest. Gamma lies between the product and the sum.",
  }),
  gamma: described(z.number().min(0).max(1).default(0.9), {
    title: "Gamma",
    description: "0 is the product, which one weak layer pulls down. 1 is the sum, which one strong layer lifts.",
    when: { operator: ["gamma"] },
  }),
});

const CURVE_POINTS = 200;

async function readLayers({ memberships }: z.output<typeof params>, context: StepContext) {
  const covariates = await surfacesNamed(
    memberships.map((one) => one.covariate),
    context,
  );
  const layers = memberships.map((one: Membership) => {
    const surface = covariates.get(one.covariate) as Surface;
    return { membership: one, surface, rule: membershipFunction(one, surface) };
  });
  return { covariates, layers };
}

/** The share of the ground where a rule gives a value, and its mean there. */
async function meanOf(surface: Surface, { sites, weights }: Quadrature, rule = (value: number) => value) {
  const values = await valuesAt(surface, sites);
  let [area, total] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    area += weights[i];
    total += weights[i] * rule(values[i]);
  }
  return { cover: area / sum(weights), mean: total / area };
}

function checkRange({ covariate: name, shape }: Membership, [least, greatest]: number[], context: StepContext): void {
  if (Number.isNaN(least)) throw noValueError(name, "memberships");
  if (shape === undefined && (least < 0 || greatest > 1)) {
    throw membershipError(
      `"${name}" runs from ${formatNumber(least)} to ${formatNumber(greatest)}, so it is not a membership, which ` +
        'lies between 0 and 1. Give it a shape, such as "small" for a distance.',
    );
  }
  if ((shape === "large" || shape === "small") && least < 0) {
    context.warn(
      `"${name}" is negative in places, where the shape "${shape}" takes it as 0. ` +
        'To tell negative values apart, use "linear".',
    );
  }
}

function membershipChart(name: string, surface: Surface, rule: (z: number) => number, [from, to]: number[]): Chart {
  const categories = categoriesOf(surface.scale);
  const x = categories ? [...categories.keys()] : [...evenSteps(from, to, CURVE_POINTS)];
  return {
    type: "xy",
    title: `Membership of ${name}`,
    x: { title: name, unit: unitOf(surface), categories },
    y: { title: "Membership", view: [0, 1] },
    marks: [
      { type: categories ? "bars" : "line", name, x, y: x.map(rule) },
      { type: "rule", name: "", axis: "y", at: 1 },
    ],
  };
}

export const fuzzy = defineOperation({
  id: "fuzzy",
  title: "Fuzzy overlay",
  group: GROUP,
  help:
    "Combines your own judgement of each layer into one map from 0 to 1. It needs no known deposits, so it suits " +
    "greenfield ground. The map of one overlay can be a layer of the next, which builds an inference network.",
  keywords: ["fuzzy logic", "knowledge-driven", "membership", "gamma", "inference network", "mineral system"],
  params,
  suggestName: () => "overlay",
  check: readLayers,
  async run(given, context) {
    const { covariates, layers } = await readLayers(given, context);
    const region = await context.studyArea();
    const map = overlaySurface(given, covariates);
    const { unitLength } = context.frame;
    const ground = await buildQuadrature({ region, details: map.details, unitLength, cover: "even" });
    const rows: Table["rows"][number][] = [];
    const charts: Chart[] = [];
    for (const { membership: one, surface, rule } of layers) {
      const range = await extremesOf(surface, region, ground);
      checkRange(one, range, context);
      const { cover, mean } = await meanOf(surface, ground, rule);
      if (1 - cover > NEGLIGIBLE_SHARE) {
        context.warn(
          `"${one.covariate}" is missing on ${formatPercent(1 - cover, 2)} of the ground, where the overlay has no ` +
            "value either. To keep that ground, fill the gaps, as with ifelse(is.na(…), …).",
        );
      }
      rows.push([one.covariate, one.shape ?? "as it is", mean]);
      if (one.shape) charts.push(membershipChart(one.covariate, surface, rule, range));
    }
    const { cover, mean } = await meanOf(map, ground);
    if (cover === 0) {
      const message = "There is no ground where all these layers have a value. Leave out one that covers little.";
      throw new UserError("no-ground", message, { parameter: "memberships" });
    }
    const operator = given.operator === "gamma" ? `gamma (${given.gamma})` : given.operator;
    const summary = [
      `The fuzzy ${operator} of ${counted(layers.length, "membership")} averages ${formatNumber(mean, 2)} over the study area.`,
      "It ranks the ground by your judgement. It is not a probability, and no deposit was used to make it.",
    ];
    const columns = ["Layer", "Shape", "Mean membership"].map((title) => ({ title }));
    const tables = [{ title: "Memberships", columns, rows }];
    return { fields: { mean }, presentation: { summary, tables, charts }, state: null };
  },
  async product(given, _state, context) {
    const { covariates } = await readLayers(given, context);
    return { model: fuzzyModel(given, await context.studyArea(), covariates) };
  },
});
