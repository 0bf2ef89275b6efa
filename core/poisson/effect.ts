// The fitted intensity against one covariate, with the others held still.
import type { Frame } from "../crs/types";
import { constantSurface } from "../expression/operand";
import { combineColumns, evaluateDesign } from "../formula/design-values";
import { modelUnits, quantityTitle } from "../models/units";
import { formatNumber, formatPercent, withUnit } from "../presentation/format";
import type { Axis, Mark, XyChart } from "../presentation/types";

import type { Quadrature } from "../quadrature/quadrature";
import { categoriesOf, unitOf, valuesAt, type Surface } from "../surfaces/surface";
import type { PoissonModel } from "./model";
import { logIntensity, uncertainty } from "./prediction";

/** Values of covariates, by name, as their surfaces hold them. */
export type Held = ReadonlyMap<string, number>;

export interface Profile {
  readonly z: Float64Array;
  /** log λ, and independent parts of its error, each of one standard deviation. */
  readonly eta: Float64Array;
  readonly deviations: readonly Float64Array[];
}

export interface Curve {
  readonly z: Float64Array;
  readonly intensity: Float64Array;
  readonly se: Float64Array;
  readonly lo: Float64Array;
  readonly hi: Float64Array;
}

export const surfaceOfCovariate = (model: PoissonModel, name: string): Surface => model.covariates.get(name) as Surface;

function meanByArea(values: Float64Array, weights: Float64Array): number {
  let total = 0;
  let area = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    total += weights[i] * values[i];
    area += weights[i];
  }
  return total / area;
}

/** Where a covariate is held unless the user says otherwise: at its mean over the ground, or its first category. */
export async function usualValue(surface: Surface, { sites, weights }: Quadrature): Promise<number> {
  return surface.scale.type === "number" ? meanByArea(await valuesAt(surface, sites), weights) : 0;
}

/** `held` has every other covariate of the model. */
export async function profileOf(model: PoissonModel, covariate: string, z: Float64Array, held: Held): Promise<Profile> {
  const changes = new Map<string, Surface>();
  for (const [name, { scale }] of model.covariates) {
    const varied: Surface = { scale, details: [], evaluate: async () => z };
    changes.set(name, name === covariate ? varied : constantSurface(held.get(name) ?? NaN, scale));
  }
  // Each value plays the part of a site, whose location nothing reads.
  const values = await evaluateDesign(model.designWith(changes), { xy: new Float64Array(2 * z.length) });
  const { estimate } = model.state;
  const deviations = estimate.varianceRoot.map((root) => combineColumns(values, root));
  return { z, eta: logIntensity(values, estimate), deviations };
}

export function curveOf({ z, eta, deviations }: Profile, level: number): Curve {
  const intensity = eta.map(Math.exp);
  const errors = eta.map((_, i) => Math.sqrt(deviations.reduce((total, part) => total + part[i] ** 2, 0)));
  const [se, lo, hi] = (["se", "lo", "hi"] as const).map((type) => uncertainty(type, intensity, errors, level));
  return { z, intensity, se, lo, hi };
}

/** Such as `greenstone is true` or `dfault is 5 km`. */
export function describeValue(model: PoissonModel, name: string, value: number): string {
  const surface = surfaceOfCovariate(model, name);
  const { scale } = surface;
  if (scale.type === "number") return `${name} is ${withUnit(value, unitOf(surface))}`;
  return `${name} is ${scale.type === "boolean" ? value !== 0 : `"${scale.categories[value]}"`}`;
}

export function describeHeld(model: PoissonModel, held: Held): string {
  return [...held].map(([name, value]) => describeValue(model, name, value)).join(" and ");
}

/** `curves` are named for what sets them apart. `atPoints` are the covariate's values at the points. */
export function effectChart(
  model: PoissonModel,
  covariate: string,
  curves: readonly { readonly name: string; readonly curve: Curve }[],
  { atPoints, level, frame }: { readonly atPoints: Float64Array; readonly level: number; readonly frame: Frame },
): XyChart {
  const surface = surfaceOfCovariate(model, covariate);
  const categories = categoriesOf(surface.scale);
  const x: Axis = { title: covariate, unit: unitOf(surface), categories };
  const marks = curves.flatMap(({ name, curve }, colour): Mark[] => {
    const [z, y, lo, hi] = [curve.z, curve.intensity, curve.lo, curve.hi].map((values) => Array.from(values));
    if (categories) return [{ type: "intervals", name, colour, along: "y", at: z, estimate: y, lo, hi }];
    const band = curves.length > 1 ? name : `${formatPercent(level)} interval`;
    const line: Mark = { type: "line", name, colour, x: z, y };
    return lo.every(Number.isNaN) ? [line] : [{ type: "band", name: band, colour, x: z, lo, hi }, line];
  });
  if (!categories) marks.push({ type: "rug", name: model.points, x: thinned(atPoints) });
  const y = { title: quantityTitle(model), unit: modelUnits(model, frame).intensity };
  return { type: "xy", title: `Effect of ${covariate}`, x, y, marks };
}

const MAX_RUG = 1000;

export function thinned(values: Float64Array): number[] {
  const stride = Math.ceil(values.length / MAX_RUG);
  return Array.from(values.filter((value, i) => i % stride === 0 && Number.isFinite(value)));
}

/** The ratio of the intensities at two places on a profile, as its logarithm and that logarithm's standard error. */
export function logRatio({ eta, deviations }: Profile, to: number, from: number): { value: number; se: number } {
  const variance = deviations.reduce((total, part) => total + (part[to] - part[from]) ** 2, 0);
  return { value: eta[to] - eta[from], se: Math.sqrt(variance) };
}

export const formatRatio = (logarithm: number): string => formatNumber(Math.exp(logarithm), 3);
