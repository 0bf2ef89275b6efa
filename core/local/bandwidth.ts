// Chooses a local fit's bandwidth by leave-one-out likelihood.
import { evenSteps } from "../numerics/summaries";

export interface Scored {
  readonly sigma: number;
  readonly logLik: number;
}

/** The search runs from this share of the bounding box's diagonal to all of it. */
export const NARROWEST = 1 / 30;
const FIRST_TRIES = 11;
/** Each halves the gaps on both sides of the best so far, which leaves them at 4 % of the bandwidth. */
const REFINEMENTS = 3;
export const SEARCH_TRIES = FIRST_TRIES + 2 * REFINEMENTS;

export const bestOf = (tried: readonly Scored[]): Scored =>
  tried.reduce((best, next) => (next.logLik > best.logLik || Number.isNaN(best.logLik) ? next : best));

/** Every bandwidth that was tried, in rising order. */
export function searchBandwidth(diagonal: number, score: (sigma: number) => Scored): Scored[] {
  const tried = Array.from(evenSteps(Math.log(NARROWEST), 0, FIRST_TRIES), (step) => score(diagonal * Math.exp(step)));
  for (let round = 0; round < REFINEMENTS; round++) {
    const best = bestOf(tried);
    const at = tried.indexOf(best);
    const neighbours = [tried[at - 1], tried[at + 1]].filter((neighbour) => neighbour !== undefined);
    tried.push(...neighbours.map(({ sigma }) => score(Math.sqrt(sigma * best.sigma))));
    tried.sort((a, b) => a.sigma - b.sigma);
  }
  return tried;
}
