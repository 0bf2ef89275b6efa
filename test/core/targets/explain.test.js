import { expect, test } from "vitest";
import { onSquare, rectangle, scatter } from "../../support/made-up-study.js";
import { drawn, run } from "../../support/recipes.js";

const places = scatter(3, 200, (x, y) => Math.exp(x / 40 - 2.5) * (y < 30 ? 1 : 0.3));
const layers = { belt: drawn("Polygon", [rectangle(0, 0, 100, 30)]) };
const ppm = (formula) => ({ op: "ppm", as: "fit", points: "sites", formula });
const explain = (steps, location, points = places) =>
  run(onSquare(points, [...steps, { op: "explain", as: "why", model: "fit", location }], layers));

const productOf = ({ average, evidence, place }) =>
  Object.values(evidence).reduce((product, { factor }) => product * factor, average * place);

test("with independent layers and no interaction, a factor is the layer's term over its mean", async () => {
  const { fit, why } = await explain([ppm("~ x + belt")], [80, 60]);
  const [slope, step] = ["x", "beltTRUE"].map((name) => fit.coefficients[name].estimate);
  const inX = Math.exp(80 * slope) / (Math.expm1(100 * slope) / (100 * slope));
  // The ground is stood for by 400 places.
  expect(why.evidence.x.factor / inX).toBeCloseTo(1, 1.5);
  expect(why.evidence.belt.factor * (0.7 + 0.3 * Math.exp(step))).toBeCloseTo(1, 1.5);
  expect(why.average / 0.02).toBeCloseTo(1, 2);
  expect(why).toMatchObject({ place: 1, evidence: { x: { value: 80 }, belt: { value: false } } });
});

const waves = [1, 2, 3, 4, 5, 6, 7].map((k) => ({
  op: "calculate",
  as: `w${k}`,
  expression: `sin(${k} * x / 9 + y / ${k + 6})`,
}));

test.each([
  ["an interaction", [ppm("~ poly(x, 2) * belt + y")]],
  ["more layers than can be put in every order", [...waves, ppm(`~ x + ${waves.map(({ as }) => as).join(" + ")}`)]],
  [
    "a ρ curve with a baseline",
    [
      { op: "calculate", as: "effort", expression: "1 + y" },
      { op: "rhohat", as: "fit", points: "sites", covariate: "x", baseline: "effort" },
    ],
  ],
])("the average times the factors is the prediction, with %s", async (_, steps) => {
  const map = [
    { op: "predict", as: "map", model: "fit" },
    { op: "sample", as: "at", input: "map", locations: [[70, 20]] },
  ];
  const { why, at } = await explain([...steps, ...map], [70, 20]);
  expect(why.value).toBe(at.values[0]);
  expect(productOf(why) / why.value).toBeCloseTo(1, 9);
  expect(why.place).toBe(1);
  expect(why.evidence.x.factor).toBeGreaterThan(1.1);
});

test("a class with no points rules a place out, and the other layers keep their say", async () => {
  const inBelt = places.filter(([, y]) => y < 30);
  const { why } = await explain([ppm("~ x + belt")], [90, 60], inBelt);
  expect(why).toMatchObject({ value: 0, evidence: { belt: { factor: 0 } } });
  expect(why.evidence.x.factor).toBeGreaterThan(1.5);
  expect(why.presentation.summary.join()).toContain('"belt", which rules it out');
});

test("a gap is traced to its layer, and a place outside the study area is refused", async () => {
  const steps = [{ op: "calculate", as: "part", expression: "ifelse(y > 75, NA, x)" }, ppm("~ part + belt")];
  const { why } = await explain(steps, [50, 90]);
  expect([why.value, ...why.presentation.summary]).toEqual([null, expect.stringContaining('no value of "part"')]);
  await expect(explain(steps, [150, 50])).rejects.toThrow(/outside the study area/);
});

test("a Cox model is shared between its layers and its latent field", async () => {
  const fit = {
    op: "lgcp",
    as: "fit",
    points: "sites",
    formula: "~ belt",
    grid: [10, 10],
    effects: { field: { type: "rw2d" } },
  };
  const { why } = await explain([fit], [85, 15]);
  // The trend in x is not in the formula, so the field has taken it up.
  expect(why.place).toBeGreaterThan(1.3);
  expect(why.evidence.belt.factor).toBeGreaterThan(1.3);
  expect(productOf(why) / why.value).toBeCloseTo(1, 9);
});
