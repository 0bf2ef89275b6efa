// The models within a scope in which no term stands without the terms of the scope that it contains.
import { contains, hasTerm, type Term } from "./formula";

const isWithin = (inner: Term, outer: Term): boolean => inner.length < outer.length && contains(outer, inner);

export function droppable(terms: readonly Term[], keep: readonly Term[] = []): Term[] {
  return terms.filter((term) => !hasTerm(keep, term) && !terms.some((other) => isWithin(term, other)));
}

export function addable(terms: readonly Term[], scope: readonly Term[]): Term[] {
  const absent = scope.filter((term) => !hasTerm(terms, term));
  return absent.filter((term) => !absent.some((other) => isWithin(other, term)));
}

/** Every such subset of `terms` (which are in order of size) that holds `keep`. Null if there are more than `limit`. */
export function subModels(terms: readonly Term[], keep: readonly Term[], limit: number): Term[][] | null {
  let models: Term[][] = [[]];
  for (const term of terms) {
    const needs = terms.filter((other) => isWithin(other, term));
    const grown = models
      .filter((model) => needs.every((need) => model.includes(need)))
      .map((model) => [...model, term]);
    models = keep.some((kept) => contains(kept, term)) ? grown : [...models, ...grown];
    if (models.length > limit) return null;
  }
  return models;
}
