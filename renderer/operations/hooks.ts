import { useEffect, useEffectEvent, useId, useRef, useState } from "react";
import type { ResponseOf } from "../../core/api/contract";
import type { StepItem } from "../../core/api/project-state";
import { toProblem } from "../../core/errors";
import { call } from "../state/api";
import { useInputsKey } from "../state/layer-data";
import { loadedFor, useAsync, type Answer, type Loaded } from "../state/use-async";
import type { Params } from "./schema";

export type Shown = ResponseOf<"steps.result">;

const TYPING_MILLISECONDS = 150;

/** Validates parameters as the user types them. */
export function useStepCheck(
  op: string,
  params: Params,
  name?: string,
  replaces?: string,
): Loaded<ResponseOf<"steps.check">> {
  const request = { op, params, name, replaces };
  return useAsync(JSON.stringify(request) + useInputsKey(), () => call("steps.check", request), TYPING_MILLISECONDS);
}

/**
 * Runs an operation for a live preview, storing nothing; null parameters run nothing. One request is out at a time,
 * and the newest follows it at once, so `latest` keeps up with a moving slider.
 */
export function useStepPreview(op: string, params: Params | null): Loaded<Shown> {
  const channel = useId();
  const inputs = useInputsKey();
  const key = params && JSON.stringify([op, params]) + inputs;
  const [answer, setAnswer] = useState<Answer<Shown>>({});
  const busy = useRef(false);

  const ask = useEffectEvent(async () => {
    if (busy.current || !params || key === null || answer.key === key) return;
    busy.current = true;
    const outcome = await call("steps.preview", { op, params, channel }).then(
      (value) => ({ value }),
      (error: unknown) => ({ problem: toProblem(error) }),
    );
    busy.current = false;
    setAnswer({ key, ...outcome });
  });
  useEffect(() => void ask(), [key, answer]);

  return loadedFor(key, answer);
}

/** A step's stored result. */
export function useStepResult(step: StepItem | undefined): Loaded<Shown> {
  return useAsync(step ? `${step.id} ${step.key} ${step.ranAt}` : null, () =>
    call("steps.result", { id: step?.id ?? "" }),
  );
}
