import type { Mark, XyChart } from "../../../core/presentation/types";
import type { Params } from "../../operations/schema";

/** A smoother and, if it takes one, a method. */
export interface Estimator {
  readonly label: string;
  readonly smoother: string;
  readonly method?: string;
}

const METHODS = ["ratio", "reweight", "transform"];

export const ESTIMATORS: readonly Estimator[] = [
  ...METHODS.map((method) => ({ label: `Kernel, ${method}`, smoother: "kernel", method })),
  ...METHODS.map((method) => ({ label: `Local likelihood, ${method}`, smoother: "local", method })),
  { label: "Decreasing", smoother: "decreasing" },
  { label: "Increasing", smoother: "increasing" },
  { label: "Mountain", smoother: "mountain" },
  { label: "Valley", smoother: "valley" },
  { label: "Bands", smoother: "piecewise" },
];

/** The settings that each smoother has a use for. */
const SETTINGS: Readonly<Record<string, readonly string[] | undefined>> = {
  kernel: ["bw", "bwref", "adjust", "bootstrap", "seed"],
  local: ["span"],
  piecewise: ["breaks"],
};
const ALL_SETTINGS = Object.values(SETTINGS).flatMap((keys) => keys ?? []);

export function without(params: Params, keys: readonly string[]): Params {
  return Object.fromEntries(Object.entries(params).filter(([key]) => !keys.includes(key)));
}

export function only(params: Params, keys: readonly string[]): Params {
  return Object.fromEntries(Object.entries(params).filter(([key]) => keys.includes(key)));
}

export function estimatorOf({ smoother = "kernel", method = "ratio" }: Params): Estimator {
  return ESTIMATORS.find((each) => each.smoother === smoother && (each.method ?? method) === method) ?? ESTIMATORS[0];
}

/** The settings that this estimator would ignore. */
export function unusedBy({ smoother }: Estimator): string[] {
  return ALL_SETTINGS.filter((key) => !SETTINGS[smoother]?.includes(key));
}

const numericBandwidths = ({ bw }: Params): string[] => (typeof bw === "number" ? ["bw", "bwref"] : ["bwref"]);

/** The transform's bandwidth is on the scale of ranks, so a number does not carry over to it or from it. */
export function withEstimator(params: Params, estimator: Estimator): Params {
  const rescaled = (estimator.method === "transform") !== (params.method === "transform");
  const kept = without(params, [
    "smoother",
    "method",
    ...unusedBy(estimator),
    ...(rescaled ? numericBandwidths(params) : []),
  ]);
  const { smoother, method = "ratio" } = estimator;
  return { ...kept, ...(smoother === "kernel" ? {} : { smoother }), ...(method === "ratio" ? {} : { method }) };
}

/** Numbers in the old covariate's units mean nothing for the new one. */
export function withCovariate(params: Params, covariate: unknown, categorical: boolean): Params {
  const stale = [...numericBandwidths(params), "breaks", "at", "from", "to", "edgeRestrict"];
  return {
    ...without(params, categorical ? [...stale, ...ALL_SETTINGS, "smoother", "method", "n"] : stale),
    covariate,
  };
}

/** The palette's first two colours are the curve's and the ground's. */
const FIRST_OVERLAY_COLOUR = 2;

/** Draws other estimates over the curve. On a log scale the view runs from far below the average to the top. */
export function overlaid(
  chart: XyChart,
  own: Estimator,
  others: readonly (readonly [Estimator, XyChart])[],
  log: boolean,
): XyChart {
  const lines = others.flatMap(([{ label }, { marks }], i): Mark[] =>
    marks.flatMap((mark) =>
      mark.type === "line" ? { ...mark, name: label, colour: FIRST_OVERLAY_COLOUR + i, dashed: true } : [],
    ),
  );
  const marks = chart.marks.map((mark) =>
    mark.type === "line" && lines.length > 0 ? { ...mark, name: own.label } : mark,
  );
  const average = marks.find((mark) => mark.type === "rule")?.at;
  const ownTop = chart.y.view?.[1];
  if (!ownTop || !average) return chart;
  // A fitted shape may end in a spike, which must not flatten the rest.
  const top = Math.min(2 * ownTop, Math.max(ownTop, ...others.map(([, other]) => other.y.view?.[1] ?? 0)));
  const y = { ...chart.y, log, view: log ? ([average / 100, 2 * top] as const) : ([0, top] as const) };
  return { ...chart, y, marks: [...marks, ...lines] };
}
