import { describe, expect, test } from "vitest";
import { countQuantile } from "../../../core/models/count";
import { runKernel } from "../../../core/kernels/runtime";
import { drawn } from "../../support/recipes.js";
import { estimates, predicted, rectangle, scatter, study } from "./studies.js";

const points = scatter(200);
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const PLACES = [
  [0.1, 0.2],
  [0.5, 0.9],
  [0.97, 0.4],
];

describe("known truths", () => {
  test("a linear trend solves its likelihood equation, which is known in closed form", async () => {
    const { fit } = await study(points, { fit: "~ x" });
    const { estimate: b, se } = fit.coefficients.x;
    expect(1 / (1 - Math.exp(-b)) - 1 / b).toBeCloseTo(mean(points.map(([x]) => x)), 6);
    expect(se).toBeCloseTo(1 / Math.sqrt(200 * (1 / b ** 2 - 1 / (4 * Math.sinh(b / 2) ** 2))), 4);
    expect(fit.coefficients["(Intercept)"].estimate).toBeCloseTo(Math.log((200 * b) / Math.expm1(b)), 6);
  });

  test("a power of the distance to a line is right, though it is infinite on the line", async () => {
    // With λ = κ dᵝ on 0 < d < 1, the estimate of β + 1 is −1 over the mean of log d.
    const near = scatter(100, 1.4);
    const layers = {
      fault: drawn("LineString", [
        [
          [0, 0],
          [0, 1],
        ],
      ]),
    };
    const { fit } = await study(near, { d: { op: "distance", to: "fault" }, fit: "~ log(d)" }, { layers });
    const { estimate, se } = fit.coefficients["log(d)"];
    expect(Math.abs(estimate + 1 + 1 / mean(near.map(([x]) => Math.log(x))))).toBeLessThan(0.05 * se);
  });

  test.each(["~ x * y", "~ bs(x, 4) + (y < 0.3)", "~ offset(40 * x) + y", "~ offset(1000 + x)"])(
    "%s expects as many points as it was fitted to, with a Poisson error",
    async (formula) => {
      const { total } = await study(points, { fit: formula, total: { op: "predict", model: "fit", type: "count" } });
      expect(total.estimate / 200).toBeCloseTo(1, 2);
      expect(total.se / Math.sqrt(200)).toBeCloseTo(1, 2);
    },
  );

  test("ways of writing one model give one map", async () => {
    const ways = ["~ polynom(x, 3)", "~ poly(x, 3)", "~ bs(x)", "~ poly(scale(x), 3, raw = TRUE)"];
    const steps = ways.map((way, i) => ({ [`f${i}`]: way, ...predicted(`v${i}`, `f${i}`, PLACES, { type: "hi" }) }));
    const output = await study(points, Object.assign({}, ...steps));
    for (const i of [1, 2, 3])
      output[`v${i}`].values.forEach((v, k) => expect(v / output.v0.values[k]).toBeCloseTo(1, 6));
  });

  test("numbers can be made categories, and any of them the first", async () => {
    const { fit } = await study(points, { fit: '~ relevel(factor(10 * (x > 0.5) + 2), ref = "12")' });
    const eastern = points.filter(([x]) => x > 0.5).length;
    expect(fit.names[1]).toMatch(/\)2$/);
    expect(estimates(fit)[1]).toBeCloseTo(Math.log((200 - eastern) / eastern), 6);
  });

  test("the kernel's exponential is right from underflow to overflow", () => {
    const exp = (x) =>
      runKernel(
        "exponentialMoments",
        new Float64Array(),
        Float64Array.of(1),
        Float64Array.of(x),
        Float64Array.of(0),
      ).floats()[0];
    for (let x = -700; x < 700; x += 3.37) expect(Math.abs(exp(x) / Math.exp(x) - 1)).toBeLessThan(1e-15);
    expect([-Infinity, -800, 800, NaN].map(exp)).toEqual([0, 0, Infinity, NaN]);
  });

  test("prediction limits are those of the book's worked example, and Poisson's when the mean is known", () => {
    const limits = (mean, sd) => [0.025, 0.975].map((p) => countQuantile(p, mean, sd));
    expect(limits(37.4, 3.631)).toEqual([24, 52]);
    expect(limits(10, 0)).toEqual([4, 17]);
    expect(limits(0, 0)).toEqual([0, 0]);
    // So large a count is normal, with variance 10⁶ + 10⁸.
    expect(limits(1e6, 1e4)[1]).toBeCloseTo(1e6 + 1.959964 * Math.sqrt(1.01e8), -1);
  });
});

describe("coordinates of UTM size", () => {
  const [east, north, side] = [500_000, 7_000_000, 10_000];
  const toMap = ([x, y]) => [east + side * x, north + side * y];
  const studyArea = [...toMap([0, 0]), ...toMap([1, 1])];

  test.each([
    ["a cubic", "~ polynom(x, y, 3)", []],
    ["a cubic beside an empty category", "~ polynom(x, y, 3) + lake", ["lakeTRUE"]],
    ["a cubic with an empty first category", "~ polynom(x, y, 3) + I(!lake)", ["(Intercept)", "I(!lake)TRUE"]],
  ])("%s in raw metres is the same as in local units", async (_, formula, diverging) => {
    const dry = points.filter(([x, y]) => x > 0.25 || y > 0.25);
    const stepsAt = (places) => ({
      fit: formula,
      ...predicted("v", "fit", places),
      ...predicted("se", "fit", places, { type: "se" }),
    });
    const local = await study(dry, stepsAt(PLACES), { layers: { lake: rectangle(0, 0, 0.25, 0.25) } });
    const layers = { lake: rectangle(...toMap([0, 0]), ...toMap([0.25, 0.25])) };
    const raw = await study(dry.map(toMap), stepsAt(PLACES.map(toMap)), { studyArea, layers });
    expect(raw.fit).toMatchObject({ aliased: [], diverging, converged: true });
    expect(raw.fit.logLik + dry.length * Math.log(side ** 2)).toBeCloseTo(local.fit.logLik, 2);
    for (const key of ["v", "se"]) {
      raw[key].values.forEach((value, i) => {
        expect(Math.abs(value * side ** 2 - local[key].values[i])).toBeLessThanOrEqual(1e-3 * local[key].values[i]);
      });
    }
  });

  test("a shifted copy is aliased, and a power that is lost in rounding is never fitted in silence", async () => {
    const steps = { copy: "~ I(y/1000) + I(y - 7005000)", high: "~ polynom(y, 5)" };
    const { copy, high } = await study(points.map(toMap), steps, { studyArea });
    expect(copy.aliased).toEqual(["I(y - 7005000)"]);
    expect(high.warnings.join()).toMatch(/I\(y\^5\).*central value/);
  });
});

describe("trouble", () => {
  const eastern = points.filter(([x]) => x > 0.25);

  test("ground that a continuous term can empty is emptied, and the rest is fitted as if alone", async () => {
    const { fit, rest, v } = await study(eastern, {
      fit: "~ y + I(pmin(x - 0.25, 0) * (x < 0.25))",
      rest: { op: "ppm", points: "p", formula: "~ y", subset: [0.25, 0, 1, 1] },
      ...predicted("v", "fit", [
        [0.2499, 0.5],
        [0.26, 0.5],
      ]),
    });
    expect(estimates(fit)[2]).toBeNull();
    estimates(rest).forEach((value, j) => expect(estimates(fit)[j]).toBeCloseTo(value, 5));
    expect(fit.warnings.join()).toMatch(/no points on 0\.25 \(25 % of the ground\)/);
    expect([v.values[0], v.values[1] > 100]).toEqual([0, true]);
  });

  test("a column that is 0 at every point but of both signs on the ground has an estimate", async () => {
    const { fit } = await study(eastern, { fit: "~ I((x < 0.25) * (y - 0.4))" });
    expect(fit.diverging).toEqual([]);
    expect(estimates(fit)[1]).toBeLessThan(0);
  });

  test("a fit with no maximum says so, gives no errors, and warns again in whatever uses it", async () => {
    const steps = { fit: "~ x + y", map: { op: "predict", model: "fit" } };
    const { fit, map } = await study(
      [
        [0, 0.4],
        [0, 0.6],
        [0, 0.7],
      ],
      steps,
    );
    expect(fit).toMatchObject({ converged: false, coefficients: { x: { se: null, p: null } } });
    expect(fit.warnings.join()).toMatch(/did not converge.*leave out "x"\./);
    expect(map.warnings.join()).toMatch(/did not converge/);
  });

  test("a missing term's warning gives the points and the ground", async () => {
    const { fit } = await study(points, { fit: "~ ifelse(x < 0.25, NA, y)" });
    expect(fit).toMatchObject({ count: eastern.length, area: expect.closeTo(0.75, 9) });
    expect(fit.warnings.join()).toContain(`at ${200 - eastern.length} points and over 0.25 (25 % of the ground)`);
  });

  test("points with no type are left out, and a type's estimate is its count", async () => {
    const properties = (i) => ({ kind: [10, 9, 9, null][i % 4] });
    const { fit } = await study(
      points,
      { fit: { op: "ppm", formula: "p ~ marks - 1", marks: "kind" } },
      { properties },
    );
    expect(fit.names).toEqual(["marks9", "marks10"]);
    expect(estimates(fit).map(Math.exp)).toEqual([expect.closeTo(100, 5), expect.closeTo(50, 5)]);
    expect(fit.warnings.join()).toContain('"kind" is missing at 50 points');
  });

  test.each([
    [{ op: "ppm", formula: "~ x" }, /which points/],
    [{ op: "ppm", formula: "q ~ x", points: "p" }, /only one of them/],
    [{ op: "ppm", formula: "p ~ ." }, /covariates/],
    [{ op: "ppm", formula: "p ~ log(-x)" }, /At every point/],
    [{ op: "ppm", formula: "p ~ bs(x, knots = 3)" }, /within its range, 0 to 1/],
    [{ op: "ppm", formula: "p ~ 1", subset: [0, 0, 0.001, 0.001] }, /No point/],
    [{ op: "predict", model: "fit", mark: "a" }, /without "marks"/],
    [{ op: "predict", model: "fit", replace: { y: 1 } }, /no covariate "y"/],
    [{ op: "predict", model: "fit", replace: { x: true } }, /Give a number/],
    [{ op: "predict", model: "fit", region: [0, 0, 1, 1] }, /only to a count/],
    [{ op: "effect", model: "fit", covariate: "x", fixed: { x: 1 } }, /cannot be fixed/],
    [{ op: "modelImage", model: "fit", coefficient: "z" }, /no coefficient "z"/],
  ])("%j is refused", (step, message) => expect(study(points, { fit: "~ x", step })).rejects.toThrow(message));
});

describe("what a result says", () => {
  const said = async (formula) => {
    const { fit } = await study(points, { fit: formula });
    return { text: fit.presentation.summary.join("\n"), values: estimates(fit) };
  };
  const threeDigits = (value) => String(Number(value.toPrecision(3)));

  test("the sentences hold the fitted numbers", async () => {
    const linear = await said("~ x + (y < 0.5)");
    expect(linear.text).toContain(
      `rises by ${threeDigits(100 * Math.expm1(linear.values[1] / 10))} % per 0.1 units of x`,
    );
    const power = await said("~ log(x)");
    expect(power.text).toContain(`rises by ${threeDigits(100 * (2 ** power.values[1] - 1))} % each time x doubles`);
    expect((await said("~ y")).text).toContain("there may be no effect");
    expect((await said("~ 1")).text).toContain("the same everywhere: 200 per unit area");
  });

  test("the quadrature is a layer whose weights add up to the ground", async () => {
    const { fit, sites, layer } = await study(points, {
      fit: { op: "ppm", formula: "p ~ x", quadrature: { nd: [5, 4] } },
      sites: { op: "modelQuadrature", model: "fit" },
      layer: { op: "describe", input: "sites" },
    });
    expect(fit.quadrature).toEqual({ method: "tiles", sites: 200 + 20 + 4, error: null });
    expect(sites).toMatchObject({ area: expect.closeTo(1, 9), expected: expect.closeTo(200, 5) });
    expect(layer).toMatchObject({ kind: "points", count: 224 });
  });

  test("tiles are clipped to a study area of any shape", async () => {
    const layers = {
      wedge: drawn("Polygon", [
        [
          [
            [0, 0],
            [1, 0],
            [1, 0.93],
            [0, 0],
          ],
        ],
      ]),
    };
    const { fit } = await study(
      points,
      { fit: { op: "ppm", formula: "p ~ 1", quadrature: { nd: 7 } } },
      { layers, studyArea: "wedge" },
    );
    expect(fit.area).toBeCloseTo(0.465, 9);
  });
});

test("a category and a layer that would share a name are both reported", async () => {
  const steps = {
    zone: { op: "reclassify", input: "x", breaks: [0.5] },
    zone2: { op: "calculate", expression: "y" },
    both: "~ zone + zone2",
  };
  expect(Object.keys((await study(scatter(80), steps)).both.coefficients)).toEqual(["(Intercept)", "zone2", "zone2.1"]);
});
