// The ways of fitting that the Model dialog offers. Each is an operation and some of its parameters.
import type { ParameterSchema } from "../../../core/api/operation-info";
import type { Params } from "../../operations/schema";

export interface FitChoice {
  readonly id: string;
  readonly title: string;
  /** When to use it. */
  readonly when: string;
  readonly op: string;
  /** What choosing it sets. Clearing one of these fields goes back to this value, so the method holds. */
  readonly sets?: Params;
  /** The parameters shown beneath it. */
  readonly shows?: readonly string[];
  /** Other methods' parameters that it takes too, under "Advanced". */
  readonly allows?: readonly string[];
}

export const FIT_CHOICES: readonly FitChoice[] = [
  {
    id: "likelihood",
    title: "Maximum likelihood",
    when: "The usual choice: accurate, with intervals and tests.",
    op: "ppm",
  },
  {
    id: "additive",
    title: "Additive, with smooth terms",
    when: "When you do not know the shape of an effect. The data choose how much each curve bends.",
    op: "ppm",
    allows: ["quadrature"],
  },
  {
    id: "penalised",
    title: "Lasso, ridge or elastic net",
    when: "For many layers and few deposits. Effects are shrunk, and the lasso drops the weak ones.",
    op: "ppm",
    sets: { penalty: {} },
    shows: ["penalty"],
    allows: ["quadrature"],
  },
  {
    id: "profile",
    title: "Find a threshold (profile likelihood)",
    when: "To learn a number inside a term, such as how near a fault counts as near. It tries every value of a range.",
    op: "profilepl",
    sets: { over: {} },
    allows: ["quadrature", "controls", "method"],
  },
  {
    id: "newton",
    title: "Find a rate or power (Newton’s method)",
    when: "To learn numbers that act smoothly, such as a decay length, with their standard errors.",
    op: "ippm",
    sets: { start: {} },
    allows: ["quadrature", "controls", "method"],
  },
  {
    id: "local",
    title: "Local likelihood",
    when: "To see whether the effects differ from district to district. Each coefficient becomes a map.",
    op: "locppm",
    shows: ["sigma"],
  },
  {
    id: "controls",
    title: "Against barren sites (case-control)",
    when: "When only some places were tested, as by drill holes. It maps the odds of a hit, and no counts.",
    op: "ppm",
    sets: { controls: "" },
    shows: ["controls"],
  },
  {
    id: "scheme",
    title: "Your own quadrature or sample sites",
    when: "When the evidence is known only at sample sites, or to reproduce spatstat’s numbers.",
    op: "ppm",
    sets: { quadrature: {} },
    shows: ["quadrature"],
  },
  {
    id: "pixels",
    title: "Pixel regression",
    when: "To reproduce a GIS’s logistic regression. Large cells bias the effects.",
    op: "slrm",
    shows: ["cellSize", "link", "splitBy"],
  },
  {
    id: "logistic",
    title: "Logistic, with dummy points",
    when: "A quick fit against random points. Its intervals allow for their randomness.",
    op: "ppm",
    sets: { method: "logi" },
    allows: ["quadrature", "controls"],
  },
  {
    id: "bayes",
    title: "Variational Bayes",
    when: "With few deposits, to bring in what other districts have taught you, as a prior.",
    op: "ppm",
    sets: { method: "VBlogi" },
    shows: ["prior"],
    allows: ["quadrature", "controls"],
  },
];

const keysOf = ({ sets = {}, shows = [] }: FitChoice): string[] => [...Object.keys(sets), ...shows];
const METHOD_KEYS = [...new Set(FIT_CHOICES.flatMap(keysOf))];

export const choiceCalled = (id: string): FitChoice => FIT_CHOICES.find((one) => one.id === id) ?? FIT_CHOICES[0];

/** The choice that a step's operation and parameters stand for. */
export function choiceOf(op: string, params: Params, hasSmooths: boolean): FitChoice {
  if (op !== "ppm") return FIT_CHOICES.find((one) => one.op === op) ?? FIT_CHOICES[0];
  const tests = {
    bayes: params.method === "VBlogi",
    logistic: params.method === "logi",
    penalised: "penalty" in params,
    controls: "controls" in params,
    additive: hasSmooths,
    scheme: "quadrature" in params,
  };
  return choiceCalled(Object.entries(tests).find(([, holds]) => holds)?.[0] ?? "likelihood");
}

/** Keeps what the new choice shares with the old one: the formula, the points and the ground. */
export function withChoice(params: Params, choice: FitChoice, { properties = {} }: ParameterSchema): Params {
  const kept = Object.entries(params).filter(([key]) => key in properties && !METHOD_KEYS.includes(key));
  return { ...Object.fromEntries(kept), ...choice.sets };
}

/** The parameters that "Advanced" leaves out. One that has a value is always to be seen somewhere. */
export function placedOrUnused(choice: FitChoice, params: Params): string[] {
  return METHOD_KEYS.filter((key) => keysOf(choice).includes(key) || !(key in params || choice.allows?.includes(key)));
}
