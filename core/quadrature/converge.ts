import { counted, formatNumber } from "../presentation/format";
import type { Detail, Surface } from "../surfaces/surface";
import { buildQuadrature } from "./build";
import type { Quadrature, QuadratureRequest } from "./quadrature";

export interface Refinement<Value> {
  /** The answer on one quadrature. `previous` is the answer on the coarser one, for a warm start. */
  compute(quadrature: Quadrature, previous?: Value): Promise<Value>;
  /** How far two answers differ, where 1 is the largest error that is acceptable. */
  change(coarse: Value, fine: Value): number;
  /** Where the integrand is large, such as the intensity fitted so far. */
  focus?(value: Value): Surface;
  /**
   * The integrand may be steep beside a crease, where two levels can agree by chance. So the first two prove nothing, and
   * each later change counts as at least a third of the one before.
   */
  readonly uneven?: boolean;
}

export interface Converged<Value> {
  readonly value: Value;
  readonly quadrature: Quadrature;
  readonly level: number;
  /** The estimated error on the scale of `change`. It is above 1 only if the budget of sites ran out. */
  readonly error: number;
}

const MAX_LEVEL = 7;
/** Beyond this many tolerances, the size of an error means nothing. */
const LARGEST_TOLD = 1000;

/**
 * The share of the last change that remains as error. Halving the spacing divides the error by at least 4 where the
 * integrand is continuous, which leaves a third. Across contours and in samples it may divide it by little more than 2,
 * and the error is random. Beside creases the coarsest level is too rough to obey either rule.
 */
function remainingShare(details: readonly Detail[], { method }: Quadrature, level: number): number {
  const has = (type: Detail["type"]) => details.some((detail) => detail.type === type);
  if (level === 1 && method === "adaptive" && has("crease")) return 1;
  return method === "sampled" || has("contour") ? 2 / 3 : 1 / 3;
}

/** Computes on finer and finer quadratures until the answer stops moving. */
export async function converge<Value>(
  request: QuadratureRequest,
  { compute, change, focus, uneven }: Refinement<Value>,
): Promise<Converged<Value>> {
  const details = [...request.details, ...request.region.conditions.flatMap((condition) => condition.details)];
  let previous: Converged<Value> | undefined;
  let lastChange = Infinity;
  for (let level = 0; ; level++) {
    const quadrature = await buildQuadrature({ ...request, focus: previous && focus?.(previous.value) }, level);
    const value = await compute(quadrature, previous?.value);
    if (quadrature.method === "exact") return { value, quadrature, level, error: 0 };
    const changed = previous ? change(previous.value, value) : Infinity;
    const doubted = uneven && quadrature.method === "adaptive" && !quadrature.finest;
    const moved = remainingShare(details, quadrature, level) * (doubted ? Math.max(changed, lastChange / 3) : changed);
    lastChange = changed;
    // A level that the budget kept from being much finer than the last proves nothing by agreeing with it.
    const stalled = previous?.quadrature.finest ? previous.error : 0;
    const error = Number.isNaN(moved) ? Infinity : Math.max(moved, stalled);
    previous = { value, quadrature, level, error };
    if (error <= 1 || (quadrature.finest && level > 0) || level === MAX_LEVEL) return previous;
  }
}

/** What to tell the user if the budget ran out first. `aim` is the acceptable error, such as "1 % of the curve". */
export function budgetWarning(
  { quadrature, error }: Pick<Converged<unknown>, "quadrature" | "error">,
  aim: string,
): string | null {
  if (error <= 1) return null;
  const size = error < LARGEST_TOLD ? `is about ${formatNumber(error, 2)} times` : "may be far above";
  return (
    `The integral over the ground had not settled at the limit of ${counted(quadrature.standsFor ?? quadrature.weights.length, "site")}: ` +
    `its error ${size} the usual ${aim}. A smaller study area or smoother covariates would help.`
  );
}
