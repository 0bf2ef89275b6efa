// Any way of fitting, wrapped in a search over irregular parameters.
import { UserError } from "../errors";
import type { Formula } from "../formula/formula";
import { rangeOf } from "../numerics/summaries";
import { keyOf } from "../poisson/fitter";
import type { FitMethod } from "../poisson/method";
import type { FitSettings } from "../poisson/settings";
import { COEFFICIENT_TOLERANCE, LIKELIHOOD_TOLERANCE, coefficientChange } from "../poisson/settle";
import { keepParameters, parametersOf } from "./parameters";
import { presentParameters } from "./present";
import { choosesItsSize, parameterErrors, searchParameters, type IrregularFit } from "./search";

/** Far below its peak, a profile need only be right to this share of the drop. */
const DROP_TOLERANCE = 0.003;

function searchChange(coarse: IrregularFit, fine: IrregularFit, regular: FitMethod): number {
  const { best, trials } = fine;
  const ofProfile = trials.map(({ logLik }, i) => {
    const tolerance = Math.max(LIKELIHOOD_TOLERANCE, DROP_TOLERANCE * (best.logLik - logLik));
    return Math.abs(logLik - coarse.trials[i].logLik) / tolerance;
  });
  // Two values may tie, so the fits are compared at the same one.
  const before = coarse.trials[trials.indexOf(best)];
  if (!before.fit || !best.fit) return Infinity;
  const changes = [rangeOf(ofProfile)[1]];
  if (best.peak && before.peak) {
    const [from, to] = [before.peak.at, best.peak.at];
    changes.push(
      ...parameterErrors(best.peak).map((se, j) => Math.abs(to[j] - from[j]) / (COEFFICIENT_TOLERANCE * se)),
    );
    // Coefficients move with the parameters, by far more than their own errors, which take those as known.
    if (best.fit.theta.length > 1) return Math.max(...changes);
  }
  return Math.max(...changes, (regular.change ?? coefficientChange)(before.fit, best.fit));
}

export function withParameters(regular: FitMethod, settings: FitSettings, formula: Formula): FitMethod {
  const names = parametersOf(settings, formula);
  if (names.length === 0) return regular;
  if (keepParameters(settings, names).start && choosesItsSize(settings, formula)) {
    const message =
      "A penalty or a smooth term is tuned afresh at each value of an irregular parameter, so the likelihood has no " +
      `steady peak for Newton's method to find. Try a list of values ("profilepl"), or a fixed curve such as ns(z, 4).`;
    throw new UserError("not-smooth", message, { parameter: settings.penalty ? "penalty" : "formula" });
  }
  const method: FitMethod<IrregularFit> = {
    untestable: regular.untestable,
    solve: ({ fitter }) =>
      searchParameters(fitter, formula, fitter.coarser?.fits.get(keyOf(formula)) as IrregularFit | undefined),
    change: (coarse, fine) => searchChange(coarse, fine, regular),
    async present(usual, fitted, context) {
      const own = await regular.present?.(usual, { ...fitted, fit: fitted.fit.atEstimates.fit }, context);
      // The regular method knows nothing of the parameters that the AIC must count.
      const { df, aic, converged } = usual.fields;
      const account = own ? { ...own, fields: { ...own.fields, df, aic, converged } } : usual;
      return presentParameters(account, fitted, context);
    },
  };
  return method;
}
