// Sums over the ground: exact where surfaces are made of cells and polygons, else refined until they settle.
import { UserError } from "../errors";
import { intersectBoxes, type Box } from "../geometry/box";
import { buildQuadrature } from "../quadrature/build";
import { budgetWarning, converge } from "../quadrature/converge";
import type { Quadrature } from "../quadrature/quadrature";
import { exactStrips } from "../quadrature/strips";
import type { Region } from "../surfaces/region";
import { categoriesOf, valuesAt, type Detail, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";

export interface Ground {
  readonly region: Region;
  readonly context: StepContext;
  /** One coarse sample will do. */
  readonly draft?: boolean;
}

export interface GroundSum<Total> {
  readonly details: readonly Detail[];
  start(): Total;
  /** Adds a part of the ground. */
  add(total: Total, part: Quadrature): Promise<void>;
  /** How far two totals differ, where 1 is the error that `aim` names. Without it, a large even sample is taken. */
  readonly accuracy?: { readonly aim: string; change(coarse: Total, fine: Total): number };
  /** The most cells that are worth an exact sum. */
  readonly mostCells?: number;
}

/** About 360,000 sites for a distance, and two million for rasters. */
const SAMPLE_LEVEL = 2;

/** The study area. In a project that has none yet: `bounds`, or else the ground that the named layers share. */
export async function groundOf(context: StepContext, names: readonly string[], bounds?: Box): Promise<Ground> {
  if (context.hasStudyArea()) return { region: await context.studyArea(), context };
  const boxes = bounds ? [bounds] : [];
  for (const name of names) {
    const { extent } = await context.product(name);
    if (extent) boxes.push(extent);
  }
  const region = boxes.length > 0 ? { box: boxes.reduce(intersectBoxes), conditions: [] } : await context.studyArea();
  return { region, context };
}

export async function sumOver<Total>({ region, context, draft }: Ground, job: GroundSum<Total>): Promise<Total> {
  const request = { region, details: job.details, unitLength: context.frame.unitLength };
  const compute = async (quadrature: Quadrature) => {
    const total = job.start();
    await job.add(total, quadrature);
    return total;
  };
  // An even cover does not follow contours. Without them, sums of different classes share their sites and values.
  const sample = async (level: number) => {
    const details = job.details.filter(({ type }) => type !== "contour");
    return compute(await buildQuadrature({ ...request, details, cover: "even" }, level));
  };
  if (draft) return sample(0);
  const strips = exactStrips(request, job.mostCells);
  if (strips) {
    const total = job.start();
    for await (const strip of strips) await job.add(total, strip);
    return total;
  }
  if (!job.accuracy) return sample(SAMPLE_LEVEL);
  const converged = await converge<Total>(request, { compute, change: job.accuracy.change });
  const warning = budgetWarning(converged, job.accuracy.aim);
  if (warning) context.warn(warning);
  return converged.value;
}

/** The area of each class of a categorical or true/false surface, and that where it has no value. */
export interface ClassAreas {
  readonly areas: Float64Array;
  readonly missing: number;
}

const AREA_TOLERANCE = 3e-3;
/** A class smaller than this share of the ground is allowed the error of one that large. */
const SMALL_CLASS = 0.005;

function changeOfAreas(coarse: Float64Array, fine: Float64Array): number {
  const small = SMALL_CLASS * fine.reduce((a, b) => a + b, 0);
  const changeOf = (area: number, i: number) => Math.abs(area - coarse[i]) / Math.max(area, small) || 0;
  return fine.reduce((worst, area, i) => Math.max(worst, changeOf(area, i) / AREA_TOLERANCE), 0);
}

export async function classAreas(surface: Surface, ground: Ground): Promise<ClassAreas> {
  const count = categoriesOf(surface.scale)?.length ?? 0;
  const totals = await sumOver(ground, {
    details: surface.details,
    start: () => new Float64Array(count + 1),
    async add(areas, { sites, weights }) {
      const classes = await valuesAt(surface, sites);
      for (let i = 0; i < classes.length; i++) areas[classes[i] >= 0 ? classes[i] : count] += weights[i];
    },
    accuracy: { aim: "0.3 % of a class's area", change: changeOfAreas },
  });
  return { areas: totals.subarray(0, count), missing: totals[count] };
}

export function noValueError(name: string, parameter: string): UserError {
  const message = `"${name}" has no value anywhere in the study area. Check that the two overlap, and the layer's CRS.`;
  return new UserError("no-ground", message, { parameter });
}
