import { expect, test } from "vitest";
import { onSquare, scatter } from "../../support/made-up-study.js";
import { run } from "../../support/recipes.js";

const places = scatter(5, 120, (x) => x / 100);
const study = (...steps) => run(onSquare(places, steps));

test("a curve against a model of part of the ground says that its map goes beyond that part", async () => {
  const mapOf = async (subset) => {
    const fit = { op: "ppm", as: "fit", points: "sites", formula: "~ y", subset };
    const rho = { op: "rhohat", as: "rho", model: "fit", covariate: "x" };
    return (await study(fit, rho, { op: "predict", as: "map", model: "rho" })).map;
  };
  expect((await mapOf([0, 0, 50, 100])).warnings.join()).toMatch(/estimated on part of the study area/);
  expect((await mapOf()).warnings).toEqual([]);
});

test("a fuzzy overlay is a baseline for the points that are given", async () => {
  const overlay = { op: "fuzzy", as: "overlay", memberships: [{ covariate: "x", shape: "linear", from: 0, to: 100 }] };
  const rho = { op: "rhohat", as: "rho", model: "overlay", covariate: "y" };
  expect((await study(overlay, { ...rho, points: "sites" })).rho.average).toBeCloseTo(120 / 5000, 5);
  await expect(study(overlay, rho)).rejects.toThrow(/fitted to no points. Give "points"/);
});
