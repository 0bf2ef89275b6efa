import type { Frame } from "../crs/types";
import { sum } from "../numerics/summaries";
import { counted, formatPercent, withUnit } from "../presentation/format";
import { areaUnit } from "../presentation/units";
import { siteCount, type Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { Quadrature } from "./quadrature";

/** A smaller share of the ground than this is a sliver left by rounded coordinates. */
export const NEGLIGIBLE_SHARE = 1e-6;

/** 1 for each site at which every surface has a value, else 0. */
export async function presentFlags(surfaces: Iterable<Surface>, sites: Sites): Promise<Uint8Array> {
  const flags = new Uint8Array(siteCount(sites)).fill(1);
  for (const surface of surfaces) {
    const values = await valuesAt(surface, sites);
    for (let i = 0; i < flags.length; i++) if (Number.isNaN(values[i])) flags[i] = 0;
  }
  return flags;
}

/** Where something is missing, such as "at 3 points and over 2 km²". */
export const describeLoss = (points: number, ground: string): string =>
  points > 0 ? `at ${counted(points, "point")} and over ${ground}` : `over ${ground}, though at no point`;

/** For each named covariate that lacks values, a warning that says how many points and how much ground are lost. */
export async function missingWarnings(
  covariates: Iterable<readonly [string, Surface]>,
  points: Sites,
  { sites, weights }: Quadrature,
  frame: Frame,
): Promise<string[]> {
  const warnings: string[] = [];
  const area = sum(weights);
  for (const [name, surface] of covariates) {
    const lostPoints = (await valuesAt(surface, points)).filter(Number.isNaN).length;
    const values = await valuesAt(surface, sites);
    let lostArea = 0;
    for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) lostArea += weights[i];
    if (lostPoints === 0 && lostArea <= NEGLIGIBLE_SHARE * area) continue;
    const ground = `${withUnit(lostArea, areaUnit(frame), 3)} (${formatPercent(lostArea / area, 2)} of the ground)`;
    warnings.push(
      `"${name}" is missing ${describeLoss(lostPoints, ground)}. That is left out. ` +
        `To keep them, fill the gaps, as with ifelse(is.na(…), …).`,
    );
  }
  return warnings;
}
