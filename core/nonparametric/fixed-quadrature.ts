import { UserError } from "../errors";
import { heightOf, widthOf } from "../geometry/box";
import { sitesAlong } from "../network/network-quadrature";
import { formatNumber } from "../presentation/format";
import { SITE_BUDGET, buildQuadrature } from "../quadrature/build";
import { keepSites, type Quadrature, type QuadratureRequest } from "../quadrature/quadrature";
import { sum } from "../numerics/summaries";
import { insideFlags } from "../surfaces/region";
import { cellCentres } from "../surfaces/sites";

function requireAffordable(sites: number): void {
  if (sites <= SITE_BUDGET) return;
  const message = `"cellSize" would need ${formatNumber(sites)} sites, and the limit is ${formatNumber(SITE_BUDGET)}. Raise it, or leave it out.`;
  throw new UserError("too-many-sites", message, { parameter: "cellSize" });
}

/** The centres of cells no larger than `cellSize`, in the unit of the analysis, or sites that far apart on a network. */
export async function fixedQuadrature(request: QuadratureRequest, cellSize: number): Promise<Quadrature> {
  const { region, unitLength, network } = request;
  if (network) {
    requireAffordable(sum((await buildQuadrature(request)).weights) / cellSize);
    return sitesAlong(network, request, () => 2 * cellSize * unitLength);
  }
  const { box } = region;
  const [width, height] = [widthOf(box), heightOf(box)].map((side) => Math.ceil(side / (cellSize * unitLength) - 1e-9));
  requireAffordable(width * height);
  const [dx, dy] = [widthOf(box) / width, heightOf(box) / height];
  const sites = cellCentres({ width, height, transform: [box[0], dx, 0, box[3], 0, -dy] });
  const weights = new Float64Array(width * height).fill((dx * dy) / unitLength ** 2);
  return keepSites({ sites, weights, method: "sampled", finest: true }, await insideFlags(region, sites));
}
