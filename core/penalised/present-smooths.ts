// The result of an additive model: how much each term bends, over what range, and its picture.
import type { Smooth } from "../formula/smooth";
import { variableCalled } from "../formula/variables";
import { rangeOf } from "../numerics/summaries";
import type { SmoothEstimate } from "../poisson/estimate";
import type { Account, Fitted } from "../poisson/method";
import { formatNumber, withUnit } from "../presentation/format";
import type { Chart, Table } from "../presentation/types";
import { unitOf, valuesAt } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import type { AdditiveFit } from "./additive-fit";
import { smoothCharts, type Seen } from "./smooth-charts";

/** A term with less than this to spare on its bends is straight. */
const STRAIGHT = 0.05;
/** A term that uses this share of its basis may be held back by it. */
const CRAMPED = 0.9;
/** An isotropic smooth all but ignores the bends along a variable whose range is this many times the other's. */
const LOPSIDED = 10;

const BANDS =
  "Each term's smoothness was chosen by REML. The bands take it as known, and the points as independent: a smooth " +
  "can mistake a cluster of deposits for an effect, which cross-validation would show.";

async function seenBy({ inputs }: Smooth, { fitter, model }: Fitted): Promise<Seen[]> {
  const seen: Seen[] = [];
  for (const { surface } of inputs) {
    const onGround = await valuesAt(surface, fitter.quadrature.sites);
    const atPoints = await valuesAt(surface, model.pattern.sites);
    seen.push({ onGround, atPoints, range: rangeOf([...rangeOf(onGround), ...rangeOf(atPoints)]) });
  }
  return seen;
}

function describe({ name, edf, maxDf }: SmoothEstimate, { inputs }: Smooth, seen: readonly Seen[]): string {
  const shape = edf < inputs.length + STRAIGHT ? (inputs.length === 1 ? "is a straight line" : "is a plane") : "bends";
  const spans = seen.map(({ range: [low, high] }, i) => {
    return `${inputs[i].label} from ${formatNumber(low, 3)} to ${withUnit(high, unitOf(inputs[i].surface), 3)}`;
  });
  const beyond = inputs.length === 1 ? "goes on in a straight line" : "goes on towards a tilted plane";
  return (
    `${name} ${shape}: it uses ${edf.toFixed(1)} of its ${maxDf} degrees of freedom. It was fitted on ` +
    `${spans.join(" and ")}. Beyond that the log intensity ${beyond}, which no data support.`
  );
}

function warningsOf({ name, edf, maxDf }: SmoothEstimate, { inputs }: Smooth, seen: readonly Seen[]): string[] {
  const warnings: string[] = [];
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

export async function presentSmooths(usual: Account, fitted: Fitted<AdditiveFit>, context: StepContext) {
  const { fit, model } = fitted;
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
    for (const warning of warningsOf(estimate, smooth, seen)) context.warn(warning);
    // A smooth in an interaction is no one curve. The effect charts show it.
    if (labels.length > 1) sentences.push(`${name} uses ${edf.toFixed(1)} of its ${maxDf} degrees of freedom.`);
    else {
      sentences.push(describe(estimate, smooth, seen));
      drawn.push(...smoothCharts(model, smooth, model.terms[term].columns, seen));
    }
  }
  const { summary, tables, charts } = usual.presentation;
  const [coefficients, ...others] = tables;
  const ofBases = new Set(fit.smooths.flatMap(({ term }) => model.terms[term].columns));
  const plain = { ...coefficients, rows: coefficients.rows.filter((_, j) => !ofBases.has(j)) };
  const smooths: Table = {
    title: "Smooth terms",
    columns: [{ title: "Term" }, { title: "Effective df", format: "tenths" }, { title: "At most", format: "integer" }],
    rows: fit.smooths.map(({ name, edf, maxDf }) => [name, edf, maxDf]),
  };
  const presentation = {
    summary: [...sentences, ...summary, ...(fit.converged ? [BANDS] : [])],
    tables: [smooths, ...(plain.rows.length > 0 ? [plain] : []), ...others],
    charts: [...drawn, ...charts],
  };
  return { fields: { ...usual.fields, smooths: Object.fromEntries(entries) }, presentation };
}
