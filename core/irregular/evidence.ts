// A study's variables at other values of the irregular parameters.
import type { Source } from "../formula/formula";
import { compileVariable, type Learned, type Variable } from "../formula/variables";
import { gridOver } from "../geometry/grid";
import type { Box } from "../geometry/box";
import { sum } from "../numerics/summaries";
import { usableFlags, type Covariates, type Evidence } from "../poisson/evidence";
import { typeSurface } from "../poisson/marks";
import type { FitSettings } from "../poisson/settings";
import { cellCentres, siteCount, type Sites } from "../surfaces/sites";
import type { Detail, Surface } from "../surfaces/surface";
import { asLearned, combinationsOf, parameterNames, reads, type Values } from "./parameters";

const PROBES_ACROSS = 24;
/** A threshold on a surface that itself changes with the parameter is followed at this many of its values. */
const MAX_CONTOURED_SURFACES = 12;

/** The variables that hold none of the parameters stay, and so do their known values. */
export function evidenceAt(evidence: Evidence, values: Values): Evidence {
  const { marks, markNames } = evidence;
  const names = Object.keys(values);
  const learned = { ...evidence.learned, ...asLearned(values) };
  const variables = evidence.variables.map((ofType, type) => {
    const types = marks ? markNames.map((name) => [name, typeSurface(marks, type)] as const) : [];
    const bindings = { learned, covariates: new Map([...evidence.covariates, ...types]) };
    const renew = (variable: Variable) =>
      reads(variable.source, names) ? compileVariable(variable.source, bindings) : variable;
    return new Map([...ofType].map(([label, variable]) => [label, renew(variable)]));
  });
  return { ...evidence, learned, variables };
}

/**
 * The values that decide which points and ground are used: the first of those that leave the most. All others are
 * fitted to the same data, or not at all.
 */
export async function referenceValues(
  settings: FitSettings,
  sources: readonly Source[],
  { covariates }: Covariates,
  points: Sites,
  box: Box,
): Promise<Learned> {
  const names = parameterNames(settings);
  const candidates = combinationsOf(settings.over).map((values) => asLearned({ ...values, ...settings.start }));
  if (candidates.length === 1) return candidates[0];
  const probes = cellCentres(gridOver(box, PROBES_ACROSS, PROBES_ACROSS));
  const own = sources.filter((source) => reads(source, names));
  let best = { learned: candidates[0], usable: -1 };
  for (const learned of candidates) {
    const variables = own.map((source) => compileVariable(source, { covariates, learned }));
    const usable = sum(await usableFlags(variables, points)) + sum(await usableFlags(variables, probes));
    if (usable > best.usable) best = { learned, usable };
    if (usable === siteCount(points) + siteCount(probes)) break;
  }
  return best.learned;
}

/** Where the variables jump at any of the values to be tried, so that one quadrature serves them all. */
export function trialDetails({ over }: FitSettings, evidence: Evidence): Detail[] {
  if (!over) return [];
  const lines = [new Set<number>(), new Set<number>()];
  const contours = new Map<Surface, Set<number>>();
  for (const values of combinationsOf(over)) {
    const variables = [...evidenceAt(evidence, values).variables[0].values()];
    for (const detail of variables.flatMap(({ surfaces }) => surfaces.flatMap(({ details }) => details))) {
      if (detail.type === "lines") for (const at of detail.at) lines[detail.axis].add(at);
      if (detail.type !== "contour") continue;
      contours.set(detail.of, new Set([...(contours.get(detail.of) ?? []), ...detail.levels]));
    }
  }
  const stride = Math.ceil(contours.size / MAX_CONTOURED_SURFACES);
  const followed = [...contours].filter(([, levels], i) => i % stride === 0 || levels.size > 1);
  return [
    ...([0, 1] as const).flatMap((axis): Detail[] =>
      lines[axis].size > 0 ? [{ type: "lines", axis, at: [...lines[axis]] }] : [],
    ),
    ...followed.map(([of, levels]): Detail => ({ type: "contour", of, levels: [...levels] })),
  ];
}
