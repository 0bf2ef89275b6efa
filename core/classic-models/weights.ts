// The arithmetic of weights of evidence: Bonham-Carter (1994), chapter 9. Areas are in unit cells.

/** Some ground, and the points on it. */
export interface Share {
  readonly cells: number;
  readonly count: number;
}

export interface Weight {
  readonly weight: number;
  readonly variance: number;
}

/** What would take the logarithm of zero or less is NaN. */
export interface WeightRow {
  readonly wPlus: number;
  readonly sdPlus: number;
  readonly wMinus: number;
  readonly sdMinus: number;
  readonly contrast: number;
  readonly sdContrast: number;
  readonly studentised: number;
}

export const restOf = (part: Share, whole: Share): Share => ({
  cells: Math.max(0, whole.cells - part.cells),
  count: whole.count - part.count,
});

/** W = ln[(d/n) ÷ ((b − d)/(N − n))], with variance 1/d + 1/(b − d). */
function weightOf({ cells: b, count: d }: Share, { cells: N, count: n }: Share): Weight {
  if (!(d > 0 && b > d && N > n)) return { weight: NaN, variance: NaN };
  return { weight: Math.log(d / n / ((b - d) / (N - n))), variance: 1 / d + 1 / (b - d) };
}

export function weightRow(part: Share, whole: Share): WeightRow {
  const [plus, minus] = [weightOf(part, whole), weightOf(restOf(part, whole), whole)];
  const [contrast, sdContrast] = [plus.weight - minus.weight, Math.sqrt(plus.variance + minus.variance)];
  return {
    wPlus: plus.weight,
    sdPlus: Math.sqrt(plus.variance),
    wMinus: minus.weight,
    sdMinus: Math.sqrt(minus.variance),
    contrast,
    sdContrast,
    studentised: contrast / sdContrast,
  };
}

/**
 * The weight that the map uses. Ground with no points is taken to hold half of one, out of half more than the nb/N that
 * chance would put there. So a large barren class counts heavily against, and a small one hardly at all.
 */
export function usedWeight(part: Share, whole: Share): Weight {
  if (part.count > 0 && part.cells > 0) return weightOf(part, whole);
  return { weight: -Math.log1p((2 * whole.count * part.cells) / whole.cells), variance: 2 };
}

/**
 * The row at which to split a cumulative layer: that of greatest studentised contrast. If no row has one, the points
 * all lie on one side of every threshold, and the tightest row that holds them all is taken. −1 if there is none.
 */
export function bestSplit(parts: readonly Share[], whole: Share): number {
  const scores = parts.map((part) => weightRow(part, whole).studentised);
  const best = scores.indexOf(Math.max(...scores.filter(Number.isFinite)));
  if (best >= 0 || whole.count === 0) return best;
  return parts.findIndex(({ cells, count }) => count === whole.count && cells > 0 && cells < whole.cells * (1 - 1e-9));
}

export const logistic = (logit: number): number => 1 / (1 + Math.exp(-logit));
