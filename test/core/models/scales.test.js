// A map that is no number of points per unit of area is never taken for one in silence.
import { describe, expect, test } from "vitest";
import { onSquare, scatter } from "../../support/made-up-study.js";
import { drawn, run } from "../../support/recipes.js";

const places = scatter(5, 120, (x) => Math.exp(x / 50 - 2));
const roads = drawn(
  "LineString",
  [10, 30, 50, 70, 90].map((y) => [0, 100].map((x) => [x, y])),
);
const study = (...steps) => run(onSquare(places, steps, { roads }));
const said = ({ presentation }) => presentation.summary.join(" ");

describe("a model along lines", () => {
  const fit = { op: "ppm", as: "fit", points: "sites", formula: "~ x", network: "roads" };

  test.each([
    ["checkModel", {}],
    ["residuals", {}],
    ["quadratTest", {}],
    ["bermanTest", { covariate: "x" }],
    ["lurking", { covariate: "y" }],
    ["parres", { covariate: "x" }],
  ])("is refused by %s, which integrates over the ground", async (op, params) => {
    await expect(study(fit, { op, as: "check", model: "fit", ...params })).rejects.toThrow(
      /along the lines of "roads"/,
    );
  });

  test("has a leverage that integrates to its two coefficients along their 500 units", async () => {
    const { leverage } = await study(fit, { op: "leverage", as: "leverage", model: "fit" });
    expect(leverage.mean).toBeCloseTo(2 / 500, 9);
    expect(said(leverage)).toMatch(/per unit length/);
  });
});

const uses = (input) => [
  { op: "targets", as: "targets", input, cellSize: 10 },
  { op: "simulate", as: "simulate", intensity: input },
  { op: "summarise", as: "summarise", input },
];

test("ρ without its baseline is a ratio", async () => {
  const { targets, simulate, summarise, roc } = await study(
    { op: "ppm", as: "fit", points: "sites", formula: "~ x" },
    { op: "rhohat", as: "rho", model: "fit", covariate: "y" },
    { op: "predict", as: "map", model: "rho", relative: true },
    { op: "roc", as: "roc", input: "map", quick: true },
    ...uses("map"),
  );
  expect(targets.warnings.join()).toMatch(/does not seem to be a number of deposits/);
  expect(simulate.warnings.join()).toMatch(/not a number of points/);
  expect(said(summarise)).not.toMatch(/number of points/);
  expect(said(roc)).not.toMatch(/per unit area/);
});

test("a standard error has no expected number", async () => {
  const { summarise } = await study(
    { op: "ppm", as: "fit", points: "sites", formula: "~ x" },
    { op: "predict", as: "map", model: "fit", type: "se" },
    { op: "summarise", as: "summarise", input: "map" },
  );
  expect(said(summarise)).not.toMatch(/number of points/);
});

describe("an estimate from weighted points gives a total of the weights", () => {
  const weighted = { points: "sites", weights: "tonnes" };
  const tonnes = { op: "calculate", as: "tonnes", expression: "y / 500" };
  const rho = { op: "rhohat", as: "rho", covariate: "x", ...weighted };
  const warning = /weighted by "tonnes"/;

  test.each([
    ["a kernel map", [{ op: "density", as: "map", sigma: 20, ...weighted }]],
    ["the map of a ρ curve", [rho, { op: "predict", as: "map", model: "rho" }]],
  ])("in %s", async (_, steps) => {
    const { targets, simulate, summarise } = await study(tonnes, ...steps, ...uses("map"));
    for (const { warnings } of [targets, simulate]) expect(warnings.join()).toMatch(warning);
    expect(said(summarise)).toMatch(/the total of "tonnes" that it expects/);
  });

  test("in a count and in residuals", async () => {
    const { count, residuals } = await study(
      tonnes,
      rho,
      { op: "predict", as: "count", model: "rho", type: "count" },
      { op: "residuals", as: "residuals", model: "rho" },
    );
    for (const { warnings } of [count, residuals]) expect(warnings.join()).toMatch(warning);
  });
});

test("a weighted curve's log score is flagged", async () => {
  const { judged } = await study(
    { op: "rhohat", as: "rho", points: "sites", covariate: "x", weights: "y" },
    { op: "crossValidate", as: "judged", models: ["rho"], folds: 2, quick: true },
  );
  expect(judged.warnings.join()).toMatch(/weighted by "y"/);
});

test("the map of one type is judged by the points of that type", async () => {
  const isWest = ([x]) => x < 60;
  const sites = drawn("Point", places, (i) => ({ kind: isWest(places[i]) === i % 10 > 0 ? "west" : "east" }));
  const steps = [
    { op: "ppm", as: "fit", points: "sites", marks: "kind", formula: "~ kind * x" },
    { op: "filter", as: "western", input: "sites", where: 'kind == "west"' },
    { op: "predict", as: "map", model: "fit", mark: "west" },
    { op: "roc", as: "own", input: "map", quick: true },
    { op: "roc", as: "named", input: "map", points: "western", quick: true },
    { op: "targets", as: "targets", input: "map", fraction: 1, cellSize: 10 },
  ];
  const { western, own, named, targets } = await run(onSquare(places, steps, { sites }));
  expect([own.count, own.auc]).toEqual([western.count, named.auc]);
  expect(targets.table.known).toEqual([western.count]);
});
