// Points that were snapped to a slanting line lie at distances of about 1e-15 from it, not all at 0.
import { expect, test } from "vitest";
import { onSquare, scatter } from "../../support/made-up-study.js";
import { drawn, run } from "../../support/recipes.js";

const along = (x) => [x, 0.9 * x];
const fault = drawn("LineString", [[0, 100].map(along)]);
const snapped = Array.from({ length: 40 }, (_, i) => along(1.1 + 2.41 * i));
const estimate = (places, step) =>
  run(
    onSquare(
      places,
      [
        { op: "distance", as: "d", to: "fault" },
        { as: "rho", points: "sites", ...step },
      ],
      { fault },
    ),
  );
const curve = async (places, options) => (await estimate(places, { op: "rhohat", covariate: "d", ...options })).rho;

test("rounding errors set no bandwidth", async () => {
  expect((await curve([...snapped, ...scatter(1, 8)])).bandwidth).toBeGreaterThan(1);
  await expect(curve(snapped)).rejects.toThrow(/All 40 points .* have the same value/);
  await expect(estimate(snapped, { op: "rho2hat", covariates: ["d", "x"] })).rejects.toThrow(/the same "d"/);
});

test("a curve says when points pile up where there is no ground", async () => {
  const said = async (places, smoother) => (await curve(places, { smoother })).warnings.join();
  const some = [...snapped.slice(0, 5), ...scatter(1, 60)];
  expect(await said(some, "decreasing")).toMatch(/5 points .* snapped to lines/);
  expect(await said(some, "piecewise")).toBe("");
  expect(await said(scatter(1, 60), "decreasing")).toBe("");
});
