import { revealItem } from "../layers/tree-actions";
import { rerunSteps, runStep } from "../operations/actions";
import type { Params } from "../operations/schema";
import { currentProject } from "../state/project";

/** Puts a step's layer on the map, making it unless the project has it already. Gives its id. */
export async function showLayer(op: string, params: Params): Promise<string> {
  const known = currentProject()?.steps.find(
    (step) => step.op === op && JSON.stringify(step.params) === JSON.stringify(params),
  );
  if (known?.stale) await rerunSteps([known.id]);
  const { id } = known ?? (await runStep(op, params, { quiet: true }));
  revealItem(id);
  return id;
}
