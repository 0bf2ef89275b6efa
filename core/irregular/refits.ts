// The parametric bootstrap: fits a model again, as it was fitted, to patterns that are drawn from it.
import { UserError } from "../errors";
import { blocksOf } from "../fitting/blocks";
import { evaluateDesign } from "../formula/design-values";
import { sourceOfLabel, type Formula } from "../formula/formula";
import { estimatesOf, type Fit } from "../poisson/estimate";
import { Fitter } from "../poisson/fitter";
import { methodFor } from "../poisson/methods";
import type { PoissonModel } from "../poisson/model";
import { quietly } from "../poisson/schemes/accurate-fit";
import { layScheme } from "../poisson/schemes/lay-scheme";
import { hasFixedScheme } from "../poisson/settings";
import { settle } from "../poisson/settle";
import { prepareStudy, type Study } from "../poisson/study";
import type { StepContext } from "../workspace/step-context";
import { parametersOf, valuesIn } from "./parameters";
import { resample } from "./resample";

/** Of the job, the share that is taken to be spent before the first refit. */
const PREPARATION = 0.02;

type Refitter = (study: Study) => Promise<Fit>;

/** The accurate quadrature does not depend on the points, so its rows are made once. */
async function onSameGround(fitter: Fitter, formula: Formula): Promise<Refitter> {
  const { theta: start } = await fitter.fit(formula);
  const { design, ground } = await fitter.rowsOf(formula);
  const designs = fitter.designs(formula);
  const method = methodFor(fitter.study.settings, formula);
  return async (study) => {
    const points = [];
    for (const [type, { sites, features }] of study.patterns.entries()) {
      points.push(...blocksOf(await evaluateDesign(designs[type], sites), new Float64Array(features.length).fill(1)));
    }
    const own = new Fitter(study, fitter.quadrature);
    return method.solve({ fitter: own, formula, design, link: "log", ground, points, effort: { start } });
  };
}

/** Random dummy points are drawn afresh each time, as they too make the estimates vary. */
function onOwnScheme(formula: Formula, seed: number, context: StepContext): Refitter {
  let draws = 0;
  return async (given) => {
    const study = { ...given, settings: { ...given.settings, seed: (seed + 7919 * ++draws) | 0 } };
    return new Fitter(study, (await layScheme(study, context)).usable).fit(formula);
  };
}

/** The coefficients and then the irregular parameters of each refit that has them all. */
export async function refits(
  model: PoissonModel,
  nsim: number,
  seed: number,
  context: StepContext,
): Promise<number[][]> {
  const { formula, required, learned } = model.state;
  const names = parametersOf(model.state.settings, formula);
  const estimates = valuesIn(learned, names);
  const { start } = model.state.settings;
  // Newton's method is quickest, and stays on the same peak, from the values that the patterns are drawn with.
  const nearby =
    start && Object.fromEntries(Object.entries(start).map(([name, first]) => [name, estimates[name] ?? first]));
  const quiet = quietly(context);
  context.progress(0, "Preparing");
  const study = await prepareStudy({ ...model.state.settings, start: nearby }, required.map(sourceOfLabel), quiet);
  const settled = hasFixedScheme(study.settings) ? null : await settle(study, async () => ({ chosen: formula }), quiet);
  const refit = settled ? await onSameGround(settled.fitter, formula) : onOwnScheme(formula, seed, quiet);

  const original = model.estimates;
  const found: number[][] = [];
  let done = 0;
  for await (const drawn of resample(model, study, { nsim, seed, quadrature: settled?.fitter.quadrature }, context)) {
    context.progress(PREPARATION + ((1 - PREPARATION) * done) / nsim, `Refit ${++done} of ${nsim}`);
    if (drawn.pattern.features.length === 0) continue;
    const fit = await refit(drawn).catch((error: unknown) => {
      if (error instanceof UserError) return null;
      throw error;
    });
    if (!fit?.converged) continue;
    const coefficients = estimatesOf(fit);
    if (coefficients.some((value, j) => Number.isNaN(value) && !Number.isNaN(original[j]))) continue;
    found.push([...coefficients, ...Object.values(valuesIn(fit.atEstimates?.evidence.learned ?? {}, names))]);
  }
  return found;
}
