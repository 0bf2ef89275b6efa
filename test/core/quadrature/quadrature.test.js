import { describe, expect, test } from "vitest";
import { geometryOf } from "../../../core/geometry/geometry";
import { gridOver } from "../../../core/geometry/grid";
import { dot, sum } from "../../../core/numerics/summaries";
import { SITE_BUDGET, buildQuadrature } from "../../../core/quadrature/build";
import { budgetWarning, converge } from "../../../core/quadrature/converge";
import { extremesOf } from "../../../core/quadrature/extremes";
import { coordinateSurface } from "../../../core/surfaces/coordinate-surface";
import { distanceSurface } from "../../../core/surfaces/distance-surface";
import { jumpsAt } from "../../../core/surfaces/jumps";
import { polygonSurface } from "../../../core/surfaces/polygon-surface";
import { deriveSurface, valuesAt } from "../../../core/surfaces/surface";
import { EAST, NORTH, boxRing, metres, polygons, ringArea, starRing, uniforms } from "../../support/shapes";

const box = [EAST, NORTH, EAST + 1000, NORTH + 800];
const whole = { box, conditions: [] };
const local = (ring) => ring.map(([x, y]) => [EAST + x, NORTH + y]);
const [x, y] = [coordinateSurface(0, metres), coordinateSurface(1, metres)];
const apply = (inputs, rule, details) =>
  deriveSurface(
    inputs,
    { type: "number" },
    (...values) => values[0].map((_, i) => rule(...values.map((each) => each[i]))),
    details,
  );
const integralOn = async ({ sites, weights }, surface) => dot(weights, await valuesAt(surface, sites));
const request = (surface, region = whole) => ({ region, details: surface.details, unitLength: 1 });
const integral = async (surface, region) => integralOn(await buildQuadrature(request(surface, region)), surface);
const settle = (surface, tolerance) =>
  converge(request(surface), {
    compute: (quadrature) => integralOn(quadrature, surface),
    change: (coarse, fine) => Math.abs(coarse / fine - 1) / tolerance,
    focus: () => surface,
  });

/** A raster whose cell (column, row) holds `valueOf(column, row)`. */
function raster(grid, valueOf) {
  const t = grid.transform;
  return {
    scale: { type: "number" },
    details: [{ type: "cells", grid }],
    evaluate: async ({ xy, anchors = xy }) =>
      new Float64Array(xy.length / 2).map((_, i) =>
        valueOf(Math.floor((anchors[2 * i] - t[0]) / t[1]), Math.floor((anchors[2 * i + 1] - t[3]) / t[5])),
      ),
  };
}

describe("polygons", () => {
  test.each([1, 2, 3, 4, 5])("the area of a ragged polygon with a hole is exact (seed %i)", async (seed) => {
    const random = uniforms(seed);
    const [outer, hole] = [local(starRing(random, 500, 400, 390, 300)), local(starRing(random, 500, 400, 120, 40))];
    const area = await integral(polygonSurface(polygons([outer, hole])));
    expect(area / (ringArea(outer) - ringArea(hole))).toBeCloseTo(1, 8);
  });

  test.each([1, 2, 3, 4, 5])("overlaps obey |A ∪ B| + |A ∩ B| = |A| + |B| (seed %i)", async (seed) => {
    const random = uniforms(seed);
    const [a, b] = [local(starRing(random, 450, 400, 350, 90)), local(starRing(random, 560, 380, 350, 70))];
    const union = await integral(polygonSurface(polygons([a], [b])));
    const both = await integral(polygonSurface(polygons([a])), { box, conditions: [polygonSurface(polygons([b]))] });
    expect((union + both) / (ringArea(a) + ringArea(b))).toBeCloseTo(1, 8);
  });

  test("edges along cell sides, shared edges, repeats and tiny polygons all count once", async () => {
    const tile = local(boxRing(0, 0, 500, 400));
    const layer = polygons(
      [tile],
      [tile],
      [local(boxRing(500, 0, 1200, 400))],
      [local(boxRing(700, 700, 700.1, 700.1))],
    );
    expect(await integral(polygonSurface(layer))).toBeCloseTo(400_000.01, 4);
  });

  test("quadratics are integrated almost exactly over a triangle", async () => {
    const region = {
      box,
      conditions: [
        polygonSurface(
          polygons([
            local([
              [0, 0],
              [900, 0],
              [0, 700],
            ]),
          ]),
        ),
      ],
    };
    const product = apply([x, y], (east, north) => (east - EAST) * (north - NORTH));
    // Not quite exact: a part's sites are kept within its cell.
    expect((await integral(product, region)) / ((900 * 700) ** 2 / 24)).toBeCloseTo(1, 5);
  });
});

describe("rasters", () => {
  const checks = (grid) => raster(grid, (column, row) => (column + row) % 2);

  test("cells are weighted by the part inside the study area, exactly", async () => {
    const columns = raster(gridOver([EAST - 50, NORTH, EAST + 1050, NORTH + 800], 11, 8), (column) => column ** 2);
    const quadrature = await buildQuadrature(request(columns));
    expect(quadrature).toMatchObject({ method: "exact", weights: { length: 88 } });
    expect(await integralOn(quadrature, columns)).toBeCloseTo(800 * (100 * 285 + 50 * 100), 3);
  });

  test("two grids are overlaid without resampling", async () => {
    const [halves, thirds] = [2, 3].map((count) => raster(gridOver(box, count, 1), (column) => column));
    expect(await integral(apply([halves, thirds], (a, b) => a * b))).toBeCloseTo(800_000 * (1 / 6 + 2 / 3), 3);
  });

  test("a huge raster is sampled within the budget, and a regular pattern does not fool the sample", async () => {
    const huge = checks(gridOver(box, 8100, 6480));
    const { value, quadrature } = await settle(huge, 0.005);
    expect(quadrature.method).toBe("sampled");
    expect(quadrature.weights.length).toBeLessThan(1.1 * SITE_BUDGET);
    expect(sum(quadrature.weights)).toBeCloseTo(800_000, 2);
    expect(Math.abs(value / 400_000 - 1)).toBeLessThan(0.005);
  });

  test("samples are denser where the focus is high", async () => {
    const focus = apply([x], (east) => (east < EAST + 100 ? 1000 : 1));
    const { sites } = await buildQuadrature({ region: whole, details: [{ type: "rough" }], unitLength: 1, focus }, 0);
    const east = await valuesAt(x, sites);
    expect(east.filter((value) => value < EAST + 100).length / east.length).toBeGreaterThan(0.45);
  });
});

describe("distances", () => {
  const fault = distanceSurface(
    geometryOf("lines", [
      [
        local([
          [300, 250],
          [700, 550],
        ]),
      ],
    ]),
    metres,
  );

  test.each([1, 5, 15])("a ridge %i m wide along a fault meets the tolerance that it reports", async (width) => {
    const { value, error } = await settle(
      apply([fault], (d) => Math.exp(-d / width)),
      0.002,
    );
    expect(error).toBeLessThanOrEqual(1);
    expect(Math.abs(value / (2 * 500 * width + 2 * Math.PI * width ** 2) - 1)).toBeLessThan(0.002);
  });

  test("a buffer's area is found by refining along its contour", async () => {
    const { value } = await settle(
      apply([fault], (d) => Number(d < 30), jumpsAt(fault, [30])),
      0.001,
    );
    expect(Math.abs(value / (2 * 500 * 30 + Math.PI * 30 ** 2) - 1)).toBeLessThan(0.001);
  });

  test("a threshold on a coordinate is exact", async () => {
    const west = apply([x], (east) => Number(east < EAST + 123.4), jumpsAt(x, [EAST + 123.4]));
    expect(await integral(west)).toBeCloseTo(123.4 * 800, 4);
  });

  test("even cover gives the distribution of a distance", async () => {
    const quadrature = await buildQuadrature({ ...request(fault), cover: "even" });
    const near = await integralOn(
      quadrature,
      apply([fault], (d) => Number(d < 100)),
    );
    expect(Math.abs(near / (2 * 500 * 100 + Math.PI * 100 ** 2) - 1)).toBeLessThan(0.002);
  });

  test("the extremes lie on the fault and in a corner, where no site is", async () => {
    const [least, greatest] = await extremesOf(fault, whole, await buildQuadrature(request(fault)));
    expect(least).toBe(0);
    expect(greatest).toBeCloseTo(620, 6);
  });

  test("an integral that cannot settle says so", async () => {
    const converged = await settle(
      apply([fault], (d) => 1 / d ** 2),
      0.001,
    );
    expect(budgetWarning(converged, "0.1 %")).toMatch(/had not settled/);
  });
});
