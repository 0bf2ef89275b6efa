import { expect, test } from "vitest";
import { nearestDistances } from "../../../core/geometry/nearest-distance";
import { EAST, NORTH, uniforms } from "../../support/shapes";

function byBruteForce(ends, x, y) {
  let least = Infinity;
  for (let i = 0; i < ends.length; i += 4) {
    const [ax, ay, bx, by] = [ends[i] - x, ends[i + 1] - y, ends[i + 2] - x, ends[i + 3] - y];
    const between = ax * (bx - ax) + ay * (by - ay) < 0 && bx * (bx - ax) + by * (by - ay) > 0;
    const across = Math.abs(ax * by - ay * bx) / Math.hypot(bx - ax, by - ay);
    least = Math.min(least, between ? across : Math.min(Math.hypot(ax, ay), Math.hypot(bx, by)));
  }
  return least;
}

test.each([
  ["short segments", 1000, 0.02],
  ["long crossing segments", 1000, 1],
  ["points", 1000, 0],
  ["a study a metre wide", 1, 0.05],
])("agrees with brute force for %s", (_, size, reach) => {
  const random = uniforms(1);
  const ends = new Float64Array(4 * 300);
  for (let i = 0; i < ends.length; i += 4) {
    const [x, y] = [EAST + size * random(), NORTH + size * random()];
    ends.set([x, y, x + size * reach * (random() - 0.5), y + size * reach * (random() - 0.5)], i);
  }
  const xy = new Float64Array(2 * 3000).map((_, i) => (i % 2 ? NORTH : EAST) + size * (3 * random() - 1));
  xy.set(ends.subarray(0, 40));
  const errors = nearestDistances(ends, xy).map((found, i) =>
    Math.abs(found - byBruteForce(ends, xy[2 * i], xy[2 * i + 1])),
  );
  expect(Math.max(...errors)).toBeLessThan(1e-11 * size);
});

test("copes with many sites in one place, equally far from many points", () => {
  const ends = Float64Array.from(
    Array.from({ length: 100 }, (_, i) => [Math.cos(i), Math.sin(i), Math.cos(i), Math.sin(i)]).flat(),
  );
  for (const distance of nearestDistances(ends, new Float64Array(2000))) expect(distance).toBeCloseTo(1, 14);
});

test("is missing for a site with no location, or with nothing to measure to", () => {
  expect([...nearestDistances(Float64Array.of(0, 0, 1, 0), Float64Array.of(NaN, 1, 0.5, 2))]).toEqual([NaN, 2]);
  expect([...nearestDistances(new Float64Array(), Float64Array.of(0, 0))]).toEqual([NaN]);
});
