import { expect, test } from "vitest";
import { surfaceOf } from "../../support/surfaces";
import { geometryOf } from "../../../core/geometry/geometry";
import { Random } from "../../../core/numerics/random";
import { mean, variance } from "../../../core/numerics/summaries";
import { patternsOf } from "../../../core/simulation/law";
import { poissonSampler } from "../../../core/simulation/poisson-sampler";
import { distanceSurface } from "../../../core/surfaces/distance-surface";
import { jumpsAt } from "../../../core/surfaces/jumps";
import { polygonSurface } from "../../../core/surfaces/polygon-surface";
import { deriveSurface } from "../../../core/surfaces/surface";

const NUMBER = { type: "number" };
const SQUARE = { box: [0, 0, 100, 100], conditions: [] };
// prettier-ignore
const fault = distanceSurface(geometryOf("lines", [[[[-10, 30], [110, 42]]]]), { unit: null, unitLength: 1 });
const FAULT_LENGTH = 100 * Math.hypot(1, 0.1);
const fromFault = (x, y) => Math.abs(y - 31 - 0.1 * x) / Math.hypot(1, 0.1);
const ofFault = (f, details) => deriveSurface([fault], NUMBER, (distances) => distances.map(f), details);
// prettier-ignore
const square = (x, y, side) => [[x, y], [x + side, y], [x + side, y + side], [x, y + side]];

async function draw(surface, nsim, { region = SQUARE, count, seed = 1 } = {}) {
  const sampler = await poissonSampler({ name: "truth", surface, region, unitLength: 1 });
  const patterns = [];
  for await (const batch of sampler.batches(new Random(seed), nsim, count))
    patterns.push(...patternsOf(batch).map((xy) => xy.slice()));
  const counts = (holds = () => true) =>
    patterns.map((xy) => xy.filter((x, i) => i % 2 === 0 && holds(x, xy[i + 1])).length);
  return { patterns, counts, warning: sampler.warning() };
}

/** The mean and the variance are each within four standard errors of a Poisson law's. */
function expectPoisson(counts, expected) {
  expect(Math.abs(mean(counts) - expected)).toBeLessThan(4 * Math.sqrt(expected / counts.length));
  expect(Math.abs(variance(counts) / expected - 1)).toBeLessThan(4 * Math.sqrt((2 + 1 / expected) / counts.length));
}

test.each([3, 0.1, 0.005])("a peak of width %f beside a fault gets its share", async (width) => {
  const { counts, warning } = await draw(
    ofFault((d) => (0.25 / width) * Math.exp(-d / width)),
    400,
  );
  expectPoisson(counts(), FAULT_LENGTH / 2);
  expectPoisson(
    counts((x, y) => fromFault(x, y) < width / 2),
    (FAULT_LENGTH / 2) * (1 - Math.exp(-0.5)),
  );
  expect(warning).toBeNull();
});

test("a narrow band between two thresholds is found", async () => {
  const band = ofFault((d) => (d > 7 && d < 7.02 ? 10 : 0), jumpsAt(fault, [7, 7.02]));
  expectPoisson((await draw(band, 300)).counts(), 0.4 * FAULT_LENGTH);
});

test("a polygon of a hundred-millionth of the ground gets its share", async () => {
  const tiny = polygonSurface(geometryOf("polygons", [[square(61.234, 17.891, 0.01)]]));
  const { counts } = await draw(
    deriveSurface([tiny], NUMBER, (inside) => inside.map((flag) => (flag ? 2e5 : 0.001))),
    500,
  );
  expectPoisson(counts(), 30);
  expectPoisson(
    counts((x, y) => Math.hypot(x - 61.239, y - 17.896) < 0.008),
    20,
  );
});

test("overlapping polygons count once, and a hole gets nothing", async () => {
  const shapes = geometryOf("polygons", [[square(0, 0, 60), square(11, 11, 20)], [square(41, 41, 59)]]);
  const region = { ...SQUARE, conditions: [polygonSurface(shapes)] };
  const { counts } = await draw(
    surfaceOf(() => 0.01, []),
    500,
    { region },
  );
  expectPoisson(counts(), 0.01 * (3600 - 400 + 59 ** 2 - 19 ** 2));
  expect(mean(counts((x, y) => (x > 11 && x < 31 && y > 11 && y < 31) || (x > 60 && y < 41)))).toBe(0);
});

test("an intensity that is infinite on a fault keeps its mean", async () => {
  const { counts } = await draw(
    ofFault((d) => (d < 4 ? 0.1 / Math.sqrt(d) : 0), jumpsAt(fault, [4])),
    600,
  );
  const near = counts((x, y) => fromFault(x, y) < 1e-4);
  expect(Math.abs(mean(near) - 0.004 * FAULT_LENGTH)).toBeLessThan(4 * Math.sqrt(variance(near) / 600));
  expectPoisson(counts(), 0.8 * FAULT_LENGTH);
});

test("a peak that no probe meets is not cut off, and the user is told", async () => {
  const hidden = surfaceOf((x, y) => (Math.hypot(x - 50.6, y - 50.6) < 0.3 ? 10 : 0.01));
  const { counts, warning } = await draw(hidden, 6000, { region: { box: [0, 0, 100, 100], conditions: [] } });
  const found = counts((x, y) => Math.hypot(x - 50.6, y - 50.6) < 0.3);
  expect(Math.abs(mean(found) - 0.9 * Math.PI)).toBeLessThan(4 * Math.sqrt(variance(found) / 6000));
  expect(warning).toMatch(/too narrow to bound/);
});

test("a fixed count is exact and follows the surface, and a seed repeats it", async () => {
  const ramp = surfaceOf((x, y) => (y > 50 ? NaN : x));
  const { patterns, counts } = await draw(ramp, 50, { count: 200 });
  expect(counts()).toEqual(Array(50).fill(200));
  expect(mean(counts((_, y) => y > 50))).toBe(0);
  expect(Math.abs(mean(counts((x) => x < 50)) - 50)).toBeLessThan(4 * Math.sqrt(37.5 / 50));
  expect((await draw(ramp, 50, { count: 200 })).patterns).toEqual(patterns);
  expect((await draw(ramp, 50, { count: 200, seed: 2 })).patterns[0]).not.toEqual(patterns[0]);
});

test.each([
  ["negative", (x) => x - 0.01, undefined, /"truth" is negative/],
  ["huge", () => 1e5, undefined, /too many/],
  ["infinite", () => Infinity, 5, /too many/],
  ["zero", () => 0, 5, /nowhere to put/],
])("a %s intensity is refused", async (_, f, count, message) => {
  await expect(draw(surfaceOf(f), 1, { count })).rejects.toThrow(message);
});
