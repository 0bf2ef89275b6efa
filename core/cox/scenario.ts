// The posterior of each cell's log intensity if some covariates were different. The fields stay as they were fitted.
// The cells get a second set of predictors with no observations, so their variances hold every covariance.
import type { Host } from "../host";
import { Laplace, ROUGH } from "../inla/laplace";
import { sum } from "../numerics/summaries";
import type { Region } from "../surfaces/region";
import type { Surface } from "../surfaces/surface";
import { assemble, type CellEvidence } from "./assemble";
import { cellMeans } from "./cell-means";
import { curveCovariate, designOf, type Covariates } from "./evidence";
import { precisionOf, type CoxState, type StoredComponent } from "./state";

export interface Scenario {
  readonly evidence: CellEvidence;
  /** The fit's, with the means and sds that this evidence gives. */
  readonly components: readonly StoredComponent[];
}

async function evidenceOf({ data }: CoxState, covariates: Covariates, region: Region, subdivide: number) {
  const names = data.effects.map(curveCovariate);
  const curved = names.filter((name) => name !== undefined);
  const surfaces = curved.map((name) => covariates.get(name) as Surface);
  const means = await cellMeans(data.lattice, region, designOf(data, covariates), surfaces, subdivide);
  return { ...means, curves: names.map((name) => (name ? means.others[curved.indexOf(name)] : undefined)) };
}

/** It costs one approximation for each component, which is less than the fit took. */
export async function scenarioOf(
  state: CoxState,
  covariates: Covariates,
  { region, subdivide }: { readonly region: Region; readonly subdivide: number },
  host: Host,
): Promise<Scenario> {
  const { areas } = state.data;
  const evidence = await evidenceOf(state, covariates, region, subdivide);
  const { model, order } = assemble(state.data, evidence);
  const laplace = new Laplace(model, order, host);
  const first = model.families.length - areas.length;
  const components = state.components.map((stored) => {
    const { theta, centre, extraOffsets } = precisionOf(stored, model);
    const { modes, shifts, variances } = laplace.at({
      theta,
      start: centre,
      extraOffsets,
      tolerance: ROUGH,
    }).predictors;
    // A variational component has offsets in place of shifts, and has shrunk all its variances by one factor.
    const meanOf = (row: number) => modes[row] + (extraOffsets.length > 0 ? -extraOffsets[row] : shifts[row]);
    const observed = (of: (cell: number) => number) => sum(areas.map((area, i) => area && of(i)));
    const shrink = observed((i) => stored.sds[i] ** 2) / observed((i) => variances[i]) || 1;
    // The search may end a little way from where the fit's did, so a mean is moved from the stored one if there is one.
    const drift = (i: number) => stored.means[i] - meanOf(i) + Math.log(areas[i] || 1) || 0;
    const freshOf = (i: number) => (areas[i] > 0 ? 0 : stored.freshSd ** 2);
    return {
      ...stored,
      means: stored.means.map((_, i) => (Number.isNaN(evidence.offset[i]) ? NaN : meanOf(first + i) + drift(i))),
      sds: stored.sds.map((_, i) => Math.sqrt(shrink * Math.max(0, variances[first + i]) + freshOf(i))),
    };
  });
  return { evidence, components };
}
