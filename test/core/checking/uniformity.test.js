import { expect, test } from "vitest";
import { andersonDarlingTail, cramerVonMisesTail, kolmogorovTail } from "../../../core/checking/uniformity";

// The references are R 4.2's ks.test(exact = TRUE), and goftest's pCvM and pAD.

test.each([
  [0.3, 5, 0.664],
  [0.62, 5, 0.0223555456],
  [0.15, 40, 0.298413990682],
  [0.35, 40, 6.93808443067e-5],
  [0.06, 400, 0.107771268147],
  [0.9, 1, 0.2],
])("P(D ≥ %f) for %i points is exact", (d, n, p) => {
  expect(kolmogorovTail(d, n) / p).toBeCloseTo(1, 8);
});

test("for thousands of points the corrected limit takes over", () => {
  expect(kolmogorovTail(0.012, 5000)).toBeCloseTo(0.463991218215, 4);
});

test.each([
  [cramerVonMisesTail, [0.02, 0.1, 0.461, 1.5], [0.9969993857, 0.5848734384, 0.0501071272, 0.00017269622]],
  [andersonDarlingTail, [0.2, 1, 2.492, 8], [0.9904125472, 0.3572666732, 0.0500221864, 0.00011381416]],
])("the limiting laws match (%#), and fall steadily to 0", (tail, statistics, ps) => {
  statistics.forEach((statistic, i) => expect(tail(statistic) / ps[i]).toBeCloseTo(1, 5));
  const far = [0, 10, 30, 100, 1e6].map(tail);
  expect(far).toEqual(far.toSorted((a, b) => b - a));
  expect([far[0], far[4]]).toEqual([1, 0]);
});
