import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { interpolatedSurface } from "../../../core/evidence/interpolation";
import { fitVariogram, semivariance, VARIOGRAM_MODELS } from "../../../core/evidence/variogram";
import { Random } from "../../../core/numerics/random";
import { dot } from "../../../core/numerics/summaries";
import { drawn, run } from "../../support/recipes.js";

const random = new Random(3);
const scatter = (count) => new Float64Array(2 * count).map(() => 7e6 + 1000 * random.uniform());
const samples = { xy: scatter(150), values: new Float64Array(150).map(() => 50 + random.normal()) };
const placeOf = (xy, i) => [xy[2 * i], xy[2 * i + 1]];
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** The textbook system, in semivariances and with a Lagrange multiplier. */
function krigeDirectly(site, variogram, neighbours) {
  const near = Array.from(samples.values, (value, i) => ({ value, place: placeOf(samples.xy, i) }))
    .sort((a, b) => apart(a.place, site) - apart(b.place, site))
    .slice(0, neighbours);
  const rowAt = (place) => [
    ...near.map((one) => (one.place === place ? 0 : semivariance(variogram, apart(one.place, place)))),
    1,
  ];
  const system = new Matrix([...near.map(({ place }) => rowAt(place)), [...near.map(() => 1), 0]]);
  const weights = solve(system, Matrix.columnVector(rowAt(site))).getColumn(0);
  return {
    value: dot(
      near.map(({ value }) => value),
      weights,
    ),
    sd: Math.sqrt(dot(rowAt(site), weights)),
  };
}

test.each(VARIOGRAM_MODELS)("kriging with a %s variogram solves the textbook system", async (model) => {
  const [variogram, xy] = [{ model, nugget: 0.1, sill: 1, range: 200 }, scatter(8)];
  for (const [neighbours, output] of [
    [1, "sd"],
    [11, "value"],
    [11, "sd"],
    [150, "value"],
  ]) {
    const surface = interpolatedSurface({ samples, variogram }, { neighbours, output, power: 2 }, 1);
    for (const [i, got] of (await surface.evaluate({ xy })).entries())
      expect(got).toBeCloseTo(krigeDirectly(placeOf(xy, i), variogram, neighbours)[output], 7);
    const own = await surface.evaluate(samples);
    expect(own).toEqual(output === "sd" ? new Float64Array(150) : samples.values);
  }
});

test("among samples on a grid, where distances tie, a value does not depend on the sites before it", async () => {
  const xy = new Float64Array(200).map((_, i) => (i % 2 ? Math.floor(i / 20) : (i >> 1) % 10));
  const state = { samples: { xy, values: samples.values.slice(0, 100) }, variogram: null };
  const surface = interpolatedSurface(state, { neighbours: 3, power: 2, output: "value" }, 1);
  const values = await surface.evaluate({
    xy: Float64Array.of(0, 0, 4.5, 4.5, 9, 9, 4.5, 4.5, 9, 0, 4.5, 4.5, NaN, 0),
  });
  expect(values[3]).toBeCloseTo(values[1], 11);
  expect(values[5]).toBeCloseTo(values[1], 11);
  expect(values[6]).toBeNaN();
});

test.each(VARIOGRAM_MODELS)("a %s variogram is recovered from its own curve", async (model) => {
  const truth = { model, nugget: 2, sill: 7, range: 0.43 };
  const distance = Array.from({ length: 15 }, (_, i) => 0.05 + i / 10);
  const empirical = { distance, pairs: distance.map(() => 100), gamma: distance.map((h) => semivariance(truth, h)) };
  const fitted = await fitVariogram(model, empirical);
  for (const key of ["nugget", "sill", "range"]) expect(fitted[key]).toBeCloseTo(truth[key], 3);
});

function interpolate(settings) {
  const soil = drawn(
    "Point",
    [
      [1, 5],
      [1, 5],
      [9, 5],
      [5, 5],
      [20, 5],
    ],
    (i) => ({ cu: [1, 3, 6, null, 100][i] }),
  );
  const steps = [
    { op: "interpolate", as: "map", points: "soil", value: "cu", ...settings },
    { op: "sample", as: "middle", input: "map", locations: [[5, 5]] },
  ];
  return run({ layers: { soil }, studyArea: [0, 0, 10, 10], steps });
}

test("repeated, empty and outside samples are dealt with, and each is reported", async () => {
  const { map, middle } = await interpolate({});
  expect(middle.values).toEqual([4]);
  expect(map.warnings.join()).toMatch(/outside the study area.*missing.*same location/);
  expect((await interpolate({ outside: true })).middle.values[0]).toBeGreaterThan(4);
});

test.each([
  [{ output: "sd" }, /Only kriging/],
  [{ method: "kriging" }, /too few samples/],
  [{ method: "kriging", variogram: { nugget: 1 } }, /nugget, sill and range/],
  [{ value: "cu * NA" }, /No point of "soil"/],
])("%j is refused", (settings, message) => expect(interpolate(settings)).rejects.toThrow(message));
