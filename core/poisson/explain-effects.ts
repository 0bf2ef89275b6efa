// Each covariate's effect in a fitted model, in words and as a chart.
import type { Frame } from "../crs/types";
import { evenSteps, rangeOf } from "../numerics/summaries";
import type { Chart } from "../presentation/types";
import { valuesAt } from "../surfaces/surface";
import { curveOf, describeHeld, effectChart, profileOf, surfaceOfCovariate, type Held } from "./effect";
import { effectSentence } from "./effect-sentence";
import type { ModelTerm, PoissonModel } from "./model";

const CURVE_STEPS = 81;
/** An effect that differs between this many categories, or fewer, is given for each. */
const MAX_GROUPS = 4;

export interface Explanation {
  readonly sentences: readonly string[];
  readonly chart: Chart;
}

/** The values that the points vouch for: their range, or the categories that hold any. */
async function supportOf(model: PoissonModel, name: string): Promise<{ z: Float64Array; atPoints: Float64Array }> {
  const surface = surfaceOfCovariate(model, name);
  const { marks } = model;
  const isMark = marks && model.evidence.markNames.includes(name);
  const atPoints = isMark ? Float64Array.from(marks.ofPoints) : await valuesAt(surface, model.pattern.sites);
  if (surface.scale.type !== "number") {
    return {
      z: Float64Array.from(new Set(atPoints))
        .filter((code) => code >= 0)
        .sort(),
      atPoints,
    };
  }
  const [low, high] = rangeOf(atPoints.filter(Number.isFinite));
  return { z: low < high ? evenSteps(low, high, CURVE_STEPS) : new Float64Array(), atPoints };
}

/** The median, rounded for reading, or the commonest category. */
function typicalOf(atPoints: Float64Array, numeric: boolean): number {
  const sorted = atPoints.filter(Number.isFinite).sort();
  if (!numeric)
    return [...new Set(sorted)].reduce((a, b) => (countOf(sorted, b) > countOf(sorted, a) ? b : a), sorted[0]);
  const [median, range] = [sorted[sorted.length >> 1], sorted[sorted.length - 1] - sorted[0]];
  const rounded =
    range > 0 ? Number(median.toFixed(Math.min(100, Math.max(0, 2 - Math.floor(Math.log10(range)))))) : median;
  return rounded > sorted[0] && rounded < sorted[sorted.length - 1] ? rounded : median;
}

const countOf = (sorted: Float64Array, value: number): number => sorted.lastIndexOf(value) - sorted.indexOf(value);

/** Such as s(x, y), which a heat map shows better than any one section through it. */
function isSmoothSurface({ evidence }: PoissonModel, { label }: ModelTerm): boolean {
  return evidence.variables[0].get(label)?.smooth?.inputs.length === 2;
}

/** The other covariates are held where the points typically are. Their means over the ground may be far from any. */
export async function explainEffects(model: PoissonModel, frame: Frame): Promise<Explanation[]> {
  const { level } = model.state.settings;
  const { aliased } = model.state.estimate;
  const supports = new Map<string, Awaited<ReturnType<typeof supportOf>>>();
  const usual = new Map<string, number>();
  for (const [name, surface] of model.covariates) {
    const support = await supportOf(model, name);
    supports.set(name, support);
    usual.set(name, typicalOf(support.atPoints, surface.scale.type === "number"));
  }
  const isNumeric = (name: string) => surfaceOfCovariate(model, name).scale.type === "number";

  const explanations: Explanation[] = [];
  for (const [name, { z, atPoints }] of supports) {
    const terms = model.terms.filter(({ covariates, columns }) => {
      return covariates.includes(name) && columns.some((j) => !aliased.includes(j));
    });
    if (terms.every((term) => isSmoothSurface(model, term)) || z.length < 2) continue;
    const partners = [...new Set(terms.flatMap(({ covariates }) => covariates))].filter((other) => other !== name);
    const groupsOf = (other: string) => (isNumeric(other) ? [] : [...(supports.get(other)?.z ?? [])]);
    const split = partners.find((other) => !isNumeric(other) && groupsOf(other).length <= MAX_GROUPS);
    const shared = new Map(partners.map((other) => [other, usual.get(other) ?? NaN]));
    const conditions: Held[] = split ? groupsOf(split).map((code) => new Map(shared).set(split, code)) : [shared];

    const sentences: string[] = [];
    const curves = [];
    for (const condition of conditions) {
      const held = new Map([...usual, ...condition]);
      const profile = await profileOf(model, name, z, held);
      const sentence = effectSentence(model, name, profile, describeHeld(model, condition));
      if (sentence) sentences.push(sentence);
      held.delete(name);
      const shown = split ? condition : held;
      const label =
        shown.size === 0 ? "Fitted" : shown.size > 3 ? "Others at typical values" : describeHeld(model, shown);
      curves.push({ name: label, curve: curveOf(profile, level) });
    }
    explanations.push({ sentences, chart: effectChart(model, name, curves, { atPoints, level, frame }) });
  }
  return explanations;
}
