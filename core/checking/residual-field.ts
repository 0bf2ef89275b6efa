// The smoothed residual field: (Σ k(u − xᵢ) w(xᵢ) − ∫ k(u − v) w(v) λ(v) dv) / ∫ k(u − v) dv.
import type { Frame } from "../crs/types";
import { heightOf, widthOf, type Box } from "../geometry/box";
import { gridOfSquares } from "../geometry/grid";
import { rangeOf } from "../numerics/summaries";
import type { Chart } from "../presentation/types";
import { intensityUnit, lengthUnit } from "../presentation/units";
import { buildQuadrature } from "../quadrature/build";
import type { Quadrature } from "../quadrature/quadrature";
import { GaussianField } from "../smoothing/gaussian-field";
import { clipSurface } from "../surfaces/region";
import { cellCentres } from "../surfaces/sites";
import { valuesAt, type Detail, type Surface } from "../surfaces/surface";
import type { Product } from "../workspace/product";
import type { StepContext } from "../workspace/step-context";
import { residualWeights, type ResidualType } from "./residual-sums";
import { integrate, largestChange, type Subject } from "./subject";

/** What a project stores. With the model, it gives the field again. */
export interface FieldState {
  readonly version: 1;
  readonly type: ResidualType;
  /** In the unit of the analysis. */
  readonly sigma: number;
  /** Of the quadrature. */
  readonly level: number;
}

export interface ResidualField {
  readonly state: FieldState;
  readonly chart: Chart;
  /** Where the field is highest and lowest, in map coordinates, as far as its picture shows. */
  readonly highest: { readonly x: number; readonly y: number; readonly value: number };
  readonly lowest: ResidualField["highest"];
}

const PICTURE_ACROSS = 64;
const MAX_DRAWN = 2000;

export const defaultSigma = (box: Box, { unitLength }: Frame): number =>
  Math.min(widthOf(box), heightOf(box)) / unitLength / 8;

const kernelDetails = (sigma: number, { unitLength }: Frame): Detail[] => [
  { type: "smooth", scale: sigma * unitLength },
];

async function fieldOn(subject: Subject, type: ResidualType, sigma: number, frame: Frame, quadrature: Quadrature) {
  const { sites, weights } = quadrature;
  const smoothed = (xy: Float64Array, masses: Float64Array) =>
    new GaussianField({ xy, weights: masses }, [sigma * frame.unitLength, sigma * frame.unitLength]);
  const { lambda, w } = await residualWeights(subject, type, sites);
  const points = smoothed(subject.pattern.sites.xy, (await residualWeights(subject, type, subject.pattern.sites)).w);
  const model = smoothed(
    sites.xy,
    weights.map((area, i) => area * w[i] * lambda[i]),
  );
  const ground = smoothed(sites.xy, weights);
  return (xy: Float64Array) => {
    const [expected, area] = [model.at(xy), ground.at(xy)];
    return points.at(xy).map((observed, i) => (observed - expected[i]) / area[i]);
  };
}

function surfaceOf(
  subject: Subject,
  type: ResidualType,
  sigma: number,
  frame: Frame,
  field: () => ReturnType<typeof fieldOn>,
): Surface {
  const evaluate: Surface["evaluate"] = async ({ xy }) => (await field())(xy);
  return clipSurface(
    {
      scale: { type: "number", unit: type === "raw" ? intensityUnit(frame) : undefined },
      details: kernelDetails(sigma, frame),
      evaluate,
    },
    subject.region,
  );
}

/** The sums are made when the field is first drawn or sampled. */
export function fieldProduct(subject: Subject, { type, sigma, level }: FieldState, frame: Frame): Product {
  const { region, intensity } = subject;
  const details = [...(intensity?.details ?? []), ...kernelDetails(sigma, frame)];
  const build = async () =>
    fieldOn(
      subject,
      type,
      sigma,
      frame,
      await buildQuadrature({ region, details, unitLength: frame.unitLength }, level),
    );
  let built: ReturnType<typeof build> | undefined;
  return { surface: surfaceOf(subject, type, sigma, frame, () => (built ??= build())), extent: region.box };
}

export async function residualField(
  context: StepContext,
  subject: Subject,
  type: ResidualType,
  sigma: number,
): Promise<ResidualField> {
  const { frame } = context;
  const { box } = subject.region;
  const grid = gridOfSquares(box, Math.max(widthOf(box), heightOf(box)) / PICTURE_ACROSS);
  const centres = cellCentres(grid);
  const { values, level } = await integrate<{ values: Float64Array; level: number }>(
    context,
    subject,
    { details: kernelDetails(sigma, frame) },
    {
      aim: "0.5 % of the field's range",
      async compute(quadrature, previous) {
        const surface = surfaceOf(subject, type, sigma, frame, () => fieldOn(subject, type, sigma, frame, quadrature));
        return { values: await valuesAt(surface, centres), level: previous ? previous.level + 1 : 0 };
      },
      change(coarse, { values }) {
        const [least, greatest] = rangeOf(values);
        return largestChange(coarse.values, values, () => 0.005 * (greatest - least));
      },
    },
  );
  const [lowest, highest] = rangeOf(values).map((value) => {
    const i = values.indexOf(value);
    return { x: centres.xy[2 * i], y: centres.xy[2 * i + 1], value };
  });
  const { width, height } = grid;
  const { xy } = subject.pattern.sites;
  const step = 2 * Math.ceil(xy.length / 2 / MAX_DRAWN);
  const [x, y] = [0, 1].map((axis) => [...xy.filter((_, i) => i % step === axis).map((at) => at / frame.unitLength)]);
  const chart: Chart = {
    type: "heat-map",
    signed: true,
    title: `Smoothed ${type === "raw" ? "" : "Pearson "}residuals`,
    x: { title: "x", unit: lengthUnit(frame) },
    y: { title: "y", unit: lengthUnit(frame) },
    value: type === "raw" ? { title: "Observed less expected", unit: intensityUnit(frame) } : { title: "Residual" },
    xs: Array.from({ length: width }, (_, i) => centres.xy[2 * i] / frame.unitLength),
    ys: Array.from({ length: height }, (_, i) => centres.xy[2 * (height - 1 - i) * width + 1] / frame.unitLength),
    values: Array.from(values, (_, i) => values[(height - 1 - Math.floor(i / width)) * width + (i % width)]),
    points: { name: subject.pattern.name, x, y },
  };
  return { state: { version: 1, type, sigma, level }, chart, highest, lowest };
}
