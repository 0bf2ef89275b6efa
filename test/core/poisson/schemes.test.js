import { describe, expect, test } from "vitest";
import { geometryOf } from "../../../core/geometry/geometry";
import { Random } from "../../../core/numerics/random";
import { sum } from "../../../core/numerics/summaries";
import { Tessellation, dirichletWeights } from "../../../core/poisson/schemes/dirichlet";
import { polygonSurface } from "../../../core/surfaces/polygon-surface";
import { dataPath, drawn, murchison, run } from "../../support/recipes.js";
import { estimates, predicted, rectangle, scatter, study } from "./studies.js";

const points = scatter(200);
const fit = (formula, more) => ({ op: "ppm", points: "p", formula, ...more });

/** A triangle with a square hole, of area 0.46. */
const RINGS = [
  [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 0],
  ],
  [
    [0.6, 0.1],
    [0.8, 0.1],
    [0.8, 0.3],
    [0.6, 0.3],
    [0.6, 0.1],
  ],
];
const holed = {
  layers: {
    area: drawn("Polygon", [RINGS]),
    sites: drawn(
      "Point",
      scatter(90, 1).map(([x, y]) => [y, x]),
    ),
  },
  studyArea: "area",
};

describe("Dirichlet tiles", () => {
  const square = { box: [0, 0, 1, 1], conditions: [] };

  test("hold the ground that is nearest to their point, within a region that has a hole", async () => {
    const inside = polygonSurface(geometryOf("polygons", [RINGS]));
    const random = new Random(3);
    const thrown = Float64Array.from({ length: 60 }, () => random.uniform());
    const flags = await inside.evaluate({ xy: thrown });
    const xy = thrown.filter((_, k) => flags[k >> 1]);
    const weights = await dirichletWeights(xy, { ...square, conditions: [inside] }, 1);
    expect(sum(weights)).toBeCloseTo(0.46, 9);

    const probes = Float64Array.from(scatter(40_000, 1).flat());
    const [counted, nearest] = [weights.map(() => 0), new Tessellation(xy, square.box).nearest(probes)];
    (await inside.evaluate({ xy: probes })).forEach((flag, i) => (counted[nearest[i]] += flag / 40_000));
    weights.forEach((weight, i) => expect(weight).toBeCloseTo(counted[i], 3));
  });

  test.each([
    ["one point", [0.2, 0.7], [1]],
    ["points on a line", [0.1, 0.5, 0.3, 0.5, 0.9, 0.5], [0.2, 0.4, 0.4]],
    ["points at one place", [0.25, 0.5, 0.75, 0.5, 0.25, 0.5], [0.25, 0.5, 0.25]],
    ["the corners", [0, 0, 1, 0, 0, 1, 1, 1], [0.25, 0.25, 0.25, 0.25]],
  ])("are right for %s", async (_, xy, wanted) => {
    const weights = await dirichletWeights(Float64Array.from(xy), square, 1);
    wanted.forEach((weight, i) => expect(weights[i]).toBeCloseTo(weight, 10));
  });
});

describe("quadrature schemes", () => {
  test.each([
    { nd: 40 },
    { eps: 0.03, ntile: [9, 50] },
    { nd: 40, weights: "dirichlet" },
    { dummy: "stratified", nd: 40 },
    { dummy: "quasi", nd: 40 },
    { dummy: "poisson", nd: 40 },
    { dummy: "sites" },
    { dummy: "sites", weights: "counting" },
  ])("%j covers the ground exactly, comes near the accurate fit, and can be mapped", async (quadrature) => {
    const steps = {
      exact: "~ x + y",
      own: fit("~ x + y", { quadrature }),
      shown: { op: "modelQuadrature", model: "own" },
    };
    const { exact, own, shown } = await study(points, steps, holed);
    expect(own.totalWeight).toBeCloseTo(0.46, 9);
    expect(shown.count).toBe(own.dummyPoints + own.count);
    expect(shown.expected).toBeCloseTo(own.count, 4);
    const { estimate, se } = exact.coefficients.x;
    expect(Math.abs(own.coefficients.x.estimate - estimate)).toBeLessThan(0.4 * se);
  });

  test("a raster's cells give the exact fit to that raster", async () => {
    const layers = {
      trees: drawn(
        "Point",
        points.map(([x, y]) => [999 * x + 0.01, 499 * y + 0.01]),
      ),
      grad: dataPath("bei/grad.tif"),
    };
    const common = { op: "ppm", points: "trees", formula: "~ grad" };
    const steps = [
      { ...common, as: "exact" },
      { ...common, as: "own", quadrature: { pixel: "grad" } },
    ];
    const { exact, own } = await run({ layers, studyArea: [-2.5, -2.5, 1002.5, 502.5], steps });
    expect(own.dummyPoints).toBe(201 * 101);
    expect(own.coefficients.grad.estimate).toBeCloseTo(exact.coefficients.grad.estimate, 6);
  });

  test("a coarse scheme is flagged, and the chart shows it settling to the accurate fit", async () => {
    const common = { op: "ppm", points: "gold", formula: "~ greenstone" };
    const steps = [
      { ...common, as: "exact" },
      { ...common, as: "coarse", quadrature: { nd: 16 } },
      { op: "quadratureConvergence", as: "settling", model: "coarse" },
    ];
    const { exact, coarse, settling } = await run({ ...murchison, steps });
    expect(coarse.warnings.join()).toMatch(/dummy points stand poorly.*"greenstoneTRUE".*standard errors away/);
    const [path, limit] = [settling.coefficients.greenstoneTRUE, exact.coefficients.greenstoneTRUE.estimate];
    expect(settling.limit.greenstoneTRUE.estimate).toBeCloseTo(limit, 8);
    expect(path[2]).toBeCloseTo(coarse.coefficients.greenstoneTRUE.estimate, 8);
    expect(Math.abs(path.at(-1) - limit)).toBeLessThan(Math.abs(path[2] - limit) / 3);
    expect(settling.warnings.join()).toMatch(/too coarse/);
  });

  test("an exact quadrature is the limit that grids approach", async () => {
    const steps = { exact: "~ belt", settling: { op: "quadratureConvergence", model: "exact" } };
    const { settling } = await study(points, steps, { layers: { belt: rectangle(0.37, 0, 1, 0.6) } });
    expect(settling.error).toBe(0);
    expect(settling.sites).toHaveLength(6);
    expect(settling.presentation.summary[0]).toMatch(/is exact/);
  });

  test("a good scheme is not flagged, and the accurate quadrature has settled", async () => {
    const { own, settling } = await study(points, {
      own: fit("~ x", { quadrature: { nd: 40 } }),
      exact: "~ x",
      settling: { op: "quadratureConvergence", model: "exact" },
    });
    expect([...own.warnings, ...settling.warnings]).toEqual([]);
    expect(settling.sites.length).toBeGreaterThan(2);
    expect(settling.error).toBeLessThan(0.05);
  });

  test.each([
    [{ quadrature: { nd: 9, eps: 1 } }, /Leave out "eps"/],
    [{ quadrature: { eps: 1e-5 } }, /larger "eps"/],
    [{ quadrature: { pixel: "x" } }, /no raster/],
    [{ quadrature: { dummy: "p" } }, /itself/],
    [{ quadrature: { weights: "dirichlet" }, method: "logi" }, /no tiles or weights/],
    [{ prior: { mean: [0, 0] } }, /Only the Bayesian method/],
  ])("%j is refused", async (settings, message) => {
    await expect(study(points, { own: fit("~ x", settings) })).rejects.toThrow(message);
  });
});

describe("covariates at sample sites", () => {
  const places = scatter(150, 1).map(([x, y]) => [y, x]);
  const fields = (at) => (i) => ({ assay: 3 * at[i][0], rock: at[i][1] < 0.5 ? "basalt" : "chert" });
  const options = { layers: { sites: drawn("Point", places, fields(places)) }, properties: fields(points) };
  const quadrature = { dummy: "sites" };

  test("fit as the surfaces that they were read from, and predict from the nearest", async () => {
    const beside = places[7].map((value) => value + 1e-5);
    const { read, known, at } = await study(
      points,
      {
        read: fit("~ assay + rock", { quadrature }),
        known: fit("~ I(3 * x) + (y >= 0.5)", { quadrature }),
        ...predicted("at", "read", [beside]),
      },
      options,
    );
    estimates(known).forEach((value, j) => expect(estimates(read)[j]).toBeCloseTo(value, 8));
    const [a, b, c] = estimates(read);
    expect(Math.log(at.values[0])).toBeCloseTo(a + 3 * b * places[7][0] + c * (places[7][1] >= 0.5), 8);
  });

  test("must be numbers in both layers or in neither", async () => {
    const layers = { sites: drawn("Point", places, () => ({ assay: "<0.01" })) };
    await expect(study(points, { own: fit("~ assay", { quadrature }) }, { ...options, layers })).rejects.toThrow(
      /text in "sites" but numbers in "p"/,
    );
  });
});

describe("pixel regression", () => {
  const slrm = (formula, more) => ({ op: "slrm", points: "p", formula, ...more });
  const cellsOf = (side) => new Set(points.map(([x, y]) => `${Math.floor(x / side)} ${Math.floor(y / side)}`)).size;

  test("each link gives its closed form for a constant", async () => {
    const links = ["log", "logit", "cloglog"].map((link) => [link, slrm("~ 1", { cellSize: 0.05, link })]);
    const { log, logit, cloglog } = await study(points, Object.fromEntries(links));
    const p = cellsOf(0.05) / 400;
    expect([logit.cells, logit.occupied]).toEqual([400, 400 * p]);
    expect(Math.exp(estimates(log)[0])).toBeCloseTo(200, 6);
    expect(Math.exp(estimates(logit)[0])).toBeCloseTo((400 * p) / (1 - p), 6);
    expect(Math.exp(estimates(cloglog)[0])).toBeCloseTo(-400 * Math.log(1 - p), 6);
    expect(cloglog.coefficients["(Intercept)"].se).toBeCloseTo(Math.sqrt(p / (400 * (1 - p))) / -Math.log(1 - p), 4);
  });

  test.each(["log", "logit", "cloglog"])(
    "types with terms of their own are fitted as if apart, by %s",
    async (link) => {
      const layers = { belt: rectangle(0.33, 0.07, 0.91, 0.42) };
      const cells = { cellSize: 0.125, link, splitBy: "belt" };
      const steps = { both: slrm("~ 0 + kind + kind:x", { ...cells, marks: "kind" }) };
      for (const kind of ["a", "b"]) {
        steps[`of_${kind}`] = { op: "filter", input: "p", where: `kind == "${kind}"` };
        steps[kind] = slrm("~ x", { ...cells, points: `of_${kind}` });
      }
      const { both, a, b } = await study(points, steps, { layers, properties: (i) => ({ kind: i % 3 ? "a" : "b" }) });
      const apart = [0, 1].flatMap((j) => [estimates(a)[j], estimates(b)[j]]);
      expect(estimates(both)).toEqual(apart.map((value) => expect.closeTo(value, 5)));
      expect(both.coefficients["kindb:x"].se).toBeCloseTo(b.coefficients.x.se, 4);
      expect(both.logLik).toBeCloseTo(a.logLik + b.logLik, 6);
      expect([both.area, both.cells, both.occupied]).toEqual([expect.closeTo(1, 9), a.cells, a.occupied + b.occupied]);
    },
  );

  test("a sample of the empty cells leaves each type's intensity, though the other's cells are all kept", async () => {
    const step = slrm("~ 0 + kind", { cellSize: 0.005, sampleEmpty: 0.02, marks: "kind" });
    const { both } = await study(points, { both: step }, { properties: (i) => ({ kind: i % 10 ? "a" : "b" }) });
    expect(estimates(both)).toEqual([180, 20].map((count) => expect.closeTo(Math.log(count), 1)));
  });

  test("split cells of any size give the exact fit to the polygons", async () => {
    const layers = { ...holed.layers, belt: rectangle(0.33, 0.07, 0.91, 0.42) };
    const steps = { exact: "~ belt", own: slrm("~ belt", { cellSize: 0.3, link: "log", splitBy: "belt" }) };
    const { exact, own, shown } = await study(
      points,
      { ...steps, shown: { op: "modelQuadrature", model: "own" } },
      { ...holed, layers },
    );
    estimates(exact).forEach((value, j) => expect(estimates(own)[j]).toBeCloseTo(value, 7));
    expect(shown.area).toBeCloseTo(0.46, 9);
    expect(shown.expected).toBeCloseTo(own.count, 5);
  });

  test("a sample of the empty cells stands for a hundred million", async () => {
    const { exact, own } = await study(points, {
      exact: "~ x",
      own: slrm("~ x", { cellSize: 1e-4, sampleEmpty: 2e-4 }),
    });
    expect(Math.abs(own.cells - 20_200)).toBeLessThan(600);
    expect(own.area).toBeCloseTo(1, 9);
    for (const [name, { estimate, se }] of Object.entries(exact.coefficients)) {
      expect(Math.abs(own.coefficients[name].estimate - estimate)).toBeLessThan(0.3 * se);
    }
  });

  test("is changed, tested and searched on its own cells", async () => {
    const { small, large, tests, dropped, best, back, exact } = await study(points, {
      small: slrm("~ x", { cellSize: 0.02, link: "cloglog" }),
      large: { op: "update", model: "small", formula: "~ . + y" },
      tests: { op: "anova", models: ["small", "large"] },
      dropped: { op: "drop1", model: "large" },
      best: { op: "step", model: "large" },
      back: { op: "update", model: "small", without: ["cellSize"] },
      exact: "~ x",
    });
    expect(large.cells).toBe(2500);
    expect(tests.deviance[0]).toBeCloseTo(2 * (large.logLik - small.logLik), 6);
    expect(dropped.terms.y.aic).toBeCloseTo(small.aic, 3);
    expect(best.coefficients.x.se).toBeCloseTo(small.coefficients.x.se, 6);
    expect(estimates(back)).toEqual(estimates(exact));
  });

  test.each([
    [{ cellSize: 0.5 }, /Every cell holds a point/],
    [{ cellSize: 1e-4 }, /larger "cellSize"/],
    [{ cellSize: 0.1, link: "log", sampleEmpty: 0.5 }, /Only the "logit" link/],
  ])("%j is refused", async (settings, message) => {
    await expect(study(points, { own: slrm("~ x", settings) })).rejects.toThrow(message);
  });
});
