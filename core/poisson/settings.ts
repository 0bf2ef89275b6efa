import type { Contrasts } from "../formula/contrasts";
import type { Box } from "../geometry/box";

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
  /** Absent for the accurate quadrature. */
  readonly quadrature?: { readonly nd: number | readonly [number, number] };
}
