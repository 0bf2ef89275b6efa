// A Cox model's map reads no covariate, since each cell's are part of its fit. To ask what other evidence would do,
// the map is multiplied by the change that it makes in the posterior mean of the log intensity. The fields stay put.
import { buildDesign } from "../formula/design";
import { combineColumns, evaluateDesign } from "../formula/design-values";
import { sourceOfLabel, variablesOf } from "../formula/formula";
import { compileVariables } from "../formula/variables";
import { readCovariates } from "../poisson/evidence";
import type { Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { binsOf } from "./curves";
import type { CoxState } from "./state";

/** The mean intensity, as a surface that answers to covariates that are supposed at its sites. */
export async function responsiveIntensity(state: CoxState, map: Surface, context: StepContext): Promise<Surface> {
  const { terms, learned, effects } = state.data;
  const sources = variablesOf(terms).map(sourceOfLabel);
  const { covariates } = await readCovariates(sources, null, context);
  const design = buildDesign(terms, compileVariables(sources, { covariates, learned }), "treatment");
  const coefficients = state.coefficients.map((value) => value || 0);
  const curves = await Promise.all(
    effects.flatMap(({ type, curve }, k) =>
      type === "rw1" && curve
        ? context.surface(curve.title).then((surface) => ({ curve, surface, ...state.effects[k] }))
        : [],
    ),
  );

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
