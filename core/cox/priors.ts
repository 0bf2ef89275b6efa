// Priors as users give them, their defaults, and what they say in words. No default depends on a unit or a cell size.
import { heightOf, widthOf, type Box } from "../geometry/box";
import { priorChanceBelow, type Prior } from "../inla/hyperparameter";
import { formatNumber, formatPercent, withUnit } from "../presentation/format";
import type { Lattice } from "./lattice";
import type { CoxData, Effect, EffectSpec, RangeSpec, SdSpec, Setting, ShareSpec } from "./types";

const DEFAULT_CHANCE = 0.05;
const STARTING_SDS = { rw2d: 1, matern: 1, iid: 0.4, rw1: 0.5, nearest: 0.5 };
/** A gamma prior of this shape or more says enough for the search to start at its centre. */
const INFORMATIVE_SHAPE = 5;

/** By default the sd is unlikely to be above `large`. */
export function sdSetting(spec: SdSpec | undefined, large: number, start: number): Setting {
  if (typeof spec === "number") return spec;
  if (spec && "gamma" in spec) {
    const [shape, rate] = spec.gamma;
    return {
      prior: { type: "gamma", shape, rate },
      start: shape < INFORMATIVE_SHAPE ? start : Math.sqrt(rate / shape),
    };
  }
  const [limit, chance] = spec?.pc ?? [large, DEFAULT_CHANCE];
  const rate = -Math.log(chance) / limit;
  return { prior: { type: "exponential", rate, power: 1 }, start: Math.min(start, 3 / rate) };
}

function rangeSetting(spec: RangeSpec | undefined, box: Box, { hx, hy, unitLength }: Lattice): Setting {
  if (typeof spec === "number") return spec;
  const tenth = Math.min(widthOf(box), heightOf(box)) / 10 / unitLength;
  const [limit, chance] = spec?.pc ?? [tenth, DEFAULT_CHANCE];
  const rate = -Math.log(chance) * limit;
  return { prior: { type: "exponential", rate, power: -1 }, start: Math.max(2 * tenth, rate / 3, 2 * hx, 2 * hy) };
}

/** `unit` is the spread of the response's predictor. A share starts from 0, away from a false mode of either sign. */
export function shareSetting(spec: ShareSpec, unit: number): Setting {
  if (typeof spec === "number") return spec;
  const [mean, sd] = spec === "free" ? [0, 10 * unit] : spec.normal;
  return { prior: { type: "normal", mean, sd, unit }, start: 0 };
}

/** An effect without its curve. `box` is the study area's. */
export function effectSettings(name: string, spec: EffectSpec, box: Box, lattice: Lattice): Effect {
  const sd = sdSetting(spec.sd, 1, STARTING_SDS[spec.type]);
  return {
    name,
    type: spec.type,
    sd,
    ...(spec.type === "matern" && { range: rangeSetting(spec.range, box, lattice) }),
  };
}

/** One of a model's hyperparameters, under its name in results. */
export interface NamedSetting {
  readonly name: string;
  /** `sd` is of something on the log scale, and `noise` of a Gaussian response. */
  readonly kind: "sd" | "range" | "noise" | "share";
  readonly setting: Setting;
}

export function settingsOf({ effects, responses }: Pick<CoxData, "effects" | "responses">): NamedSetting[] {
  return [
    ...effects.flatMap(({ name, sd, range }): NamedSetting[] => [
      { name: `${name}.sd`, kind: "sd", setting: sd },
      ...(range === undefined ? [] : [{ name: `${name}.range`, kind: "range", setting: range } as const]),
    ]),
    ...responses.flatMap(({ name, family, noise, shares }): NamedSetting[] => [
      { name: `${name}.noise`, kind: family === "gaussian" ? "noise" : "sd", setting: noise },
      ...shares.map(({ effect, share }) => ({ name: `${name}.${effect}`, kind: "share", setting: share }) as const),
    ]),
  ];
}

/** Of a positive hyperparameter, by bisection of its logarithm. */
function priorQuantile(prior: Prior, p: number): number {
  let [low, high] = [-200, 200];
  while (high - low > 1e-6) {
    if (priorChanceBelow(prior, Math.exp((low + high) / 2)) < p) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return Math.exp(low);
}

/** What a setting says, for a geologist. */
export function describeSetting({ kind, setting }: NamedSetting, lengthUnit?: string): string {
  const shown = (value: number) => withUnit(value, kind === "range" ? lengthUnit : undefined, 3);
  const factor = (sd: number) =>
    kind === "sd" && sd < 20 ? ` (a typical factor of ${formatNumber(Math.exp(sd), 2)} up or down)` : "";
  if (typeof setting === "number") return `Fixed at ${shown(setting)}${factor(setting)}.`;
  const { prior } = setting;
  const sure = `${formatPercent(1 - DEFAULT_CHANCE)} sure to be`;
  if (prior.type === "normal") {
    return `${sure} between ${shown(prior.mean - 1.96 * prior.sd)} and ${shown(prior.mean + 1.96 * prior.sd)}.`;
  }
  if (prior.type === "gamma") {
    const [low, high] = [0.025, 0.975].map((p) => priorQuantile(prior, p));
    return `${sure} between ${shown(low)} and ${high > 1e80 ? "infinity" : shown(high)}. It is never near 0.`;
  }
  const limit = priorQuantile(prior, kind === "range" ? DEFAULT_CHANCE : 1 - DEFAULT_CHANCE);
  return kind === "range"
    ? `${sure} above ${shown(limit)}. It leans to a smooth field unless the data object.`
    : `${sure} below ${shown(limit)}${factor(limit)}. It leans to 0 unless the data object.`;
}
