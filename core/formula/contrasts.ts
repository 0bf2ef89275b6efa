import { dot } from "../numerics/summaries";

export const CONTRASTS = ["treatment", "sum", "helmert", "poly", "SAS"] as const;
export type Contrasts = (typeof CONTRASTS)[number];

/** One column of a categorical variable: what follows the variable's name, and its value on each category. */
export interface Coding {
  readonly suffix: string;
  readonly values: readonly number[];
}

export function indicators(categories: readonly string[]): Coding[] {
  return categories.map((suffix, own) => ({ suffix, values: categories.map((_, i) => Number(i === own)) }));
}

/** Orthonormal polynomials on 1…count, of degree 1 and up. Each is the last times the position, made orthogonal. */
function polynomials(count: number): number[][] {
  const basis = [new Array<number>(count).fill(1 / Math.sqrt(count))];
  while (basis.length < count) {
    let next = basis[basis.length - 1].map((value, i) => value * (i - (count - 1) / 2));
    for (const earlier of basis.toReversed()) {
      const overlap = dot(next, earlier);
      next = next.map((value, i) => value - overlap * earlier[i]);
    }
    const norm = Math.sqrt(dot(next, next));
    basis.push(next.map((value) => (Math.abs(value) < 1e-15 * norm ? 0 : value / norm)));
  }
  return basis.slice(1);
}

/** One column fewer than there are categories. */
export function contrastCodings(contrasts: Contrasts, categories: readonly string[]): Coding[] {
  const last = categories.length - 1;
  const numbered = (value: (category: number, column: number) => number) =>
    categories.slice(1).map((_, j) => ({ suffix: String(j + 1), values: categories.map((_, i) => value(i, j)) }));
  switch (contrasts) {
    case "treatment":
      return indicators(categories).slice(1);
    case "SAS":
      return indicators(categories).slice(0, last);
    case "sum":
      return numbered((i, j) => (i === j ? 1 : i === last ? -1 : 0));
    case "helmert":
      return numbered((i, j) => (i <= j ? -1 : i === j + 1 ? j + 1 : 0));
    case "poly":
      return polynomials(last + 1).map((values, j) => ({ suffix: [".L", ".Q", ".C"][j] ?? `^${j + 1}`, values }));
  }
}
