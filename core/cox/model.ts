import { UserError, badParameter } from "../errors";
import { NormalMixture } from "../inla/marginals";
import { warnOfUncounted } from "../models/count";
import type { ExpectedCount, Model, ModelParts, PredictionRequest } from "../models/model";
import { Random } from "../numerics/random";
import { quantileOfSorted, sum, variance } from "../numerics/summaries";
import { replacements } from "../poisson/replace";
import type { Law, LawOptions } from "../simulation/law";
import { suggestion } from "../suggest";
import type { Region } from "../surfaces/region";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { intensityDraws, predictedAreas, totalOver } from "./draws";
import type { Covariates } from "./evidence";
import { areasIn, cellSurface, type Lattice } from "./lattice";
import { DEFAULT_ITERATIONS, metropolisLaw } from "./metropolis";
import { CellScatter, predictiveLaw } from "./predictive";
import { responsiveIntensity } from "./responsive";
import { scenarioOf, type Scenario } from "./scenario";
import type { CoxState, StoredComponent } from "./state";

const EFFECT_TYPES = ["effect", "effectSe", "covariate"];
/** A count's sd and limits come from posterior draws: as many as make this many cells, within limits. */
const DRAWN_CELLS = 1e7;
const [FEWEST_DRAWS, MOST_DRAWS] = [1000, 10_000];

const meanIntensity = (log: NormalMixture): number => log.average((mean, sd) => Math.exp(mean + (sd * sd) / 2));

function intensitySd(log: NormalMixture): number {
  const centre = meanIntensity(log);
  const spread = (mean: number, variance: number) => (mean - centre) ** 2 + mean * mean * Math.expm1(variance);
  return Math.sqrt(log.average((mean, sd) => spread(Math.exp(mean + (sd * sd) / 2), sd * sd)));
}

/** What to map of the posterior of a cell's log intensity. */
function summariser({ type, level = 0.95, threshold }: PredictionRequest): (log: NormalMixture) => number {
  if (type === "intensity") return meanIntensity;
  if (type === "se") return intensitySd;
  if (type === "lo" || type === "hi")
    return (log) => Math.exp(log.quantile((1 + (type === "lo" ? -level : level)) / 2));
  if (type !== "exceedance") throw badParameter("type", `A Cox model has no map of "${type}".`);
  if (threshold === undefined)
    throw badParameter("threshold", 'A map of exceedance needs a "threshold": the intensity to exceed.');
  return (log) => log.chanceAbove(Math.log(threshold));
}

function refuseOptions(request: PredictionRequest): void {
  const option = (["mark", "relative"] as const).find((key) => request[key] !== undefined && request[key] !== false);
  if (option)
    throw badParameter(option, `A Cox model cannot predict with "${option}". Leave it out, or use a Poisson model.`);
}

function logIntensity(components: readonly StoredComponent[], cell: number): NormalMixture {
  return new NormalMixture(
    components.map(({ weight }) => weight),
    components.map(({ means }) => means[cell]),
    components.map(({ sds }) => sds[cell]),
  );
}

function mapOf(
  lattice: Lattice,
  components: readonly StoredComponent[],
  summarise: (log: NormalMixture) => number,
): Surface {
  return cellSurface(lattice, (cell) =>
    Number.isNaN(components[0].means[cell]) ? NaN : summarise(logIntensity(components, cell)),
  );
}

/** A fitted log-Gaussian Cox model. Its maps are constant on each cell of its lattice, and missing beyond it. */
export class CoxModel implements Model {
  readonly family = "cox";
  readonly points: string;
  readonly placeEffect = "the latent effects";
  private readonly intensity: Surface;

  constructor(
    readonly state: CoxState,
    readonly region: Region,
    private readonly evidence: Covariates,
    private readonly subdivide: number,
  ) {
    this.points = state.data.points;
    this.intensity = mapOf(state.data.lattice, state.components, meanIntensity);
  }

  get parts(): ModelParts {
    return { effect: this.state.data.effects.map(({ name }) => name), covariate: [...this.evidence.keys()] };
  }

  private effectSurface({ type, effect }: PredictionRequest): Surface {
    const { data, effects } = this.state;
    const names = data.effects.map(({ name }) => name);
    const k = effect === undefined && names.length === 1 ? 0 : names.indexOf(effect ?? "");
    if (k < 0) {
      const fault =
        effect === undefined
          ? `A map of "${type}" needs the name of an "effect".`
          : `The model has no effect "${effect}".`;
      throw new UserError("unknown-effect", `${fault} ${suggestion(effect ?? "", names)}`, {
        parameter: "effect",
        choices: names,
      });
    }
    const { mean, sd, ofCells } = effects[k];
    if (type !== "covariate")
      return cellSurface(data.lattice, (cell) => (type === "effect" ? mean : sd)[ofCells[cell]] ?? NaN);
    const { curve } = data.effects[k];
    if (!curve)
      throw badParameter("type", `"${names[k]}" is no curve, so it has no covariate. Map its "effect" instead.`);
    return cellSurface(data.lattice, (cell) => curve.values[cell], curve.unit);
  }

  private repeatDoubt(context: StepContext): void {
    if (this.state.doubt) context.warn(this.state.doubt);
  }

  /** Checks the changes at once, but does the work only when it is first asked for. */
  private async supposing({ replace = {} }: PredictionRequest, context: StepContext) {
    const changes = await replacements(this.evidence, replace, context);
    if (changes.size === 0) return null;
    const [covariates, ground] = [
      new Map([...this.evidence, ...changes]),
      { region: this.region, subdivide: this.subdivide },
    ];
    let scenario: Promise<Scenario> | undefined;
    return () => (scenario ??= scenarioOf(this.state, covariates, ground, context.host));
  }

  async predict(request: PredictionRequest, context: StepContext): Promise<Surface> {
    refuseOptions(request);
    this.repeatDoubt(context);
    const scenario = await this.supposing(request, context);
    if (EFFECT_TYPES.includes(request.type)) {
      if (!scenario) return this.effectSurface(request);
      throw badParameter(
        "replace",
        `A map of "${request.type}" shows the model as it was fitted. Leave out "replace".`,
      );
    }
    if (!scenario && request.type === "intensity") return this.intensity;
    const [{ data, components }, summarise] = [this.state, summariser(request)];
    if (!scenario) return mapOf(data.lattice, components, summarise);
    let map: Surface | undefined;
    return {
      ...this.intensity,
      evaluate: async (sites) =>
        valuesAt((map ??= mapOf(data.lattice, (await scenario()).components, summarise)), sites),
    };
  }

  async explainable(context: StepContext): Promise<Surface> {
    this.repeatDoubt(context);
    return responsiveIntensity(this.state, this.intensity, this.evidence);
  }

  /** The estimate is the integral of the map. Its sd and limits come from draws, with a fixed seed. */
  async count(request: PredictionRequest, region: Region | undefined, context: StepContext): Promise<ExpectedCount> {
    refuseOptions(request);
    this.repeatDoubt(context);
    const { state } = this;
    const { level = 0.95 } = request;
    const inside = await areasIn(state.data.lattice, region ?? this.region);
    const scenario = await (await this.supposing(request, context))?.();
    const { components } = scenario ?? state;
    const areas = predictedAreas({ components }, inside);
    const [area, whole] = [sum(areas), sum(inside)];
    warnOfUncounted(area, whole, {}, context);
    if (area === 0 && whole > 0) {
      return { estimate: NaN, se: NaN, confidence: [NaN, NaN], prediction: [NaN, NaN], level, area };
    }
    const random = new Random(1);
    const totals = new Float64Array(
      Math.max(FEWEST_DRAWS, Math.min(MOST_DRAWS, Math.round(DRAWN_CELLS / areas.length))),
    );
    let done = 0;
    for (const { intensities } of intensityDraws(state, context.host, scenario)(totals.length, random)) {
      totals[done++] = totalOver(areas, (cell) => intensities[cell]);
      if (done % 100 === 0) context.progress(done / totals.length, "Drawing from the posterior");
    }
    const limitsOf = (values: Float64Array) =>
      [1 - level, 1 + level].map((p) => quantileOfSorted(values.toSorted(), p / 2));
    const [lo, hi] = limitsOf(totals);
    const [fewest, most] = limitsOf(totals.map((total) => (total < 1e15 ? random.poisson(total) : total))).map(
      Math.round,
    );
    const estimate = totalOver(areas, (cell) => meanIntensity(logIntensity(components, cell)));
    return { estimate, se: Math.sqrt(variance(totals)), confidence: [lo, hi], prediction: [fewest, most], level, area };
  }

  async law(region: Region, { iterations = DEFAULT_ITERATIONS }: LawOptions, { host }: StepContext): Promise<Law> {
    const { state } = this;
    const { lattice, effects } = state.data;
    const areas = predictedAreas(state, await areasIn(lattice, region));
    const scatter = new CellScatter(lattice, region, areas);
    const nearest = effects.findIndex(({ type }) => type === "nearest");
    if (nearest >= 0) return metropolisLaw(state, nearest, { areas, scatter, iterations, host });
    return predictiveLaw(state.data, intensityDraws(state, host), scatter);
  }
}

/** The model of this name, which must be a Cox model. */
export async function coxModel(context: StepContext, name: string): Promise<CoxModel> {
  const model = await context.model(name);
  if (model instanceof CoxModel) return model;
  throw new UserError("wrong-kind", `"${name}" is no Cox model. Fit one first ("lgcp").`, { parameter: "model" });
}
