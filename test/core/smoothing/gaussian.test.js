import { describe, expect, test } from "vitest";
import { geometryOf } from "../../../core/geometry/geometry";
import { normalCdf } from "../../../core/numerics/distributions";
import { Random } from "../../../core/numerics/random";
import { sortWithOrder } from "../../../core/numerics/sorted";
import { edgeMass } from "../../../core/smoothing/edge-mass";
import { GaussianField } from "../../../core/smoothing/gaussian-field";
import { GaussianSum } from "../../../core/smoothing/gaussian-sum";
import { polygonSurface } from "../../../core/surfaces/polygon-surface";

const kernel = (d, h) => Math.exp(-((d / h) ** 2) / 2) / (Math.sqrt(2 * Math.PI) * h);
const draw = (count, make) => Float64Array.from({ length: count }, (_, i) => make(i));
const worst = (found, expected) => Math.max(...Array.from(found, (value, i) => Math.abs(value / expected[i] - 1)));

test("the bucket sort orders skewed and tied values, and says where each came from", () => {
  const random = new Random(1);
  const values = draw(5000, (i) => (i % 3 ? Math.exp(20 * random.normal()) : Math.floor(4 * random.normal()) + 0));
  const { sorted, order } = sortWithOrder(values);
  expect(sorted).toEqual(values.toSorted());
  expect(Float64Array.from(order, (i) => values[i])).toEqual(sorted);
  expect(new Set(order).size).toBe(values.length);
});

describe("a Gaussian sum on a line", () => {
  const random = new Random(2);
  const values = draw(2000, () => 7e6 + Math.exp(3 * random.normal()));
  const weights = draw(2000, () => random.uniform());
  const direct = (z, h, each = weights) =>
    values.reduce((total, value, i) => total + each[i] * kernel(z - value, h), 0);

  test.each([1e-3, 0.3, 50, 1e6])("matches the direct sum over a skewed sample (h = %f)", (h) => {
    const sum = new GaussianSum(values, weights, h);
    const at = values.slice(0, 200).map((value) => value + 3 * h * (2 * random.uniform() - 1));
    expect(
      worst(
        at.map((z) => sum.at(z)),
        at.map((z) => direct(z, h)),
      ),
    ).toBeLessThan(1e-3);
  });

  test("keeps its tail where the sum itself underflows", () => {
    const sum = new GaussianSum(Float64Array.of(0), Float64Array.of(2), 1);
    expect(sum.logAt(100)).toBeCloseTo(Math.log(2 * kernel(0, 1)) - 5000, 8);
  });
});

describe("a Gaussian sum in the plane", () => {
  const random = new Random(3);
  const spread = (k) => (k < 1600 ? 20 : 400);
  const xy = draw(2000, (k) => (k % 2 ? 7e6 : 5e5) + spread(k) * random.normal());
  const weights = draw(1000, () => 0.5 + random.uniform());
  const direct = (x, y, [sx, sy], skipped) =>
    weights.reduce(
      (total, w, i) => total + (i === skipped ? 0 : w * kernel(x - xy[2 * i], sx) * kernel(y - xy[2 * i + 1], sy)),
      0,
    );

  test.each([[[0.05, 0.05]], [[4, 9]], [[60, 60]], [[5000, 5000]]])(
    "is within 1 %% out into its tails (σ = %j)",
    (sigma) => {
      const places = xy.map((value, k) => value + 3 * sigma[k % 2] * random.normal());
      const expected = weights.map((_, i) => direct(places[2 * i], places[2 * i + 1], sigma));
      expect(worst(new GaussianField({ xy, weights }, sigma).at(places), expected)).toBeLessThan(0.01);
    },
  );

  test.each([30, 300])("leaves each site's own term out (σ = %f)", (each) => {
    const logs = new GaussianField({ xy, weights }, [each, each]).logsWithoutOwn();
    const expected = weights.map((_, i) => direct(xy[2 * i], xy[2 * i + 1], [each, each], i));
    expect(worst(logs.map(Math.exp), expected)).toBeLessThan(0.002);
  });

  test("is missing where a coordinate is", () => {
    expect([...new GaussianField({ xy, weights }, [9, 9]).at(Float64Array.of(NaN, 7e6, 0, 0))]).toEqual([NaN, 0]);
  });
});

describe("the mass of a kernel inside a region", () => {
  const box = [0, 0, 100, 60];
  const ring = (west, east) => [
    [
      [west, 0],
      [east, 0],
      [east, 60],
      [west, 60],
    ],
  ];
  // Two touching polygons make up the box, and their common border is no edge.
  const halves = { box, conditions: [polygonSurface(geometryOf("polygons", [ring(0, 50), ring(50, 100)]))] };

  test.each([0.1, 5, 200])("is the same for a box and for polygons that fill it (σ = %f)", async (each) => {
    const near = Math.min(each, 20);
    const places = Float64Array.of(0, 0, near, 2 * near, 50, 30, 50, 60 - near / 2, 100 - near / 3, 31);
    const along = (at, length) => normalCdf((length - at) / each) - normalCdf(-at / each);
    const exact = draw(5, (i) => along(places[2 * i], 100) * along(places[2 * i + 1], 60));
    const [closed, general] = [{ box, conditions: [] }, halves].map((region) => edgeMass(region, [each, each]));
    expect(worst(await closed.at(places), exact)).toBeLessThan(1e-3);
    expect(worst(await general.at(places), exact)).toBeLessThan(2e-3);
    expect(worst(await general.correctedAt(places), await closed.correctedAt(places))).toBeLessThan(2e-3);
  });
});
