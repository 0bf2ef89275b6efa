import { z } from "zod";
import { UserError } from "../../errors";
import { isThreshold, listOf, parametersOf, valuesIn } from "../../irregular/parameters";
import { refits } from "../../irregular/refits";
import { evenSteps, mean, quantileOfSorted, rangeOf, variance } from "../../numerics/summaries";
import { plainColumnsOf } from "../../poisson/coefficients";
import { standardErrorsOf } from "../../poisson/estimate";
import { methodFor } from "../../poisson/methods";
import { poissonModel, type PoissonModel } from "../../poisson/model";
import { counted, formatNumber, formatPercent } from "../../presentation/format";
import type { Chart } from "../../presentation/types";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, seedParameter } from "../parameters";
import { GROUP, modelLevelParameter, poissonParameter } from "./parameters";

const BINS = 20;
const MAX_CHARTS = 8;
/** With fewer refits than this beyond each limit, the limits are little more than the extremes. */
const LEAST_IN_TAIL = 2;

const SHARP_STEP =
  "The patterns have a perfectly sharp step, which is easily found again. If the real change is gradual, the " +
  "threshold is less sure than this: see its profile.";

const params = z.strictObject({
  model: poissonParameter(),
  nsim: described(z.number().int().min(2).max(100_000).default(200), {
    title: "Simulations",
    description: "200 give standard errors to about 5 %. Steady limits need 1,000.",
  }),
  seed: seedParameter(),
  level: modelLevelParameter(),
});

/** One coefficient or parameter over the refits. All is NaN if the model has no estimate of it. */
function spreadOf(name: string, estimate: number, values: readonly number[], level: number) {
  const sorted = Float64Array.from(values, (value) => (Number.isNaN(estimate) ? NaN : value)).sort();
  const [lo, hi] = [(1 - level) / 2, (1 + level) / 2].map((p) => quantileOfSorted(sorted, p));
  return {
    name,
    sorted,
    numbers: { estimate, se: Math.sqrt(variance(sorted)), lo, hi, bias: mean(sorted) - estimate },
  };
}

type Spread = ReturnType<typeof spreadOf>;

function histogram({ name, sorted, numbers: { estimate, lo, hi } }: Spread, level: number): Chart {
  const [least, greatest] = [sorted[0], sorted[sorted.length - 1]];
  const x = [...evenSteps(least, greatest, BINS)];
  const y = x.map(() => 0);
  for (const value of sorted) y[Math.round(((BINS - 1) * (value - least)) / (greatest - least))]++;
  return {
    type: "xy",
    title: `Refits of ${name}`,
    x: { title: name },
    y: { title: "Refits" },
    marks: [
      { type: "shade", name: `${formatPercent(level)} of them`, ranges: [[lo, hi]] },
      { type: "bars", name: "Refits", x, y },
      { type: "rule", name: "Estimate", colour: 1, axis: "x", at: estimate },
    ],
  };
}

function warnOfLists(
  { state }: PoissonModel,
  parameters: readonly Spread[],
  level: number,
  context: StepContext,
): void {
  for (const { name, sorted, numbers } of parameters) {
    const trials = state.settings.over?.[name];
    if (!trials) continue;
    if (numbers.lo === numbers.hi) {
      context.warn(
        `Nearly every refit chose ${formatNumber(numbers.lo, 6)} for "${name}": the values tried are too far apart to ` +
          "show its spread, so its standard error means nothing. Fit the model with smaller steps.",
      );
    }
    const edges = rangeOf(listOf(name, trials));
    const share = sorted.filter((value) => edges.some((edge) => edge === value)).length / sorted.length;
    if (share <= (1 - level) / 2) continue;
    context.warn(
      `In ${formatPercent(share, 2)} of the refits, "${name}" was at the edge of the values tried, so its spread is ` +
        "too small. Fit the model over a wider range.",
    );
  }
}

function comparison(coefficients: readonly Spread[], usual: readonly number[]): string[] {
  const ratios = coefficients.map(({ numbers }, j) => numbers.se / usual[j]).filter(Number.isFinite);
  if (ratios.length === 0) return [];
  const range = [...new Set(rangeOf(ratios).map((ratio) => formatNumber(ratio, 2)))].join(" to ");
  return [`The coefficients' standard errors are ${range} times the model's own.`];
}

async function convergedModel({ model: name }: z.output<typeof params>, context: StepContext) {
  const model = await poissonModel(context, name);
  if (model.state.estimate.converged) return model;
  const message = `The fit of "${name}" did not converge, so there is no model to draw patterns from. Mend it first.`;
  throw new UserError("not-converged", message, { parameter: "model" });
}

export const bootstrap = defineOperation({
  id: "bootstrap",
  title: "Bootstrap a model",
  group: GROUP,
  help:
    "Simulates patterns from a Poisson model and fits it again to each, with the same settings. The spread of the " +
    "refits gives standard errors and intervals that allow for few points and for irregular parameters.",
  keywords: ["parametric bootstrap", "standard error", "confidence interval", "uncertainty", "resample"],
  params,
  suggestName: ({ model }) => model && `${model}_bootstrap`,
  check: convergedModel,
  async run(given, context) {
    const model = await convergedModel(given, context);
    const { settings, formula, learned, estimate } = model.state;
    const { nsim, seed, level = settings.level } = given;
    const found = await refits(model, nsim, seed, context);
    const failed = nsim - found.length;
    const cause = "they did not converge, or left a category with no points";
    if (found.length < 2) {
      const message = `${failed} of the ${nsim} refits of "${given.model}" failed: ${cause}. Simplify the model.`;
      throw new UserError("not-converged", message, { parameter: "model" });
    }
    if (failed > 0) {
      context.warn(
        `${failed} of the ${nsim} refits failed and are left out: ${cause}. Those are the most extreme patterns, so ` +
          "the spread is somewhat too small.",
      );
    }
    if ((found.length * (1 - level)) / 2 < LEAST_IN_TAIL) {
      context.warn(`${counted(found.length, "refit")} are too few for ${formatPercent(level)} limits. Raise "nsim".`);
    }
    const irregular = valuesIn(learned, parametersOf(settings, formula));
    const estimates = [...model.estimates, ...Object.values(irregular)];
    const spreads = [...model.names, ...Object.keys(irregular)].map((name, j) => {
      const values = found.map((refit) => refit[j]);
      return spreadOf(name, estimates[j], values, level);
    });
    const [coefficients, parameters] = [spreads.slice(0, model.names.length), spreads.slice(model.names.length)];
    warnOfLists(model, parameters, level, context);

    const [plain, errors] = [plainColumnsOf(model), standardErrorsOf(estimate)];
    const shown = plain.map((j) => coefficients[j]);
    const percent = formatPercent(level);
    const shrunk = methodFor(settings, formula).untestable !== undefined;
    const summary = [
      `"${given.model}" was fitted again to ${counted(found.length, "pattern")} drawn from it.`,
      ...parameters.map(({ name, numbers: { se, lo, hi } }) => {
        return `${name} has a standard error of ${formatNumber(se, 3)}, and ${percent} of its refits lie from ${formatNumber(lo, 3)} to ${formatNumber(hi, 3)}.`;
      }),
      ...(parameters.some(({ name }) => isThreshold(name, formula)) ? [SHARP_STEP] : []),
      ...(settings.penalty
        ? []
        : comparison(
            shown,
            plain.map((j) => errors[j]),
          )),
      ...(shrunk
        ? ["This fit shrinks its coefficients, so the limits show how they vary, not where the truth lies."]
        : []),
      "The patterns are Poisson. If deposits cluster beyond what the terms explain, the true errors are larger.",
    ];
    const titles = ["Estimate", "Std. error", `Lower ${percent}`, `Upper ${percent}`, "Bias"];
    const tableOf = (title: string, first: string, some: readonly Spread[]) => ({
      title,
      columns: [first, ...titles].map((each) => ({ title: each })),
      rows: some.map(({ name, numbers }) => [name, ...Object.values(numbers)]),
    });
    const tables = [
      tableOf("Irregular parameters", "Parameter", parameters),
      tableOf("Coefficients", "Coefficient", shown),
    ].filter(({ rows }) => rows.length > 0);
    const drawn = [...parameters, ...shown].filter(({ sorted }) => sorted[0] < sorted[sorted.length - 1]);
    const charts = drawn.slice(0, MAX_CHARTS).map((spread) => histogram(spread, level));
    const byName = (some: readonly Spread[]) => Object.fromEntries(some.map(({ name, numbers }) => [name, numbers]));
    return {
      fields: { coefficients: byName(coefficients), parameters: byName(parameters), failed, nsim },
      presentation: { summary, tables, charts },
      state: null,
    };
  },
});
