// The models that guided mapping tries. To try another, add it to the list.
import { quoteName } from "../expression/syntax";
import type { Step } from "../project/recipe";
import type { StepResult } from "../workspace/types";
import type { Evidence } from "./prepare-evidence";
import type { Verdict } from "./screening";

type Unnamed = Omit<Step, "name">;

export type Screened = Evidence & Verdict;

export interface Brief {
  readonly points: string;
  /** What passed the screening, in a fixed order. Never empty. */
  readonly kept: readonly Screened[];
  /** All of it, for models that choose among the evidence themselves. */
  readonly offered: readonly Screened[];
  readonly seed: number;
  /** A short length, about a five-hundredth of the way across the study area, in the unit of the analysis. */
  readonly grain: number;
  /** For weights of evidence: so small that a cell seldom holds two points. */
  readonly unitArea: number;
  /** The fit only steers a choice, and there are dozens like it, so it should be quick rather than accurate. */
  readonly draft: boolean;
}

export interface Candidate {
  /** It ends the name of the step. */
  readonly id: string;
  /** It follows "The best model is". */
  readonly description: string;
  /** Null if it would add nothing with this evidence. */
  step(brief: Brief): Unnamed | null;
  /** The names of the evidence that its fit uses, if not all that the step read. A fit that uses none is no entrant. */
  uses?(result: StepResult): readonly string[];
  /** For a model with no standard errors: a like model that has them, and what to tell the user of it. */
  readonly standIn?: { readonly description: string; step(points: string, result: StepResult): Unnamed };
}

export const usesNothing = (candidate: Candidate, result: StepResult): boolean => candidate.uses?.(result).length === 0;

const DRAFT_QUADRATURE = { nd: 80 };
const isNumeric = ({ kind }: Screened) => kind === "distance" || kind === "number";

/** The most layers that the lasso is offered, and that get a smooth of `SMOOTH_SIZE` functions. The time grows with these. */
const [MOST_FOR_LASSO, MOST_SMOOTHS, SMOOTH_SIZE] = [16, 4, 5];

/** The `count` with the most information, in their own order. */
function strongestOf(evidence: readonly Screened[], count: number): Screened[] {
  const strongest = evidence.toSorted((a, b) => b.information - a.information).slice(0, count);
  return evidence.filter((one) => strongest.includes(one));
}

function poissonStep({ points, draft }: Pick<Brief, "points" | "draft">, terms: readonly string[], more = {}): Unnamed {
  const params = { points, formula: `~ ${terms.join(" + ")}`, ...more };
  return { op: "ppm", params: draft ? { ...params, quadrature: DRAFT_QUADRATURE } : params };
}

/** Terms that can bend once. */
function curvedTerm({ name, kind, median }: Screened, grain: number): string {
  const quoted = quoteName(name);
  if (kind === "distance") return `${quoted} + log(${quoted} + ${grain})`;
  const centred = `${quoted} ${median < 0 ? "+" : "-"} ${Number(Math.abs(median).toPrecision(4))}`;
  return kind === "number" ? `${quoted} + I((${centred})^2)` : quoted;
}

/** A distance changes its effect fastest near 0, and one smoothness suits its logarithm better. */
function smoothTerm({ name, kind }: Screened, grain: number): string {
  const quoted = quoteName(name);
  return `s(${kind === "distance" ? `log(${quoted} + ${grain})` : quoted}, k = ${SMOOTH_SIZE})`;
}

/** Simplest first, as a tie goes to the earlier. */
export const CANDIDATES: readonly Candidate[] = [
  {
    id: "poisson",
    description: "a loglinear Poisson model",
    step: (brief) =>
      poissonStep(
        brief,
        brief.kept.map(({ name }) => quoteName(name)),
      ),
  },
  {
    id: "curved",
    description: "a Poisson model with curved effects",
    step(brief: Brief): Unnamed | null {
      const terms = brief.kept.map((one) => curvedTerm(one, brief.grain));
      return brief.kept.some(isNumeric) ? poissonStep(brief, terms) : null;
    },
  },
  {
    id: "lasso",
    description: "a lasso-penalised Poisson model",
    step(brief: Brief): Unnamed {
      const terms = strongestOf(brief.offered, MOST_FOR_LASSO).map((one) => curvedTerm(one, brief.grain));
      return poissonStep(brief, terms, { penalty: { alpha: 1 } });
    },
    uses: ({ fields }) => fields.keptCovariates as string[],
    standIn: {
      description: "the terms that it kept, fitted with no penalty",
      step: (points, { fields }) => poissonStep({ points, draft: false }, fields.keptTerms as string[]),
    },
  },
  {
    id: "additive",
    description: "an additive model with smooth effects",
    step(brief: Brief): Unnamed | null {
      const smoothed = strongestOf(brief.kept.filter(isNumeric), MOST_SMOOTHS);
      const terms = brief.kept.map((one) =>
        smoothed.includes(one) ? smoothTerm(one, brief.grain) : quoteName(one.name),
      );
      return smoothed.length > 0 ? poissonStep(brief, terms) : null;
    },
  },
  {
    id: "weights",
    description: "weights of evidence",
    step({ points, kept, unitArea }: Brief): Unnamed | null {
      // Two forms of one layer are far from independent, as the method needs them to be: the stronger stands for both.
      const strongest = kept.filter(
        (one) => !kept.some((other) => other.layer === one.layer && other.information > one.information),
      );
      const evidence = strongest.map((one) =>
        isNumeric(one) ? { covariate: one.name, cumulative: one.favoursLow ? "ascending" : "descending" } : one.name,
      );
      // Areas to 1 % are far finer than the counts of points in them.
      return {
        op: "weightsOfEvidence",
        params: { points, evidence, unitArea, draft: true },
      };
    },
  },
  {
    id: "forest",
    description: "a random forest",
    step({ points, offered, seed, draft }: Brief): Unnamed | null {
      const size = draft ? { trees: 60, background: 3000 } : { trees: 200, background: 8000 };
      return { op: "forest", params: { points, covariates: offered.map(({ name }) => name), ...size, seed } };
    },
  },
];

export type BriefBasis = Pick<Brief, "points" | "seed" | "grain" | "unitArea">;

/** In a fixed order, so that folds which keep the same evidence can share their fits. */
export function briefOf(basis: BriefBasis, screened: readonly Screened[], draft: boolean): Brief {
  const offered = screened.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  return { ...basis, offered, kept: offered.filter(({ reason }) => reason === null), draft };
}

export function screeningStep(points: string, evidence: readonly Evidence[]): Unnamed {
  return { op: "selectEvidence", params: { points, covariates: evidence.map(({ name }) => name) } };
}

/** The evidence with the verdicts of that step, strongest first. */
export function screenedBy({ fields }: StepResult, evidence: readonly Evidence[]): Screened[] {
  return (fields.verdicts as Verdict[]).flatMap((verdict) =>
    evidence.filter(({ name }) => name === verdict.name).map((one) => ({ ...one, ...verdict })),
  );
}
