/** What a result shows, as plain data: the window, the command line and reports each draw it their own way. */
export interface Presentation {
  /** What the result means, in sentences computed from its numbers. */
  readonly summary: readonly string[];
  /** Those of the sentences that are for a statistician: first the measures of fit, then how it was computed. */
  readonly technical?: readonly string[];
  readonly tables?: readonly Table[];
  readonly charts?: readonly Chart[];
}

/** A part to build on, or to join with another. */
export type Sections = Required<Omit<Presentation, "technical">>;

/** A missing number is NaN or null. */
export type Cell = string | number | boolean | null;

export interface TableColumn {
  readonly title: string;
  readonly unit?: string;
  /** By default numbers get four significant digits. `percent` and `chance` take fractions. `tenths` suits an AIC. */
  readonly format?: "integer" | "percent" | "chance" | "p-value" | "tenths" | "coordinate";
}

export interface Table {
  readonly title: string;
  readonly columns: readonly TableColumn[];
  readonly rows: readonly (readonly Cell[])[];
  /** Row i describes feature i of the step's own layer, so the window links it with the map. */
  readonly linked?: boolean;
}

export interface Axis {
  readonly title: string;
  readonly unit?: string;
  readonly log?: boolean;
  /** If given, positions on this axis are indices into it. */
  readonly categories?: readonly string[];
  /** The range shown at first. Zooming out reaches all the data. */
  readonly view?: readonly [number, number];
}

type Values = readonly number[];

/** Marks of one `colour` (an index into the palette) belong together, such as a curve and its band. NaN is a gap. */
export type Mark = { readonly name: string; readonly colour?: number } & (
  | { readonly type: "line"; readonly x: Values; readonly y: Values; readonly dashed?: boolean }
  | { readonly type: "band"; readonly x: Values; readonly lo: Values; readonly hi: Values }
  | { readonly type: "points"; readonly x: Values; readonly y: Values }
  | { readonly type: "bars"; readonly x: Values; readonly y: Values }
  /** Estimates with error bars, which lie `along` one axis at positions `at` on the other. */
  | {
      readonly type: "intervals";
      readonly along: "x" | "y";
      readonly at: Values;
      readonly estimate: Values;
      readonly lo: Values;
      readonly hi: Values;
    }
  /** A faint silhouette along the foot, on a scale of its own, such as how much ground has each x. */
  | { readonly type: "profile"; readonly x: Values; readonly y: Values }
  | { readonly type: "rug"; readonly x: Values }
  /** A reference line where `axis` has the value `at`. */
  | { readonly type: "rule"; readonly axis: "x" | "y"; readonly at: number }
  /** Ranges of x that are greyed out. */
  | { readonly type: "shade"; readonly ranges: readonly (readonly [number, number])[] }
);

export interface XyChart {
  readonly type: "xy";
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly marks: readonly Mark[];
}

export interface HeatMap {
  readonly type: "heat-map";
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly value: Axis;
  /** The values are read by their sign, so the colours diverge from zero. */
  readonly signed?: boolean;
  /** Cell centres, evenly spaced. */
  readonly xs: Values;
  readonly ys: Values;
  /** x varies fastest. */
  readonly values: Values;
  readonly points?: { readonly name: string; readonly x: Values; readonly y: Values };
}

export type Chart = XyChart | HeatMap;
