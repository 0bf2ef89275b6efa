// The likelihood of rows that either hold a point or do not: Baddeley, Rubak and Turner (2015), (9.62) and (9.68).
import type { Link } from "./settings";

/** A row's log-likelihood, its slope in the linear predictor η, and minus its curvature. */
export interface RowTerms {
  value: number;
  slope: number;
  curvature: number;
}

/** Writes into `terms`, as it is called for every row. Rows are numbered from 0, the absences first. */
export type RowRule = (eta: number, present: boolean, terms: RowTerms, row: number) => void;

function logit(eta: number, present: boolean, terms: RowTerms): void {
  const against = present ? -eta : eta;
  const small = Math.exp(-Math.abs(against));
  const miss = (against > 0 ? 1 : small) / (1 + small);
  terms.value = -Math.max(against, 0) - Math.log1p(small);
  terms.slope = present ? miss : -miss;
  terms.curvature = small / (1 + small) ** 2;
}

/** μ / (e^μ − 1), at its limits too. */
const damping = (mean: number): number => (mean === 0 ? 1 : mean > 700 ? 0 : mean / Math.expm1(mean));

function cloglog(eta: number, present: boolean, terms: RowTerms): void {
  const mean = Math.exp(eta);
  terms.value = present ? Math.log(-Math.expm1(-mean)) : -mean;
  terms.slope = present ? damping(mean) : -mean;
  terms.curvature = present ? terms.slope && terms.slope * Math.max(0, terms.slope + mean - 1) : mean;
}

/** With the expected curvature in place of the observed one. For the logistic link the two are the same. */
export const expectedCloglog: RowRule = (eta, present, terms) => {
  cloglog(eta, present, terms);
  const mean = Math.exp(eta);
  terms.curvature = damping(mean) && mean * damping(mean);
};

export const PRESENCE_RULES: Readonly<Record<Exclude<Link, "log">, RowRule>> = { logit, cloglog };
