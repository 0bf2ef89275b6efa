// The result of a lasso, ridge or elastic net: what was kept, the path, and why the penalty was chosen.
import { rangeOf } from "../numerics/summaries";
import type { Account, Fitted } from "../poisson/method";
import { someOf } from "../poisson/trouble";
import { counted, formatNumber } from "../presentation/format";
import type { Axis, Chart, Mark, Table } from "../presentation/types";
import type { StepContext } from "../workspace/step-context";
import { fewPointsWarnings } from "./few-points";
import { withDefaults, type PenalisedFit } from "./penalised-fit";

/** So many coefficients get a line and a colour of their own. */
const NAMED_LINES = 6;
/** The chart of the criterion shows at least this far above its least value. */
const VALLEY_DEPTH = 40;
const CRITERIA = { bic: "BIC", aic: "AIC", cv: "Held-out deviance" };
const PENALTY_AXIS = { title: "Penalty λ", log: true };

const NO_ERRORS =
  "The penalty pulls each effect towards none, so the effects are understated and have no standard errors.";
const ANY_ONE = " Of layers that are alike, a lasso may keep any one.";

const kindOf = (alpha: number): string =>
  alpha === 1 ? "lasso" : alpha === 0 ? "ridge penalty" : `elastic net (alpha ${alpha})`;

/** The penalised columns, the strongest effect per standard deviation first, and then in the order that they enter. */
function byStrength({ theta, spreads, path }: PenalisedFit, first: number): number[] {
  const entries = Array.from(theta, (_, j) => path.filter((step) => step.theta[j] === 0).length);
  const strength = (j: number) => Math.abs(theta[j] * spreads[j]);
  return [...theta.keys()].slice(first).sort((a, b) => strength(b) - strength(a) || entries[a] - entries[b]);
}

/** Under the weakest penalties, alike terms swell and cancel. The view leaves out what is far beyond the chosen fit. */
function coefficientAxis({ path, spreads, chosen }: PenalisedFit): Axis {
  const rangeAlong = (steps: typeof path) =>
    rangeOf(steps.flatMap(({ theta, converged }) => (converged ? rangeOf(theta.map((v, j) => v * spreads[j])) : [])));
  const [[least, greatest], [low, high]] = [rangeAlong(path), rangeAlong(path.slice(0, chosen + 1))];
  const margin = (high - low) / 2;
  const swells = margin > 0 && greatest - least > 3 * (high - low);
  return { title: "Effect per SD over the ground", ...(swells && { view: [low - margin, high + margin] }) };
}

/** The strongest penalties are so much worse than the rest that they would flatten the valley. */
function scoreAxis({ scores, chosen }: PenalisedFit, title: string): Axis {
  const finiteRange = (some: readonly number[]) => rangeOf(some.filter(Number.isFinite));
  const [[best, worst], [, weakest]] = [finiteRange(scores), finiteRange(scores.slice(chosen))];
  const depth = Math.max(VALLEY_DEPTH, 2 * (weakest - best));
  return { title, ...(worst - best > depth && { view: [best - depth / 10, best + depth] }) };
}

function pathCharts(fit: PenalisedFit, names: readonly string[], order: readonly number[], criterion: string): Chart[] {
  const { path, spreads, scores, chosen } = fit;
  if (path.length < 2) return [];
  const x = path.map(({ lambda }) => lambda);
  const lineOf = (j: number) => path.map(({ theta, converged }) => (converged ? theta[j] * spreads[j] : NaN));
  const rule: Mark = { type: "rule", name: "Chosen", axis: "x", at: x[chosen] };
  const others = order.length > NAMED_LINES + 1 ? order.slice(NAMED_LINES) : [];
  const lines = order
    .slice(0, order.length - others.length)
    .map((j, colour): Mark => ({ type: "line", name: names[j], colour, x, y: lineOf(j) }));
  if (others.length > 0) {
    const [xs, ys] = [others.flatMap(() => [...x, NaN]), others.flatMap((j) => [...lineOf(j), NaN])];
    lines.push({
      type: "line",
      name: counted(others.length, "other"),
      colour: NAMED_LINES,
      dashed: true,
      x: xs,
      y: ys,
    });
  }
  const y = scores.map((score) => (Number.isFinite(score) ? score : NaN));
  return [
    {
      type: "xy",
      title: "Path of the coefficients",
      x: PENALTY_AXIS,
      y: coefficientAxis(fit),
      marks: [...lines, rule],
    },
    {
      type: "xy",
      title: "Choice of the penalty",
      x: PENALTY_AXIS,
      y: scoreAxis(fit, criterion),
      marks: [{ type: "line", name: criterion, colour: 0, x, y }, rule],
    },
  ];
}

function shrunkTable({ theta, spreads, path }: PenalisedFit, names: readonly string[], alpha: number): Table {
  const enters = path.length > 1 && alpha > 0;
  const titles = ["Coefficient", "Estimate", "Per SD", ...(enters ? ["Enters at λ"] : [])];
  const rows = names.map((name, j) => {
    const entry = (spreads[j] && path.find((step) => step.theta[j] !== 0)?.lambda) || "";
    const perSd = theta[j] === 0 ? "dropped" : theta[j] * spreads[j] || "";
    return [name, theta[j], perSd, ...(enters ? [entry] : [])];
  });
  return { title: "Coefficients", columns: titles.map((title) => ({ title })), rows };
}

function warningsOf(fitted: Fitted<PenalisedFit>, order: readonly number[]): string[] {
  const { fit, model } = fitted;
  const { path, chosen, theta, spreads, scores } = fit;
  const { settings, formula } = model.state;
  const { alpha, lambda, criterion } = withDefaults(settings.penalty);
  const remedy = criterion === "cv" ? "Offer fewer terms." : 'Choose the penalty by "cv", or offer fewer terms.';
  const warnings = fewPointsWarnings(fitted, remedy);
  const flat = order.every((j) => theta[j] === 0);
  if (flat) {
    const cause = path.length > 1 ? "No term earns its place" : 'This "lambda" is so strong that it drops every term';
    warnings.push(`${cause}, so the model uses none of the evidence.`);
  }
  // The lasso's own path runs from no term to all but the plain fit, so nothing lies beyond its ends.
  const open = path.length > 1 && (lambda !== undefined || alpha < 1);
  if (open && !flat && (chosen === 0 || chosen === path.length - 1)) {
    const [end, further] = chosen === 0 ? ["greatest", "greater"] : ["least", "smaller"];
    warnings.push(
      `The best penalty is the ${end} that was tried, on the edge of the path, so a ${further} one may be better. ` +
        `Give a list of "lambda" that goes beyond ${formatNumber(path[chosen].lambda, 3)}.`,
    );
  }
  if (path[chosen].lambda === 0 && !flat) {
    warnings.push('A "lambda" of 0 is no penalty. Leave out "penalty" to get standard errors and checks of the terms.');
  }
  const constant = order.filter((j) => spreads[j] === 0).map((j) => model.names[j]);
  if (constant.length > 0) {
    const [verb, counts] = constant.length > 1 ? ["do", "they count"] : ["does", "it counts"];
    warnings.push(`${someOf(constant)} ${verb} not vary on the ground used, so ${counts} as 0.`);
  }
  const failed = scores.filter((score) => !Number.isFinite(score)).length;
  if (failed > 0 && fit.converged) {
    warnings.push(`At ${failed} of the ${path.length} penalties a fit failed. They could not be chosen.`);
  }
  if (!formula.intercept) {
    warnings.push(
      "With no intercept the penalty pulls the intensity towards 1 per unit of area, so the fit depends on the " +
        'unit. Remove the "- 1".',
    );
  }
  return warnings;
}

export function presentPath(usual: Account, fitted: Fitted<PenalisedFit>, context: StepContext): Account {
  const { fit, model, fitter } = fitted;
  const { path, chosen, scores, theta } = fit;
  const { names, state } = model;
  const { folds } = fitter.study;
  const { alpha, criterion } = withDefaults(state.settings.penalty);
  const order = byStrength(fit, Number(state.formula.intercept));
  for (const warning of warningsOf(fitted, order)) context.warn(warning);

  const { lambda } = path[chosen];
  const kept = order.filter((j) => theta[j] !== 0).map((j) => names[j]);
  const keptTerms = model.terms.filter(({ columns }) => columns.some((j) => theta[j] !== 0));
  const dropped = model.terms.filter((term) => !keptTerms.includes(term)).map(({ label }) => label);
  const judge = folds ? `cross-validation on ${folds.description}` : CRITERIA[criterion];
  const how = path.length > 1 ? `, chosen from ${path.length} by ${judge},` : "";
  const lead = kept.length > 1 ? ` The strongest per standard deviation (SD) over the ground is "${kept[0]}".` : "";
  const gone = dropped.length > 0 && kept.length > 0 ? ` It drops ${someOf(dropped)}.` : "";
  const offered = counted(order.length, "coefficient");
  const deed = alpha > 0 ? `keeps ${kept.length} of ${offered}` : `shrinks ${offered}`;
  const finding = `At λ = ${formatNumber(lambda, 3)}${how} the ${kindOf(alpha)} ${deed}.${gone}${lead}`;
  const fields = {
    ...usual.fields,
    alpha,
    lambda,
    criterion,
    ...(folds && { blockSize: folds.blockSize }),
    kept,
    keptTerms: keptTerms.map(({ label }) => label),
    keptCovariates: [...new Set(keptTerms.flatMap(({ covariates }) => covariates))],
    path: {
      lambda: path.map((step) => step.lambda),
      logLik: path.map((step) => (step.converged ? step.logLik : NaN)),
      df: path.map((step) => step.df),
      score: scores.map((score) => (Number.isFinite(score) ? score : NaN)),
      coefficients: Object.fromEntries(names.map((name, j) => [name, path.map((step) => step.theta[j])])),
    },
  };
  const { summary, tables, charts } = usual.presentation;
  const presentation = {
    summary: [finding, ...summary, NO_ERRORS + (alpha === 1 ? ANY_ONE : "")],
    tables: [shrunkTable(fit, names, alpha), ...tables.slice(1)],
    charts: [...pathCharts(fit, names, order, CRITERIA[criterion]), ...charts],
  };
  return { fields, presentation };
}
