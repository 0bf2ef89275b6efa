// Penalised and additive fits as fitting methods, and what they do not go with.
import { UserError } from "../errors";
import { smoothsOf, type Formula } from "../formula/formula";
import type { FitMethod } from "../poisson/method";
import { isLogistic, type FitSettings, type PenaltySettings } from "../poisson/settings";
import { additiveChange, fitAdditive, type AdditiveFit } from "./additive-fit";
import { fitPenalised, pathChange, type PenalisedFit } from "./penalised-fit";
import { presentPath } from "./present-path";
import { presentSmooths } from "./present-smooths";

const penalised: FitMethod<PenalisedFit> = {
  solve: fitPenalised,
  change: pathChange,
  present: presentPath,
  untestable:
    "is a penalised fit, which does not maximise the likelihood and has already chosen among its terms. Read " +
    'its path instead, compare models by cross-validation ("crossValidate"), or fit it without "penalty".',
};

const additive: FitMethod<AdditiveFit> = { solve: fitAdditive, change: additiveChange, present: presentSmooths };

function checkPenalty({ lambda, criterion, blockSize }: PenaltySettings, formula: Formula): void {
  const refuse = (message: string) => new UserError("bad-parameter", message, { parameter: "penalty" });
  const [smooth] = smoothsOf(formula);
  if (smooth) {
    throw refuse(
      `${smooth} has a penalty of its own, on its roughness, so it cannot go with "penalty". Leave one out, or ` +
        "give the lasso a fixed curve such as ns(z, 3).",
    );
  }
  if (formula.terms.length === 0) throw refuse('The formula has no term to shrink. Add one, or leave out "penalty".');
  if (Array.isArray(lambda) && lambda.some((value, i) => i > 0 && value >= lambda[i - 1])) {
    throw refuse('The penalty\'s "lambda" must decrease, as each fit starts from the one before. Sort it.');
  }
  if (blockSize !== undefined && criterion !== "cv") {
    throw refuse('The penalty\'s "blockSize" is for cross-validation. Set "criterion" to "cv", or leave it out.');
  }
}

/** Undefined if there is neither a penalty nor a smooth term. */
export function penalisedMethodFor(settings: FitSettings, formula: Formula): FitMethod | undefined {
  const { penalty, cellSize, controls } = settings;
  const [smooth] = smoothsOf(formula);
  if (!penalty && !smooth) return undefined;
  if (cellSize !== undefined || isLogistic(settings)) {
    const other = cellSize !== undefined ? "a pixel regression" : controls ? '"controls"' : `"${settings.method}"`;
    const message = penalty
      ? `"penalty" is defined on the point process likelihood (method "mpl"), so it cannot go with ${other}. Leave one out.`
      : `The smoothness of ${smooth} is chosen by the point process likelihood (method "mpl"), so it cannot go with ` +
        `${other}. Use a fixed curve such as ns(z, 4) instead.`;
    throw new UserError("bad-parameter", message, { parameter: penalty ? "penalty" : "formula" });
  }
  if (penalty) checkPenalty(penalty, formula);
  return penalty ? penalised : additive;
}
