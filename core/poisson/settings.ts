import type { Contrasts } from "../formula/contrasts";
import type { Box } from "../geometry/box";

/** A number along both sides, or along x and along y. */
export type Counts = number | readonly [number, number];

/** The ways to lay dummy points. Any other `dummy` is the name of a point layer. */
export const DUMMY_DESIGNS = ["grid", "stratified", "quasi", "poisson"] as const;
export type DummyDesign = (typeof DUMMY_DESIGNS)[number];

export interface QuadratureSettings {
  readonly dummy?: string;
  readonly nd?: Counts;
  readonly eps?: number;
  readonly weights?: "counting" | "dirichlet";
  readonly ntile?: Counts;
  /** A raster, whose cells are the tiles. */
  readonly pixel?: string;
}

export interface Prior {
  readonly mean?: readonly number[];
  /** A diagonal, or the rows of a matrix. */
  readonly variance?: readonly number[] | readonly (readonly number[])[];
}

export interface PenaltySettings {
  readonly alpha?: number;
  readonly lambda?: number | readonly number[];
  readonly criterion?: "bic" | "aic" | "cv";
  readonly blockSize?: number;
}

/** What ties the log intensity to a row's response: its count (`log`), or whether it holds a point. */
export type Link = "log" | "logit" | "cloglog";

/** The values to try for an irregular parameter. */
export type Trials = readonly number[] | { readonly from: number; readonly to: number; readonly by: number };

/** All that is chosen about a fit but its formula. Plain data, which projects store. */
export interface FitSettings {
  readonly points: string;
  readonly contrasts: Contrasts;
  readonly level: number;
  readonly subset?: string | Box;
  /** A line layer, along which the points lie and the intensity is integrated. */
  readonly network?: string;
  /** A field of the points. */
  readonly marks?: string;
  /** Absent for the accurate quadrature, or a logistic fit's default dummy points. */
  readonly quadrature?: QuadratureSettings;
  /** Absent means `mpl`. */
  readonly method?: "mpl" | "logi" | "VBlogi";
  readonly prior?: Prior;
  /** A point layer. The fit is then logistic, and gives odds. */
  readonly controls?: string;
  readonly penalty?: PenaltySettings;
  /** Irregular parameters: those that are tried at listed values, and those that climb from a first one. */
  readonly over?: Readonly<Record<string, Trials>>;
  readonly start?: Readonly<Record<string, number>>;
  /** Absent means 1. */
  readonly seed?: number;
  /** Present in a pixel regression, to which the next three belong. */
  readonly cellSize?: number;
  readonly link?: Link;
  readonly splitBy?: string;
  /** The chance that an empty cell is kept. */
  readonly sampleEmpty?: number;
}

/** Whether the points are told from dummy points or controls by logistic regression. */
export const isLogistic = ({ method = "mpl", controls }: FitSettings): boolean =>
  method !== "mpl" || controls !== undefined;

export function linkOf(settings: FitSettings): Link {
  if (settings.cellSize !== undefined) return settings.link ?? "logit";
  return isLogistic(settings) ? "logit" : "log";
}

/** Whether the rows are laid once, by the settings. Otherwise the quadrature is refined until it is accurate. */
export const hasFixedScheme = (settings: FitSettings): boolean =>
  settings.quadrature !== undefined || settings.cellSize !== undefined || isLogistic(settings);

/** Undefined if `dummy` is left out or names a layer. */
export const designOf = ({ dummy }: QuadratureSettings): DummyDesign | undefined =>
  DUMMY_DESIGNS.find((design) => design === dummy);

/** The point layer that the points are compared with: the controls, or sample sites. */
export const dummyLayerOf = ({ controls, quadrature = {} }: FitSettings): string | undefined =>
  controls ?? (designOf(quadrature) ? undefined : quadrature.dummy);

/** The same data, for maximum likelihood on the accurate quadrature. */
export function withoutScheme(settings: FitSettings): FitSettings {
  const { quadrature, method, prior, controls, cellSize, link, splitBy, sampleEmpty, ...others } = settings;
  return others;
}
