// The kernel intensity of points in the plane (Diggle 1985), and rules for its bandwidth. Lengths are in map units.
import { UserError } from "../errors";
import { heightOf, widthOf } from "../geometry/box";
import { sum, variance } from "../numerics/summaries";
import { buildQuadrature } from "../quadrature/build";
import { edgeMass } from "../smoothing/edge-mass";
import { GaussianField, type Sigma, type WeightedSites } from "../smoothing/gaussian-field";
import { SiteBands } from "../smoothing/site-bands";
import { clipSurface, type Region } from "../surfaces/region";
import type { Surface } from "../surfaces/surface";
import type { Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";
import { leastOf, risingRoot } from "../numerics/search";

export const EDGE_CORRECTIONS = ["uniform", "diggle", "none"] as const;
export type EdgeCorrection = (typeof EDGE_CORRECTIONS)[number];

export const SIGMA_RULES = ["scott", "ppl", "CvL"] as const;
export type SigmaChoice = number | Sigma | (typeof SIGMA_RULES)[number];

const axesOf = (xy: Float64Array) => [0, 1].map((axis) => xy.filter((_, k) => k % 2 === axis));
const unweighted = (xy: Float64Array): WeightedSites => ({ xy, weights: new Float64Array(xy.length / 2).fill(1) });

/** Scott's rule for pairs [x0, y0, x1, y1, …]: each standard deviation times n^(−1/6). */
export function scottSigma(xy: Float64Array): Sigma {
  const [x, y] = axesOf(xy).map((values) => Math.sqrt(variance(values)) * values.length ** (-1 / 6));
  return [x, y];
}

/** Diggle's correction divides each point's weight by the mass of its own kernel inside the study area. */
export async function correctedSites(
  { xy, weights }: WeightedSites,
  region: Region,
  sigma: Sigma,
  edge: EdgeCorrection,
): Promise<WeightedSites> {
  if (edge !== "diggle") return { xy, weights };
  const masses = await edgeMass(region, sigma).at(xy);
  return { xy, weights: weights.map((weight, i) => weight / masses[i]) };
}

/** The intensity per square unit of the analysis, inside the study area. `sites` are from `correctedSites`. */
export function kernelIntensity(
  sites: WeightedSites,
  region: Region,
  sigma: Sigma,
  edge: EdgeCorrection,
  unitLength: number,
): Surface {
  const mass = edge === "uniform" ? edgeMass(region, sigma) : null;
  let field: GaussianField | undefined;
  const surface: Surface = {
    scale: { type: "number" },
    details: [{ type: "smooth", scale: Math.min(...sigma) }],
    async evaluate({ xy }) {
      field ??= new GaussianField(
        { xy: sites.xy, weights: sites.weights.map((weight) => weight * unitLength ** 2) },
        sigma,
      );
      const values = field.at(xy);
      const masses = await mass?.at(xy);
      if (masses) for (let i = 0; i < values.length; i++) values[i] /= masses[i];
      return values;
    },
  };
  return clipSurface(surface, region);
}

/** Σ log λ₋ᵢ(xᵢ) − ∫λ, where λ₋ᵢ omits point i. */
async function crossValidatedLikelihood(
  xy: Float64Array,
  region: Region,
  each: number,
  edge: EdgeCorrection,
): Promise<number> {
  const sigma = [each, each] as const;
  const sites = await correctedSites(unweighted(xy), region, sigma, edge);
  const logs = sum(new GaussianField(sites, sigma).logsWithoutOwn());
  if (edge === "diggle") return logs - sites.weights.length;
  const mass = edgeMass(region, sigma);
  const masses = await mass.at(xy);
  return edge === "none" ? logs - sum(masses) : logs - sum(masses.map(Math.log)) - sum(await mass.correctedAt(xy));
}

async function likelihoodSigma(
  { name, sites: { xy } }: Pattern,
  region: Region,
  edge: EdgeCorrection,
  context: StepContext,
) {
  const n = xy.length / 2;
  const widest = Math.hypot(widthOf(region.box), heightOf(region.box)) / 2;
  const [xs, ys] = axesOf(xy);
  const bands = new SiteBands(xs, ys, xs);
  // At the maximum, 2σ² is a mean of squared distances between points, so it is no less than that to nearest neighbours.
  const squares = xs.map((_, i) => bands.nearestSquared(i, widest / Math.sqrt(n)));
  const narrowest = Math.min(0.8 * Math.sqrt(sum(squares) / (2 * n)), widest / 4);
  if (!(narrowest > 0)) return NaN;
  const steps = Math.ceil(Math.log(widest / narrowest) / Math.log(2.5));
  let tried = 0;
  const loss = async (sigma: number) => {
    context.progress(Math.min(1, tried++ / (steps + 8)), "Cross-validating");
    return -(await crossValidatedLikelihood(xy, region, sigma, edge));
  };
  const sigma = await leastOf(loss, narrowest, widest, steps, 0.01);
  if (sigma > 0.98 * widest)
    context.warn(
      `Cross-validation finds no sign that the intensity of "${name}" varies, so the bandwidth is as wide as the study area.`,
    );
  return sigma;
}

/** Cronie and van Lieshout (2018): the σ at which Σ 1/λ(xᵢ) is the study area's area. */
async function areaMatchingSigma(xy: Float64Array, region: Region): Promise<number> {
  const area = sum((await buildQuadrature({ region, details: [], unitLength: 1 })).weights);
  const excess = (sigma: number) =>
    sum(new GaussianField(unweighted(xy), [sigma, sigma]).at(xy).map((value) => 1 / value)) - area;
  return risingRoot(excess, Math.sqrt(area / xy.length));
}

/** The bandwidth in map units. A number is in the unit of the analysis. Rules ignore weights. */
export async function chooseSigma(
  choice: SigmaChoice,
  pattern: Pattern,
  edge: EdgeCorrection,
  context: StepContext,
): Promise<Sigma> {
  const { unitLength } = context.frame;
  if (typeof choice === "number") return [choice * unitLength, choice * unitLength];
  if (typeof choice !== "string") return [choice[0] * unitLength, choice[1] * unitLength];
  const { xy } = pattern.sites;
  let sigma = scottSigma(xy);
  if (choice !== "scott" && sigma[0] + sigma[1] > 0) {
    const region = await context.studyArea();
    const each = await (choice === "ppl"
      ? likelihoodSigma(pattern, region, edge, context)
      : areaMatchingSigma(xy, region));
    sigma = [each, each];
  }
  if (sigma.every((each) => each > 1e-12 * Math.abs(xy[0] + xy[1]))) return sigma;
  const cause = xy.length === 2 ? "has only one point" : "has points that all coincide with others or lie in one line";
  const message = `"${pattern.name}" ${cause}, so the rule "${choice}" cannot choose a bandwidth. Give "sigma" a number.`;
  throw new UserError("no-bandwidth", message, { parameter: "sigma" });
}
