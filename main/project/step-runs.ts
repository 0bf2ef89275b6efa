import type { RequestOf, ResponseOf } from "../../core/api/contract";
import type { OperationInfo } from "../../core/api/operation-info";
import { fromBytes } from "../../core/api/wire";
import { toProblem, UserError } from "../../core/errors";
import type { Step } from "../../core/project/recipe";
import { readStyle, styleKey } from "../../core/project/view";
import type { StoredArchive } from "../jobs/task-contract";
import type { UndoLabel } from "./changes";
import { gone } from "./layer-edits";
import { reusableNames, untouchedSteps, withMadeSteps } from "./made-steps";
import { freeName, nameFault } from "./names";
import { locateOutputs } from "./output-paths";
import type { Project } from "./project";
import { itemsOf, namesIn, newId, nextPosition, withLayer, withStep, type StepRecord } from "./records";
import { settle } from "./settle";
import { refreshSources } from "./sources";
import { readOnly } from "./store-errors";

type Draft = RequestOf<"steps.run">;

export async function operationOf(project: Project, op: string): Promise<OperationInfo | undefined> {
  return (await project.surroundings.pool.operations()).find(({ id }) => id === op);
}

function stepWithId(project: Project, id: string): StepRecord {
  const step = project.content.steps.get(id);
  if (!step) throw gone();
  return step;
}

function replacedBy(project: Project, { replaces }: Draft): StepRecord | undefined {
  return replaces === undefined ? undefined : stepWithId(project, replaces);
}

async function suggestedName(project: Project, draft: Draft): Promise<string> {
  const { op, params } = draft;
  return replacedBy(project, draft)?.name ?? (await project.compute("suggestName", { op, params }));
}

export async function checkStep(project: Project, draft: Draft): Promise<ResponseOf<"steps.check">> {
  const taken = project.takenNames(project.content, draft.replaces);
  const suggested = freeName(await suggestedName(project, draft), taken);
  const step = { name: draft.name || suggested, op: draft.op, params: draft.params };
  const setting = project.setting(project.dependencies, replacedBy(project, draft));
  const problems = await project.compute("checkStep", step, { setting });
  const fault = nameFault(step.name, taken);
  return { problems: fault ? [...problems, toProblem(fault)] : problems, suggestedName: suggested };
}

function archiveOf({ dependencies, content, file, packs }: Project): StoredArchive {
  const steps = dependencies.steps.filter(({ outputs }) => outputs.length === 0);
  const stale = steps.filter(({ id }) => dependencies.staleness(id) !== null).map(({ name }) => name);
  const results = dependencies.steps.flatMap(({ name, run }) =>
    run ? [[name, file.result(run.result, "shown")] as const] : [],
  );
  const packed = [...content.layers.values()].filter(({ source }) => packs.packOf(source)).map(({ name }) => name);
  const styles = new Map(itemsOf(content).map(({ id, name }) => [name, readStyle(content.view.get(styleKey(id)))]));
  return { ...content.heading, results, stale, packed, styles };
}

/** Runs a step and stores it under `id`. An edit made meanwhile leaves it stale, since its basis is the start's. */
async function execute(project: Project, id: string, step: Step, label: UndoLabel): Promise<void> {
  if (!project.file.writable) throw readOnly(project.file.path);
  const info = await operationOf(project, step.op);
  const { params, outputs } = locateOutputs(info, step.params, project.folder);
  const { dependencies } = project;
  const replaced = project.content.steps.get(id);
  const setting = project.setting(dependencies, replaced);
  const reusable = reusableNames(project, replaced);
  const archive = info?.readsArchive ? archiveOf(project) : undefined;

  await project.surroundings.jobs.track(`${info?.title ?? step.op}: ${step.name}`, async (hooks) => {
    const { shown, state, usesStudyArea, made, ...outcome } = await project.compute(
      "runStep",
      { ...step, params, reusable, archive },
      { ...hooks, setting },
    );
    await project.inTurn(async () => {
      const old = project.content;
      const current = replaced && stepWithId(project, id);
      const name = current && step.name === replaced.name ? current.name : step.name;
      // An undo may have brought back an item of this name meanwhile.
      const fault = nameFault(name, namesIn(old, id));
      if (fault) throw fault;
      const run = { result: newId(), basis: dependencies.basisOf(outcome.inputs, usesStudyArea) };
      const record: StepRecord = {
        ...{ id, name, op: step.op, params, outputs, run, ...outcome },
        title: current?.name === name ? current.title : name,
        position: current?.position ?? nextPosition(old),
        ranAt: new Date().toISOString(),
      };
      // Using a changed file accepts it.
      const accepted = [...old.layers.values()]
        .filter((layer) => layer.changed && dependencies.needsOf(record).includes(layer.name))
        .reduce((content, layer) => withLayer(content, { ...layer, changed: false }), withStep(old, record));
      const { content, results } = withMadeSteps(accepted, made, untouchedSteps(project, current), dependencies);
      project.commit(old, await settle(project, old, content), label, { id: run.result, shown, state }, ...results);
    });
  });
}

export async function runStep(project: Project, draft: Draft): Promise<{ id: string }> {
  await project.inTurn(() => refreshSources(project));
  const wanted = draft.name || (await suggestedName(project, draft));
  const replaced = replacedBy(project, draft);
  const taken = project.takenNames(project.content, draft.replaces);
  const name = draft.name || replaced ? wanted : freeName(wanted, taken);
  const fault = nameFault(name, taken);
  if (fault) throw fault;

  const id = replaced?.id ?? newId();
  if (name !== replaced?.name) project.reservedNames.add(name);
  try {
    await execute(project, id, { name, op: draft.op, params: draft.params }, { text: `Run ${name}` });
  } finally {
    project.reservedNames.delete(name);
  }
  return { id };
}

/** The steps asked for, and the stale ones that they need. */
function planOf(project: Project, ids: readonly string[] | undefined): StepRecord[] {
  const { dependencies } = project;
  const isStale = ({ id }: StepRecord) => dependencies.staleness(id) !== null;
  const planned = new Set(ids ? ids.map((id) => stepWithId(project, id)) : dependencies.steps.filter(isStale));
  for (const step of planned) {
    const needs = dependencies.needsOf(step);
    for (const other of dependencies.steps) if (needs.includes(other.name) && isStale(other)) planned.add(other);
  }
  return dependencies.steps.filter((step) => planned.has(step));
}

/** Each result is stored as it comes, and all are one undo step. A failure holds up only what depends on it. */
export async function rerunSteps(project: Project, ids: readonly string[] | undefined): Promise<void> {
  await project.inTurn(() => refreshSources(project));
  const plan = planOf(project, ids);
  const label = { text: plan.length === 1 ? `Run ${plan[0].title}` : `Run ${plan.length} steps` };
  const failures = new Map<string, UserError | null>();
  for (const { id, run } of plan) {
    const step = project.content.steps.get(id);
    // It may have been removed or run by another call meanwhile.
    if (!step || step.run?.result !== run?.result) continue;
    if (project.dependencies.needsOf(step).some((name) => failures.has(name))) {
      failures.set(step.name, null);
      continue;
    }
    try {
      await execute(project, id, { name: step.name, op: step.op, params: step.params }, label);
    } catch (error) {
      const { code, message } = toProblem(error);
      if (code === "cancelled") throw error;
      failures.set(step.name, new UserError(code, `"${step.title}" could not run. ${message}`));
    }
  }
  for (const failure of failures.values()) if (failure) throw failure;
}

export function resultOf(project: Project, id: string): ResponseOf<"steps.result"> {
  const { run, title } = stepWithId(project, id);
  if (!run) throw new UserError("not-run", `"${title}" has not been run yet. Run it to see its result.`);
  return fromBytes(project.file.result(run.result, "shown")) as ResponseOf<"steps.result">;
}
