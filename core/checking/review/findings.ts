// The checks that a review of a model makes. Each gives a finding in plain words, and what to try if it fails.
import type { Frame } from "../../crs/types";
import { quoteName } from "../../expression/syntax";
import { distinctSorted, sortWithOrder } from "../../numerics/sorted";
import { accumulate, sum } from "../../numerics/summaries";
import { standardErrorsOf } from "../../poisson/estimate";
import type { PoissonModel } from "../../poisson/model";
import { counted, formatNumber } from "../../presentation/format";
import type { Chart, Table } from "../../presentation/types";
import { buildQuadrature } from "../../quadrature/build";
import type { Law } from "../../simulation/law";
import type { Drawing } from "../../simulation/realisations";
import { unitOf, valuesAt, type Surface } from "../../surfaces/surface";
import type { StepContext } from "../../workspace/step-context";
import { Bins } from "../../numerics/bins";
import { globalEnvelope, mostTelling } from "../pairs/envelopes";
import { comparePairs, curveChart } from "../pairs/present";
import { secondOrder } from "../pairs/second-order";
import { bySize, dfbetasOf, leadingPoints, pointName } from "../sensitivity";
import { massesOn, type Subject } from "../subject";
import { bands, quadrats } from "../tiles";
import { scoreTest, type ScoreTest } from "./score-test";

export interface Finding {
  /** Programs match it: "clustering", "regional", "influence" or "covariate". */
  readonly check: string;
  /** Of the clustering check: the points have more close pairs than the model's, not fewer. */
  readonly clustered?: boolean;
  readonly covariate?: string;
  readonly title: string;
  /** NaN if it is no test. */
  readonly p: number;
  /** For a check that is no test: whether it found trouble. */
  readonly flagged?: boolean;
  /** What is wrong if the check fails, as a sentence without its full stop. */
  readonly fault: string;
  /** The plainest figure that it found, as a sentence. */
  readonly detail: string;
  readonly advice: string;
  /** If it fails, the other tests' p-values are too small. */
  readonly undermines?: boolean;
  readonly chart?: Chart;
  readonly table?: Table;
}

const COMPASS = ["north-west", "north", "north-east", "west", "centre", "east", "south-west", "south", "south-east"];
const [POINTS_PER_BAND, MAX_BANDS] = [12, 6];
/** A point that moves a coefficient by more standard errors than this carries it. */
const NOTABLE_MOVE = 0.75;

const countsOf = ({ worst }: ScoreTest): string =>
  `${counted(worst.observed, "point")} where the model expects ${formatNumber(worst.expected, 3)}`;

/** The ordinary L function against patterns from the model: its weights, unlike 1/λ, cannot be swamped by one point. */
export async function clustering(context: StepContext, subject: Subject, law: Law, drawing: Drawing): Promise<Finding> {
  // The data and the simulations lose the same pairs at the edge, so the test needs no correction.
  const { r, observed, simulated } = await secondOrder(context, subject, undefined, {
    fun: "L",
    correction: "none",
    reach: 0.5,
  });
  const curves = await simulated(law, { ...drawing, count: subject.pattern.features.length });
  const band = globalEnvelope(observed, curves, Math.max(1, Math.floor(0.05 * (drawing.nsim + 1))));
  const shown = { fun: "L", r, frame: context.frame } as const;
  const farthest = mostTelling(observed, curves) ?? r.length - 1;
  const clustered = observed[farthest] > band.mean[farthest];
  const chart = curveChart(shown, [subject.pattern.name, observed], ["Simulated from the model", band.mean], band);
  return {
    check: "clustering",
    clustered,
    title: "Clustering",
    p: band.p,
    fault: `The points are more ${clustered ? "clustered" : "evenly spaced"} than the model explains`,
    detail: comparePairs(
      shown,
      farthest,
      observed[farthest],
      band.mean[farthest],
      "in patterns simulated from the model",
    ),
    advice: clustered
      ? "The map may still rank the ground well, but its standard errors and limits are too narrow. Look for evidence that " +
        'marks the clusters, and merge records that belong to one deposit. A Cox model ("lgcp") allows for what is left.'
      : "Check whether nearby records were merged or thinned. The standard errors are on the cautious side.",
    undermines: clustered,
    chart: { ...chart, title: "Clustering: L function and its 95 % global envelope" },
  };
}

export async function regional(context: StepContext, subject: Subject): Promise<Finding> {
  const tiling = { ...quadrats(subject.region.box, 3, 3), scale: { type: "category", categories: COMPASS } } as const;
  const test = await scoreTest(context, subject, tiling);
  const where = test.worst.name === null ? "The least favourable parts have" : `The ${test.worst.name} has`;
  return {
    check: "regional",
    title: "Regional fit",
    p: test.p,
    fault: "Some parts of the ground have more points than the model expects, and others fewer",
    detail: `${where} ${countsOf(test)}.`,
    advice:
      "The residual map shows where. Ask whether those parts differ in geology, cover or exploration effort, and add that as evidence.",
  };
}

/** Bands of a covariate in which the model expects about equal counts. */
async function evenBands(context: StepContext, subject: Subject, covariate: Surface): Promise<Surface> {
  const details = [...(subject.intensity?.details ?? []), ...covariate.details];
  const quadrature = await buildQuadrature(
    { region: subject.region, details, unitLength: context.frame.unitLength },
    0,
  );
  const [values, masses] = [await valuesAt(covariate, quadrature.sites), await massesOn(subject, quadrature)];
  const usable = (_: number, i: number) => Number.isFinite(values[i]);
  const { sorted, order } = sortWithOrder(values.filter(usable));
  const kept = masses.filter(usable);
  const below = new Bins(accumulate(Float64Array.from(order, (i) => kept[i])));
  const count = Math.max(2, Math.min(MAX_BANDS, Math.floor(subject.pattern.features.length / POINTS_PER_BAND)));
  const limits = Array.from({ length: count - 1 }, (_, k) => sorted[below.indexOf((sum(kept) * (k + 1)) / count)]);
  return bands(covariate, distinctSorted(limits));
}

export async function covariateFit(
  context: StepContext,
  subject: Subject,
  name: string,
  covariate: Surface,
  used: boolean,
): Promise<Finding> {
  const numerical = covariate.scale.type === "number";
  const test = await scoreTest(context, subject, numerical ? await evenBands(context, subject, covariate) : covariate);

  const unit = unitOf(covariate);
  const value = numerical ? `${test.worst.name}${unit ? ` ${unit}` : ""}` : `"${test.worst.name}"`;
  const where =
    test.worst.name === null ? `The rarer values of "${name}" have` : `The ground where "${name}" is ${value} has`;
  const term = quoteName(name);
  const forms = numerical ? `polynom(${term}, 2) or bs(${term}, 4)` : `${term} as a term of its own`;
  return {
    check: "covariate",
    covariate: name,
    title: used ? `Form of ${name}` : `Effect of ${name}`,
    p: test.p,
    fault: used
      ? `The effect of "${name}" seems to have the wrong form`
      : `The points depend on "${name}" in a way that the model misses`,
    detail: `${where} ${countsOf(test)}.`,
    advice: subject.model
      ? `${used ? `Try ${forms}` : `Add ${term} to the formula`}, and compare the models by AIC.`
      : used
        ? "Try less smoothing, or a more flexible form."
        : "Fit a model that uses it too.",
  };
}

export async function influentialPoints(model: PoissonModel, frame: Frame): Promise<Finding | null> {
  const errors = standardErrorsOf(model.state.estimate);
  const estimated = [...errors.keys()].filter((j) => errors[j] > 0);
  if (estimated.length === 0) return null;
  const moves = (await dfbetasOf(model, estimated)).map((values, k) =>
    values.map((value) => Math.abs(value) / errors[estimated[k]]),
  );
  const largest = moves[0].map((_, i) => Math.max(...moves.map((values) => values[i])));
  const [point] = bySize(largest);
  const coefficient = model.names[estimated[moves.findIndex((values) => values[point] === largest[point])]];
  const columns = { "Largest move (se)": largest };
  return {
    check: "influence",
    title: "Influential points",
    p: NaN,
    flagged: largest[point] > NOTABLE_MOVE,
    fault: "The fit leans on single points",
    detail: `Without ${pointName(model.pattern, point)} of "${model.points}", the coefficient "${coefficient}" would move by about ${formatNumber(largest[point], 2)} standard errors.`,
    advice:
      "Check that the point is rightly placed and of the same kind as the rest, and see whether your conclusions hold without it.",
    table: leadingPoints("Most influential points", model.pattern, columns, frame),
  };
}
