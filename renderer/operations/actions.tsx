import type { StepItem } from "../../core/api/project-state";
import { UserError } from "../../core/errors";
import { suggestedPath } from "../files/paths";
import { showPanel } from "../shell/dock";
import { revealItem } from "../layers/tree-actions";
import { makerOf, modelMappedBy } from "../prospecting/made-steps";
import { call } from "../state/api";
import { notify } from "../state/messages";
import { currentProject, drawnAs, isStep, itemById, operationById, type Item } from "../state/project";
import { activate } from "../state/workbench";
import { openDialog } from "../ui/dialogs";
import { CUSTOM_DIALOGS } from "./custom-dialogs";
import { OperationDialog } from "./OperationDialog";
import type { Params } from "./schema";

/** Opens an operation's dialog with some parameters filled in. With `replaces`, running it changes that step. */
export function openOperation(id: string, initial: Params = {}, replaces?: StepItem): void {
  const operation = operationById(id);
  if (!operation) throw new UserError("unknown-operation", `This version of Lodemap has no operation "${id}".`);
  const Form = CUSTOM_DIALOGS[id] ?? OperationDialog;
  void openDialog(
    (close) => <Form operation={operation} initial={initial} replaces={replaces} onClose={() => close()} />,
    "operation",
  );
}

export const editStep = (step: StepItem) => openOperation(step.op, step.params, step);

export function showResult(id: string): void {
  activate(id);
  showPanel("results");
}

/** Runs an operation as a step of the project, and resolves with that step. Unless `quiet`, its result is shown. */
export async function runStep(
  op: string,
  params: Params,
  { quiet, ...naming }: { name?: string; replaces?: string; quiet?: boolean } = {},
): Promise<StepItem> {
  const projectId = currentProject()?.id;
  const { id } = await call("steps.run", { op, params, ...naming });
  const step = itemById(id);
  if (!step || !isStep(step) || currentProject()?.id !== projectId) throw new UserError("cancelled", "Cancelled.");
  if (quiet) return step;
  if (operationById(op)?.writesFile) notify("success", step.summary[0] ?? `${step.title} is written.`);
  showResult(id);
  return step;
}

/** By default every stale step. */
export async function rerunSteps(ids?: readonly string[]): Promise<void> {
  await call("steps.rerun", { ids });
}

/** Shows a model's predicted intensity, making the prediction unless the project has it already. */
export async function mapModel(model: StepItem): Promise<void> {
  const isItsMap = ({ op, params: { model: name, type = "intensity", ...others } }: StepItem) =>
    op === "predict" && name === model.name && type === "intensity" && Object.keys(others).length === 0;
  const steps = currentProject()?.steps ?? [];
  const known = steps.find(isItsMap) ?? steps.find((step) => modelMappedBy(step) && makerOf(step, steps) === model);
  if (known?.stale) await rerunSteps([known.id]);
  const { id } = known ?? (await runStep("predict", { model: model.name }));
  revealItem(id);
  showResult(id);
}

export function exportItem(item: Item): void {
  const path = suggestedPath(item.name, drawnAs(item) === "surface" ? "tif" : "gpkg");
  openOperation("export", { input: item.name, path });
}
