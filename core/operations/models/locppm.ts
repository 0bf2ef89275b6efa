import { z } from "zod";
import { UserError } from "../../errors";
import { formulaText, refuseSmooths } from "../../formula/formula";
import { heightOf, widthOf, type Box } from "../../geometry/box";
import { NARROWEST, SEARCH_TRIES, bestOf, searchBandwidth, type Scored } from "../../local/bandwidth";
import { LocalFitter, MAX_LEFT_OUT, NODES_PER_SIGMA, type LocalData } from "../../local/fit";
import { LEAST_NEARBY, LocalModel, type LocalState } from "../../local/model";
import {
  bandwidthChart,
  gainSentence,
  variationSentences,
  variationTable,
  variationsOf,
  type Variation,
} from "../../local/present";
import { basisOf, columnsAt, rowsOf } from "../../local/rows";
import { rangeOf, sum } from "../../numerics/summaries";
import { restoreModel, type PoissonModel } from "../../poisson/model";
import { counted, formatNumber, formatPercent, quotedList, withUnit } from "../../presentation/format";
import { lengthUnit } from "../../presentation/units";
import { buildQuadrature } from "../../quadrature/build";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described, lengthParameter } from "../parameters";
import { studyParameters } from "./fit-parameters";
import { checkRequest, fitRequest, ppmRequest } from "./fitting";
import { GROUP } from "./parameters";

/** The narrowest kernel that is fitted, as a share of the bounding box's diagonal. */
const LEAST_SIGMA = 1 / 200;
/** Of numbers in a model's lattice. */
const MAX_STORED = 2 ** 23;
const MAX_COEFFICIENTS = 40;
/** A kernel of this many diagonals is flat. */
const FLAT = 1000;
/** A quadrature with fewer sites than this is made one level finer. */
const FEW_SITES = 60_000;
const NOTABLE_BLANK = 0.005;

const { formula, points, subset, covariates, contrasts, level } = studyParameters;

const params = z.strictObject({
  formula,
  points,
  sigma: described(
    z
      .union([
        lengthParameter({ title: "One" }),
        described(
          z
            .array(lengthParameter({ title: "Bandwidth" }))
            .min(1)
            .max(100),
          { title: "Several" },
        ),
      ])
      .optional(),
    {
      title: "Bandwidth",
      unit: "length",
      description:
        "The standard deviation of the kernel that says what is nearby. By default cross-validation finds it.",
    },
  ),
  subset,
  covariates,
  contrasts,
  level,
});

const diagonalOf = (box: Box): number => Math.hypot(widthOf(box), heightOf(box));

async function readRequest({ sigma, ...given }: z.output<typeof params>, context: StepContext) {
  const request = ppmRequest(given);
  refuseSmooths(request.formula, "A local fit");
  await checkRequest(request, context);
  const { box } = await context.studyArea();
  const diagonal = diagonalOf(box) / context.frame.unitLength;
  const listed = sigma === undefined ? undefined : [sigma].flat();
  const least = listed ? Math.min(...listed) : NARROWEST * diagonal;
  if (least < LEAST_SIGMA * diagonal) {
    const [typed, limit] = [least, LEAST_SIGMA * diagonal].map((length) =>
      withUnit(length, lengthUnit(context.frame), 3),
    );
    const message = `A bandwidth of ${typed} is too narrow for this study area: the least is ${limit}. Give a wider one, or choose a smaller area.`;
    throw new UserError("bad-parameter", message, { parameter: "sigma" });
  }
  return { request, box, diagonal, listed, least: least * context.frame.unitLength };
}

function requireLocalisable({ state: { estimate } }: PoissonModel, box: Box, least: number): void {
  const refuse = (message: string) => new UserError("bad-parameter", message, { parameter: "formula" });
  const p = estimate.varianceRoot.length;
  if (!estimate.converged)
    throw refuse("Even the global fit did not converge, so no local one can. Simplify the formula.");
  if (p === 0) throw refuse("The formula has no coefficient that could vary. Keep its intercept.");
  const stored = (widthOf(box) * heightOf(box) * (NODES_PER_SIGMA.final / least) ** 2 * (p + 1) * (p + 2)) / 2;
  if (p <= MAX_COEFFICIENTS && stored <= MAX_STORED) return;
  const widen = p <= MAX_COEFFICIENTS ? ', or give a wider "sigma"' : "";
  throw refuse(
    `${counted(p, "coefficient")} are too many to fit afresh at every place. Keep the few that matter${widen}.`,
  );
}

/** The sites must resolve the narrowest kernel as well as the covariates. */
async function localData(global: PoissonModel, box: Box, least: number, context: StepContext): Promise<LocalData> {
  const { ground: region, designs, state, pattern } = global;
  const details = [...global.details, { type: "smooth", scale: least / 2 } as const];
  const request = { region, details, unitLength: context.frame.unitLength };
  const coarse = await buildQuadrature(request, 0);
  const { sites, weights } = coarse.weights.length < FEW_SITES ? await buildQuadrature(request, 1) : coarse;
  const basis = basisOf(state);
  const onGround = await columnsAt(designs[0], state, basis, sites);
  const atPoints = await columnsAt(designs[0], state, basis, pattern.sites);
  const expected = onGround.eta.map((eta, i) => weights[i] * Math.exp(eta));
  return {
    box,
    ground: rowsOf(sites, box, expected, onGround.z),
    points: rowsOf(pattern.sites, box, new Float64Array(pattern.features.length).fill(1), atPoints.z),
    constant: basis.constant,
    globalAtPoints: sum(atPoints.eta),
  };
}

function warnOfEdge(tried: readonly Scored[], { sigma }: Scored, searched: boolean, context: StepContext): void {
  const [least, greatest] = rangeOf(tried.map((each) => each.sigma));
  if (least === greatest || (sigma !== least && sigma !== greatest)) return;
  const advice =
    sigma === least
      ? 'Try narrower ones in "sigma". If those are better still, the points cluster, and a Cox model would suit them.'
      : searched
        ? "So wide a kernel gives about the global fit: nothing shows that the coefficients vary."
        : "Try wider ones too.";
  const best = withUnit(sigma, lengthUnit(context.frame), 3);
  context.warn(`The best bandwidth, ${best}, is at the edge of those tried. ${advice}`);
}

function warnOfBlanks(variations: readonly Variation[], context: StepContext): void {
  const blank = variations.filter((each) => each.blank > NOTABLE_BLANK && !Number.isNaN(each.global));
  if (blank.length === 0) return;
  const shares = rangeOf(blank.map((each) => each.blank));
  const extent = [...new Set(shares.map((share) => formatPercent(share, 2)))].join(" to ");
  const everywhere = blank.length === variations.length && shares[0] > 0.5;
  context.warn(
    (everywhere ? "The bandwidth is too narrow to map most of this area. " : "") +
      `On ${extent} of the ground, too few points lie nearby to estimate ` +
      `${quotedList(blank.map(({ name }) => name))}, so those maps are blank there. The intensity there is a ` +
      "guess, mostly near 0: it shows a lack of known points, not barren ground. A wider bandwidth fills the gaps.",
  );
}

export const locppm = defineOperation({
  id: "locppm",
  title: "Local Poisson model",
  group: GROUP,
  help:
    "Fits the model afresh around every place, with nearby deposits and ground counting most. Its coefficients and " +
    "their t-values are maps, which show where a layer matters and where it does not. Use it for a large area with " +
    "many deposits, whose controls may differ from one district to the next.",
  keywords: ["local likelihood", "geographically weighted regression", "GWR", "varying coefficients", "nonstationary"],
  params,
  suggestName: (given) => (given.points ? `${given.points}_local` : "local_model"),
  check: readRequest,
  async run(given, context) {
    const { frame } = context;
    const { request, box, diagonal, listed, least } = await readRequest(given, context);
    context.progress(0, "Global fit");
    const outcome = await fitRequest(request, context);
    const global = await restoreModel(outcome.state, context);
    requireLocalisable(global, box, least);
    const data = await localData(global, box, least, context);

    // The final lattice takes about as long as four trials, and there is one more trial for the global fit.
    const shares = (listed?.length ?? SEARCH_TRIES) + 6;
    let done = 0;
    const score = (sigma: number): Scored => {
      context.progress(++done / shares, "Cross-validating the bandwidth");
      const fitter = new LocalFitter(data, sigma * frame.unitLength);
      return { sigma, logLik: fitter.crossValidated(fitter.lattice("trial")) };
    };
    const tried = listed ? listed.map(score) : searchBandwidth(diagonal, score);
    const [best, globalScore] = [bestOf(tried), score(FLAT * diagonal).logLik];
    warnOfEdge(tried, best, !listed, context);

    const sigma = best.sigma * frame.unitLength;
    const fitter = new LocalFitter(data, sigma);
    const lattice = fitter.lattice("final", (part) =>
      context.progress((done + part * (shares - done)) / shares, "Fitting"),
    );
    let ceiling = 0;
    fitter.scan(lattice, (_, departure, nearby) => {
      if (nearby >= Math.log(LEAST_NEARBY) && departure > ceiling) ceiling = departure;
    });
    const state: LocalState = { version: 1, global: outcome.state, sigma, box, lattice, ceiling };

    const details = [{ type: "smooth", scale: sigma } as const];
    const even = { region: global.region, details, unitLength: frame.unitLength, cover: "even" } as const;
    const variations = await variationsOf(new LocalModel(state, global), await buildQuadrature(even, 0));
    warnOfBlanks(variations, context);
    const { names, pattern } = global;
    const count = pattern.features.length;
    const text = formulaText(request.formula, global.points);
    const summary = [
      gainSentence(best, globalScore, !listed, frame),
      ...variationSentences(variations),
      `${text}, fitted locally to ${counted(count, "point")}. The local fit expects ${formatNumber(fitter.expectedCount(lattice), 3)}.`,
      ...(count > MAX_LEFT_OUT
        ? [`The cross-validation left out an even sample of ${counted(MAX_LEFT_OUT, "point")}.`]
        : []),
      "A t-value beyond about ±2 is a hint, not a test: the map holds many, and neighbouring ones share their points.",
    ];
    const cv = {
      sigma: tried.map((each) => each.sigma),
      logLik: tried.map(({ logLik }) => logLik),
      global: globalScore,
    };
    const coefficients = Object.fromEntries(variations.map(({ name, ...numbers }) => [name, numbers]));
    const { area, covariates: read } = outcome.fields;
    const charts = tried.length > 1 ? [bandwidthChart(tried, best, globalScore, frame)] : [];
    return {
      fields: { formula: text, sigma: best.sigma, names, cv, coefficients, count, area, covariates: read },
      presentation: { summary, tables: [variationTable(variations)], charts },
      state,
    };
  },
  async product(_params, state, context) {
    return { model: new LocalModel(state, await restoreModel(state.global, context)) };
  },
});
