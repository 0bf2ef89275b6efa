import { UserError } from "../errors";
import { operationById } from "../operations/registry";
import { suggestion } from "../suggest";
import type { Product } from "../workspace/product";
import type { StepContext } from "../workspace/step-context";
import type { FinishedStep, ShownResult } from "../workspace/types";

/** A step, with all that a report can say of it. */
export interface Entry extends ShownResult {
  readonly step: FinishedStep;
  readonly title: string;
  readonly group: string;
  readonly help: string;
  readonly product: Product;
}

/** The steps that a guided study made. */
function madeBy({ op, name }: FinishedStep, context: StepContext): string[] {
  const steps = op === "prospect" ? context.archive.results.get(name)?.fields.steps : [];
  return Array.isArray(steps) ? steps.map(({ as }: { as: string }) => as) : [];
}

/** The names of these layers and steps and of all that they were made from. */
export function withInputs(names: Iterable<string>, context: StepContext): Set<string> {
  const reached = new Set(names);
  for (const name of reached)
    context
      .steps()
      .find((step) => step.name === name)
      ?.inputs.forEach((input) => reached.add(input));
  return reached;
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
    const { title, group, help } = operationById(step.op);
    entries.push({ ...shown, step, title, group, help, product: await context.product(step.name) });
  }
  return entries;
}
