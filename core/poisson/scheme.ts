import { keepSites, type Quadrature } from "../quadrature/quadrature";
import type { Sites } from "../surfaces/sites";

export type WeightedSites = Pick<Quadrature, "sites" | "weights">;

/**
 * The sites of a likelihood. With the `log` link it is a quadrature like any other. With a presence link its sites are
 * the absences (dummy points, controls or empty cells), and the log of each row's weight is added to the row's offset.
 */
export interface Scheme extends Quadrature {
  /** The rows that hold a point, for each type, if not the study's patterns. With the `log` link, weights are counts. */
  readonly presences?: readonly WeightedSites[];
  /** For each type, in a pixel regression of presence: the further absences, in rows that hold only other types. */
  readonly heldByOthers?: readonly WeightedSites[];
  /** This many of the first sites are data points. The others are dummy points. */
  readonly dataPoints?: number;
  /** What was laid, before leaving out the sites where a variable is missing. */
  readonly laid?: { readonly dummyPoints: number; readonly totalWeight: number };
  /** Where each tile has one dummy point: two more draws, whose differences show what a draw adds to the variance. */
  readonly redraws?: () => readonly [Sites, Sites];
}

/** The sites whose flag is set. */
export function keepScheme(scheme: Scheme, flags: Uint8Array): Scheme {
  const kept = keepSites(scheme, flags);
  if (kept === scheme || !scheme.dataPoints) return kept;
  return { ...kept, dataPoints: flags.subarray(0, scheme.dataPoints).reduce((count, flag) => count + flag, 0) };
}

/** The rows of a pixel regression of presence that hold a point of any type, in one or two parts. */
export const occupiedRows = ({ presences = [], heldByOthers = [] }: Scheme): WeightedSites[] => [
  ...presences.slice(0, 1),
  ...heldByOthers.slice(0, 1),
];

export const rowCount = (parts: readonly WeightedSites[]): number =>
  parts.reduce((count, { weights }) => count + weights.length, 0);

export const fixedScheme = (rows: WeightedSites): Scheme => ({ ...rows, method: "sampled", finest: true });
