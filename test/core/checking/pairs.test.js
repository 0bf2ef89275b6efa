import { expect, test } from "vitest";
import { outlineOf } from "../../../core/boundary/outline";
import { globalEnvelope, pointwiseEnvelope } from "../../../core/checking/pairs/envelopes";
import { summaryFunction } from "../../../core/checking/pairs/summary-function";
import { Random } from "../../../core/numerics/random";
import { mean, sum, variance } from "../../../core/numerics/summaries";
import { patternsOf } from "../../../core/simulation/law";
import { poissonSampler } from "../../../core/simulation/poisson-sampler";
import { polygonSurface } from "../../../core/surfaces/polygon-surface";
import { boxRing, polygons, starRing, uniforms } from "../../support/shapes";
import { surfaceOf } from "../../support/surfaces";

const SQUARE = { box: [0, 0, 1000, 1000], conditions: [] };
const functionOf = async (region, unitLength, { r, ...settings }) =>
  summaryFunction(await outlineOf(region), unitLength, {
    fun: "K",
    normPower: 1,
    r: Float64Array.from(r),
    ...settings,
  });

test.each(["K", "pcf"])("%s is the sum that defines it, for distances in any order and any unit", async (fun) => {
  const random = uniforms(1);
  const points = Array.from({ length: 150 }, () => [1000 * random(), 1000 * random() ** 2, 0.5 + random()]);
  points.push(points[0]);
  const [r, half] = [[2.5, 0.01, 0.7, 2.5, 6], 0.3];
  const curve = await functionOf(SQUARE, 100, { fun, r, correction: "translate", bandwidth: half / Math.sqrt(5) });
  const values = curve(
    Float64Array.from(points.flatMap(([x, y]) => [x, y])),
    Float64Array.from(points, (point) => point[2]),
  );
  const norm = 100 / sum(points.map((point) => 1 / point[2]));
  r.forEach((distance, k) => {
    let total = 0;
    points.forEach((a, i) =>
      points.forEach((b, j) => {
        const [dx, dy] = [Math.abs(a[0] - b[0]) / 100, Math.abs(a[1] - b[1]) / 100];
        const d = Math.hypot(dx, dy);
        const kernel = (Math.max(0, 1 - ((distance - d) / half) ** 2) * 0.75) / half / (2 * Math.PI * distance);
        if (i !== j) total += ((fun === "K" ? d <= distance : kernel) * norm) / (a[2] * b[2] * (10 - dx) * (10 - dy));
      }),
    );
    expect(values[k] / total).toBeCloseTo(1, 9);
  });
});

test("a pair exactly r apart counts, whatever the rounding of large coordinates", async () => {
  const region = { box: [500_000, 7_000_000, 500_010, 7_000_010], conditions: [] };
  const curve = await functionOf(region, 1, { r: [0.29, 0.3], correction: "none" });
  for (let k = 0; k < 50; k++) {
    expect([...curve(Float64Array.of(500_001, 7_000_001 + k / 10, 500_001, 7_000_001.3 + k / 10), null)]).toEqual([
      0, 100,
    ]);
  }
});

test.each(["isotropic", "translate", "border"])(
  "the %s correction makes K unbiased on awkward ground",
  async (correction) => {
    const shapes = polygons(
      [starRing(uniforms(2), 400, 500, 400, 12), boxRing(380, 450, 460, 520)],
      [boxRing(500, 100, 990, 600)],
    );
    const region = { ...SQUARE, conditions: [polygonSurface(shapes)] };
    const sampler = await poissonSampler({ name: "flat", surface: surfaceOf(() => 1, []), region, unitLength: 1 });
    const curve = await functionOf(region, 1, { r: [80], correction });
    const ratios = [];
    for await (const batch of sampler.batches(new Random(1), 300, 400)) {
      ratios.push(...patternsOf(batch).map((xy) => curve(xy, null)[0] / (Math.PI * 80 ** 2)));
    }
    // The border estimate divides by n where the others divide by n − 1.
    const truth = correction === "border" ? 399 / 400 : 1;
    expect(Math.abs(mean(ratios) - truth)).toBeLessThan(4 * Math.sqrt(variance(ratios) / 300));
  },
);

test("there is no estimate where a correction has nothing to go on", async () => {
  const corners = Float64Array.of(0, 0, 1000, 1000, 500, 400);
  const at = async (correction) => [...(await functionOf(SQUARE, 1, { r: [1, 1500], correction }))(corners, null)];
  for (const correction of ["isotropic", "translate", "border"]) expect(await at(correction)).toEqual([0, NaN]);
});

test("envelopes take the right ranks, and pass over distances where a curve is undefined", () => {
  const curves = [1, 5, 2, 4, 3].map((value) => Float64Array.of(value, value === 2 ? NaN : 100 * value));
  const pointwise = pointwiseEnvelope(curves, 2);
  expect([...pointwise.lo, ...pointwise.hi, pointwise.significance]).toEqual([2, NaN, 4, NaN, 4 / 6]);
  const global = globalEnvelope(Float64Array.of(9, 0), curves, 2);
  expect([global.halfWidth, global.lo[0], global.hi[0], global.p]).toEqual([2, 2, 6, 1 / 6]);
});
