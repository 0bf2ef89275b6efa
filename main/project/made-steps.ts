// The steps that a step such as guided mapping ran on its way, which follow it in the history as steps like any other.
import { fromBytes } from "../../core/api/wire";
import type { MadeOutcome } from "../jobs/task-contract";
import type { Dependencies } from "./dependencies";
import type { Project } from "./project";
import type { StoredResult } from "./project-file";
import { keyOf, namesIn, newId, nextPosition, withStep, type Content, type StepRecord } from "./records";

/** The steps that the last run of `maker` made and the user has not changed since. Another run may replace these. */
export function untouchedSteps(project: Project, maker: StepRecord | undefined): StepRecord[] {
  if (!maker?.run) return [];
  const { fields } = fromBytes(project.file.result(maker.run.result, "shown")) as { fields: { steps?: unknown } };
  const listed = new Set(Array.isArray(fields.steps) ? fields.steps.map((step) => keyOf(step)) : []);
  return [...project.content.steps.values()].filter(({ op, name, params }) =>
    listed.has(keyOf({ op, as: name, ...params })),
  );
}

/** The names that a run of `maker` may give to the steps that it makes, though they are taken. */
export function reusableNames(project: Project, maker: StepRecord | undefined): string[] {
  // A recipe that was saved from a project lists those steps itself, and its first run must recognise them.
  const steps = maker && !maker.run ? [...project.content.steps.values()] : untouchedSteps(project, maker);
  return steps.map(({ name }) => name);
}

/** Drops those of the `spare` steps that nothing needs. */
function withoutSpare(content: Content, spare: readonly StepRecord[]): Content {
  const steps = new Map(content.steps);
  const isNeeded = ({ name }: StepRecord) =>
    name === content.ground.settings.studyArea || [...steps.values()].some(({ inputs }) => inputs.includes(name));
  for (let before = Infinity; steps.size < before;) {
    before = steps.size;
    for (const step of spare) if (!isNeeded(step)) steps.delete(step.id);
  }
  return { ...content, steps };
}

/**
 * Puts the steps in the content, in place of those that were `untouched`. If the project has other steps of their
 * names, as a saved recipe does, it keeps those and takes none. `start` is the project as the run found it.
 */
export function withMadeSteps(
  content: Content,
  made: readonly MadeOutcome[],
  untouched: readonly StepRecord[],
  start: Dependencies,
): { content: Content; results: StoredResult[] } {
  const earlier = new Map(untouched.map((step) => [step.name, step]));
  const taken = namesIn(content);
  const results: StoredResult[] = [];
  if (made.length === 0 || made.some(({ name }) => taken.has(name) && !earlier.has(name))) return { content, results };

  const newKeys = new Map<string, string>();
  for (const { shown, state, usesStudyArea, ...step } of made) {
    const old = earlier.get(step.name);
    earlier.delete(step.name);
    const basis = start.basisOf(step.inputs, usesStudyArea);
    const inputs = step.inputs.map((name, i) => newKeys.get(name) ?? basis.inputs[i]);
    const run = { result: newId(), basis: { ...basis, inputs } };
    // A step that would come out the same stays, so that what the user has built on it stays up to date.
    if (old?.run && keyOf(old.op, old.params, old.run.basis) === keyOf(step.op, step.params, run.basis)) {
      newKeys.set(step.name, old.run.result);
      continue;
    }
    const place = old ?? { id: newId(), title: step.name, position: nextPosition(content) };
    content = withStep(content, { ...place, ...step, outputs: [], run, ranAt: new Date().toISOString() });
    newKeys.set(step.name, run.result);
    results.push({ id: run.result, shown, state });
  }
  return { content: withoutSpare(content, [...earlier.values()]), results };
}
