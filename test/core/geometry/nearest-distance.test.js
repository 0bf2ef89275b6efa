import { expect, test } from "vitest";
import { gridDistances, nearestDistances } from "../../../core/geometry/nearest-distance";
import { cellCentres } from "../../../core/surfaces/sites";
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

// Candidates are ruled out in single precision, whose steps here are far wider than the gaps between segments.
test.each([1e-3, 1, 100])("stays exact in a cluster %s m wide, among segments that span 1,000 km", (size) => {
  const random = uniforms(2);
  const near = (centre) => centre + size * (random() - 0.5);
  const ends = new Float64Array(4 * 200);
  for (let i = 0; i < ends.length; i += 4) {
    const [x, y, angle, reach] = [near(EAST), near(NORTH), 7 * random(), i % 20 ? size / 20 : 5e5];
    const [dx, dy] = [reach * Math.cos(angle), reach * Math.sin(angle)];
    ends.set([x - dx, y - dy, x + dx * random(), y + dy * random()], i);
  }
  const grid = { width: 51, height: 40, transform: [EAST - size, size / 25, 0, NORTH + size, 0, -size / 20] };
  const xy = new Float64Array(2 * 51 * 40).map((_, k) => {
    const [column, row] = [(k >> 1) % 51, Math.floor((k >> 1) / 51)];
    return k % 2 ? NORTH + size - ((row + 0.5) * size) / 20 : EAST - size + ((column + 0.5) * size) / 25;
  });
  for (const found of [nearestDistances(ends, xy), gridDistances(ends, grid)]) {
    const errors = found.map((value, i) => Math.abs(value - byBruteForce(ends, xy[2 * i], xy[2 * i + 1])));
    // A few roundings of a coordinate.
    expect(Math.max(...errors)).toBeLessThan(5e-9);
  }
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

test("stays exact when an index first rules out most of very many segments, near them and in a void", () => {
  const random = uniforms(3);
  const ends = new Float64Array(4 * 20_000);
  for (let i = 0; i < ends.length; i += 4) {
    const [x, y, reach] = [1e4 * random(), 1e4 * random(), i % 4000 ? 40 : 3000];
    const [east, north] = [EAST + (x < 5000 ? x : x + 4000), NORTH + y];
    ends.set([east, north, east + reach * (random() - 0.5), north + reach * (random() - 0.5)], i);
  }
  for (const west of [2000, 6500, -9000]) {
    const grid = { width: 9, height: 8, transform: [EAST + west, 90, 0, NORTH + 5000, 0, -70] };
    const { xy } = cellCentres(grid);
    const wanted = Array.from({ length: xy.length / 2 }, (_, i) => byBruteForce(ends, xy[2 * i], xy[2 * i + 1]));
    for (const found of [nearestDistances(ends, xy), gridDistances(ends, grid)])
      expect(Math.max(...found.map((value, i) => Math.abs(value - wanted[i])))).toBeLessThan(1e-8);
  }
});
