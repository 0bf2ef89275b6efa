// The parameters of `simulate`, as the dialog's parts read them.
import type { Chart } from "../../../core/presentation/types";
import type { Shown } from "../../operations/hooks";
import { pointsOf } from "../../operations/references";
import { withValue, type Params } from "../../operations/schema";
import type { StepForm } from "../../operations/use-step-form";
import { hasRole, isStep, isUsable, itemByName, useSession } from "../../state/project";
import type { Loaded } from "../../state/use-async";
import { activeItem } from "../../state/workbench";

export interface PaneProps {
  readonly form: StepForm;
  readonly preview: Loaded<Shown>;
}

/** What the dialog reads of the result of `simulate`. */
export interface Simulated {
  readonly counts: readonly number[];
  readonly expected: number;
  readonly kept: number;
  readonly observed: number;
  readonly patterns: readonly Float64Array[];
  readonly inRegion?: { readonly counts: readonly number[]; readonly expected: number; readonly observed: number };
}

const USUAL_PATTERNS = 500;
/** A preview shares its worker with the map, so it is kept small. */
export const MAX_PREVIEWED = 5000;
const MAX_PREVIEWED_POINTS = 5e6;

export const simulatedOf = (shown: Shown | undefined): Simulated | undefined => shown?.fields as Simulated | undefined;

export const sourceOf = ({ intensity, model }: Params): string | number | undefined =>
  (model ?? intensity) as string | number | undefined;

export const isModel = (source: unknown): boolean => {
  const item = typeof source === "string" ? itemByName(source) : undefined;
  return item !== undefined && hasRole(item, "model");
};

/** A model draws from its own law. Anything else is the intensity of a Poisson process. */
export function withSource(params: Params, source: string | number | undefined): Params {
  const cleared = withValue(withValue(params, "model", undefined), "intensity", undefined);
  return withValue(cleared, isModel(source) ? "model" : "intensity", source);
}

/** The real deposits: those chosen, else those that the model, or the model behind a predicted map, was fitted to. */
export function depositsOf(params: Params): string | undefined {
  if (typeof params.compare === "string") return params.compare;
  const { items } = useSession.getState();
  return (pointsOf(sourceOf(params), items) ?? items.find((item) => !isStep(item) && hasRole(item, "points")))?.name;
}

export function startingParams(given: Params, reopened: boolean): Params {
  if (reopened) return given;
  const models = [activeItem(), ...useSession.getState().items.toReversed()];
  const source = sourceOf(given) ?? models.find((item) => item && isUsable(item) && hasRole(item, "model"))?.name;
  return withSource({ nsim: USUAL_PATTERNS, realisation: 1, ...given }, source);
}

/** Stepping changes `realisation` alone, so it asks for nothing new. */
export function previewParams({ realisation: _shown, ...params }: Params): Params | null {
  const nsim = Number(params.nsim ?? 1);
  if (sourceOf(params) === undefined || nsim > MAX_PREVIEWED) return null;
  return { ...params, list: nsim, maxPoints: MAX_PREVIEWED_POINTS };
}

interface Part {
  readonly sentences: readonly string[];
  readonly chart?: Chart;
}

/** A result's sentences and chart about the region counted in come after those about the patterns as a whole. */
export function partsOf(shown: Shown | undefined): { whole: Part; region: Part } {
  const { summary = [], charts = [] } = shown?.presentation ?? {};
  const counted = simulatedOf(shown)?.inRegion !== undefined;
  const last = summary.length - (counted ? 1 : 0);
  return {
    whole: { sentences: summary.slice(0, last), chart: charts.length > Number(counted) ? charts[0] : undefined },
    region: { sentences: summary.slice(last), chart: counted ? charts.at(-1) : undefined },
  };
}
