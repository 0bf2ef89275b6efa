import { UserError } from "../errors";
import { NUMBER } from "../expression/operand";
import { cholesky } from "../fitting/newton";
import { addScaled, inner, mix, norm } from "../fitting/vectors";
import type { Design } from "../formula/design";
import type { Box } from "../geometry/box";
import type { Model, PredictionRequest } from "../models/model";
import { modelUnits } from "../models/units";
import { PoissonModel, type PoissonState } from "../poisson/model";
import { PREDICTION_TYPES, designDetails, uncertainty, type PredictionType } from "../poisson/prediction";
import { suggestion } from "../suggest";
import { intersectRegions, type Region } from "../surfaces/region";
import type { Sites } from "../surfaces/sites";
import type { Detail, Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { Reader, type Lattice } from "./lattice";
import { basisOf, columnsAt, type Basis } from "./rows";

/** What a project stores of a local fit. */
export interface LocalState {
  readonly version: 1;
  /** The fit with the same coefficients everywhere, which the local ones depart from. */
  readonly global: PoissonState;
  /** In map units. */
  readonly sigma: number;
  readonly box: Box;
  /** As `LocalFitter.lattice` gives it. */
  readonly lattice: Lattice;
  /** The greatest log of λ over the global λ that enough points vouch for. */
  readonly ceiling: number;
}

export const COEFFICIENT_TYPES = ["coefficient", "coefficientSe", "coefficientT"] as const;
export type CoefficientType = (typeof COEFFICIENT_TYPES)[number];

/** With fewer points nearby, each counted by the kernel's height as a share of its peak, no coefficient is shown. */
export const LEAST_NEARBY = 0.5;
/** Nor is one whose standard error is this many times what one typical point would give it. */
const VAGUEST = 3;
/** One place's coefficients speak for the ground within this many bandwidths along each axis. */
const REACH = 2;

/** a·V·a, where `entry` gives the lower triangle of V, row after row. */
function quadraticForm(a: Float64Array, entry: (index: number) => number): number {
  let total = 0;
  for (let k = 0, index = 0; k < a.length; k++) {
    for (let l = 0; l <= k; l++) total += (l === k ? 1 : 2) * a[k] * a[l] * entry(index++);
  }
  return total;
}

/** A Poisson model whose coefficients change from place to place: λ(u) = exp(offset(u) + θ(u)·Z(u)). */
export class LocalModel implements Model {
  readonly family = "local";
  readonly placeEffect = "the local coefficients";
  readonly points: string;
  readonly region: Region;
  readonly covariates: ReadonlyMap<string, Surface>;
  readonly parts: Model["parts"];
  private readonly basis: Basis;
  private readonly detail: Detail;

  constructor(
    readonly state: LocalState,
    readonly global: PoissonModel,
  ) {
    this.points = global.points;
    this.region = global.region;
    this.covariates = global.covariates;
    this.parts = global.parts;
    this.basis = basisOf(state.global);
    this.detail = { type: "smooth", scale: state.sigma };
  }

  private async intensityAt(design: Design, sites: Sites, type: PredictionType, level: number): Promise<Float64Array> {
    const { global, box, lattice, ceiling } = this.state;
    const { eta, z } = await columnsAt(design, global, this.basis, sites);
    const [p, { xy }, reader] = [z.length, sites, new Reader(lattice)];
    const row = new Float64Array(p);
    const errors = new Float64Array(type === "intensity" ? 0 : eta.length);
    const entry = (index: number) => reader.straight(p + 1 + index);
    for (let i = 0; i < eta.length; i++) {
      if (Number.isNaN(eta[i])) continue;
      for (let k = 0; k < p; k++) row[k] = z[k][i];
      const departure = inner(row, reader.moveTo(xy[2 * i] - box[0], xy[2 * i + 1] - box[1]).curved(0, p));
      const sparse = reader.straight(p) < Math.log(LEAST_NEARBY);
      eta[i] = Math.exp(eta[i] + (sparse ? Math.min(departure, ceiling) : departure));
      if (errors.length > 0) errors[i] = sparse ? NaN : Math.sqrt(quadraticForm(row, entry));
    }
    return type === "intensity" ? eta : uncertainty(type, eta, errors, level);
  }

  /** A coefficient is missing where too little nearby bears on it. */
  coefficientSurface(j: number, type: CoefficientType): Surface {
    const { box, lattice } = this.state;
    const { directions } = this.basis;
    const p = directions.length;
    const loadings = Float64Array.from(directions, (direction) => direction[j]);
    const [centre, size] = [this.global.estimates[j], norm(loadings)];
    // Each node keeps the departure and the log of the error, both in units of `size`, and the log of the points nearby.
    const shares = loadings.map((loading) => loading / size);
    const values = new Float64Array(3 * lattice.across * lattice.up);
    for (let at = 0, from = 0; at < values.length; at += 3, from += lattice.width) {
      const node = lattice.values.subarray(from, from + lattice.width);
      values.set(
        [inner(shares, node), Math.log(quadraticForm(shares, (index) => node[p + 1 + index])) / 2, node[p]],
        at,
      );
    }
    const own = { ...lattice, width: 3, values };
    const evaluate = async ({ xy }: Sites) => {
      const reader = new Reader(own);
      const found = new Float64Array(xy.length / 2).fill(NaN);
      for (let i = 0; i < found.length; i++) {
        reader.moveTo(xy[2 * i] - box[0], xy[2 * i + 1] - box[1]);
        if (!(reader.straight(2) >= Math.log(LEAST_NEARBY) && reader.straight(1) < Math.log(VAGUEST))) continue;
        const read = reader.curved(0, 2);
        const estimate = centre + size * read[0];
        const se = size * Math.exp(read[1]) + 0 * centre;
        found[i] = type === "coefficient" ? estimate : type === "coefficientSe" ? se : estimate / se;
      }
      return found;
    };
    return { scale: NUMBER, details: [this.detail], evaluate };
  }

  /**
   * The ordinary model that has this one's coefficients at a place, and their variance, on the ground that they speak for.
   * Null where too few points lie nearby.
   */
  frozenAt([x, y]: Float64Array): PoissonModel | null {
    const { global, box, lattice, sigma } = this.state;
    const { directions } = this.basis;
    const [p, columns] = [directions.length, global.estimate.theta.length];
    const reader = new Reader(lattice).moveTo(x - box[0], y - box[1]);
    const variance = directions.map((_, k) =>
      Float64Array.from({ length: k + 1 }, (_, l) => reader.straight(p + 1 + (k * (k + 1)) / 2 + l)),
    );
    const upper = reader.straight(p) >= Math.log(LEAST_NEARBY) ? cholesky(variance, 0) : null;
    if (!upper) return null;
    const theta = mix(directions, reader.curved(0, p).subarray(0, p), columns);
    addScaled(theta, 1, global.estimate.theta);
    const varianceRoot = upper.map((_, k) => {
      const row = Float64Array.from(upper, (column) => column[k] ?? 0);
      return mix(directions, row, columns);
    });
    const { evidence, region, pattern } = this.global;
    const reach = REACH * sigma;
    const near = intersectRegions(region, { box: [x - reach, y - reach, x + reach, y + reach], conditions: [] });
    const estimate = { ...global.estimate, theta, varianceRoot };
    return new PoissonModel({ ...global, estimate }, evidence, near, pattern);
  }

  /** With one coefficient beside the intercept, that one need not be named. */
  columnCalled(name: string | undefined): number {
    const { names, state } = this.global;
    const only = names.length === 1 || (names.length === 2 && state.formula.intercept);
    const j = name === undefined && only ? names.length - 1 : names.indexOf(name ?? "");
    if (j >= 0) return j;
    const fault = name === undefined ? 'Say which "coefficient" to map.' : `The model has no coefficient "${name}".`;
    throw new UserError("unknown-coefficient", `${fault} ${suggestion(name ?? "", names)}`, {
      parameter: "coefficient",
      choices: names,
    });
  }

  async predict(request: PredictionRequest, context: StepContext): Promise<Surface> {
    const ofCoefficient = COEFFICIENT_TYPES.find((known) => known === request.type);
    if (ofCoefficient) return this.coefficientSurface(this.columnCalled(request.coefficient), ofCoefficient);
    const type = PREDICTION_TYPES.find((known) => known === request.type);
    if (!type || request.relative) {
      const [parameter, lacked] = type ? ["relative", "baseline to leave out"] : ["type", `map of "${request.type}"`];
      throw new UserError("bad-parameter", `A local model has no ${lacked}.`, { parameter });
    }
    const designs = await this.global.designsFor(request, context);
    const level = request.level ?? this.state.global.settings.level;
    return {
      scale: { type: "number", unit: modelUnits(this.global, context.frame).intensity },
      details: [...designDetails(designs), this.detail],
      evaluate: (sites) => this.intensityAt(designs[0], sites, type, level),
    };
  }
}
