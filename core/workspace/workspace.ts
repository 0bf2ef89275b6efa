import { toProblem, type Problem } from "../errors";
import type { Host } from "../host";
import { operationById } from "../operations/registry";
import { namedReferences, parseParameters } from "../operations/validate";
import type { Step } from "../project/recipe";
import type { ProductCache } from "./product-cache";
import { RecordingContext, productIn, runIn } from "./recording-context";
import { ProjectScope, type Scope } from "./scope";
import type { StepContext } from "./step-context";
import type { ProgressListener, StepResult, WorkspaceSpec } from "./types";

/** A project's layers and finished steps, ready for another step to run on. */
export class Workspace {
  private readonly scope: Scope;

  constructor(spec: WorkspaceSpec, host: Host, cache: ProductCache) {
    this.scope = new ProjectScope(spec, host, cache, productIn);
  }

  /** For reading products outside any step, as the map does. */
  context(): StepContext {
    return new RecordingContext(this.scope);
  }

  /** `reusable` are the names of the steps that an earlier run of this one made, and that it may replace. */
  run(step: Step, onProgress?: ProgressListener, reusable?: readonly string[]): Promise<StepResult> {
    return runIn(this.scope, step, onProgress, reusable);
  }

  /** What is wrong with a step, as far as can be seen without running it. */
  async check(step: Step): Promise<Problem[]> {
    const context = this.context();
    let parameter: string | undefined;
    try {
      const operation = operationById(step.op);
      const params = parseParameters(operation, step.params);
      for (const reference of namedReferences(operation, params)) {
        parameter = reference.parameter;
        await reference.check(context);
      }
      parameter = undefined;
      await operation.check?.(params, context);
      return [];
    } catch (error) {
      const problem = toProblem(error);
      parameter ??= Object.keys(step.params).find((key) => problem.place && step.params[key] === problem.place.text);
      return [{ parameter, ...problem }];
    }
  }
}
