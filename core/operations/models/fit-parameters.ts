// The parameters that say how a Poisson model is fitted. Every operation that fits one takes them from here.
import { z } from "zod";
import { CONTRASTS } from "../../formula/contrasts";
import { DUMMY_DESIGNS } from "../../poisson/settings";
import { groundParameters } from "../intensity/study-parameters";
import {
  covariateParameter,
  described,
  lengthParameter,
  levelParameter,
  pointsParameter,
  reference,
  regionParameter,
  seedParameter,
} from "../parameters";
import { blockSizeParameter } from "../validation/parameters";
import { formulaParameter } from "./parameters";

const tileCount = z.number().int().min(1).max(2000);
const tileCounts = z.union([
  described(tileCount, { title: "Both sides" }),
  described(z.tuple([described(tileCount, { title: "x" }), described(tileCount, { title: "y" })]), {
    title: "x and y",
  }),
]);

const quadrature = z.strictObject({
  dummy: described(
    z
      .union([described(z.enum(DUMMY_DESIGNS), { title: "Pattern" }), reference(["points"], { title: "Sample sites" })])
      .optional(),
    {
      title: "Dummy points",
      description:
        "A grid, one random point in each tile (stratified), quasi-random or wholly random (poisson) points. " +
        "With your own sample sites, the formula may use fields that they and the deposits both have.",
    },
  ),
  nd: described(tileCounts.optional(), { title: "Dummy points along each side" }),
  eps: lengthParameter({ title: "Or their spacing" }).optional(),
  weights: described(z.enum(["counting", "dirichlet"]).optional(), {
    title: "Weights",
    description: "Counting shares each tile among the points in it. Dirichlet gives a point the ground nearest to it.",
  }),
  ntile: described(tileCounts.optional(), {
    title: "Counting tiles along each side",
    description: "By default one for each dummy point.",
  }),
  pixel: covariateParameter({
    title: "Or a raster's cells",
    description: "One dummy point in each cell that has a value.",
  }).optional(),
});

const prior = z.strictObject({
  mean: described(z.array(z.number()).min(1).optional(), {
    title: "Means",
    description: "One for each coefficient, the intercept first. By default 0.",
  }),
  variance: described(
    z
      .union([
        described(z.array(z.number().positive()).min(1), { title: "One each" }),
        described(z.array(z.array(z.number())).min(1), { title: "Matrix" }),
      ])
      .optional(),
    { title: "Variances", description: "By default 10⁹, which leaves it all to the data." },
  ),
});

const penalty = z.strictObject({
  alpha: described(z.number().min(0).max(1).optional(), {
    title: "Share of lasso (alpha)",
    description: "1, the default, is the lasso, which drops weak terms. 0 is ridge, which only shrinks them.",
  }),
  criterion: described(z.enum(["bic", "aic", "cv"]).optional(), {
    title: "Choose the strength by",
    description: "BIC (the default), AIC, or spatial cross-validation (cv).",
  }),
  lambda: described(
    z
      .union([
        described(z.number().min(0), { title: "One" }),
        described(z.array(z.number().min(0)).min(1), { title: "Several" }),
      ])
      .optional(),
    { title: "Strength (lambda)", description: "Several must decrease. By default 100 are tried." },
  ),
  blockSize: described(blockSizeParameter, {
    title: "Block size, for cross-validation",
  }),
});

/** Which points and ground, and what the formula means. */
export const studyParameters = {
  formula: formulaParameter({ title: "Formula", description: "In R's notation, such as ~ dfault + greenstone." }),
  points: pointsParameter({ description: 'The known deposits. The formula may name them before its "~".' }).optional(),
  marks: described(z.string().min(1).optional(), {
    title: "Types",
    description: "A field that sorts the points into types. The formula can use it as a categorical covariate.",
    fieldOf: "points",
    advanced: true,
  }),
  subset: regionParameter({ title: "Fit within", advanced: true }),
  network: groundParameters.network,
  covariates: described(z.array(covariateParameter()).min(1).optional(), {
    title: 'Covariates for "."',
    description: 'What a "." in the formula stands for, in order.',
    advanced: true,
  }),
  contrasts: described(z.enum(CONTRASTS).default("treatment"), {
    title: "Contrasts",
    description: "How categories are coded. With treatment contrasts, each is compared with the first.",
    advanced: true,
  }),
  level: levelParameter(),
};

/** All of `ppm`'s. */
export const fitParameters = {
  ...studyParameters,
  method: described(z.enum(["mpl", "logi", "VBlogi"]).default("mpl"), {
    title: "Method",
    description:
      "mpl is maximum likelihood, the usual choice. logi is logistic regression against random dummy points, and " +
      "VBlogi its Bayesian form, which takes a prior.",
    advanced: true,
  }),
  quadrature: described(quadrature.optional(), {
    title: "Quadrature scheme",
    description:
      "Your own dummy points: for sample sites, a logistic fit, or to reproduce spatstat's numbers. By default the " +
      "integral is refined until it is accurate.",
    advanced: true,
  }),
  controls: pointsParameter({
    title: "Controls",
    description: "Places that were tested and found barren. The model then gives the odds of a deposit against one.",
    advanced: true,
  }).optional(),
  prior: described(prior.optional(), {
    title: "Prior",
    description: "For VBlogi: what you believed of the coefficients beforehand, as a normal distribution.",
    advanced: true,
  }),
  penalty: described(penalty.optional(), {
    title: "Penalty",
    description: "Lasso, ridge or elastic net: shrinks the effects when there are many layers and few deposits.",
    advanced: true,
  }),
  seed: seedParameter({ description: "For random dummy points and folds. The same seed gives the same result." }),
};

export const pixelParameters = {
  cellSize: lengthParameter({ title: "Cell size", description: "The side of the square cells." }),
  link: described(z.enum(["logit", "cloglog", "log"]).default("logit"), {
    title: "Link",
    description:
      "logit is the usual logistic regression of presence. cloglog is exact for presence in cells of any size. " +
      "log counts the deposits in each cell.",
  }),
  splitBy: reference(["polygons"], {
    title: "Split cells by",
    description: "A cell that these polygons cut becomes two, which removes most of the bias of large cells.",
  }).optional(),
  sampleEmpty: described(z.number().gt(0).max(1).optional(), {
    title: "Share of empty cells to keep",
    description: "Such as 0.05: a random sample of the empty cells stands for all, so that cells can be very small.",
    advanced: true,
  }),
};

const steps = z.strictObject({
  from: described(z.number(), { title: "From" }),
  to: described(z.number(), { title: "To" }),
  by: described(z.number(), { title: "In steps of" }),
});

// The result lists the profile's likelihoods under this name.
const parameterName = z.string().refine((name) => name !== "logLik", 'A parameter cannot be called "logLik".');

export const overParameter = described(
  z.record(
    parameterName,
    z.union([described(steps, { title: "Steps" }), described(z.array(z.number()).min(1), { title: "List" })]),
  ),
  { title: "Values to try", description: "For each number that the formula names. Every combination is fitted." },
);

export const startParameter = described(z.record(parameterName, z.number()), {
  title: "First values",
  description: "A rough guess at each number that the formula names.",
});

export type FitParameters = z.output<z.ZodObject<typeof fitParameters>>;

/** The same parameter with no default, for changing a model that has a value already. */
export function unlessKept<Inner extends z.ZodType>(schema: z.ZodDefault<Inner>): z.ZodOptional<Inner> {
  return schema
    .unwrap()
    .optional()
    .meta({ ...schema.meta() });
}
