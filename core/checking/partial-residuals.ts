// Smoothed partial residuals: Baddeley, Chang, Song and Turner's estimate of the shape that a term should have.
import { UserError } from "../errors";
import { columnValues, evaluateDesign } from "../formula/design-values";
import { variableCalled } from "../formula/variables";
import { addScaled } from "../fitting/vectors";
import { normalReference } from "../nonparametric/bandwidth-rules";
import { rangeOf } from "../numerics/summaries";
import type { PoissonModel } from "../poisson/model";
import type { Chart } from "../presentation/types";
import { GaussianSum } from "../smoothing/gaussian-sum";
import { indicesOf, pickSites, pickValues } from "../surfaces/sites";
import { unitOf, valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { finiteValuesAt, integrate, largestChange, type Subject } from "./subject";

export interface PartialResiduals {
  readonly z: Float64Array;
  readonly h: Float64Array;
  readonly fitted: Float64Array;
  readonly se: Float64Array;
  readonly bandwidth: number;
  /** The covariate at the points. */
  readonly values: Float64Array;
}

/** Where the standard error of log intensity is above this, the data say next to nothing. */
export const VAGUE = 1;
const MAX_RUG = 2000;

/** The sum of the terms and offsets that involve this covariate alone, at each of its values z. */
async function ownTerms(model: PoissonModel, name: string, z: Float64Array): Promise<Float64Array> {
  const fitted = new Float64Array(z.length);
  const covariate = model.covariates.get(name);
  if (!covariate) return fitted;
  const alone = ({ covariates }: { covariates: readonly string[] }) =>
    covariates.length === 1 && covariates[0] === name;
  // Every other covariate is read at the first point, where it has a value.
  const sites = pickSites(model.pattern.sites, new Uint32Array(z.length));
  const design = model.designWith(new Map([[name, { scale: covariate.scale, details: [], evaluate: async () => z }]]));
  const values = await evaluateDesign(design, sites);
  const { estimate, formula } = model.state;
  for (const column of model.terms.filter(alone).flatMap(({ columns }) => columns)) {
    addScaled(fitted, estimate.theta[column], columnValues(values, column));
  }
  for (const [k, label] of formula.offsets.entries()) {
    if (alone(variableCalled(model.evidence.variables[0], label)))
      addScaled(fitted, 1, await valuesAt(design.offsets[k], sites));
  }
  return fitted.map((value) => (Number.isFinite(value) ? value : NaN));
}

export async function partialResiduals(
  context: StepContext,
  subject: Subject,
  model: PoissonModel,
  { name, covariate, z, bandwidth: given }: { name: string; covariate: Surface; z: Float64Array; bandwidth?: number },
): Promise<PartialResiduals> {
  const values = await finiteValuesAt(covariate, name, subject.pattern);
  const bandwidth = given ?? normalReference(values.slice().sort());
  if (!(bandwidth > 0)) {
    const message = `"${name}" has one value at all the points, so no bandwidth can be chosen from them. Give "bandwidth".`;
    throw new UserError("no-bandwidth", message, { parameter: "bandwidth" });
  }
  const reciprocals = (await valuesAt(model.intensity, subject.pattern.sites)).map((value) => 1 / value);
  const points = new GaussianSum(values, reciprocals, bandwidth);
  const fitted = await ownTerms(model, name, z);
  type Curve = { excess: Float64Array; se: Float64Array };
  const { excess, se } = await integrate<Curve>(
    context,
    subject,
    { details: covariate.details, cover: "even" },
    {
      aim: "1 % of the curve",
      async compute({ sites, weights }) {
        const [all, lambda] = [await valuesAt(covariate, sites), await valuesAt(model.intensity, sites)];
        // Ground on which the model allows no point says nothing of the shape.
        const usable = indicesOf(Uint8Array.from(all, (value, i) => Number(Number.isFinite(value + 1 / lambda[i]))));
        const [ground, areas, intensities] = [all, weights, lambda].map((each) => pickValues(each, usable));
        const density = new GaussianSum(ground, areas, bandwidth);
        // k² is the kernel of bandwidth h/√2, over 2h√π.
        const scaled = areas.map((area, i) => area / intensities[i] / (2 * bandwidth * Math.sqrt(Math.PI)));
        const squares = new GaussianSum(ground, scaled, bandwidth / Math.SQRT2);
        const logs = z.map((at) => density.logAt(at));
        return {
          excess: z.map((at, i) => Math.exp(points.logAt(at) - logs[i]) - 1),
          se: z.map((at, i) => Math.exp(squares.logAt(at) / 2 - logs[i])),
        };
      },
      change(coarse, fine) {
        const tolerance = (i: number) => (fine.se[i] > VAGUE ? NaN : 0.01);
        const ofCurve = largestChange(
          coarse.excess,
          fine.excess,
          (i) => tolerance(i) * Math.max(1, fine.excess[i] + 1),
        );
        return Math.max(
          ofCurve,
          largestChange(coarse.se, fine.se, (i) => tolerance(i) * fine.se[i]),
        );
      },
    },
  );
  return { z, h: fitted.map((value, i) => value + excess[i]), fitted, se, bandwidth, values };
}

/** The curve is drawn only where the data say something. The band is about the fitted line, as se is the model's. */
export function partialChart({ z, h, fitted, se, values }: PartialResiduals, name: string, covariate: Surface): Chart {
  const all = [...z.keys()].sort((a, b) => z[a] - z[b]);
  const [first, last] = rangeOf(all.map((i, k) => (se[i] <= VAGUE ? k : NaN)));
  const order = first < last ? all.slice(first, last + 1) : all;
  const drawn = (value: (i: number) => number) =>
    order.map((i) => (se[i] <= VAGUE || !(first < last) ? value(i) : NaN));
  const x = order.map((i) => z[i]);
  const step = Math.ceil(values.length / MAX_RUG);
  const rug = [...values].filter((value, i) => i % step === 0 && value >= x[0] && value <= x[x.length - 1]);
  const [lo, hi] = [-2, 2].map((factor) => drawn((i) => fitted[i] + factor * se[i]));
  return {
    type: "xy",
    title: `Partial residual for ${name}`,
    x: { title: name, unit: unitOf(covariate) },
    y: { title: "Effect on log intensity" },
    marks: [
      { type: "band", name: "Fitted ± 2 se", x, lo, hi, colour: 0 },
      { type: "line", name: "Fitted", x, y: order.map((i) => fitted[i]), dashed: true, colour: 0 },
      { type: "line", name: "Suggested by the data", x, y: drawn((i) => h[i]), colour: 1 },
      { type: "rug", name: "Points", x: rug, colour: 1 },
    ],
  };
}
