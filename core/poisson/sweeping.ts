// Fits a model on ground that has too much detail for any quadrature that memory can hold. A first fit on a small
// sample says where the intensity is high. A sweep integrates that fit finely, and keeps a sample that is calibrated to
// its sums. The fit on that sample is the answer.
import { variablesOf, type Formula } from "../formula/formula";
import { parameterNames } from "../irregular/parameters";
import { breakLinesOf, latticeSize } from "../quadrature/break-lines";
import { SITE_BUDGET, buildQuadrature } from "../quadrature/build";
import type { Converged } from "../quadrature/converge";
import { areaOf } from "../quadrature/lattice";
import type { Quadrature } from "../quadrature/quadrature";
import { detailsOf, evaluateTogether, type Detail } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { calibrated } from "./calibrate";
import type { Fit } from "./estimate";
import { allVariables, evidenceDetails } from "./evidence";
import type { Fitter } from "./fitter";
import { hasFixedScheme } from "./settings";
import type { Study } from "./study";
import { sweep } from "./sweep";

type Ground = Pick<Study, "settings" | "evidence" | "region" | "network" | "offered">;

/** With this many points, the largest sample in memory may miss the log-likelihood's tolerance. */
const MANY_POINTS = 200;
/** Rasters with this many cells in all do not stay unpacked, so each pass over the ground reads them again. */
const MANY_CELLS = 10 ** 8;
/** The sites that the first and any second sweep keep. */
const KEPT_SITES = [2 ** 18, 2 ** 19];
/** The tolerance is this many of the standard deviations aimed for. Up to `1 / SLACK` more is accepted. */
const [DEVIATIONS, SLACK] = [3, 0.8];
/** Where the progress stands after the first reading, and after the first sweep. */
const [READ, SWEPT] = [0.25, 0.93];

const detailsOn = ({ evidence, region }: Ground): Detail[] => [
  ...new Set([...evidenceDetails(evidence), ...detailsOf(region.conditions)]),
];

/** A sweep integrates one fixed design over an area. */
export const canSweep = ({ settings, evidence, network }: Ground): boolean =>
  !hasFixedScheme(settings) && !network && !evidence.marks && parameterNames(settings).length === 0;

/** Whether every quadrature would be a mere sample, and either too rough or too slow. */
export function mustSweep(ground: Ground): boolean {
  if (!canSweep(ground)) return false;
  const details = detailsOn(ground);
  const cells = details.reduce(
    (sum, detail) => sum + (detail.type === "cells" ? detail.grid.width * detail.grid.height : 0),
    0,
  );
  if (ground.offered.features.length < MANY_POINTS && cells < MANY_CELLS) return false;
  return (
    details.some(({ type }) => type === "rough") || latticeSize(breakLinesOf(ground.region.box, details)) > SITE_BUDGET
  );
}

/** An even sample of the ground, for the first fit. */
export function firstSample({ region }: Ground, { frame: { unitLength } }: StepContext): Promise<Quadrature> {
  return buildQuadrature({ region, details: [{ type: "rough" }], unitLength }, 0);
}

/** Before a sweep, reads the covariates at the points and at the first sample in one pass. */
export async function readAhead(ground: Ground, context: StepContext): Promise<void> {
  if (!mustSweep(ground)) return;
  const { sites } = await firstSample(ground, context);
  await evaluateTogether([...ground.evidence.covariates.values()], ground.offered.sites, sites, (fraction) =>
    context.progress(READ * fraction, "Reading the evidence"),
  );
}

interface Stage {
  readonly result: { readonly chosen: Formula };
  readonly fitter: Fitter;
  readonly fit: Fit;
}

interface Swept<Value> extends Omit<Converged<Value>, "level"> {
  /** Every site was used. */
  readonly gapless: boolean;
}

export interface Sweeping<Value extends Stage> {
  compute(quadrature: Quadrature, previous: Value): Promise<Value>;
  /** How far two answers differ, where 1 is just acceptable. */
  change(coarse: Value, fine: Value): number;
  /** Of the log-likelihood. */
  readonly tolerance: number;
}

/**
 * Improves on a fit by one sweep, or two. The error is the greater of what the sweep's variance allows, and how far the
 * answer from half of its sites lies from the answer from all. Null if the fit cannot be swept.
 */
export async function settleBySweeps<Value extends Stage>(
  start: Value,
  { compute, change, tolerance }: Sweeping<Value>,
  context: StepContext,
): Promise<Swept<Value> | null> {
  const { study } = start.fitter;
  const aim = tolerance / DEVIATIONS;
  const variables = allVariables(study.evidence);
  const ground = { region: study.region, details: detailsOn(study), unitLength: context.frame.unitLength };
  let settled: Swept<Value> | null = null;
  let value = start;
  let roughness: number | undefined;
  for (const [round, count] of KEPT_SITES.entries()) {
    const { fit, fitter, result } = value;
    if (!fit.converged) break;
    const [design] = fitter.designs(result.chosen);
    const read = new Set(variablesOf(result.chosen).map((label) => study.evidence.variables[0].get(label)));
    const keep = { count, surfaces: [...new Set(variables.flatMap(({ surfaces }) => surfaces))] };
    const others = variables.filter((variable) => !read.has(variable));
    const expected = study.pattern.features.length;
    const [from, to] = round === 0 ? [READ, SWEPT] : [SWEPT, 0.99];
    const swept = await sweep(
      { ...ground, design, fit, others, expected, aim, roughness, keep },
      round + 1,
      (fraction) =>
        context.progress(
          from + (to - from) * fraction,
          round === 0 ? "Integrating over the ground" : "Integrating again, more finely",
        ),
    );
    context.progress(to, "Fitting");
    const half = await calibrated(swept.replicates.slice(0, 1), design, fit);
    const whole = await calibrated(swept.replicates, design, fit);
    if (!half || !whole) break;
    const quadrature = { ...whole, standsFor: swept.sites };
    const coarse = await compute(half, value);
    value = await compute(quadrature, coarse);
    const error = Math.max((SLACK * swept.deviation) / aim, change(coarse, value));
    const gapless =
      swept.replicates[0].totals[design.columns.length + 1] > (1 - 1e-9) * areaOf(ground.region.box, ground.unitLength);
    settled = { value, quadrature, error: Number.isNaN(error) ? Infinity : error, gapless };
    if (error <= 1 || swept.capped) break;
    roughness = swept.roughness;
  }
  return settled;
}
