// A Cox model's map reads no covariate, since each cell's are part of its fit. An explanation tries thousands of other
// values, so there the map is multiplied by the change that they make in the posterior mean of the log intensity.
import { combineColumns, evaluateDesign } from "../formula/design-values";
import type { Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import { binsOf } from "./curves";
import { curveCovariate, designOf, type Covariates } from "./evidence";
import type { CoxState } from "./state";

/** The mean intensity, as a surface that answers to covariates that are supposed at its sites. */
export function responsiveIntensity(state: CoxState, map: Surface, covariates: Covariates): Surface {
  const design = designOf(state.data, covariates);
  const coefficients = state.coefficients.map((value) => value || 0);
  const curves = state.data.effects.flatMap((effect, k) => {
    const surface = covariates.get(curveCovariate(effect) ?? "");
    return surface && effect.curve ? { curve: effect.curve, surface, mean: state.effects[k].mean } : [];
  });

  async function evidenceAt(sites: Sites): Promise<Float64Array> {
    const values = await evaluateDesign(design, sites);
    const total = combineColumns(values, coefficients).map((value, i) => value + (values.offset?.[i] ?? 0));
    for (const { curve, surface, mean } of curves) {
      binsOf({ ...curve, values: await valuesAt(surface, sites) }).forEach((bin, i) => (total[i] += mean[bin] ?? NaN));
    }
    return total;
  }

  return {
    ...map,
    async evaluate(sites) {
      const [supposed, real] = [await evidenceAt(sites), await evidenceAt({ xy: sites.xy, anchors: sites.anchors })];
      return (await valuesAt(map, sites)).map((value, i) => value * Math.exp(supposed[i] - real[i] || 0));
    },
  };
}
