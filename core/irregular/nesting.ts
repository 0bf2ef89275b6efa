// When one model with irregular parameters is a special case of another, and whether the usual test then holds.
import { childrenOf, type Syntax } from "../expression/syntax";
import { buildDesign, type Design } from "../formula/design";
import { formulaText, sourceOfLabel, variablesOf, type Formula } from "../formula/formula";
import type { Fitter } from "../poisson/fitter";
import { isNested, isWithin, type Candidate } from "../poisson/selection";
import { quotedList } from "../presentation/format";
import { evidenceAt } from "./evidence";
import { isThreshold, listOf, parametersOf, valuesIn, type Values } from "./parameters";

/** The values at which a parameter most often makes its term vanish or turn into a plainer one. */
const SPECIAL_VALUES = [1, 0, 2, 0.5, -1];
const MAX_ATTEMPTS = 200;

const numbersIn = (node: Syntax): number[] =>
  node.type === "number" ? [node.value] : childrenOf(node).flatMap(numbersIn);

export interface Nesting {
  /** The larger model's own parameters for which the χ² distribution does not hold. */
  readonly untestable: readonly string[];
}

/** Null unless the larger model can give every intensity of the smaller, at some values of the parameters that it adds. */
export async function nestingOf(fitter: Fitter, small: Formula, large: Formula): Promise<Nesting | null> {
  const { settings, evidence } = fitter.study;
  const [shared, all] = [parametersOf(settings, small), parametersOf(settings, large)];
  if (shared.some((name) => !all.includes(name))) return null;
  if (all.length === 0) return (await isNested(fitter, small, large)) ? { untestable: [] } : null;

  const estimates = async (formula: Formula, names: readonly string[]) =>
    valuesIn(((await fitter.fit(formula)).atEstimates?.evidence ?? evidence).learned, names);
  const base = { ...(await estimates(large, all)), ...(await estimates(small, shared)) };
  const holdsAt = (values: Values) => {
    const { variables } = evidenceAt(evidence, values);
    const designs = (formula: Formula): Design[] =>
      variables.map((own) => buildDesign(formula, own, settings.contrasts));
    return isWithin(fitter, designs(small), designs(large));
  };
  const added = all.filter((name) => !shared.includes(name));
  const typed = variablesOf(small).flatMap((label) => numbersIn(sourceOfLabel(label).node));
  const choices = (name: string) => {
    const trials = settings.over?.[name];
    const special = [...new Set([...typed, ...SPECIAL_VALUES])];
    return [base[name], ...special.filter((value) => !trials || listOf(name, trials).includes(value))];
  };
  const attempts = added.reduce<Values[]>(
    (fast, name) =>
      choices(name)
        .flatMap((value) => fast.map((values) => ({ ...values, [name]: value })))
        .slice(0, MAX_ATTEMPTS),
    [base],
  );
  for (const values of attempts) {
    if (!(await holdsAt(values))) continue;
    const untestable: string[] = [];
    for (const name of added) {
      const elsewhere = { ...values, [name]: values[name] * 1.07 || 0.07 };
      if (isThreshold(name, large) || (await holdsAt(elsewhere))) untestable.push(name);
    }
    return { untestable };
  }
  return null;
}

export function absenceWarning(names: readonly string[], small: Formula): string {
  const [it, was] = names.length > 1 ? ["they are", "were"] : ["it is", "was"];
  return (
    `${quotedList(names)} ${was} chosen to suit the points, and under the null model (${formulaText(small)}) ${it} ` +
    "absent or a fixed threshold. The degrees of freedom count each such parameter, but the χ² distribution does not " +
    "hold: the p-value may be too small, and the AIC too kind. Trust only a very clear gain, or cross-validate."
  );
}

/** For models that differ by whole terms: a warning if some lack parameters that others have. */
export function absenceWarnings({ study }: Fitter, candidates: readonly Candidate[]): string[] {
  const formulas = candidates.map(({ formula }) => formula);
  const held = formulas.map((formula) => parametersOf(study.settings, formula));
  const all = [...new Set(held.flat())];
  const fewest = held.reduce((best, names, i) => (names.length < held[best].length ? i : best), 0);
  const absent = all.filter((name) => held.some((names) => !names.includes(name)));
  return absent.length > 0 ? [absenceWarning(absent, formulas[fewest])] : [];
}
