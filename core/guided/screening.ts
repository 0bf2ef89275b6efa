// Which evidence goes into the models. It looks at the points, so it is done again for each held-out fold.
import { BAND_SHARES, strengthOfBands } from "../nonparametric/evidence-strength";
import { countUpTo } from "../numerics/sorted";
import { mean } from "../numerics/summaries";
import { siteCount, type Sites } from "../surfaces/sites";
import { categoriesOf, valuesAt } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { Survey, surveySites } from "./survey";

/** What the screening says of one surface. */
export interface Verdict {
  readonly name: string;
  /** Bits for each point, less what chance would gain. */
  readonly information: number;
  readonly p: number;
  readonly favoursLow: boolean;
  /** Why it is left out, or null. */
  readonly reason: string | null;
}

export const SCREENING_LEVEL = 0.05;
const POINTS_PER_LAYER = 10;
const MOST_LAYERS = 12;
/** Of the ranks. Above it two layers say the same thing. */
const TWIN_CORRELATION = 0.98;

async function measure(name: string, points: Sites, ground: Sites, context: StepContext) {
  const surface = await context.surface(name);
  const survey = await Survey.of(surface, ground);
  const values = (await valuesAt(surface, points)).filter(Number.isFinite);
  const cuts = categoriesOf(surface.scale)?.map((_, k) => k + 0.5) ?? survey.cutsAt(BAND_SHARES);
  const counts = bandCounts(values, cuts);
  // A band that the survey missed is smaller than the ground of one site.
  const masses = bandCounts(survey.sorted, cuts).map((mass, band) => mass || (counts[band] > 0 ? 1 : 0));
  const strength =
    values.length > 0 && survey.coverage > 0 ? strengthOfBands(counts, masses) : { information: 0, p: 1 };
  const favoursLow = mean(values.map((value) => survey.rankOf(value))) < 0.5;
  return { name, ...strength, favoursLow, survey, ordered: surface.scale.type !== "category" };
}

function bandCounts(values: Float64Array, cuts: readonly number[]): Float64Array {
  const counts = new Float64Array(cuts.length + 1);
  for (const value of values) counts[countUpTo(cuts, value)]++;
  return counts;
}

/** Strongest first. The strongest is always kept, so that there is a map to judge. */
export async function screen(names: readonly string[], points: Sites, context: StepContext): Promise<Verdict[]> {
  const ground = await surveySites(context);
  const measured = [];
  for (const name of names) measured.push(await measure(name, points, ground, context));
  measured.sort((a, b) => b.information - a.information || a.p - b.p);

  const room = Math.min(MOST_LAYERS, Math.max(1, Math.floor(siteCount(points) / POINTS_PER_LAYER)));
  const kept: typeof measured = [];
  const reasonToLeave = ({ p, survey, ordered }: (typeof kept)[number]) => {
    if (kept.length > 0 && !(p < SCREENING_LEVEL)) return "by itself it shows no clear link with the points";
    const twin =
      ordered &&
      kept.find((other) => other.ordered && Math.abs(survey.correlationWith(other.survey)) > TWIN_CORRELATION);
    if (twin) return `it says the same as "${twin.name}"`;
    return kept.length < room ? null : "the points are too few to weigh it too";
  };
  return measured.map((one) => {
    const { name, information, p, favoursLow } = one;
    const reason = reasonToLeave(one);
    if (reason === null) kept.push(one);
    return { name, information, p, favoursLow, reason };
  });
}
