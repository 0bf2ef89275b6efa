import { UserError } from "../errors";
import type { Group, Operation } from "../operations/operation";
import { operationById } from "../operations/registry";
import type { Section } from "../presentation/report-sections";
import type { Presentation } from "../presentation/types";
import { suggestion } from "../suggest";
import type { Product } from "../workspace/product";
import type { StepContext } from "../workspace/step-context";
import type { FinishedStep, ShownResult } from "../workspace/types";

/** A step, with all that a report can say of it. */
export interface Entry extends ShownResult {
  readonly step: FinishedStep;
  readonly title: string;
  readonly group: Group;
  /** Where its own result belongs. Null if that has nothing to add to its map. */
  readonly section: Section | null;
  readonly help: string;
  readonly product: Product;
}

const GROUP_SECTIONS: Readonly<Partial<Record<Group, Section>>> = {
  Intensity: "curves",
  Models: "models",
  "Model checking": "validation",
  "Validation and targets": "validation",
};

function sectionOf({ group, section }: Operation, product: Product, { tables, charts }: Presentation): Section | null {
  const usual = section ?? GROUP_SECTIONS[group];
  if (!section && usual !== "validation" && product.surface && !tables?.length && !charts?.length) return null;
  return usual ?? (product.model ? "models" : "other");
}

/** The steps that a guided study made. */
function madeBy({ op, name }: FinishedStep, context: StepContext): string[] {
  const steps = op === "prospect" ? context.archive.results.get(name)?.fields.steps : [];
  return Array.isArray(steps) ? steps.map(({ as }: { as: string }) => as) : [];
}

/** A guided study tries many models. Its own tables compare them, so only the winner is reported in full. */
async function isRunnerUp(name: string, studies: readonly FinishedStep[], context: StepContext): Promise<boolean> {
  const study = studies.find((step) => madeBy(step, context).includes(name));
  if (!study || context.archive.results.get(study.name)?.fields.model === name) return false;
  return (await context.product(name)).model !== undefined;
}

/** The steps to report, in the order in which they ran. By default all that are up to date and write no file. */
export async function entriesOf(include: readonly string[] | undefined, context: StepContext): Promise<Entry[]> {
  const steps = context.steps();
  for (const name of include ?? []) {
    if (steps.some((step) => step.name === name)) continue;
    const names = steps.map((step) => step.name);
    const message = context.archive.stale.includes(name)
      ? `"${name}" is out of date. Run it again, or leave it out of the report.`
      : `No step is called "${name}". ${suggestion(name, names)}`;
    throw new UserError("unknown-name", message, { parameter: "include" });
  }
  const asked = steps.filter(({ name, op }) => (include ? include.includes(name) : !operationById(op).writesFile));
  // A guided study brings its steps along, unless the user has picked among them.
  const brought = (made: string[]) => (made.some((name) => include?.includes(name)) ? [] : made);
  const names = new Set(asked.flatMap((step) => [step.name, ...brought(madeBy(step, context))]));
  const entries: Entry[] = [];
  for (const step of steps.filter(({ name }) => names.has(name))) {
    const shown = context.archive.results.get(step.name);
    if (!shown || (!include?.includes(step.name) && (await isRunnerUp(step.name, asked, context)))) continue;
    const operation = operationById(step.op);
    const product = await context.product(step.name);
    const section = sectionOf(operation, product, shown.presentation);
    const { title, group, help } = operation;
    entries.push({ ...shown, step, title, group, help, section, product });
  }
  return entries;
}
