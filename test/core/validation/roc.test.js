import { expect, test } from "vitest";
import { onSquare, scatter } from "../../support/made-up-study.js";
import { run } from "../../support/recipes.js";

const places = scatter(1, 60, (x) => x / 100);
const roc = async (params, expression = "x", points = places) => {
  const steps = [
    { op: "calculate", as: "map", expression },
    { op: "roc", as: "r", input: "map", points: "sites", ...params },
  ];
  return (await run(onSquare(points, steps))).r;
};

test("the AUC of a coordinate is the points' mean place along it, whatever the scale of the map", async () => {
  const truth = places.reduce((total, [x]) => total + x / 100, 0) / places.length;
  for (const expression of ["x", "exp(x / 5) * 1e-12", "log(x + 1) - 50"])
    expect((await roc({}, expression)).auc).toBeCloseTo(truth, 3);
});

test("low values can be the favourable ones, and the wrong way round is pointed out", async () => {
  const [high, low, mirrored] = [await roc({}), await roc({ high: false }), await roc({ high: false }, "100 - x")];
  expect(low.auc).toBeCloseTo(1 - high.auc, 6);
  expect(low.warnings.join()).toMatch(/set "high" to true/);
  expect(mirrored.warnings).toEqual([]);
  expect(mirrored.youden.threshold).toBeCloseTo(100 - high.youden.threshold, 9);
});

test("the curve runs straight across a tie", async () => {
  const points = [85, 90, 95, 10].map((x) => [x, 50]);
  const { auc, captured, youden, crossing } = await roc({ at: [0, 0.1, 0.2, 0.6, 1] }, "x > 80", points);
  // Three quarters of the points lie on a fifth of the ground.
  expect(auc).toBeCloseTo(0.5 + (0.75 - 0.2) / 2, 10);
  [0, 0.375, 0.75, 0.875, 1].forEach((share, i) => expect(captured[i]).toBeCloseTo(share, 10));
  expect(youden).toMatchObject({ threshold: 1, captured: 0.75, index: expect.closeTo(0.55, 10) });
  expect(crossing.area + crossing.captured).toBeCloseTo(1, 10);
  expect(crossing.captured).toBeCloseTo(0.75 + (0.25 * (crossing.area - 0.2)) / 0.8, 10);
});

test("ground and points with no value are left out, and counted", async () => {
  const [holed, within] = [await roc({}, "ifelse(y > 75, NA, x)"), await roc({ region: [0, 0, 100, 75] })];
  expect(holed.auc).toBeCloseTo(within.auc, 3);
  expect(holed.warnings.join()).toContain(`${places.filter(([, y]) => y > 75).length} points and over 25 %`);
  await expect(roc({}, "ifelse(y > -1, NA, x)")).rejects.toThrow(/No point of "sites" lies on ground/);
});

test("a categorical surface is refused, and a model's own points are said to flatter it", async () => {
  await expect(roc({}, 'ifelse(x > 50, "east", "west")')).rejects.toThrow(/categorical.*rhohat/);
  const steps = [
    { op: "ppm", as: "fit", points: "sites", formula: "~ x" },
    { op: "roc", as: "r", input: "fit" },
  ];
  const { presentation } = (await run(onSquare(places, steps))).r;
  expect(presentation.summary.join()).toContain("flatters");
  expect(presentation.charts.map(({ title }) => title)).toEqual(["ROC curve", "Capture curve", "Prediction-area plot"]);
});
