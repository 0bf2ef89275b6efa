// A Cox model as it is asked for, and as plain data once it has been laid on its lattice.
import type { Formula } from "../formula/formula";
import type { Learned } from "../formula/variables";
import type { Prior } from "../inla/hyperparameter";
import type { Lattice } from "./lattice";

type Pair = readonly [number, number];

export type SdSpec = number | { readonly pc: Pair } | { readonly gamma: Pair };
export type RangeSpec = number | { readonly pc: Pair };
export type ShareSpec = number | "free" | { readonly normal: Pair };

interface CurveSpec {
  readonly bins: number;
  readonly limits?: Pair;
}

export type EffectSpec = { readonly sd?: SdSpec } & (
  | { readonly type: "rw2d" | "iid" }
  | { readonly type: "matern"; readonly range?: RangeSpec }
  | ({ readonly type: "rw1"; readonly covariate: string } & CurveSpec)
  | ({ readonly type: "nearest"; readonly edge: boolean } & CurveSpec)
);

export interface ResponseSpec {
  readonly points?: string;
  readonly value: string;
  readonly family: "gaussian" | "poisson";
  readonly formula: string;
  readonly shares?: Readonly<Record<string, ShareSpec>>;
  readonly noise?: SdSpec;
}

export interface CoxSpec {
  readonly points?: string;
  readonly formula: string;
  readonly grid?: Pair;
  readonly cellSize?: number;
  readonly subdivide: number;
  readonly effects?: Readonly<Record<string, EffectSpec>>;
  readonly responses?: Readonly<Record<string, ResponseSpec>>;
}

/** A hyperparameter: fixed at a number, or free. */
export type Setting = number | { readonly prior: Prior; readonly start: number };

/** What a curve is a function of. */
export interface Curve {
  /** For each cell. NaN where the cell has no such term. */
  readonly values: Float64Array;
  readonly limits: Pair;
  readonly bins: number;
  /** The covariate's name, unless it is the constructed one. */
  readonly title: string;
  readonly unit?: string;
  /** For the constructed covariate's edge correction: each centre's distance to the boundary, or −1 outside. */
  readonly borders?: Float64Array;
}

export interface Effect {
  readonly name: string;
  readonly type: EffectSpec["type"];
  readonly sd: Setting;
  readonly range?: Setting;
  readonly curve?: Curve;
}

/** The columns of a formula, for each cell or each point. A cell that lacks covariates has NaN in `offset`. */
export interface FixedPart {
  readonly names: readonly string[];
  readonly columns: readonly Float64Array[];
  readonly offset: Float64Array;
  /** The columns whose coefficients the data do not bound, and which therefore have a weak prior. */
  readonly restrained: readonly number[];
}

export interface Response {
  readonly name: string;
  readonly family: ResponseSpec["family"];
  /** The layer, and its column or an expression. */
  readonly points: string;
  readonly value: string;
  /** For each point used. */
  readonly features: Uint32Array;
  readonly cells: Int32Array;
  readonly values: Float64Array;
  readonly fixed: FixedPart;
  readonly noise: Setting;
  /** In the order of the effects. */
  readonly shares: readonly { readonly effect: string; readonly share: Setting }[];
}

export interface CoxData {
  readonly points: string;
  readonly terms: Formula;
  readonly learned: Learned;
  readonly lattice: Lattice;
  /** For each cell: its area in the study area, or 0 if it has no count. */
  readonly areas: Float64Array;
  readonly counts: Float64Array;
  readonly fixed: FixedPart;
  readonly effects: readonly Effect[];
  readonly responses: readonly Response[];
}

export const isField = ({ type }: { readonly type: string }): boolean => type === "rw2d" || type === "matern";
