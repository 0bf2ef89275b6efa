// How often a Poisson model's 95 % intervals hold the truth, and how often its 5 % tests reject a true model.
// The patterns and the true values are made here, with none of the product's surfaces, quadrature or simulation.
// Usage, after a build: node test/bench/studies/poisson-inference.mjs [patterns of each size]
import { Random } from "../../../core/numerics/random.ts";
import { csv, runRecipe } from "../run-recipe.mjs";

const PATTERNS = Number(process.argv[2] ?? 2000);
const MEAN_COUNTS = [50, 250];
const BATCH = 250;
const SIDE = 100;

const FAULTS = [
  [
    [10, 5],
    [45, 95],
  ],
  [
    [55, 20],
    [95, 60],
  ],
];
const BELT = [
  [0, 20],
  [100, 50],
  [100, 75],
  [0, 45],
  [0, 20],
];
const TARGET = [50, 10, 100, 60];
const SLOPES = { dfault: -0.11, beltTRUE: 1.2, y: 0.01 };
const PLACE = { dfault: 2, belt: true, y: 40 };
/** Terms that the truth lacks. */
const IDLE = { x: "1 df", "dfault:belt": "1 df", "cut(x, c(-1, 25, 50, 75, 101))": "3 df" };

function toSegment(x, y, [[x0, y0], [x1, y1]]) {
  const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
  const share = Math.min(1, Math.max(0, along));
  return Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y);
}

const shapeOf = ({ dfault, belt, y }) => Math.exp(SLOPES.dfault * dfault + SLOPES.beltTRUE * belt + SLOPES.y * y);
const HIGHEST = shapeOf({ dfault: 0, belt: true, y: SIDE });

function shapeAt(x, y) {
  const dfault = Math.min(...FAULTS.map((fault) => toSegment(x, y, fault)));
  return shapeOf({ dfault, belt: Math.abs(y - 32.5 - 0.3 * x) < 12.5, y });
}

function integral([west, south, east, north], step = 0.1) {
  let total = 0;
  for (let x = west + step / 2; x < east; x += step)
    for (let y = south + step / 2; y < north; y += step) total += shapeAt(x, y);
  return total * step ** 2;
}
const [WHOLE, IN_TARGET] = [integral([0, 0, SIDE, SIDE]), integral(TARGET)];

/** By thinning, which is exact. */
function pattern(random, scale) {
  const proposals = Array.from({ length: random.poisson(scale * HIGHEST * SIDE ** 2) }, () => [
    SIDE * random.uniform(),
    SIDE * random.uniform(),
  ]);
  return proposals.filter(([x, y]) => random.uniform() * HIGHEST < shapeAt(x, y));
}

const drawn = (type, coordinates) => ({
  geojson: { type: "Feature", properties: {}, geometry: { type, coordinates } },
});

/** For each pattern: whether each interval held the truth, and whether each test rejected it. */
function trials(random, scale, count) {
  const names = Array.from({ length: count }, (_, i) => `p${i}`);
  const steps = names.flatMap((name) => [
    { op: "ppm", as: `fit_${name}`, formula: `${name} ~ dfault + belt + y` },
    {
      op: "effect",
      as: `at_${name}`,
      model: `fit_${name}`,
      covariate: "dfault",
      at: [PLACE.dfault],
      fixed: { belt: PLACE.belt, y: PLACE.y },
    },
    { op: "predict", as: `count_${name}`, model: `fit_${name}`, type: "count", region: TARGET },
    { op: "add1", as: `tests_${name}`, model: `fit_${name}`, scope: `~ . + ${Object.keys(IDLE).join(" + ")}` },
  ]);
  const layers = { faults: drawn("MultiLineString", FAULTS), belt: drawn("Polygon", [BELT]) };
  const files = Object.fromEntries(names.map((name) => [name, csv("x,y", pattern(random, scale))]));
  const { output } = runRecipe(
    {
      layers,
      studyArea: [0, 0, SIDE, SIDE],
      steps: [{ op: "distance", as: "dfault", to: "faults" }, ...steps],
    },
    files,
  );
  const holds = ([lo, hi], truth) => lo !== null && lo <= truth && truth <= hi;
  return names.map((name) => {
    const [{ coefficients }, at, count, { terms }] = ["fit", "at", "count", "tests"].map(
      (step) => output[`${step}_${name}`],
    );
    const truths = Object.entries({ "(Intercept)": Math.log(scale), ...SLOPES });
    return [
      ...truths.map(([key, truth]) => [
        `Interval for ${key}`,
        holds([coefficients[key].lo, coefficients[key].hi], truth),
      ]),
      ["Interval for the intensity at a place", holds([at.lo[0], at.hi[0]], scale * shapeOf(PLACE))],
      ["Interval for the expected count in a box", holds(count.confidence, scale * IN_TARGET)],
      ["Prediction interval for a new count there", holds(count.prediction, random.poisson(scale * IN_TARGET))],
      ...Object.entries(IDLE).map(([term, df]) => [`Test of ${term}, ${df}: rejected`, terms[term].p < 0.05]),
    ];
  });
}

const table = {};
for (const meanCount of MEAN_COUNTS) {
  const random = new Random(meanCount);
  const outcomes = [];
  while (outcomes.length < PATTERNS)
    outcomes.push(...trials(random, meanCount / WHOLE, Math.min(BATCH, PATTERNS - outcomes.length)));
  outcomes[0].forEach(([what], k) => {
    const percent = (100 * outcomes.filter((outcome) => outcome[k][1]).length) / PATTERNS;
    table[what] = { ...table[what], [`${meanCount} points (%)`]: Number(percent.toFixed(1)) };
  });
}
console.table(table);
console.log(
  `${PATTERNS} patterns each. Monte Carlo standard error: ${(100 * Math.sqrt((0.05 * 0.95) / PATTERNS)).toFixed(2)} points.`,
);
