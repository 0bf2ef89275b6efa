import type { Step } from "../project/recipe";
import type { Branch, StepContext } from "../workspace/step-context";
import type { FinishedStep, MadeStep, ProgressListener } from "../workspace/types";

/** The steps of a guided study, which run in a branch of the project and then follow it in the history. */
export class Workbook {
  readonly steps: MadeStep[] = [];
  /** It sees the project and these steps. */
  readonly context: StepContext;
  private readonly branch: Branch;
  private readonly names = new Map<string, string>();

  constructor(private readonly project: StepContext) {
    this.branch = project.branch();
    this.context = this.branch.context();
  }

  /** `part` ends the step's name. */
  async add(part: string, op: string, params: Step["params"], onProgress?: ProgressListener): Promise<MadeStep> {
    const step = { name: this.nameOf(part), op, params };
    const made = { ...step, result: await this.branch.add(step, onProgress) };
    this.steps.push(made);
    return made;
  }

  /** The same name for the same part, until a step has taken it. */
  nameOf(part: string): string {
    const known = this.names.get(part);
    const name = known && !this.steps.some((step) => step.name === known) ? known : this.project.nameFor(part);
    this.names.set(part, name);
    return name;
  }

  /** A step and those here that it needs, in order: enough to rebuild its product. */
  neededBy(name: string): FinishedStep[] {
    const needed = new Set([name]);
    for (const step of this.steps.toReversed())
      if (needed.has(step.name)) for (const input of step.result.inputs) needed.add(input);
    return this.steps
      .filter((step) => needed.has(step.name))
      .map(({ result: { state, inputs }, ...step }) => ({ ...step, key: step.name, state, inputs }));
  }
}
