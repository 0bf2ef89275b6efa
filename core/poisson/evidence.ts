// A model's variables, tied to the project's layers, and where they have values.
import { variableNodes } from "../expression/compile";
import { BOOLEAN, constantSurface } from "../expression/operand";
import { covariateScope } from "../expression/surface-expression";
import { namesIn } from "../expression/syntax";
import { total } from "../fitting/vectors";
import type { Source } from "../formula/formula";
import { compileVariables, rebind, type Bindings, type Variable, type Variables } from "../formula/variables";
import { parameterNames } from "../irregular/parameters";
import type { Region } from "../surfaces/region";
import { siteCount, type Sites } from "../surfaces/sites";
import { detailsOf, valuesAt, type Detail, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { MARKS_ALIAS, typeSurface, type Marks } from "./marks";
import type { FitSettings } from "./settings";
import { siteColumns } from "./site-columns";

export interface Evidence extends Bindings {
  readonly marks: Marks | null;
  /** The covariates that stand for the type of point. */
  readonly markNames: readonly string[];
  /** The covariates that are fields of the points and of sample sites. */
  readonly siteFields: readonly string[];
  /** For each type of point. There is one if the points have no marks. */
  readonly variables: readonly Variables[];
}

export type Covariates = Pick<Evidence, "covariates" | "marks" | "markNames" | "siteFields">;

/** With `settings`, a name may also be a field of the points and of their sample sites or controls. */
export async function readCovariates(
  sources: readonly Source[],
  marks: Marks | null,
  context: StepContext,
  settings?: FitSettings,
): Promise<Covariates> {
  const parameters = parameterNames(settings ?? {});
  const used = new Set(sources.flatMap(({ node }) => [...namesIn(node)].filter((name) => !parameters.includes(name))));
  const spellings = marks ? [marks.field, ...(context.has(MARKS_ALIAS) ? [] : [MARKS_ALIAS])] : [];
  const markNames = [...new Set(spellings)].filter((name) => used.has(name));
  const covariates = new Map(marks ? markNames.map((name) => [name, typeSurface(marks, 0)]) : []);
  const unknown = [...used].filter((name) => !covariates.has(name));
  const fields = settings ? await siteColumns(unknown, settings, context) : new Map<string, Surface>();
  for (const [name, surface] of fields) covariates.set(name, surface);
  for (const { text, node } of sources) {
    const unread = variableNodes(node).filter(({ name }) => used.has(name) && !covariates.has(name));
    for (const [name, found] of (await covariateScope(text, unread, context)).variables) covariates.set(name, found);
  }
  return { covariates, marks, markNames, siteFields: [...fields.keys()] };
}

export function compileEvidence(sources: readonly Source[], bindings: Covariates & Bindings): Evidence {
  const { covariates, learned, marks, markNames, siteFields } = bindings;
  const first = compileVariables(sources, bindings);
  const ofType = (all: Marks, type: number) =>
    rebind(first, { covariates, learned }, new Map(markNames.map((name) => [name, typeSurface(all, type)])));
  const variables = marks ? marks.types.map((_, type) => (type === 0 ? first : ofType(marks, type))) : [first];
  return { covariates, learned, marks, markNames, siteFields, variables };
}

export function allVariables({ variables }: Evidence): Variable[] {
  return [...new Set(variables.flatMap((ofType) => [...ofType.values()]))];
}

export function evidenceDetails(evidence: Evidence): Detail[] {
  return detailsOf(allVariables(evidence).flatMap(({ surfaces }) => surfaces));
}

function clearUnusable(flags: Uint8Array, values: Float64Array, least: number): void {
  for (let i = 0; i < flags.length; i++) if (!(values[i] >= least && values[i] < Infinity)) flags[i] = 0;
}

/** 1 where every variable is finite. An offset may also be −∞, which is an intensity of 0. */
export async function usableFlags(variables: readonly Variable[], sites: Sites): Promise<Uint8Array> {
  const flags = new Uint8Array(siteCount(sites)).fill(1);
  for (const { surfaces, isOffset } of variables) {
    for (const surface of surfaces) {
      const values = await valuesAt(surface, sites);
      // Most variables have no gaps, which a sum shows more quickly.
      if (!Number.isFinite(total(values))) clearUnusable(flags, values, isOffset ? -Infinity : -Number.MAX_VALUE);
    }
  }
  return flags;
}

/** Whether a variable is some function of a distance, such as log(dfault + 0.1), and so may be steep beside the features. */
export function bendsDistance(evidence: Evidence): boolean {
  const bends = (surface: Surface) =>
    surface.scale.type === "number" &&
    surface.details.some((detail) => detail.type === "crease" && detail.distance !== surface);
  return allVariables(evidence).some(({ surfaces }) => surfaces.some(bends));
}

/** Whether a variable is infinite where a distance is 0, as log(dfault) is on the faults. `sites` are any usable ones. */
export async function isSingular(evidence: Evidence, sites: Sites): Promise<boolean> {
  const distances = [...evidence.covariates].filter(([, { scale, details }]) => {
    return scale.type === "number" && details.some(({ type }) => type === "crease");
  });
  const functions = [...evidence.variables[0]].filter(([, { source }]) => source.node.type !== "name");
  if (distances.length === 0 || functions.length === 0) return false;
  const onFeatures = rebind(
    new Map(functions),
    evidence,
    new Map(distances.map(([name]) => [name, constantSurface(0)])),
  );
  for (const { surfaces } of onFeatures.values()) {
    if ((await valuesAt(surfaces[0], sites)).some((value) => Math.abs(value) === Infinity)) return true;
  }
  return false;
}

/** The part of a region where every variable is usable. */
export function usableGround({ box, conditions }: Region, evidence: Evidence): Region {
  const variables = allVariables(evidence);
  const usable: Surface = {
    scale: BOOLEAN,
    details: evidenceDetails(evidence),
    evaluate: async (sites) => new Float64Array(await usableFlags(variables, sites)),
  };
  return { box, conditions: [...conditions, usable] };
}
