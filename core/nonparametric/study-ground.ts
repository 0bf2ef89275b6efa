// The ground of a study, as values at the sites of a quadrature.
import { UserError } from "../errors";
import { rangeOf } from "../numerics/summaries";
import { segmentsWithin } from "../network/network-quadrature";
import { formatNumber } from "../presentation/format";
import { buildQuadrature } from "../quadrature/build";
import { budgetWarning, type Converged } from "../quadrature/converge";
import { extremesOf } from "../quadrature/extremes";
import { missingWarnings, presentFlags } from "../quadrature/missing";
import { keepSites, type Quadrature } from "../quadrature/quadrature";
import { insideFlags } from "../surfaces/region";
import { deriveSurface, readable, valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { GroundValues } from "./ground-values";
import { weakCache } from "../weak-cache";
import { requireUsableBaseline, type Named, type Study } from "./study";
import type { Range } from "./value-distribution";

export interface StudyGround {
  /** The sites at which nothing is missing. */
  readonly quadrature: Quadrature;
  /** Their weights times the baseline, unless that is in the points' weights. */
  readonly masses: Float64Array;
}

const HORVITZ = {};
const grounds = weakCache<Promise<StudyGround>>();
const ranges = weakCache<Promise<Range>>();
const distributions = weakCache<Promise<GroundValues>>();

/** All that the estimates need of a step's context once the study is read. */
export type Reporter = Pick<StepContext, "frame" | "warn">;

const surfacesOf = ({ inputs }: Study): Surface[] => inputs.map(({ surface }) => surface);
const keyOf = (study: Study, { sites }: Quadrature) => [
  sites,
  study.horvitz ? HORVITZ : undefined,
  study.baseline?.surface,
  ...surfacesOf(study),
];

export function groundOn(study: Study, all: Quadrature): Promise<StudyGround> {
  return grounds(keyOf(study, all), async () => {
    const columns = await Promise.all(surfacesOf(study).map((surface) => valuesAt(surface, all.sites)));
    const gaps = columns.some((values) => values.includes(NaN));
    const quadrature = gaps ? keepSites(all, await presentFlags(surfacesOf(study), all.sites)) : all;
    const { baseline, horvitz } = study;
    if (!baseline) return { quadrature, masses: quadrature.weights };
    const values = await valuesAt(baseline.surface, quadrature.sites);
    requireUsableBaseline(baseline.name, values);
    return { quadrature, masses: horvitz ? quadrature.weights : quadrature.weights.map((area, i) => area * values[i]) };
  });
}

async function searchRange(study: Study, surface: Surface, all: Quadrature): Promise<Range> {
  const { quadrature } = await groundOn(study, all);
  const { region, network } = study.request;
  const masked =
    quadrature === all
      ? surface
      : deriveSurface([surface, ...surfacesOf(study)], surface.scale, (values, ...inputs) =>
          values.map((value, i) => (inputs.some((input) => Number.isNaN(input[i])) ? NaN : value)),
        );
  if (!network) return extremesOf(masked, region, quadrature);
  const vertices = { xy: segmentsWithin(network, region.box) };
  const inside = await insideFlags(region, vertices);
  const atVertices = (await valuesAt(masked, vertices)).filter((value, i) => inside[i] && Number.isFinite(value));
  return rangeOf([
    ...rangeOf(await valuesAt(surface, quadrature.sites)),
    ...rangeOf(atVertices).filter(Number.isFinite),
  ]);
}

function unite(range: Range, values: Float64Array): Range {
  const [least, greatest] = rangeOf(values);
  return [least < range[0] ? least : range[0], greatest > range[1] ? greatest : range[1]];
}

function requireFinite(name: string, [least, greatest]: Range): void {
  if (least > -Infinity && greatest < Infinity) return;
  const message = `"${name}" is infinite in places, as log(0) is. Calculate it so that it stays finite, as in log(d + 1).`;
  throw new UserError("infinite-covariate", message, { parameter: "covariate" });
}

/** The least and greatest values of a covariate on the ground and at the points. They must differ. */
export async function rangeIn(study: Study, { name, surface }: Named): Promise<Range> {
  const all = await buildQuadrature(study.request);
  const onGround = await ranges([all.sites, surface, ...surfacesOf(study)], () => searchRange(study, surface, all));
  if (!(onGround[0] <= onGround[1])) {
    const message = `"${name}" has a value on too little of the ground to measure. Choose a larger subset or study area.`;
    throw new UserError("no-ground", message, { parameter: "covariate" });
  }
  const range = unite(onGround, await valuesAt(surface, study.pattern.sites));
  requireFinite(name, range);
  if (onGround[1] - onGround[0] > 1e-13 * Math.abs(onGround[0])) return range;
  const value = readable(surface.scale, onGround[0]);
  const message =
    `"${name}" is constant (${typeof value === "number" ? formatNumber(value) : value}) on this ground, so intensity ` +
    "cannot depend on it. Choose a covariate that varies, or a larger area.";
  throw new UserError("constant-covariate", message, { parameter: "covariate" });
}

/** The values of the study's one covariate on a quadrature. `range` is from `rangeIn`. */
export function groundValuesOn(study: Study, all: Quadrature, range: Range): Promise<GroundValues> {
  return distributions([study.covariates[0].surface, study.pattern.vector, ...keyOf(study, all)], async () => {
    const [{ name, surface }] = study.covariates;
    const { quadrature, masses } = await groundOn(study, all);
    const values = await valuesAt(surface, quadrature.sites);
    const ground = new GroundValues(values, quadrature.weights, masses, range, quadrature.method !== "exact");
    requireFinite(name, ground.range);
    return ground;
  });
}

/** Warns of missing values, and of an integral that had not settled. `aim` is such as "1 % of the curve". */
export async function warnOfGround(
  study: Study,
  converged: Converged<unknown>,
  { aim, advice }: { readonly aim: string; readonly advice?: string },
  context: Reporter,
): Promise<void> {
  const { quadrature } = converged;
  const unsettled = budgetWarning(converged, aim);
  const warnings = [unsettled && advice ? `${unsettled} ${advice}` : unsettled];
  if (
    study.allSites !== study.pattern.sites ||
    (await groundOn(study, quadrature)).quadrature.sites !== quadrature.sites
  ) {
    const inputs = study.inputs.map(({ name, surface }) => [name, surface] as const);
    warnings.push(...(await missingWarnings(inputs, study.allSites, quadrature, context.frame)));
  }
  for (const warning of warnings) if (warning) context.warn(study.network ? warning.replaceAll("²", "") : warning);
}
