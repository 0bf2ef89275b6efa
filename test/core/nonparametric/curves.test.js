import { describe, expect, test } from "vitest";
import { meanInverseCount } from "../../../core/nonparametric/covariate-bandwidths";
import { fitLocally } from "../../../core/nonparametric/local-fit";
import { normalCdf } from "../../../core/numerics/distributions";
import { drawn } from "../../support/recipes.js";
import { POINTS, analyse, calculate, curveStep, fallingPoints, kernel, worst } from "./study.js";

const xs = POINTS.map(([x]) => x);
const total = (term) => xs.reduce((sum, x, i) => sum + term(x, i), 0);
const mapped = (type = "intensity") => ({ op: "predict", as: type, model: "r", type });
const sampled = (input, at) => ({ op: "sample", as: `${input}_at`, input, locations: at.map((x) => [x, 5]) });

describe("kernel estimates match their formulas", () => {
  const g = (z, r) => 10 * (normalCdf((10 - z) / r) - normalCdf(-z / r));
  const at = [0, xs[0], xs[1], xs[2], Math.max(...xs)];

  test.each([0.02, 0.5, 40])("for any bandwidth (%f)", async (bw) => {
    const terms = {
      ratio: (z, x) => kernel(z - x, bw) / g(z, bw),
      reweight: (z, x) => kernel(z - x, bw) / g(x, bw),
      transform: (z, x) => kernel(z - x, bw) / g(z, bw),
    };
    for (const [method, term] of Object.entries(terms)) {
      const { r } = await analyse([
        curveStep({ method, at, bw: method === "transform" ? bw / 10 : bw, weights: "size" }),
      ]);
      expect(
        worst(
          r.rho,
          at.map((z) => total((x, i) => (i + 1) * term(z, x))),
        ),
        method,
      ).toBeLessThan(0.01);
      expect(
        worst(
          r.se,
          at.map((z) => Math.sqrt(total((x, i) => ((i + 1) * term(z, x)) ** 2))),
        ),
        method,
      ).toBeLessThan(0.01);
    }
  });

  test("for a covariate that spans many orders of magnitude", async () => {
    const steps = [calculate("z", "exp(2 * x)"), curveStep({ covariate: "z", bw: 5, at: [1, 10, 40] }), mapped()];
    const { r, intensity_at: map } = await analyse([
      ...steps,
      sampled(
        "intensity",
        [1, 10, 40].map((z) => Math.log(z) / 2),
      ),
    ]);
    const nodes = Array.from({ length: 30_000 }, (_, k) => Math.exp((2 * (k + 0.5)) / 10_000));
    const ground = (z) => nodes.reduce((sum, node) => sum + kernel(z - node, 5) / 1000, 0);
    const exact = r.z.map((z) => total((x) => kernel(z - Math.exp(2 * x), 5)) / ground(z));
    expect(worst(r.rho, exact)).toBeLessThan(0.01);
    expect(worst(map.values, exact)).toBeLessThan(0.01);
  });

  test("in a thin diagonal study area", async () => {
    const strip = drawn("Polygon", [
      [
        [
          [0, 0],
          [10, 10],
          [10, 10.01],
          [0, 0.01],
          [0, 0],
        ],
      ],
    ]);
    const points = xs.map((x) => [x, x + 0.005]);
    const { r } = await analyse([curveStep({ bw: 0.3, at })], { points, layers: { strip }, studyArea: "strip" });
    expect(
      worst(
        r.rho,
        at.map((z) => (1000 * total((x) => kernel(z - x, 0.3))) / g(z, 0.3)),
      ),
    ).toBeLessThan(0.01);
  });

  test("and a map stays small on far values that a gap parts from the rest", async () => {
    const steps = [
      calculate("z", "ifelse(x > 9.99, 1e6, x)"),
      curveStep({ covariate: "z", bw: 1, bwref: 0.1 }),
      mapped(),
    ];
    const out = await analyse([...steps, sampled("intensity", [9.995])], { points: POINTS.filter(([x]) => x < 9.9) });
    expect(out.intensity_at.values[0]).toBeLessThan(1e-6);
  });
});

test.each([
  { smoother: "kernel" },
  { smoother: "kernel", method: "transform", positiveCI: true },
  { smoother: "kernel", method: "reweight", bootstrap: 99 },
  { smoother: "local" },
  { smoother: "local", method: "reweight", span: 0.3 },
  { smoother: "local", method: "transform" },
  { smoother: "piecewise", confidence: 0.8 },
])("the maps of %j agree with its curve", async (options) => {
  const at = Array.from({ length: 40 }, (_, k) => 0.03 + k / 4.1);
  const columns = { intensity: "rho", se: "se", hi: "hi" };
  const out = await analyse([
    curveStep({ ...options, at }),
    ...Object.keys(columns).flatMap((type) => [mapped(type), sampled(type, at)]),
  ]);
  for (const [type, field] of Object.entries(columns))
    expect(worst(out[`${type}_at`].values, out.r[field]), type).toBeLessThan(0.005);
});

test("a local fit is exact for a density whose logarithm is quadratic, also at the end of its range", () => {
  const density = (v) => Math.exp(1 + 2 * v - 3 * v * v);
  const values = Float64Array.from({ length: 4000 }, (_, k) => (k + 0.5) / 2000);
  const points = { values, weights: values.map((v) => density(v) / 2000) };
  for (const z of [0, 0.4, 2])
    expect(fitLocally(points, [0, 2], z, 0.9).logDensity).toBeCloseTo(Math.log(density(z)), 4);
});

describe("fitted shapes", () => {
  const few = fallingPoints(30, 5);
  const sorted = few.map(([x]) => x).sort((a, b) => a - b);

  test("a decreasing fit is the min-max formula, and an increasing one its mirror image", async () => {
    const area = (from, to) => 10 * (sorted[to] - (sorted[from - 1] ?? 0));
    const indices = [...sorted.keys()];
    const exact = indices.map((i) =>
      Math.min(
        ...indices
          .slice(0, i + 1)
          .map((from) => Math.max(...indices.slice(i).map((to) => (to - from + 1) / area(from, to)))),
      ),
    );
    const mirrored = curveStep({ as: "mirror", covariate: "z", smoother: "increasing", at: sorted.map((x) => -x) });
    const { r, mirror } = await analyse(
      [curveStep({ smoother: "decreasing", at: sorted }), calculate("z", "-x"), mirrored],
      { points: few },
    );
    expect(worst(r.rho, exact)).toBeLessThan(0.01);
    expect(worst(mirror.rho, exact)).toBeLessThan(0.01);
  });

  test.each(["increasing", "decreasing", "mountain", "valley", "piecewise"])(
    "the %s map expects as many points as there are",
    async (smoother) => {
      const out = await analyse(
        [curveStep({ smoother }), mapped(), { op: "summarise", as: "all", input: "intensity" }],
        { points: few },
      );
      expect(out.all.integral / 30).toBeCloseTo(1, 2);
    },
  );

  test("points on the very end of the range give no infinite step", async () => {
    const { r } = await analyse([curveStep({ smoother: "decreasing", at: [0, 1] })], {
      points: [
        [0, 1],
        [0, 2],
        [2, 5],
      ],
    });
    expect(worst(r.rho, [0.15, 0.15])).toBeLessThan(0.01);
  });
});

test.each([0.5, 3, 40])("A(m) is the mean of 1/N for a Poisson N (m = %f)", (m) => {
  let [chance, exact] = [Math.exp(-m), 0];
  for (let k = 1; k < 200; k++) exact += (chance *= m / k) / k;
  expect(meanInverseCount(m)).toBeCloseTo(exact, 12);
});

test.each(["nrd0", "nrd", "SJ", "thumb", "bootstrap", "lscv"])(
  "the rule %s follows the covariate's scale",
  async (bw) => {
    const steps = [
      curveStep({ bw }),
      calculate("z", "7e6 + 1000 * x"),
      curveStep({ as: "scaled", covariate: "z", bw }),
    ];
    const { r, scaled, ranks } = await analyse([...steps, curveStep({ as: "ranks", bw, method: "transform" })]);
    expect(scaled.bandwidth / r.bandwidth / 1000).toBeCloseTo(1, 2);
    // The ranks of x are x/10.
    expect((10 * ranks.bandwidth) / r.bandwidth).toBeCloseTo(1, 1);
  },
);

test("edgeRestrict heeds the outline of touching polygons, not their common border", async () => {
  const half = (west) => [
    [
      [west, 0],
      [west + 5, 0],
      [west + 5, 10],
      [west, 10],
      [west, 0],
    ],
  ];
  const layers = {
    halves: drawn("Polygon", [half(0), half(5)]),
    line: drawn("LineString", [
      [
        [-1, 5],
        [11, 5],
      ],
    ]),
  };
  const steps = [{ op: "distance", as: "d", to: "line" }, curveStep({ covariate: "d", edgeRestrict: true })];
  const { r } = await analyse(steps, { layers, studyArea: "halves" });
  // |y − 5| ≤ 2.5, less a triangle at each corner.
  expect(r.area / (50 - 12.5)).toBeCloseTo(1, 2);
  expect(r.count).toBe(POINTS.filter(([x, y]) => Math.abs(y - 5) <= Math.min(2.5, x, 10 - x)).length);
});

test("ground and points where the covariate is missing are left out, with a warning", async () => {
  const { r } = await analyse([calculate("z", "ifelse(y < 4, x, NA)"), curveStep({ covariate: "z" })]);
  expect(r.area).toBeCloseTo(40, 1);
  expect(r.count).toBe(POINTS.filter(([, y]) => y < 4).length);
  expect(r.warnings.join()).toMatch(/"z" is missing at \d+ points/);
});

test("a fixed resolution samples cell centres, and says how far that is from the accurate curve", async () => {
  const { r } = await analyse([curveStep({ bw: 0.5, cellSize: 2, at: [2] })]);
  const ground = [1, 3, 5, 7, 9].reduce((sum, x) => sum + 20 * kernel(2 - x, 0.5), 0);
  expect(worst(r.rho, [total((x) => kernel(2 - x, 0.5)) / ground])).toBeLessThan(1e-3);
  expect(r.warnings.join()).toMatch(/"cellSize" the curve is up to/);
});

test("the chart greys out values with too little ground and too few points", async () => {
  const { r } = await analyse([calculate("z", "ifelse(x > 9.9 & y > 9, 50, x)"), curveStep({ covariate: "z" })], {
    points: POINTS.filter(([x]) => x < 9.9),
  });
  const [[from, to], ...others] = r.presentation.charts[0].marks.find(({ type }) => type === "shade").ranges;
  expect([from > 10 && from < 13, to, others]).toEqual([true, 50, []]);
});

describe("messages say what to do", () => {
  const one = { points: [[3, 3]] };
  test.each([
    [[calculate("flat", "0 * x"), curveStep({ covariate: "flat" })], {}, /"flat" is constant.*Choose a covariate/],
    [[curveStep()], one, /only one point.*Give "bw" a number/],
    [[curveStep({ smoother: "local" })], one, /only one point.*"piecewise"/],
    [
      [calculate("b", "as.numeric(x > 1)"), curveStep({ baseline: "b" })],
      {},
      /"b" is zero at \d+ points.*Add a small amount/,
    ],
    [[curveStep({ subset: [8, 8, 9, 9] })], one, /subset/],
    [[calculate("z", "log(pmax(x - 1, 0))"), curveStep({ covariate: "z" })], {}, /"z" is infinite/],
    [[calculate("z", "pmax(x, 8)"), curveStep({ covariate: "z", smoother: "local" })], {}, /no width.*"span"/],
    [[curveStep({ weights: "name" })], {}, /"name".*holds text/],
    [[curveStep({ weights: "sise" })], {}, /Did you mean "size"/],
    [[curveStep({ weights: "size", bootstrap: 99 })], {}, /cannot be used with "weights"/],
    [[curveStep({ points: undefined })], {}, /Give "points"/],
    [[curveStep({ from: 5, to: 2 })], {}, /"from".*below "to"/],
    [[calculate("east", "x > 5"), curveStep({ covariate: "east", at: ["maybe"] })], {}, /no category "maybe"/],
    [[curveStep({ smoother: "valley" }), mapped("lo")], {}, /"valley" gives no standard errors/],
  ])("error %#", (steps, options, message) => expect(analyse(steps, options)).rejects.toThrow(message));

  test.each([
    [[curveStep({ bw: 1 })], one, /only one point/],
    [[calculate("z", "round(x / 3)"), curveStep({ covariate: "z" })], {}, /only 4 distinct values.*categorical/],
    [[calculate("z", "pmax(x, 3)"), curveStep({ covariate: "z" })], {}, /"z" = 3 exactly.*break there/],
    [[curveStep({ smoother: "local", bw: 2 })], {}, /"bw" is ignored/],
    [[curveStep({ at: [12] })], {}, /extrapolated/],
    [
      [calculate("z", "sqrt((x - 3)^2 + y^2)"), curveStep({ covariate: "z", bw: 1e-4 })],
      {},
      /had not settled.*larger bandwidth/,
    ],
  ])("warning %#", async (steps, options, message) =>
    expect((await analyse(steps, options)).r.warnings.join()).toMatch(message),
  );
});
