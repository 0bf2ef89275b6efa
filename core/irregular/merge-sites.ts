// A profile passes over the ground many times, so sites that none of its fits can tell apart first become one.
import { addScaled } from "../fitting/vectors";
import { variablesOf, type Formula } from "../formula/formula";
import { variableCalled } from "../formula/variables";
import { runKernel } from "../kernels/runtime";
import { Random } from "../numerics/random";
import { concatenate } from "../numerics/summaries";
import type { Evidence } from "../poisson/evidence";
import { keyOf } from "../poisson/fitter";
import type { Scheme } from "../poisson/scheme";
import type { Study } from "../poisson/study";
import { pickSites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import { evidenceAt } from "./evidence";
import { combinationsOf, keepParameters, parametersOf, reads } from "./parameters";

/** Merging must leave no more than this share of the sites to be worth it. */
const WORTHWHILE = 1 / 4;

/** The last answer on each scheme, which a bootstrap asks for again at every refit. */
const known = new WeakMap<Scheme, { readonly evidence: Evidence; readonly key: string; readonly merged: Scheme }>();

/** Null if too few sites are alike in all these columns. */
function mergeBy({ sites, weights, method, finest }: Scheme, columns: readonly Float64Array[]): Scheme | null {
  const joined = columns.length === 1 ? columns[0] : concatenate(columns);
  const output = runKernel("mergeAlikeRows", joined, weights, Math.ceil(WORTHWHILE * weights.length));
  const firsts = new Uint32Array(output.integers());
  return firsts.length === 0 ? null : { method, finest, weights: output.floats(0), sites: pickSites(sites, firsts) };
}

async function merge(scheme: Scheme, { settings, evidence }: Study, formula: Formula): Promise<Scheme | null> {
  const valuesOf = (surfaces: readonly Surface[]) => Promise.all(surfaces.map((each) => valuesAt(each, scheme.sites)));
  const byCovariates = mergeBy(scheme, await valuesOf([...evidence.covariates.values()]));
  const names = parametersOf(settings, formula);
  const { over, start } = keepParameters(settings, names);
  if (byCovariates || start || evidence.marks) return byCovariates;

  // Thresholds tell apart only the ground between one and the next. A random combination of all their values marks that.
  const variables = variablesOf(formula).map((label) => variableCalled(evidence.variables[0], label));
  const changing = variables.filter(({ source }) => reads(source, names));
  const fixed = await valuesOf(
    variables.filter((each) => !changing.includes(each)).flatMap(({ surfaces }) => surfaces),
  );
  if (changing.some(({ categories }) => !categories) || !mergeBy(scheme, fixed)) return null;
  const [mark, random] = [new Float64Array(scheme.weights.length), new Random(1)];
  for (const values of combinationsOf(over)) {
    const [trial] = evidenceAt(evidence, values).variables;
    const surfaces = changing.map(({ label }) => variableCalled(trial, label).surfaces[0]);
    for (const codes of await valuesOf(surfaces)) addScaled(mark, random.uniform(), codes);
  }
  return mergeBy(scheme, [...fixed, mark]);
}

/** A scheme on which the formula has the same likelihood at every value that its search may try. */
export async function mergeSites(scheme: Scheme, study: Study, formula: Formula): Promise<Scheme> {
  // Absences are not added up like areas, and folds need to know where each site is.
  if (scheme.presences || study.folds) return scheme;
  const [before, key] = [known.get(scheme), keyOf(formula)];
  if (before?.evidence === study.evidence && before.key === key) return before.merged;
  const merged = (await merge(scheme, study, formula)) ?? scheme;
  known.set(scheme, { evidence: study.evidence, key, merged });
  return merged;
}
