// The parameters of a Cox model, which fitting and planning share.
import { z } from "zod";
import { MAX_SIDE } from "../../cox/lattice";
import type { CoxRequest } from "../../cox/read-data";
import { refuseSmooths, variablesOf } from "../../formula/formula";
import { parseFormula } from "../../formula/parse-formula";
import { pointsOf, sourcesFor } from "../models/fitting";
import { formulaParameter } from "../models/parameters";
import { covariateParameter, described, lengthParameter, pointsParameter } from "../parameters";

const positive = z.number().positive();
const name = z.string().min(1);
const pc = z.strictObject({ pc: z.tuple([positive, z.number().gt(0).lt(1)]) });
const gamma = z.strictObject({ gamma: z.tuple([positive, positive]) });

const sd = described(z.union([positive, pc, gamma]).optional(), {
  title: "Standard deviation",
  description:
    'A number, {"pc": [u, α]} for P(sd > u) = α, or {"gamma": [shape, rate]} on 1 / sd². By default pc [1, 0.05].',
});

const curve = {
  sd,
  bins: described(z.number().int().min(2).max(500).default(25), { title: "Bins" }),
  limits: described(z.tuple([z.number(), z.number()]).optional(), {
    title: "Limits",
    description: "The values that the bins divide. By default the least and the greatest.",
  }),
};

const effect = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("matern"),
    sd,
    range: described(z.union([positive, pc]).optional(), {
      title: "Range",
      description:
        'A number, or {"pc": [r, α]} for P(range < r) = α. By default r is a tenth of the shorter side, and α 0.05.',
      unit: "length",
    }),
  }),
  z.strictObject({ type: z.literal("rw2d"), sd }),
  z.strictObject({ type: z.literal("iid"), sd }),
  z.strictObject({ type: z.literal("rw1"), covariate: covariateParameter(), ...curve }),
  z.strictObject({
    type: z.literal("nearest"),
    ...curve,
    edge: described(z.boolean().default(false), {
      title: "Edge correction",
      description: "A cell that is nearer to the boundary than to a point has no such term.",
    }),
  }),
]);

const share = z.union([z.number(), z.literal("free"), z.strictObject({ normal: z.tuple([z.number(), positive]) })]);

const response = z.strictObject({
  points: pointsParameter({ description: "By default the pattern itself, which makes this a mark." }).optional(),
  value: described(name, { title: "Value", description: "A column, or an expression of columns such as log(tonnes)." }),
  family: described(z.enum(["gaussian", "poisson"]).default("gaussian"), { title: "Family" }),
  formula: formulaParameter({ title: "Formula", description: "It may name the layer's columns." }).default("~ 1"),
  shares: described(z.record(name, share).optional(), {
    title: "Shares",
    description: 'For each effect that it shares, the factor: a number, "free", or {"normal": [mean, sd]}.',
  }),
  noise: described(z.union([z.number().nonnegative(), pc, gamma]).optional(), {
    title: "Noise",
    description: "The sd about the predictor, or of a Poisson response's own terms. It takes priors as an sd does.",
  }),
});

const side = z.number().int().min(1).max(MAX_SIDE);

export const coxParameters = z.strictObject({
  points: pointsParameter({ description: 'The known deposits. The formula may name them before its "~".' }).optional(),
  formula: described(formulaParameter({ title: "Formula" }).default("~ 1"), {
    title: "Formula",
    description: "The evidence, in R's notation, such as ~ dfault + greenstone.",
    language: "formula",
  }),
  cellSize: lengthParameter({ title: "Cell size", description: "By default there are about 5,000 cells." }).optional(),
  grid: described(z.tuple([side, side]).optional(), {
    title: "Columns and rows",
    description: "In place of a cell size: divides the study area's bounding box evenly.",
    advanced: true,
  }),
  subdivide: described(z.number().int().min(1).max(50).default(5), {
    title: "Parts along a cell's side",
    description: "A cell's covariates are their means over the centres of its parts.",
    advanced: true,
  }),
  effects: described(z.record(name, effect).optional(), {
    title: "Effects",
    description: "By name: fields (matern, rw2d), cell-level noise (iid) and curves (rw1, nearest).",
  }),
  responses: described(z.record(name, response).optional(), {
    title: "Responses",
    description: "By name: marks of the points, or covariates measured at sites, which may share the effects.",
  }),
});

export function coxRequest({ points, formula, ...rest }: z.output<typeof coxParameters>): CoxRequest {
  const parsed = parseFormula(formula);
  refuseSmooths(parsed.formula, "The formula of a Cox model", "an effect of the type rw1");
  const sources = sourcesFor(variablesOf(parsed.formula), parsed);
  return { ...rest, points: pointsOf(points, parsed), formula: parsed.formula, sources, doubts: parsed.doubts };
}
