import { expect, test } from "vitest";
import { gridOver } from "../../../core/geometry/grid";
import { polygonIndexOf } from "../../../core/geometry/polygon-index";
import { cellCentres } from "../../../core/surfaces/sites";
import { EAST, NORTH, boxRing, polygons, starRing, uniforms } from "../../support/shapes";

function windsRound(ring, x, y) {
  const turns = ring.map(([ax, ay], i) => {
    const [bx, by] = ring[(i + 1) % ring.length];
    return Math.atan2((ax - x) * (by - y) - (ay - y) * (bx - x), (ax - x) * (bx - x) + (ay - y) * (by - y));
  });
  return Math.abs(turns.reduce((a, b) => a + b)) > Math.PI;
}

test("finds every overlapping feature that winds round a point", () => {
  const random = uniforms(2);
  const rings = Array.from({ length: 12 }, () =>
    starRing(random, EAST + 100 * random(), NORTH + 100 * random(), 40, 25),
  );
  const index = polygonIndexOf(polygons(...rings.map((ring) => [ring])));
  for (let i = 0; i < 1500; i++) {
    const [x, y] = [EAST + 160 * random() - 30, NORTH + 160 * random() - 30];
    expect(index.featuresAt(x, y)).toEqual(rings.flatMap((ring, feature) => (windsRound(ring, x, y) ? [feature] : [])));
  }
});

test("a hole is outside, and every edge and corner is inside", () => {
  const index = polygonIndexOf(polygons([boxRing(0, 0, 10, 10), boxRing(4, 4, 6, 6)]));
  expect([...index.cover(Float64Array.of(0, 0, 10, 10, 5, 10, 10, 5, 0, 5, 5, 0, 4, 5, 5, 6, 2, 4))]).toEqual(
    Array(9).fill(1),
  );
  expect([...index.cover(Float64Array.of(5, 5, -1, 0, -1, 10, 11, 4, NaN, 5))]).toEqual(Array(5).fill(0));
});

test("rows of a grid give the same as single points, also where edges run through cell centres", () => {
  const random = uniforms(3);
  const diamond = [
    [20.5, 0.5],
    [40.5, 20.5],
    [20.5, 40.5],
    [0.5, 20.5],
  ];
  const index = polygonIndexOf(
    polygons([starRing(random, 60, 60, 55, 80)], [boxRing(70.5, 2.5, 90.5, 9.5)], [diamond]),
  );
  for (const box of [
    [0, 0, 100, 100],
    [30, 30, 50, 50],
    [-500, -500, 500, 500],
  ]) {
    const { xy } = cellCentres(gridOver(box, 100, 100));
    const oneByOne = new Float64Array(xy.length / 2).map((_, i) => index.cover(xy.subarray(2 * i, 2 * i + 2))[0]);
    expect(index.cover(xy)).toEqual(oneByOne);
  }
});

test("an empty layer holds nothing", () => {
  expect(polygonIndexOf(polygons()).featuresAt(0, 0)).toEqual([]);
});

test("a layer of very many edges, searched patch by patch, gives the first feature at each point", () => {
  const random = uniforms(4);
  const centres = Array.from({ length: 700 }, () => [EAST + 1000 * random(), NORTH + 1000 * random()]);
  const rings = centres.map(([x, y]) => starRing(random, x, y, 30, 60));
  const xy = new Float64Array(2 * 3000).map((_, i) => (i % 2 ? NORTH : EAST) + 1100 * random() - 50);
  const wanted = new Int32Array(xy.length / 2).map((_, i) => {
    const [x, y] = xy.subarray(2 * i);
    return rings.findIndex(
      (ring, k) => Math.hypot(centres[k][0] - x, centres[k][1] - y) < 60 && windsRound(ring, x, y),
    );
  });
  expect(new Set(wanted).size).toBeGreaterThan(300);
  expect(polygonIndexOf(polygons(...rings.map((ring) => [ring]))).firstFeatures(xy)).toEqual(wanted);
});
