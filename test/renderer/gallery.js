// An invented operation with every shape of parameter, and a result with every kind of mark.
const number = { type: "number" };
const surface = { type: "string", accepts: ["surface"] };
const tagged = (kind, properties) => ({ type: "object", properties: { kind: { const: kind }, ...properties } });

export const OPERATION = {
  id: "gallery",
  title: "Gallery",
  group: "Tests",
  help: "Has one of everything.",
  keywords: [],
  writesFile: false,
  params: {
    type: "object",
    required: ["points"],
    properties: {
      points: { type: "string", accepts: ["points"], title: "Points" },
      weight: { type: "string", fieldOf: "points", title: "Weight" },
      radius: { ...number, title: "Radius", unit: "length", description: "How far to look." },
      smooth: { type: "boolean", default: true, title: "Smooth" },
      bandwidth: { title: "Bandwidth", anyOf: [{ const: "rule" }, { const: "cv" }, number] },
      region: { title: "Region", anyOf: [surface, { type: "array", prefixItems: [number, number, number, number] }] },
      at: { type: "array", items: number, title: "At" },
      covariates: { type: "array", items: surface, title: "Covariates" },
      sites: { type: "array", items: { type: "array", prefixItems: [number, number] }, title: "Sites" },
      changes: { type: "object", additionalProperties: { type: "string", language: "expression" }, title: "Changes" },
      scheme: { title: "Scheme", oneOf: [tagged("grid", { cellCount: number }), tagged("random", { seed: number })] },
      extra: { title: "Extra", advanced: true },
    },
  },
};

const z = Array.from({ length: 41 }, (_, i) => i / 2);
const curve = (factor) => z.map((value) => (value === 12 ? NaN : factor * 1e-9 * Math.exp(-value / 5)));
const xy = (title, x, y, ...marks) => ({ type: "xy", title, x, y, marks });
const centres = (count) => Array.from({ length: count }, (_, i) => i + 0.5);

const CURVE_MARKS = [
  { type: "shade", name: "Too little ground", ranges: [[16, Infinity]] },
  { type: "band", name: "Limits", colour: 0, x: z, lo: curve(1).map((lo, i) => (i > 34 ? 0 : lo)), hi: curve(3) },
  { type: "line", name: "Estimate", colour: 0, x: z, y: curve(2) },
  { type: "line", name: "Rival", colour: 1, dashed: true, x: z, y: curve(1.5) },
  { type: "points", name: "Bins", colour: 2, x: [2, 6, 10], y: [1.5e-9, 5e-10, 3e-10] },
  { type: "rule", name: "Average", axis: "y", at: 5e-10 },
  { type: "rug", name: "Deposits", x: [0.2, 0.5, 1, 3, 7] },
];

export const CHARTS = [
  xy("Curves", { title: "Distance", unit: "km", view: [0, 18.3] }, { title: "ρ", unit: "per m²" }, ...CURVE_MARKS),
  xy("On a log axis", { title: "Distance", unit: "km" }, { title: "ρ", log: true }, ...CURVE_MARKS),
  xy(
    "Forest",
    { title: "Coefficient" },
    { title: "", categories: ["dfault", "greenstoneTRUE", "a very long name for one term:with an interaction"] },
    { type: "rule", name: "", axis: "x", at: 0 },
    {
      type: "intervals",
      name: "Estimate",
      along: "x",
      at: [0, 1, 2],
      estimate: [-1, 3, 1],
      lo: [-2, 2, -Infinity],
      hi: [-0.5, 4, 2],
    },
  ),
  xy(
    "Bars",
    { title: "Rock", categories: ["Basalt", "Granite", "Shale"] },
    { title: "Share", unit: "%" },
    { type: "bars", name: "Area", x: [0, 1, 2], y: [20, 70, 10] },
    { type: "bars", name: "Deposits", x: [0, 1, 2], y: [60, 30, NaN] },
    {
      type: "intervals",
      name: "Expected",
      colour: 7,
      along: "y",
      at: [0, 1],
      estimate: [30, 60],
      lo: [25, 50],
      hi: [35, 75],
    },
  ),
  {
    type: "heat-map",
    title: "Heat map",
    x: { title: "Distance", unit: "km" },
    y: { title: "Gravity" },
    value: { title: "ρ", unit: "per km²", log: true },
    xs: centres(32),
    ys: centres(24),
    values: centres(24).flatMap((y) =>
      centres(32).map((x) => (x + y > 48 ? NaN : Math.exp(-x / 6 - (y - 10) ** 2 / 60))),
    ),
    points: { name: "Deposits", x: [2, 4, 9], y: [10, 12, 8] },
  },
];
