import type { Quadrature } from "../quadrature/quadrature";
import type { Sites } from "../surfaces/sites";

/**
 * The sites of a likelihood. With the `log` link it is a quadrature like any other. With a presence link its sites are
 * the absences (dummy points, controls or empty cells), and the log of each row's weight is added to the row's offset.
 */
export interface Scheme extends Quadrature {
  /** With a presence link: the rows that hold a point, for each type. */
  readonly presences?: readonly Pick<Quadrature, "sites" | "weights">[];
  /** How many sites are dummy points, if not all. The others are the data points, which come first. */
  readonly dummyPoints?: number;
  /** Where there is one dummy point in each tile: two more draws, whose differences show what the draw adds to the variance. */
  readonly redraws?: () => readonly [Sites, Sites];
}
