import { expect, test } from "vitest";
import { mean } from "../../../core/numerics/summaries";
import { dataPath, murchison, run } from "../../support/recipes";

const WEST = [352782, 6699742, 520000, 7101484];
const study = (...steps) =>
  run({
    ...murchison,
    steps: [
      { op: "distance", as: "dfault", to: "faults" },
      { op: "ppm", as: "fit", points: "gold", formula: "~ dfault + greenstone" },
      ...steps,
    ],
  });
const simulate = (params, as = "sims") => ({ op: "simulate", as, model: "fit", ...params });
const expectMean = (counts, expected, variance) =>
  expect(Math.abs(mean(counts) - expected)).toBeLessThan(4 * Math.sqrt(variance / counts.length));

test("kept deposits are in every pattern, and the new points are as many as without them", async () => {
  const { sims, gold_x } = await study(simulate({ keep: "gold", nsim: 200, list: 3 }), {
    op: "sample",
    as: "gold_x",
    input: "x",
    points: "gold",
  });
  expect(sims.kept).toBe(255);
  expect(sims.expected).toBeCloseTo(510, 0);
  expectMean(sims.counts, 510, 255);
  expect(sims.patterns).toHaveLength(3);
  for (const xy of sims.patterns) expect(gold_x.values.map((_, i) => xy[2 * i] / 1000)).toEqual(gold_x.values);
});

test.each([[WEST], ["greenstone"]])("explored ground (%j) holds just its known deposits", async (keepIn) => {
  const { sims, free } = await study(
    simulate({ keepIn, countIn: keepIn, nsim: 200 }),
    simulate({ countIn: keepIn, nsim: 200 }, "free"),
  );
  expect(sims.kept).toBe(free.inRegion.observed);
  expect(new Set(sims.inRegion.counts)).toEqual(new Set([sims.kept]));
  const outside = free.expected - free.inRegion.expected;
  expect(sims.expected - sims.kept).toBeCloseTo(outside, 0);
  expectMean(sims.counts, sims.kept + outside, outside);
  expectMean(free.inRegion.counts, free.inRegion.expected, free.inRegion.expected);
});

test("a fixed count includes the kept points, and shares itself out by the intensity", async () => {
  const { sims } = await study(simulate({ keepIn: WEST, n: 300, nsim: 100, countIn: "greenstone" }));
  expect(new Set(sims.counts)).toEqual(new Set([300]));
  expectMean(sims.inRegion.counts, sims.inRegion.expected, 75);
});

test("the pattern that becomes a layer is the one that is listed", async () => {
  const { sims, xs } = await study(simulate({ nsim: 300, realisation: 200, list: 200 }), {
    op: "sample",
    as: "xs",
    input: "x",
    points: "sims",
  });
  expect(xs.values).toEqual(sims.patterns[199].filter((_, i) => i % 2 === 0).map((x) => x / 1000));
  expect(sims.centroids[199][0] / 1000).toBeCloseTo(mean(xs.values), 6);
});

test("a multitype model gives each point a type, from which a fit recovers it", async () => {
  const formula = "~ season * elevation";
  const layers = { nests: "nests.shp", area: "area.shp", elevation: "elevation.tif" };
  const steps = [
    { op: "ppm", as: "fit", points: "nests", formula, marks: "season" },
    simulate({ n: 20_000 }),
    { op: "ppm", as: "again", points: "sims", formula, marks: "season" },
  ];
  const { fit, again } = await run({ layers, studyArea: "area", steps }, dataPath("gorillas"));
  for (const [name, { estimate, se }] of Object.entries(again.coefficients).slice(1)) {
    expect(Math.abs(estimate - fit.coefficients[name].estimate), name).toBeLessThan(4 * se);
  }
});

test("no intensity at all gives an empty layer, and gaps are reported", async () => {
  const { none, gappy } = await study(
    { op: "simulate", as: "none", intensity: 0 },
    { op: "calculate", as: "west", expression: "ifelse(x < 500, 0.001, NA)" },
    { op: "simulate", as: "gappy", intensity: "west", list: 1 },
  );
  expect([none.counts, none.centroids]).toEqual([[0], [[null, null]]]);
  expect(gappy.warnings[0]).toMatch(/"west" has no value on 55 %/);
  expect(Math.max(...gappy.patterns[0].filter((_, i) => i % 2 === 0))).toBeLessThan(500_000);
});

test.each([
  [{ keep: "gold", n: 100 }, /counts the 255 kept points/],
  [{ intensity: 1 }, /either "intensity"/],
  [{ model: undefined, intensity: 1e-4, keepIn: WEST }, /"keepIn" needs "keep"/],
  [{ model: undefined, intensity: "faults" }, /"faults" holds lines/],
  [{ model: undefined, intensity: -1 }, /negative/],
  [{ nsim: 3, realisation: 4 }, /only 3 patterns/],
  [{ nsim: 100, maxPoints: 1000 }, /more than "maxPoints"/],
])("%j is refused", async (params, message) => {
  await expect(study(simulate(params))).rejects.toThrow(message);
});
