// Puts an effect into words. It reads the fitted curve, not the formula, so it suits any term.
import { quantityOf } from "../models/units";
import { confidenceFactor } from "../numerics/distributions";
import { formatNumber, formatPercent, withUnit } from "../presentation/format";
import { unitOf } from "../surfaces/surface";
import { describeValue, formatRatio, logRatio, surfaceOfCovariate, type Profile } from "./effect";
import type { PoissonModel } from "./model";

const MAX_LISTED = 6;
/** A curve is straight if it never leaves its chord by more than this share of its rise. */
const STRAIGHT = 1e-6;

interface Limits {
  readonly value: number;
  readonly lo: number;
  readonly hi: number;
  /** Such as "95 % interval". */
  readonly name: string;
}

function limitsOf(model: PoissonModel, profile: Profile, to: number, from: number, share = 1): Limits {
  const { level } = model.state.settings;
  const { value, se } = logRatio(profile, to, from);
  const margin = confidenceFactor(level) * se;
  const name = `${formatPercent(level)} interval`;
  return { value: share * value, lo: share * (value - margin), hi: share * (value + margin), name };
}

const isUnclear = ({ lo, hi }: Limits): boolean => lo <= 0 && hi >= 0;

/** With a space before it. A penalised fit has none. */
function ratioInterval(limits: Limits): string {
  if (Number.isNaN(limits.lo)) return "";
  const doubt = isUnclear(limits) ? ", so there may be no difference" : "";
  return ` (${limits.name} ${formatRatio(limits.lo)} to ${formatRatio(limits.hi)}${doubt})`;
}

/** `per` is such as "per km of dfault". */
function rate(quantity: string, limits: Limits, per: string): string {
  const { value, lo, hi, name } = limits;
  if (value > Math.LN2) return `${quantity} is multiplied by ${formatRatio(value)} ${per}${ratioInterval(limits)}`;
  const percent = (logarithm: number) => formatPercent(Math.abs(Math.expm1(logarithm)));
  const interval = isUnclear(limits)
    ? `${name} from a fall of ${percent(lo)} to a rise of ${percent(hi)}, so there may be no effect`
    : `${name} ${percent(value < 0 ? hi : lo)} to ${percent(value < 0 ? lo : hi)}`;
  const change = `${quantity} ${value < 0 ? "falls" : "rises"} by ${percent(value)} ${per}`;
  return Number.isNaN(lo) ? change : `${change} (${interval})`;
}

function isStraight(z: Float64Array, eta: Float64Array): boolean {
  const last = z.length - 1;
  const rise = eta[last] - eta[0];
  return eta.every((value, i) => {
    return Math.abs(value - eta[0] - (rise * (z[i] - z[0])) / (z[last] - z[0])) <= STRAIGHT * Math.abs(rise);
  });
}

function numericEffect(model: PoissonModel, covariate: string, profile: Profile, span: string): string | undefined {
  const { z, eta } = profile;
  const quantity = quantityOf(model);
  const last = z.length - 1;
  const unit = unitOf(surfaceOfCovariate(model, covariate));
  const range = z[last] - z[0];
  const known = [...eta.keys()].filter((i) => Number.isFinite(eta[i]));
  if (known.every((i) => eta[i] === eta[known[0]])) return undefined;
  if (isStraight(z, eta)) {
    const step = range >= 2 && range < 200 ? 1 : 10 ** Math.floor(Math.log10(range / 2));
    const amount = step === 1 ? (unit ?? "unit") : withUnit(step, unit ?? "units");
    return rate(quantity, limitsOf(model, profile, last, 0, step / range), `per ${amount} of ${covariate}`);
  }
  if (z[0] > 0 && isStraight(z.map(Math.log), eta)) {
    return rate(
      quantity,
      limitsOf(model, profile, last, 0, 1 / Math.log2(z[last] / z[0])),
      `each time ${covariate} doubles`,
    );
  }
  const [top, bottom] = [1, -1].map((sign) => known.reduce((a, b) => (sign * eta[b] > sign * eta[a] ? b : a)));
  const place = (i: number) => {
    const level = known.filter((k) => eta[k] === eta[i]);
    const end = level[level.length - 1];
    const isBand = level.length > 1 && end - i === level.length - 1;
    return isBand ? `about ${formatNumber(z[i], 3)} to ${withUnit(z[end], unit, 3)}` : withUnit(z[i], unit, 3);
  };
  const limits = limitsOf(model, profile, top, bottom);
  return (
    `${span}, ${quantity} is highest where ${covariate} is ${place(top)}: ` +
    `${formatRatio(limits.value)} times its lowest, at ${place(bottom)}${ratioInterval(limits)}`
  );
}

function categoricalEffect(model: PoissonModel, covariate: string, profile: Profile): string | undefined {
  const { z, eta } = profile;
  const quantity = quantityOf(model);
  const [base, ...others] = [...eta.keys()].filter((i) => Number.isFinite(eta[i]));
  if (others.every((i) => eta[i] === eta[base])) return undefined;
  const where = (i: number) => describeValue(model, covariate, z[i]);
  const value = (i: number) => where(i).slice(`${covariate} is `.length);
  if (others.length === 1) {
    const limits = limitsOf(model, profile, others[0], base);
    return (
      `${quantity} is ${formatRatio(limits.value)} times as high where ${where(others[0])} as where it is ` +
      `${value(base)}${ratioInterval(limits)}`
    );
  }
  others.sort((a, b) => eta[b] - eta[a]);
  const listed = others.length > MAX_LISTED ? [...others.slice(0, MAX_LISTED - 1), ...others.slice(-1)] : others;
  const ratios = listed.map((i) => {
    const limits = limitsOf(model, profile, i, base);
    return `${formatRatio(limits.value)} for ${value(i)}${isUnclear(limits) ? " (no clear difference)" : ""}`;
  });
  if (listed !== others) ratios.splice(-1, 0, "and so on down to");
  return `compared with where ${where(base)}, ${quantity} is multiplied by ${ratios.join(", ").replace("down to,", "down to")}`;
}

/**
 * `condition` says what the effect depends on, such as "greenstone is true", and `span` what the profile covers.
 * Undefined if the covariate has no effect at all.
 */
export function effectSentence(
  model: PoissonModel,
  covariate: string,
  profile: Profile,
  condition: string,
  span = "within the range of the points",
): string | undefined {
  const numeric = surfaceOfCovariate(model, covariate).scale.type === "number";
  const effect = (numeric ? numericEffect : categoricalEffect)(model, covariate, profile, span);
  if (!effect) return undefined;
  return condition ? `Where ${condition}, ${effect}.` : `${effect[0].toUpperCase()}${effect.slice(1)}.`;
}
