// What a report says of the ways in which its Poisson models were fitted, beyond each operation's own help.
import { parametersOf } from "../irregular/parameters";
import { LocalModel } from "../local/model";
import type { Model } from "../models/model";
import { isPoissonModel, type PoissonModel } from "../poisson/model";
import { isLogistic } from "../poisson/settings";

interface FitMethodText {
  applies(model: PoissonModel): boolean;
  readonly text: string;
  readonly references?: readonly string[];
}

const FIT_METHODS: readonly FitMethodText[] = [
  {
    applies: ({ state: { settings } }) => settings.quadrature !== undefined && !isLogistic(settings),
    text:
      "Quadrature scheme. The integral of the intensity over the ground is replaced by a weighted sum over the deposits " +
      "and a fixed set of dummy points. Too few dummy points bias the coefficients, and the intervals do not allow for that.",
  },
  {
    applies: ({ evidence }) => evidence.siteFields.length > 0,
    text:
      "Evidence at sample sites. Some evidence is known only at the deposits and at sample sites. Every other place " +
      "takes the value of the nearest of these, so the map has no finer detail than their spacing.",
  },
  {
    applies: ({ state: { settings } }) => isLogistic(settings) && settings.controls === undefined,
    text:
      "Logistic fit. The deposits are told from dummy points of known density by logistic regression, whose " +
      "coefficients estimate those of the intensity. The intervals allow for the chance in placing the dummy points.",
  },
  {
    applies: ({ controls }) => controls !== undefined,
    text:
      "Cases and controls. The deposits are told from control points by logistic regression. The map is the odds of a " +
      "deposit against a control, which ranks the ground but is no number of deposits per unit of area. If the controls " +
      "were found in the same way as the deposits, uneven exploration cancels out of it.",
  },
  {
    applies: ({ state }) => parametersOf(state.settings, state.formula).length > 0,
    text:
      "Irregular parameters. Some numbers inside the terms, such as a threshold or a power, were estimated from the " +
      "deposits by maximising the profile likelihood. The AIC counts them. The intervals of the coefficients and maps " +
      "take them as known, and so are somewhat too narrow.",
  },
  {
    applies: ({ state }) => state.settings.method === "VBlogi",
    text:
      "Variational Bayes. The coefficients have a normal prior, and are reported as their approximate posterior means. " +
      "Their intervals come from the curvature of the posterior there.",
  },
  {
    applies: ({ state }) => state.settings.penalty !== undefined,
    text:
      "Penalised fit. The likelihood is maximised less a penalty on the size of the standardised coefficients: the " +
      "lasso (Tibshirani, 1996), which sets weak ones to 0, ridge, which only shrinks them, or their mixture, the " +
      "elastic net (Zou and Hastie, 2005). Shrinking guards the map against chance patterns, but it understates each " +
      "effect, so no standard errors are given.",
    references: [
      "Tibshirani (1996). Regression shrinkage and selection via the lasso. Journal of the Royal Statistical Society B 58.",
      "Zou and Hastie (2005). Regularization and variable selection via the elastic net. Journal of the Royal " +
        "Statistical Society B 67.",
    ],
  },
  {
    applies: ({ state }) => state.estimate.smooths !== undefined,
    text:
      "Additive model. Each s() term is a thin plate spline, fitted with a penalty on its curvature whose weight is " +
      "chosen by restricted maximum likelihood (Wood, 2011). Its effective degrees of freedom say how much it bends. " +
      "The bands are approximate posterior intervals that take the smoothness as known. Beyond the values that it was " +
      "fitted on, a term goes on along its last trend.",
    references: [
      "Wood (2011). Fast stable restricted maximum likelihood and marginal likelihood estimation of semiparametric " +
        "generalized linear models. Journal of the Royal Statistical Society B 73.",
    ],
  },
];

const usedBy = (models: readonly Model[]) =>
  FIT_METHODS.filter(({ applies }) => models.filter(isPoissonModel).some(applies));

const LOCAL_LIKELIHOOD =
  "Local likelihood. Each place has coefficients of its own, fitted with the deposits and the ground weighted by a " +
  "Gaussian kernel of their distance from it. The bandwidth is judged by how well each deposit is predicted when it is " +
  "left out. The standard errors allow neither for that choice nor for clustering, and the map follows the known " +
  "deposits more closely than a global fit does, so only cross-validation shows its worth on new ground.";

export const fitMethodsOf = (models: readonly Model[]): string[] => [
  ...usedBy(models).map(({ text }) => text),
  ...(models.some((model) => model instanceof LocalModel) ? [LOCAL_LIKELIHOOD] : []),
];

export const fitReferencesOf = (models: readonly Model[]): string[] =>
  usedBy(models).flatMap(({ references = [] }) => references);
