import { useEffect, useRef, useState } from "react";
import type { OperationInfo } from "../../core/api/operation-info";
import { isRequired, titleOf } from "../../core/api/parameter-schema";
import type { StepItem } from "../../core/api/project-state";
import { toProblem, type Problem } from "../../core/errors";
import { useInputsKey } from "../state/layer-data";
import { report } from "../state/messages";
import { itemByName } from "../state/project";
import { runStep } from "./actions";
import { useStepCheck } from "./hooks";
import { likelyReference, withLikelyReferences } from "./references";
import { withValue, type Params } from "./schema";

export interface OperationDialogProps {
  readonly operation: OperationInfo;
  /** Parameters that are filled in already: all of a step's, if it is being changed. */
  readonly initial: Params;
  readonly replaces?: StepItem;
  readonly onClose: () => void;
}

/** The state of an operation's dialog. */
export interface StepForm extends OperationDialogProps {
  /** A parameter that is left at its default is absent. */
  readonly params: Params;
  /** Undefined removes the parameter. */
  setParam(key: string, value: unknown): void;
  setParams(params: Params): void;
  /** The name typed for the result. If it is empty, `suggestedName` is used. */
  readonly name: string;
  setName(name: string): void;
  readonly suggestedName: string;
  /** From validation and from a failed run. Until the user tries to run, parameters not yet given are not blamed. */
  readonly problems: readonly Problem[];
  /** The parameters as they stand have passed validation. */
  readonly valid: boolean;
  readonly running: boolean;
  /** Runs the step, shows its result and closes the dialog. `asNew` keeps the step that was being changed. */
  run(options?: { asNew?: boolean; keepOpen?: boolean }): Promise<StepItem | undefined>;
}

/** The top-level parameter that a problem is about, as in "quadrature" for "quadrature.nd". */
export const parameterOf = (problem: Problem): string | undefined => problem.parameter?.split(/[.[]/)[0];

/** Messages name parameters as a recipe does. Beside a form they take its labels, unless a layer has the same name. */
function inFormTerms(problem: Problem, { params: schema }: OperationInfo, params: Params): Problem {
  const key = parameterOf(problem) ?? "";
  if (key in params ? params[key] === "" : isRequired(schema, key)) return { ...problem, message: "This is needed." };
  const properties = new Map(Object.entries(schema.properties ?? {}));
  const message = problem.message.replace(/"(\w+)"/g, (quoted, name: string) => {
    const property = problem.code === "bad-parameter" && !itemByName(name) && properties.get(name);
    return property ? `“${titleOf(name, property)}”` : quoted;
  });
  return { ...problem, message };
}

export function useStepForm(props: OperationDialogProps): StepForm {
  const { operation, initial, replaces, onClose } = props;
  const [params, setParams] = useState(() => withLikelyReferences(operation.params, initial));
  const [name, setName] = useState("");
  const [running, setRunning] = useState(false);
  const [failure, setFailure] = useState<{ params: Params; name: string; inputs: string; problem: Problem } | null>(
    null,
  );
  const check = useStepCheck(operation.id, params, name.trim() || undefined, replaces?.id);
  const inputs = useInputsKey();
  const open = useRef(true);
  useEffect(() => {
    open.current = true;
    return () => void (open.current = false);
  }, []);

  // An optional reference that validation finds to be needed is filled in too, once.
  const [offered, setOffered] = useState<readonly string[]>([]);
  const needed = check.value?.problems
    .map(parameterOf)
    .find((key) => key && !(key in params) && !offered.includes(key));
  if (needed) {
    setOffered([...offered, needed]);
    setParams(withValue(params, needed, likelyReference(operation.params.properties?.[needed], params)));
  }

  const run: StepForm["run"] = async ({ asNew, keepOpen } = {}) => {
    if (running) return undefined;
    setRunning(true);
    try {
      const naming = { name: name.trim() || undefined, replaces: asNew ? undefined : replaces?.id };
      const step = await runStep(operation.id, params, naming);
      if (!keepOpen) onClose();
      return step;
    } catch (error) {
      const problem = toProblem(error);
      if (!open.current) report(error);
      else if (problem.code !== "cancelled") setFailure({ params, name, inputs, problem });
      return undefined;
    } finally {
      setRunning(false);
    }
  };

  const checked = check.problem ? [check.problem] : (check.latest?.problems ?? []);
  const isBlamable = (problem: Problem) => {
    const key = parameterOf(problem);
    return failure !== null || !key || key in params || !operation.params.properties?.[key];
  };
  const failed =
    failure?.params === params && failure.name === name && failure.inputs === inputs && checked.length === 0
      ? [failure.problem]
      : [];
  return {
    ...props,
    params,
    setParams,
    setParam: (key, value) => setParams((before) => withValue(before, key, value)),
    name,
    setName,
    suggestedName: replaces?.name ?? check.latest?.suggestedName ?? "",
    problems: [...checked.filter(isBlamable), ...failed].map((problem) => inFormTerms(problem, operation, params)),
    valid: check.value?.problems.length === 0,
    running,
    run,
  };
}
