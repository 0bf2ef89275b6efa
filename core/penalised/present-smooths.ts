// The result of an additive model: how much each term bends, over what range, and its picture.
import { termLabel } from "../formula/formula";
import type { Smooth } from "../formula/smooth";
import { quantileByArea } from "../formula/spread";
import { variableCalled } from "../formula/variables";
import { rangeOf } from "../numerics/summaries";
import { plainColumnsOf } from "../poisson/coefficients";
import type { SmoothEstimate } from "../poisson/estimate";
import type { Account, Fitted } from "../poisson/method";
import { formatNumber, formatPercent } from "../presentation/format";
import type { Chart, Table } from "../presentation/types";
import { valuesAt } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import type { AdditiveFit } from "./additive-fit";
import { fewPointsWarnings } from "./few-points";
import { smoothCharts, type Seen } from "./smooth-charts";

/** A term with less than this to spare on its bends is straight. */
const STRAIGHT = 0.05;
/** A term that uses this share of its basis may be held back by it. */
const CRAMPED = 0.9;
/** An isotropic smooth all but ignores the bends along a variable whose range is this many times the other's. */
const LOPSIDED = 10;
/** If the middle half of the ground takes up less than this share of the range, one smoothness cannot suit it all. */
const SKEWED = 0.01;

const CAUTIONS = [
  "Each term's smoothness was chosen by REML. The errors take it as known, and the points as independent: a smooth " +
    "can mistake a cluster of deposits for an effect, which cross-validation would show.",
  "Away from the points a term goes on along its last trend, and its band widens fast. A high upper limit there is " +
    "no sign of promise.",
];

async function seenBy({ inputs }: Smooth, { fitter, model }: Fitted): Promise<Seen[]> {
  const seen: Seen[] = [];
  for (const { surface } of inputs) {
    const onGround = await valuesAt(surface, fitter.quadrature.sites);
    const atPoints = await valuesAt(surface, model.pattern.sites);
    seen.push({ onGround, atPoints, range: rangeOf([...rangeOf(onGround), ...rangeOf(atPoints)]) });
  }
  return seen;
}

function describe({ name, edf, maxDf }: SmoothEstimate, { inputs }: Smooth): string {
  const shape = edf < inputs.length + STRAIGHT ? (inputs.length === 1 ? "is a straight line" : "is a plane") : "bends";
  return `${name} ${shape}: it uses ${edf.toFixed(1)} of its ${maxDf} degrees of freedom.`;
}

function isSkewed({ onGround, range: [low, high] }: Seen, weights: Float64Array): boolean {
  const spread = { values: onGround, weights, range: [low, high] as const };
  const width = quantileByArea(spread, 0.75) - quantileByArea(spread, 0.25);
  return width > 0 && width < SKEWED * (high - low);
}

function warningsOf(
  { name, edf, maxDf }: SmoothEstimate,
  { inputs }: Smooth,
  seen: readonly Seen[],
  weights: Float64Array,
): string[] {
  const warnings = inputs
    .filter((_, i) => isSkewed(seen[i], weights))
    .map(
      ({ label }) =>
        `Half of the ground lies within ${formatPercent(SKEWED)} of the range of ${label}, so ${name} can hardly ` +
        "bend there. Smooth its logarithm, or another transform that spreads it out.",
    );
  if (edf > CRAMPED * maxDf && maxDf > 4) {
    warnings.push(
      `${name} uses nearly all of its ${maxDf} degrees of freedom, so its basis may limit it. Give it a greater k, ` +
        "unless the bends only follow clusters of points.",
    );
  }
  const widths = seen.map(({ range: [low, high] }) => high - low);
  const isMap = inputs.every(({ surface }) => surface.coordinate);
  if (!isMap && Math.max(...widths) > LOPSIDED * Math.min(...widths)) {
    warnings.push(
      `${name} treats a unit of each variable alike, but one's range is ` +
        `${formatNumber(Math.max(...widths) / Math.min(...widths), 2)} times the other's, so it can hardly bend along ` +
        `the narrower. Write s(${inputs.map(({ label }) => `scale(${label})`).join(", ")}).`,
    );
  }
  return warnings;
}

/** A smooth has no constant of its own, so each term that it multiplies, or else the intercept, must supply one. */
function modelWarnings(fitted: Fitted<AdditiveFit>): string[] {
  const { fit, model } = fitted;
  const { intercept, terms } = model.state.formula;
  const variableOf = (label: string) => variableCalled(model.evidence.variables[0], label);
  const warnings = fewPointsWarnings(fitted, "Use fewer terms or a smaller k, and cross-validate.");
  for (const { name, term } of fit.smooths) {
    const others = terms[term].filter((label) => !variableOf(label).smooth);
    const supplied =
      others.length > 0
        ? terms.some((each) => termLabel(each) === termLabel(others))
        : intercept || terms.some((each) => each.every((label) => variableOf(label).categories));
    if (supplied) continue;
    const remedy = others.length > 0 ? `Add the term ${termLabel(others)}.` : 'Remove the "- 1".';
    warnings.push(
      `${name} is a shape with no level of its own, and no other term gives it one, which distorts it. ${remedy}`,
    );
  }
  return warnings;
}

export async function presentSmooths(
  usual: Account,
  fitted: Fitted<AdditiveFit>,
  context: StepContext,
): Promise<Account> {
  const { fit, model, fitter } = fitted;
  for (const warning of modelWarnings(fitted)) context.warn(warning);
  const sentences: string[] = [];
  const drawn: Chart[] = [];
  const entries: [string, unknown][] = [];
  for (const estimate of fit.smooths) {
    const { name, term, edf, maxDf } = estimate;
    const labels = model.state.formula.terms[term];
    const [smooth] = labels.flatMap((label) => variableCalled(model.evidence.variables[0], label).smooth ?? []);
    const seen = await seenBy(smooth, fitted);
    entries.push([name, { edf, maxDf, ranges: seen.map(({ range }) => range) }]);
    if (!fit.converged) continue;
    for (const warning of warningsOf(estimate, smooth, seen, fitter.quadrature.weights)) context.warn(warning);
    // A smooth in an interaction is no one curve. The effect charts show it.
    if (labels.length > 1) sentences.push(`${name} uses ${edf.toFixed(1)} of its ${maxDf} degrees of freedom.`);
    else {
      sentences.push(describe(estimate, smooth));
      drawn.push(...smoothCharts(model, smooth, model.terms[term].columns, seen));
    }
  }
  const { summary, tables, charts } = usual.presentation;
  const [coefficients, ...others] = tables;
  const plain = { ...coefficients, rows: plainColumnsOf(model).map((j) => coefficients.rows[j]) };
  const smooths: Table = {
    title: "Smooth terms",
    columns: [{ title: "Term" }, { title: "Effective df", format: "tenths" }, { title: "At most", format: "integer" }],
    rows: fit.smooths.map(({ name, edf, maxDf }) => [name, edf, maxDf]),
  };
  const presentation = {
    summary: [...sentences, ...summary, ...(fit.converged ? CAUTIONS : [])],
    tables: [smooths, ...(plain.rows.length > 0 ? [plain] : []), ...others],
    charts: [...drawn, ...charts],
  };
  return { fields: { ...usual.fields, smooths: Object.fromEntries(entries) }, presentation };
}
