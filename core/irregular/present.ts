// Adds the irregular parameters to a model's result, with what is doubtful about them.
import { addScaled } from "../fitting/vectors";
import { confidenceFactor } from "../numerics/distributions";
import type { Account, Fitted } from "../poisson/method";
import { counted, formatNumber, formatPercent, quotedList } from "../presentation/format";
import type { Chart } from "../presentation/types";
import type { StepContext } from "../workspace/step-context";
import type { Peak } from "./climb";
import { isThreshold, keepParameters, parametersOf, type Values } from "./parameters";
import { allowedDrop, curveOf, intervalOf, pairChart, profileChart } from "./profile";
import { choosesItsSize, namedValues, parameterErrors, profiler, type IrregularFit, type Trial } from "./search";

interface Finding {
  readonly name: string;
  readonly numbers: { readonly estimate: number; readonly se?: number; readonly lo: number; readonly hi: number };
  readonly sentence: string;
  readonly chart?: Chart;
}

/** Where the likelihood is looked at on each side of a peak, in standard errors. One parameter alone is drawn. */
const LOOKS = { drawn: [-3, -2, -1, 1, 2, 3], checked: [-2, 2] };
/** Two standard errors from its peak, a parabola has fallen by 2. Beyond this factor of that, errors are only a guide. */
const SKEWED = 3;

const FAILURES = {
  flat: "The likelihood hardly changes with some of them: a coefficient may do the same job, or the term may have no effect",
  boundary: "It ran up against values at which a term is infinite or not a number",
  endless:
    "The likelihood only levels off as a parameter grows without end, so the points favour the term's limit, as a very " +
    "long decay is a straight line",
  unsettled: "The likelihood kept rising, and may have no peak",
};

const CHARGED =
  "These fits choose their own size, so each log-likelihood was charged for its degrees of freedom, as in the AIC or BIC, " +
  "before they were compared and drawn.";

const describe = (values: Values): string =>
  Object.entries(values)
    .map(([name, value]) => `${name} = ${formatNumber(value)}`)
    .join(", ");

function profiled(name: string, { fit, model }: Fitted<IrregularFit>, context: StepContext): Finding {
  const { formula, settings } = model.state;
  const curve = curveOf(fit.trials, name);
  const estimate = fit.best.values[name];
  const interval = intervalOf(curve, fit.best.logLik, allowedDrop(settings.level, isThreshold(name, formula)));
  const { lo, hi } = interval;
  const [least, greatest] = [curve.x[0], curve.x[curve.x.length - 1]];
  const known = curve.y.filter(Number.isFinite);
  if (known.length > 1 && known.every((logLik) => logLik >= interval.cutoff)) {
    const edge = estimate === least || estimate === greatest ? ", and the best is at their edge" : "";
    context.warn(
      `The likelihood hardly changes over the values of "${name}" that were tried${edge}, so the points do not tell ` +
        "which is right. The term may have no effect, a coefficient may do the same job, or the range may be too narrow.",
    );
  } else if (estimate === least || estimate === greatest) {
    const side = least === greatest ? "other" : estimate === least ? "smaller" : "larger";
    context.warn(
      `The best value of "${name}", ${formatNumber(estimate, 6)}, is at the edge of those tried, so the true peak may ` +
        `lie beyond it. Try ${side} values too.`,
    );
  }
  const from = Number.isNaN(lo) ? "below the values tried" : formatNumber(lo, 3);
  const to = Number.isNaN(hi) ? "beyond the values tried" : formatNumber(hi, 3);
  const sentence =
    `Of ${counted(curve.x.length, "value")} of ${name}, the most likely is ${formatNumber(estimate, 6)}. ` +
    `Its ${formatPercent(settings.level)} likelihood interval runs from ${from} to ${to}.` +
    (interval.coarse && lo < hi ? " Smaller steps between those two would narrow it." : "");
  const chart = curve.x.length > 1 ? profileChart(name, curve, estimate, interval, settings.level) : undefined;
  return { name, numbers: { estimate, lo, hi }, sentence, chart };
}

/** The likelihood along each parameter's line through the peak, on which the others follow as their correlations say. */
async function lookAround(names: readonly string[], peak: Peak, { fit, model, fitter }: Fitted<IrregularFit>) {
  const trialAt = await profiler(fitter, model.state.formula);
  const lines: Trial[][] = [];
  for (const [j, se] of parameterErrors(peak).entries()) {
    const line: Trial[] = [];
    for (const distance of names.length === 1 ? LOOKS.drawn : LOOKS.checked) {
      const at = peak.at.slice();
      for (const root of peak.inverseRoot) addScaled(at, (distance * root[j]) / se, root);
      line.push(await trialAt({ ...fit.best.values, ...namedValues(names, at) }));
    }
    lines.push(line);
  }
  return lines;
}

async function climbed(names: readonly string[], peak: Peak, fitted: Fitted<IrregularFit>, context: StepContext) {
  const { best } = fitted.fit;
  const { level } = fitted.model.state.settings;
  if (peak.outcome !== "converged") {
    context.warn(
      `Newton's method did not converge for ${quotedList(names)}, and stopped at ${describe(best.values)}. ` +
        `${FAILURES[peak.outcome]}. The numbers and maps cannot be trusted. Try other values in "start", or draw the ` +
        'profile likelihood ("profilepl").',
    );
    return names.map((name, j): Finding => {
      const sentence = `The search for ${name} stopped at ${formatNumber(peak.at[j])}, which is no estimate.`;
      return { name, numbers: { estimate: peak.at[j], se: NaN, lo: NaN, hi: NaN }, sentence };
    });
  }
  const lines = await lookAround(names, peak, fitted);
  const higher = lines.flat().find(({ logLik }) => logLik > best.logLik + 0.01);
  if (higher) {
    context.warn(`This is not the highest peak: ${describe(higher.values)} is more likely. Put that in "start".`);
  }
  return parameterErrors(peak).map((se, j): Finding => {
    const [name, estimate, margin] = [names[j], peak.at[j], confidenceFactor(level) * se];
    const [lo, hi] = [estimate - margin, estimate + margin];
    const skewed = lines[j].some(({ values, logLik }) => {
      const distance = Math.abs(values[name] - estimate) / se;
      const ratio = (best.logLik - logLik) / (distance ** 2 / 2);
      return Math.round(distance) === 2 && !(ratio > 1 / SKEWED && ratio < SKEWED);
    });
    const spread = skewed
      ? ". The likelihood is lopsided, so that error is only a rough guide: a profile or the bootstrap gives a truer interval."
      : ` and a ${formatPercent(level)} interval of ${formatNumber(lo, 3)} to ${formatNumber(hi, 3)}.`;
    const sentence = `${name} is estimated at ${formatNumber(estimate)}, with a standard error of ${formatNumber(se, 3)}${spread}`;
    if (names.length > 1) return { name, numbers: { estimate, se, lo, hi }, sentence };
    const curve = curveOf([...lines[j], best], name);
    const interval = { lo, hi, cutoff: best.logLik - allowedDrop(level, false) };
    return {
      name,
      numbers: { estimate, se, lo, hi },
      sentence,
      chart: profileChart(name, curve, estimate, interval, level),
    };
  });
}

function warnOfGaps(trials: readonly Trial[], context: StepContext): void {
  const failed = trials.filter(({ logLik }) => Number.isNaN(logLik));
  if (failed.length === 0) return;
  const cause = failed[0].fit ? "the fit did not converge" : "a term is infinite or not a number on some of the data";
  context.warn(
    `The profile has no likelihood at ${failed.length} of its ${counted(trials.length, "value")}, which could not be ` +
      `chosen. At ${describe(failed[0].values)}, ${cause}.`,
  );
}

export async function presentParameters(
  { fields, presentation }: Account,
  fitted: Fitted<IrregularFit>,
  context: StepContext,
): Promise<Account> {
  const { formula, settings } = fitted.model.state;
  const { trials, best } = fitted.fit;
  const names = parametersOf(settings, formula);
  const { over = {}, start = {} } = keepParameters(settings, names);
  for (const name of names.filter((each) => context.has(each))) {
    context.warn(`In this formula "${name}" is a number to estimate, not the layer or result of that name.`);
  }
  const listed = Object.keys(over);
  if (listed.length > 0) warnOfGaps(trials, context);
  const findings = listed.map((name) => profiled(name, fitted, context));
  const varied = findings.filter(({ chart }) => chart).map(({ name }) => name);
  if (best.peak) findings.push(...(await climbed(Object.keys(start), best.peak, fitted, context)));

  const level = formatPercent(settings.level);
  const titles = ["Parameter", "Estimate", ...(best.peak ? ["Std. error"] : []), `Lower ${level}`, `Upper ${level}`];
  const rows = findings.map(({ name, numbers: { estimate, se = NaN, lo, hi } }) => {
    return [name, estimate, ...(best.peak ? [se] : []), lo, hi];
  });
  const profile = {
    ...Object.fromEntries(listed.map((name) => [name, trials.map(({ values }) => values[name])])),
    logLik: trials.map(({ fit }) => (fit?.converged ? fit.logLik : NaN)),
  };
  const parameters = Object.fromEntries(findings.map(({ name, numbers }) => [name, numbers]));
  const known =
    `The errors of the coefficients and of the maps take ${names.join(" and ")} as known, so they are too small. ` +
    "The bootstrap gives those of the coefficients in full.";
  return {
    fields: { ...fields, parameters, ...(listed.length > 0 && { profile }) },
    presentation: {
      summary: [
        ...findings.map(({ sentence }) => sentence),
        ...(choosesItsSize(settings, formula) ? [CHARGED] : []),
        ...presentation.summary,
        known,
      ],
      tables: [
        { title: "Irregular parameters", columns: titles.map((title) => ({ title })), rows },
        ...presentation.tables,
      ],
      charts: [
        ...(varied.length > 1 ? [pairChart(trials, best, varied.slice(0, 2))] : []),
        ...findings.flatMap(({ chart }) => chart ?? []),
        ...presentation.charts,
      ],
    },
  };
}
