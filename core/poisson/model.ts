import { UserError } from "../errors";
import { buildDesign, type Design } from "../formula/design";
import { columnValues, evaluateDesign } from "../formula/design-values";
import { sourceOfLabel, termLabel, variablesOf, type Formula } from "../formula/formula";
import { rebind, variableCalled, type Learned } from "../formula/variables";
import { parametersOf } from "../irregular/parameters";
import { expectedCount } from "../models/count";
import type { ExpectedCount, Model, ModelParts, PredictionRequest } from "../models/model";
import { modelUnits, noIntensity } from "../models/units";
import { SMOOTH_MEANINGS, isSmoothMap, smoothSurface } from "../penalised/smooth-effect";
import type { Region } from "../surfaces/region";
import { pickSites, type Sites } from "../surfaces/sites";
import type { Detail, Surface } from "../surfaces/surface";
import type { Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";
import { covarianceOf, estimatesOf, type Estimate } from "./estimate";
import { compileEvidence, evidenceDetails, readCovariates, usableGround, type Evidence } from "./evidence";
import { typeCalled, typesOf, type Marks } from "./marks";
import { PREDICTION_TYPES, intensityAt, intensitySurface, type PredictionType } from "./prediction";
import { replacements } from "./replace";
import type { FitSettings } from "./settings";
import { regionOf } from "./study";

/** What a project stores of a fitted model: all that its predictions need. */
export interface PoissonState {
  readonly version: 1;
  readonly settings: FitSettings;
  readonly formula: Formula;
  /** The variables that had to have values: the formula's, and those of the models that it was chosen among. */
  readonly required: readonly string[];
  readonly learned: Learned;
  readonly marks: Marks | null;
  /** The points used, as features of their layer. */
  readonly features: Uint32Array;
  /** Where those points lie on the network, if there is one. */
  readonly moved?: Float64Array;
  /** Some ground was left out, as a variable is missing there. */
  readonly gaps: boolean;
  readonly estimate: Estimate;
}

export interface ModelTerm {
  readonly label: string;
  /** The names of the covariates that it involves. */
  readonly covariates: readonly string[];
  /** Indices into `names`. */
  readonly columns: readonly number[];
}

function oddsMeanings({ points, controls }: FitSettings): Record<PredictionType, string> {
  const odds = `relative risk (the odds of a point of "${points}" against one of "${controls}")`;
  const limit = (side: string) => `The ${side} confidence limit of the ${odds}`;
  return { intensity: `The ${odds}`, se: `The standard error of the ${odds}`, lo: limit("lower"), hi: limit("upper") };
}

/** A fitted loglinear Poisson model: λ(u) = exp(offset(u) + θ·Z(u)). */
export class PoissonModel implements Model {
  readonly family = "poisson";
  readonly points: string;
  readonly network?: string;
  readonly controls?: string;
  readonly ranksOnly: boolean;
  readonly meanings?: Model["meanings"];
  /** The ground used: `region` without the places where a variable is missing. */
  readonly ground: Region;
  /** How its variables vary, for a quadrature. */
  readonly details: readonly Detail[];
  /** One for each type of point. There is one if the points have no marks. */
  readonly designs: readonly Design[];
  /** Of the coefficients, in order. */
  readonly names: readonly string[];
  /** The coefficients that are not aliased. */
  readonly df: number;
  readonly terms: readonly ModelTerm[];
  /** What its formula reads, by name. A field of marks is among them. */
  readonly covariates: ReadonlyMap<string, Surface>;
  /** The intensity of all types together. It is not clipped to any region. */
  readonly intensity: Surface;

  constructor(
    readonly state: PoissonState,
    readonly evidence: Evidence,
    readonly region: Region,
    /** The points used. */
    readonly pattern: Pattern,
  ) {
    const { formula, settings, estimate, gaps } = state;
    const covariatesOf = (labels: readonly string[]) => [
      ...new Set(labels.flatMap((label) => variableCalled(evidence.variables[0], label).covariates)),
    ];
    this.points = settings.points;
    this.network = settings.network;
    this.controls = settings.controls;
    this.ranksOnly = settings.controls !== undefined;
    if (this.ranksOnly) this.meanings = oddsMeanings(settings);
    if (estimate.smooths) this.meanings = SMOOTH_MEANINGS;
    this.ground = gaps ? usableGround(region, evidence) : region;
    this.details = evidenceDetails(evidence);
    this.designs = evidence.variables.map((_, type) => this.designWith(new Map(), type));
    const { columns } = this.designs[0];
    this.names = columns.map(({ name }) => name);
    this.df = estimate.df - parametersOf(settings, formula).length;
    this.terms = formula.terms.map((term, index) => ({
      label: termLabel(term),
      covariates: covariatesOf(term),
      columns: columns.flatMap((column, j) => (column.term === index ? [j] : [])),
    }));
    const read = covariatesOf(variablesOf(formula));
    this.covariates = new Map(read.map((name) => [name, evidence.covariates.get(name) as Surface]));
    this.intensity = intensitySurface(this.designs, estimate);
  }

  get parts(): ModelParts {
    const { marks, estimate } = this.state;
    const effect = estimate.smooths?.map(({ name }) => name) ?? [];
    return { coefficient: this.names, covariate: [...this.covariates.keys()], mark: marks?.types ?? [], effect };
  }

  /** NaN where a coefficient is aliased or diverging. `state.estimate.theta` has numbers that predict. */
  get estimates(): Float64Array {
    return estimatesOf(this.state.estimate);
  }

  /** With NaN likewise. For ZᵀVZ use `state.estimate.varianceRoot`, which has no NaN and loses no digits. */
  get vcov(): number[][] {
    return covarianceOf(this.state.estimate);
  }

  /** The field, its types and each point's index among them. */
  get marks(): (Marks & { readonly ofPoints: Int32Array }) | null {
    const { marks } = this.state;
    return marks && { ...marks, ofPoints: typesOf(this.pattern, marks) };
  }

  /** One array for each of `names`. */
  async columnsAt(sites: Sites, type = 0): Promise<Float64Array[]> {
    const values = await evaluateDesign(this.designs[type], sites);
    return this.names.map((_, j) => columnValues(values, j));
  }

  /** The design with other surfaces in place of some covariates. Bands and knots stay as they were fitted. */
  designWith(changes: ReadonlyMap<string, Surface>, type = 0): Design {
    const { formula, settings } = this.state;
    return buildDesign(formula, rebind(this.evidence.variables[type], this.evidence, changes), settings.contrasts);
  }

  /** The designs of the type that is asked for, or of all. */
  async designsFor({ mark, replace }: Partial<PredictionRequest>, context: StepContext): Promise<readonly Design[]> {
    const types = mark === undefined ? this.designs.map((_, type) => type) : [typeCalled(this.state.marks, mark)];
    if (!replace) return types.map((type) => this.designs[type]);
    const field = this.evidence.markNames.find((name) => Object.hasOwn(replace, name));
    if (field !== undefined) {
      const message = `"${field}" is the type of point, which cannot be replaced. Choose a type with "mark".`;
      throw new UserError("bad-parameter", message, { parameter: "replace" });
    }
    const changes = await replacements(this.covariates, replace, context);
    return types.map((type) => this.designWith(changes, type));
  }

  async predict(request: PredictionRequest, context: StepContext): Promise<Surface> {
    const { estimate, settings } = this.state;
    if (estimate.smooths && isSmoothMap(request.type) && !request.relative) {
      const [design] = await this.designsFor(request, context);
      return smoothSurface(request.type, request.effect, design, estimate);
    }
    const type = PREDICTION_TYPES.find((known) => known === request.type);
    if (!type || request.relative) {
      const [parameter, lacked] = type ? ["relative", "baseline to leave out"] : ["type", `map of "${request.type}"`];
      throw new UserError("bad-parameter", `A Poisson model has no ${lacked}.`, { parameter });
    }
    if (settings.penalty && type !== "intensity") {
      const message =
        "A penalised fit has no standard errors or confidence limits, as its penalty biases it by an unknown amount. " +
        'For them, fit the same terms without "penalty".';
      throw new UserError("no-standard-error", message, { parameter: "type" });
    }
    const designs = await this.designsFor(request, context);
    const scale = { type: "number", unit: modelUnits(this, context.frame).intensity } as const;
    return { ...intensitySurface(designs, estimate, type, request.level ?? settings.level), scale };
  }

  async count(request: PredictionRequest, region: Region | undefined, context: StepContext): Promise<ExpectedCount> {
    const { estimate, settings } = this.state;
    if (this.controls !== undefined) throw noIntensity("The model", this.controls);
    const designs = await this.designsFor(request, context);
    const integrand = {
      surface: intensitySurface(designs, estimate),
      async evaluate(sites: Sites) {
        const { total, derivative } = await intensityAt(designs, estimate, sites);
        return { total, deviations: estimate.varianceRoot.map((root) => () => derivative(root)) };
      },
    };
    return expectedCount(
      integrand,
      { region: region ?? this.ground, network: this.network },
      request.level ?? settings.level,
      context,
    );
  }
}

export async function restoreModel(state: PoissonState, context: StepContext): Promise<PoissonModel> {
  const { settings, required, marks, learned, features, moved } = state;
  const sources = required.map(sourceOfLabel);
  const evidence = compileEvidence(sources, { ...(await readCovariates(sources, marks, context, settings)), learned });
  const vector = await context.vector(settings.points, "points");
  const sites = moved ? { xy: moved } : pickSites({ xy: vector.geometry.xy }, features);
  const pattern = { name: settings.points, vector, features, sites };
  return new PoissonModel(state, evidence, await regionOf(settings, context), pattern);
}

export function isPoissonModel(model: Model): model is PoissonModel {
  return model instanceof PoissonModel;
}

/** The model of this name, which must be a Poisson model. */
export async function poissonModel(context: StepContext, name: string): Promise<PoissonModel> {
  const model = await context.model(name);
  if (isPoissonModel(model)) return model;
  if (model.family === "local") {
    const message =
      `"${name}" is a local model, which has no single likelihood or set of coefficients to test, change or resample. ` +
      'Use the global fit ("ppm") here, and compare the two by cross-validation.';
    throw new UserError("wrong-kind", message);
  }
  const kind = model.family === "rho" ? "a ρ curve" : `a ${model.family} model`;
  const message = `"${name}" is ${kind}, but a Poisson model with a formula is needed here. Fit one first ("ppm").`;
  throw new UserError("wrong-kind", message);
}
