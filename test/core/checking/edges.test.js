import { describe, expect, test } from "vitest";
import { CircleShare } from "../../../core/checking/edges/circle-share";
import { outlineOf } from "../../../core/boundary/outline";
import { Overlap } from "../../../core/checking/edges/overlap";
import { gridOver } from "../../../core/geometry/grid";
import { mean } from "../../../core/numerics/summaries";
import { polygonSurface } from "../../../core/surfaces/polygon-surface";
import { insideFlags } from "../../../core/surfaces/region";
import { boxRing, EAST, NORTH, polygons, starRing, uniforms } from "../../support/shapes";
import { surfaceOf } from "../../support/surfaces";

const box = [EAST, NORTH, EAST + 1000, NORTH + 800];
const ring = (xmin, ymin, xmax, ymax) => boxRing(EAST + xmin, NORTH + ymin, EAST + xmax, NORTH + ymax);
const inPolygons = (...features) => polygonSurface(polygons(...features));
const condition = (holds, details) => ({
  ...surfaceOf((x, y) => Number(holds(x - EAST, y - NORTH)), details),
  scale: { type: "boolean" },
});
const star = (seed, x, y, corners = 9) => starRing(uniforms(seed), EAST + x, NORTH + y, 380, corners);
const raggedCells = condition(
  (x, y) => (Math.floor(x / 20) * 7 + Math.floor(y / 20) ** 2) % 11 > 1,
  [{ type: "cells", grid: gridOver(box, 50, 40) }],
);
const disc = condition((x, y) => Math.hypot(x - 500, y - 400) < 350);

const REGIONS = {
  "a box": [],
  "overlapping polygons": [inPolygons([star(1, 400, 400)], [star(2, 600, 400)])],
  "a polygon with a hole, cut by the box": [inPolygons([ring(-50, 100, 900, 900), ring(300, 300, 500, 450)])],
  "polygons that touch and repeat": [
    inPolygons([ring(0, 0, 400, 500)], [ring(400, 100, 800, 700)], [ring(0, 0, 400, 500)], [ring(200, 0, 600, 50)]),
  ],
  "two layers": [inPolygons([star(3, 450, 400)]), inPolygons([star(4, 550, 400)])],
  "a ragged polygon": [inPolygons([star(5, 500, 400, 300)])],
  "raster cells": [raggedCells],
  "raster cells in a polygon": [raggedCells, inPolygons([star(6, 500, 400)])],
  "a curved condition": [disc],
};

/** 200,000 locations that cover the box evenly. */
const spread = new Float64Array(400_000).map((_, i) =>
  i % 2 ? NORTH + 800 * ((i * 0.3090169943749474) % 1) : EAST + (i + 1) / 400,
);

describe.each(Object.entries(REGIONS))("%s", (_, conditions) => {
  const region = { box, conditions };
  const flagsAt = (xy) => insideFlags(region, { xy });

  test("the outline closes, and holds the region's area", async () => {
    const { ends, area } = await outlineOf(region);
    const drift = (axis) => ends.reduce((total, at, i) => total + (i % 2 === axis ? (i % 4 < 2 ? -at : at) : 0), 0);
    expect(Math.hypot(drift(0), drift(1))).toBeLessThan(1e-3);
    expect(area / 800_000).toBeCloseTo(mean(await flagsAt(spread)), 2.7);
  });

  test("a circle's share is that of its points which lie inside", async () => {
    const circles = new CircleShare(await outlineOf(region));
    const inside = await flagsAt(spread);
    const random = uniforms(7);
    for (let tried = 0; tried < 25;) {
      const i = Math.floor(random() * inside.length);
      if (!inside[i]) continue;
      const [x, y, radius] = [spread[2 * i], spread[2 * i + 1], 400 * random()];
      const circle = new Float64Array(20_000).map((_, k) =>
        k % 2 ? y + radius * Math.sin((Math.PI * (k - 1)) / 10_000) : x + radius * Math.cos((Math.PI * k) / 10_000),
      );
      circles.centreOn(x, y, 400);
      // Interpolation is coarsest where a circle grazes an edge.
      expect(Math.abs(circles.shareAt(radius) - mean(await flagsAt(circle)))).toBeLessThan(circles.exact ? 5e-4 : 1e-2);
      tried++;
    }
  });

  test("the overlap with a shifted copy is the share of locations that stay inside", async () => {
    const overlap = new Overlap(await outlineOf(region), 300);
    const inside = await flagsAt(spread);
    for (const shift of [
      [0, 0],
      [7, -3],
      [-120, 45],
      [90, 210],
      [-200, -190],
      [300, 0],
      [0, -300],
    ]) {
      const moved = await flagsAt(spread.map((at, i) => at + shift[i % 2]));
      const share = mean(moved.map((flag, i) => flag * inside[i])) / mean(inside);
      expect(Math.abs(overlap.shareAt(...shift) - share)).toBeLessThan(4e-3);
    }
  });
});

test("a shared edge is no boundary", async () => {
  const halves = inPolygons([ring(0, 0, 300, 800)], [ring(300, 0, 1000, 800)]);
  const { ends, rectangle } = await outlineOf({ box, conditions: [halves] });
  expect(rectangle).toBe(true);
  for (let i = 0; i < ends.length; i += 4) expect(ends[i] === EAST + 300 && ends[i + 2] === EAST + 300).toBe(false);
});

test.each([
  ["an edge", 500, 0, 1 / 2],
  ["a corner", 0, 0, 1 / 4],
  ["a re-entrant corner", 600, 400, 3 / 4],
])("a centre on %s sees its own angle", async (_, x, y, share) => {
  const shape = inPolygons([ring(0, 0, 1000, 400)], [ring(0, 0, 600, 800)]);
  const circles = new CircleShare(await outlineOf({ box, conditions: [shape] }));
  circles.centreOn(EAST + x, NORTH + y, 100);
  expect(circles.shareAt(50)).toBeCloseTo(share, 8);
});
