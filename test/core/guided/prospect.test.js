import { beforeAll, describe, expect, test } from "vitest";
import { foldAt, movedWithin, onSquare, rectangle, scatter } from "../../support/made-up-study.js";
import { drawn, run } from "../../support/recipes.js";

const PATIENCE = 120_000;
const calculate = (as, expression) => ({ op: "calculate", as, expression });
const prospect = (evidence) => ({ op: "prospect", as: "g", points: "sites", evidence, blockSize: 25 });
const noise = [1, 2, 3, 4].map((k) => calculate(`noise${k}`, `sin(${k} + x / ${1 + k / 3}) * cos(y / ${3 - k / 3})`));
const namesOf = (steps) => steps.map(({ as }) => as);

describe("points that follow a fault, among useless and awkward evidence", () => {
  const layers = {
    fault: drawn("LineString", [
      [
        [0, 40],
        [100, 40],
      ],
    ]),
    everywhere: drawn("Polygon", [rectangle(0, 0, 100, 100)]),
    rocks: drawn(
      "Polygon",
      [rectangle(0, 0, 100, 20), rectangle(0, 20, 100, 60), rectangle(0, 60, 100, 90), rectangle(0, 90, 100, 100)],
      (i) => ({
        unit: ["shale", "basalt", "shale", "granite"][i],
      }),
    ),
  };
  const steps = [
    noise[0],
    calculate("twin", "abs(y - 40)^2"),
    calculate("gappy", "ifelse(x > 80, NA, x)"),
    calculate("scrap", "ifelse(x > 20, NA, y)"),
  ];
  const places = scatter(4, 150, (_, y) => (y > 90 ? 0 : Math.exp(-Math.abs(y - 40) / 10)));
  let output;
  beforeAll(async () => {
    const after = [
      { op: "roc", as: "own", input: "g", quick: true },
      { op: "describe", as: "layer", input: "g_targets" },
    ];
    output = await run(
      onSquare(places, [...steps, prospect([...Object.keys(layers), ...namesOf(steps)]), ...after], layers),
    );
  }, PATIENCE);

  test("its score is near that of the true intensity", () => {
    const rankOf = ([, y]) => 1 - (Math.min(100, 40 + Math.abs(y - 40)) - Math.max(0, 40 - Math.abs(y - 40))) / 100;
    const truth = places.reduce((total, place) => total + rankOf(place), 0) / places.length;
    expect(output.own.auc).toBeGreaterThan(truth - 0.02);
    // Within a fold the ground is less varied than over the whole square.
    expect(output.g.auc).toBeGreaterThan(truth - 0.06);
    expect(output.g.auc).toBeLessThan(truth + 0.02);
  });

  test("noise and one of two twins are screened out", () => {
    const { kept } = output.g_screening;
    expect(kept).not.toContain("noise1");
    expect(kept.filter((name) => name === "twin" || name === "g_d_fault")).toHaveLength(1);
  });

  test("gaps, thin cover, a constant and a class with no points are each dealt with and explained", () => {
    const warnings = output.g.warnings.join("\n");
    expect(warnings).toMatch(/"gappy" has no value over 20 % .* fills the gaps with its median/);
    expect(warnings).toMatch(/"scrap" is left out, as it covers only 20 %/);
    expect(warnings).toMatch(/"inside everywhere" is left out, as it is the same all over/);
    expect(warnings).not.toMatch(/could not be fitted/);
    expect(output.g_rocks_pooled.categories).toEqual(["basalt", "other"]);
  });

  test("later steps can use the study as a model, and the steps that it made", () => {
    expect(output.own.auc).toBe(output.g_roc.auc);
    expect(output.layer).toMatchObject({ kind: "polygons", count: output.g_targets.count });
    expect(output.g.model).toBe(output.g_leaderboard.ranking[0]);
    expect(Object.keys(output)).toEqual(expect.arrayContaining([...namesOf(output.g.steps), "g_se", "g_map"]));
  });
});

test(
  "a fold has no say in the screening or the choice that it judges, so noise scores as chance",
  async () => {
    const places = scatter(5, 60);
    const study = async (points) => (await run(onSquare(points, [...noise, prospect(namesOf(noise))]))).g;
    // In one fold, the points are given a strong link with the first layer.
    const onCrests = ([x, y]) => Math.sin(1 + x / (4 / 3)) * Math.cos(y / (8 / 3)) > 0.8 && foldAt([x, y]) === 2;
    const planted = [...movedWithin(places, 2), ...scatter(6, 60, (x, y) => Number(onCrests([x, y])))];
    const [plain, swayed] = [await study(places), await study(planted)];
    expect(plain.warnings.join()).toContain("not clearly better than chance");
    expect(swayed.evidence[0]).toBe("noise1");
    expect(swayed.folds.chosen[2]).toBe(plain.folds.chosen[2]);
    expect(swayed.folds.evidence[2]).toEqual(plain.folds.evidence[2]);
    expect(swayed.folds.evidence[0]).toContain("noise1");
  },
  PATIENCE,
);

test(
  "a winning lasso names only the evidence that it kept, and borrows its map of uncertainty",
  async () => {
    const places = scatter(1, 80, (x) => Math.exp((x - 100) / 30));
    const steps = [calculate("trend", "x + 0"), calculate("waves", "sin(y / 4)")];
    const { g, g_lasso, g_refit } = await run(onSquare(places, [...steps, prospect(namesOf(steps))]));
    expect(g).toMatchObject({ model: "g_lasso", uncertainty: "g_se" });
    expect(g.evidence.toSorted()).toEqual(g_lasso.keptCovariates.toSorted());
    expect(g_refit.terms).toEqual(g_lasso.keptTerms);
    expect(g.warnings).toEqual([expect.stringContaining("no standard errors of its own")]);
  },
  PATIENCE,
);

test.each([
  [scatter(1, 9), ["x"], /only 9 points.*at least 10/],
  [scatter(1, 30), ["sites"], /holds the deposits themselves/],
  [scatter(1, 30), ["flat"], /None of the evidence can be used.*same all over/],
  [scatter(1, 30).map(([x, y]) => [x / 2, y / 5]), ["x"], /only 2 folds/],
])("a study that cannot be judged is refused: %#", async (places, evidence, message) => {
  await expect(run(onSquare(places, [calculate("flat", "0 * x"), prospect(evidence)]))).rejects.toThrow(message);
});

test("a class that holds every point is kept apart from the barren rest", async () => {
  const steps = [
    calculate("band", "cut(x, c(-1, 30, 60, 101))"),
    { op: "poolClasses", as: "pooled", input: "band", points: "sites" },
  ];
  const { pooled } = await run(
    onSquare(
      scatter(1, 30, (x) => Number(x < 30)),
      steps,
    ),
  );
  expect(pooled).toMatchObject({ categories: [expect.any(String), "other"], counts: [30, 0] });
});
