import { runKernel } from "../kernels/runtime";
import type { Evidence } from "../poisson/evidence";
import type { Scheme } from "../poisson/scheme";
import { pickSites } from "../surfaces/sites";
import { valuesAt } from "../surfaces/surface";

/** Merging must leave no more than this share of the sites to be worth it. */
const WORTHWHILE = 1 / 4;

const known = new WeakMap<Scheme, { readonly covariates: unknown; readonly merged: Scheme }>();

async function merge(scheme: Scheme, { covariates, markNames }: Evidence): Promise<Scheme> {
  const { sites, weights } = scheme;
  const surfaces = [...covariates].flatMap(([name, surface]) => (markNames.includes(name) ? [] : surface));
  const values = await Promise.all(surfaces.map((surface) => valuesAt(surface, sites)));
  const columns = values.length === 1 ? values[0] : new Float64Array(values.length * weights.length);
  if (values.length > 1) values.forEach((column, j) => columns.set(column, j * weights.length));
  const output = runKernel("mergeAlikeRows", columns, weights, Math.ceil(WORTHWHILE * weights.length));
  const firsts = new Uint32Array(output.integers());
  if (firsts.length === 0) return scheme;
  return { method: scheme.method, finest: scheme.finest, weights: output.floats(0), sites: pickSites(sites, firsts) };
}

/** Sites at which every covariate is the same become one. Any formula then has the same likelihood, for less work. */
export async function mergeSites(scheme: Scheme, evidence: Evidence): Promise<Scheme> {
  if (scheme.presences) return scheme;
  const before = known.get(scheme);
  if (before?.covariates === evidence.covariates) return before.merged;
  const merged = await merge(scheme, evidence);
  known.set(scheme, { covariates: evidence.covariates, merged });
  return merged;
}
