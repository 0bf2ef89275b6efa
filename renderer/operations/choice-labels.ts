/** Recipes use R's abbreviations. Each means the same in every operation. */
const SPELT_OUT = new Map(
  Object.entries({
    true: "Yes",
    false: "No",
    sd: "Standard deviation",
    se: "Standard error",
    lo: "Lower limit",
    hi: "Upper limit",
    min: "Minimum",
    max: "Maximum",
    effectSe: "Uncertainty of an effect",
    coefficientSe: "Standard error of a coefficient",
    coefficientT: "t-value of a coefficient",
    idw: "Inverse distance",
    nrd0: "Silverman (nrd0)",
    nrd: "Scott (nrd)",
    SJ: "Sheather–Jones",
    thumb: "Rule of thumb",
    lscv: "Least-squares cross-validation",
    ppl: "Likelihood cross-validation",
    CvL: "Cronie–van Lieshout",
    poly: "Polynomial",
    pcf: "Pair correlation",
    translate: "Translation",
    "two.sided": "Either way",
    ks: "Kolmogorov–Smirnov",
    cvm: "Cramér–von Mises",
    ad: "Anderson–Darling",
    mpl: "Maximum likelihood",
    logi: "Logistic, with dummy points",
    VBlogi: "Variational Bayes",
    quasi: "Quasi-random",
    cloglog: "Complementary log-log",
    bic: "BIC",
    aic: "AIC",
    cv: "Spatial cross-validation",
  }),
);

/** One of a parameter's fixed choices, in words. */
export function choiceLabel(value: unknown): string {
  const text = String(value);
  return SPELT_OUT.get(text) ?? text.charAt(0).toUpperCase() + text.slice(1);
}
