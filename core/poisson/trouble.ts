// Says what is doubtful about a fit: which term, how many points, how much ground, and what to do.
import type { Frame } from "../crs/types";
import type { Design } from "../formula/design";
import { columnValues, evaluateDesign } from "../formula/design-values";
import { termLabel, type Formula } from "../formula/formula";
import { NEGLIGIBLE_SHARE, describeLoss } from "../quadrature/missing";
import { modelUnits } from "../models/units";
import { dot, sum } from "../numerics/summaries";
import { counted, formatPercent, quotedList, withUnit } from "../presentation/format";

import type { Quadrature } from "../quadrature/quadrature";
import type { Fit } from "./estimate";
import { allVariables, usableFlags } from "./evidence";
import { placesOf } from "./schemes/pixels";
import { linkOf } from "./settings";
import type { Study } from "./study";

/** A column that is more rounding error than this gets a warning. */
const NOISY = 1e-3;
const MAX_EXPLAINED = 4;
const MAX_NAMED = 12;

function describeGround(study: Study, area: number, whole: number, frame: Frame): string {
  if (study.settings.controls !== undefined) return `${formatPercent(area / whole, 2)} of the controls`;
  return `${withUnit(area, modelUnits(study, frame).ground, 3)} (${formatPercent(area / whole, 2)} of the ground)`;
}

export function someOf(names: readonly string[]): string {
  if (names.length <= MAX_NAMED) return quotedList(names);
  return `"${names.slice(0, MAX_NAMED).join('", "')}" and ${names.length - MAX_NAMED} more`;
}

/** One warning for each set of variables that lack values in the same places. */
export async function gapWarnings(study: Study, whole: Quadrature, frame: Frame): Promise<string[]> {
  const { evidence, offered } = study;
  const places = await placesOf(study.pixels, offered.sites);
  const area = sum(whole.weights);
  const labelsByLoss = new Map<string, Set<string>>();
  for (const variable of allVariables(evidence)) {
    const lostPoints = offered.features.length - sum(await usableFlags([variable], places));
    const lostArea = Math.max(0, area - dot(await usableFlags([variable], whole.sites), whole.weights));
    if (lostPoints === 0 && lostArea <= NEGLIGIBLE_SHARE * area) continue;
    const loss = describeLoss(lostPoints, describeGround(study, lostArea, area, frame));
    labelsByLoss.set(loss, (labelsByLoss.get(loss) ?? new Set<string>()).add(variable.label));
  }
  return [...labelsByLoss].map(
    ([loss, labels]) =>
      `${someOf([...labels])} ${labels.size > 1 ? "are" : "is"} missing or not a number ${loss}. That is left out, ` +
      "and the map is blank there. To keep them, fill the gaps, as with ifelse(is.na(z), 0, z).",
  );
}

async function pointsHolding({ patterns }: Study, designs: readonly Design[], column: number): Promise<number> {
  let count = 0;
  for (const [type, { sites }] of patterns.entries()) {
    count += columnValues(await evaluateDesign(designs[type], sites), column).filter((value) => value !== 0).length;
  }
  return count;
}

async function aliasWarnings(study: Study, designs: readonly Design[], fit: Fit): Promise<string[]> {
  const nameOf = (column: number) => designs[0].columns[column].name;
  const warnings: string[] = [];
  const [absent, repeated]: string[][] = [[], []];
  for (const [column, { partners }] of fit.columns.aliases) {
    const points = partners.length === 0 ? await pointsHolding(study, designs, column) : 0;
    if (points > 0) {
      warnings.push(
        `"${nameOf(column)}" is aliased: it applies to ${counted(points, "point")} but to no measurable ground, so ` +
          "its effect would be infinite. It counts as 0. Widen the condition, or merge the category with another.",
      );
    } else if (partners.length === 0) absent.push(nameOf(column));
    else if (warnings.length >= MAX_EXPLAINED) repeated.push(nameOf(column));
    else {
      const hint = nameOf(column).includes("^") ? ", or subtract a central value before taking a high power" : "";
      warnings.push(
        `"${nameOf(column)}" is aliased: on the ground used it is a combination of ${someOf(partners.map(nameOf))}, ` +
          `so it has no estimate of its own and counts as 0 in predictions. Leave one of them out${hint}.`,
      );
    }
  }
  if (repeated.length > 0) warnings.push(`Also aliased with earlier coefficients: ${someOf(repeated)}.`);
  if (absent.length > 0) {
    warnings.push(
      `${someOf(absent)} ${absent.length > 1 ? "are" : "is"} aliased: the ground used has no such category or ` +
        "combination. There is no estimate, and predictions on other ground count it as 0.",
    );
  }
  return warnings;
}

function divergenceWarning(study: Study, formula: Formula, { columns }: Design, fit: Fit, area: number, frame: Frame) {
  const terms = new Set(fit.diverging.map((j) => columns[j].term).filter((term) => term >= 0));
  const labels = [...terms].map((term) => termLabel(formula.terms[term]));
  const where = study.evidence.marks
    ? `of some type on ground that makes up ${formatPercent(fit.emptyShare, 2)} of all types' ground`
    : `on ${describeGround(study, fit.emptyShare * area, area, frame)}`;
  const names = fit.diverging.map((j) => columns[j].name);
  return (
    `There are no points ${where}, which ${someOf(labels)} can single out. The fitted intensity there is 0, and ` +
    `${someOf(names)} ${names.length > 1 ? "have" : "has"} no finite estimate. That shows a lack of data, not ` +
    "barren ground: merge the empty category with a similar one, or simplify the term."
  );
}

function failureWarning(study: Study, { columns }: Design, fit: Fit): string {
  // The columns that have run away dwarf the others' part in the fit.
  const parts = columns.map(({ term }, j) => (term < 0 ? 0 : Math.abs(fit.theta[j]) * fit.columns.sizes[j]));
  const named = columns.filter((_, j) => parts[j] > 0.01 * Math.max(...parts)).map(({ name }) => name);
  const unopposed =
    linkOf(study.settings) === "log"
      ? ""
      : " It does so too if a category holds points but no dummy point, control or empty cell: more of those would help.";
  return (
    `The fit did not converge, so its numbers and maps cannot be trusted. The likelihood rises without end if the ` +
    `points (${study.pattern.features.length} here) all lie at an extreme of a term, such as exactly on the faults, ` +
    `or are too few for the model's ${counted(fit.df, "coefficient")}. Simplify or leave out ` +
    `${named.length > 0 ? someOf(named) : "the offset"}.${unopposed}`
  );
}

/** `area` is that of the ground used. */
export async function fitWarnings(
  study: Study,
  formula: Formula,
  designs: readonly Design[],
  fit: Fit,
  area: number,
  frame: Frame,
): Promise<string[]> {
  const warnings = await aliasWarnings(study, designs, fit);
  if (fit.diverging.length > 0) warnings.push(divergenceWarning(study, formula, designs[0], fit, area, frame));
  if (!fit.converged) warnings.push(failureWarning(study, designs[0], fit));
  const noisy = designs[0].columns.filter((_, j) => fit.columns.rounding[j] > NOISY).map(({ name }) => name);
  if (noisy.length > 0) {
    warnings.push(
      `Up to ${formatPercent(Math.max(...fit.columns.rounding), 1)} of what ${someOf(noisy)} can add to the earlier terms is ` +
        "rounding error. Subtract a central value before taking powers, as in polynom(x - 500000, y - 7000000, 3).",
    );
  }
  return warnings;
}
