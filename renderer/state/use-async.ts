import { useEffect, useEffectEvent, useState } from "react";
import { toProblem, type Problem } from "../../core/errors";

export interface Loaded<Value> {
  /** The answer for the present key, once it has come. */
  readonly value?: Value;
  /** The last answer for any key, to keep on show while the next one comes. */
  readonly latest?: Value;
  readonly problem?: Problem;
  readonly loading: boolean;
}

/** The last answer, and the key that it was for. */
export interface Answer<Value> {
  readonly key?: string;
  readonly value?: Value;
  readonly problem?: Problem;
}

export function loadedFor<Value>(key: string | null, answer: Answer<Value>): Loaded<Value> {
  if (key === null) return { loading: false };
  if (answer.key !== key) return { latest: answer.value, loading: true };
  return { value: answer.value, latest: answer.value, problem: answer.problem, loading: false };
}

/** Loads whenever `key` changes, after `delay` milliseconds with no further change. A null key loads nothing. */
export function useAsync<Value>(key: string | null, load: () => Promise<Value>, delay = 0): Loaded<Value> {
  const [answer, setAnswer] = useState<Answer<Value>>({});
  const loadNow = useEffectEvent(load);

  useEffect(() => {
    if (key === null) return;
    let wanted = true;
    const start = () =>
      loadNow().then(
        (value) => wanted && setAnswer({ key, value }),
        (error: unknown) => wanted && setAnswer({ key, problem: toProblem(error) }),
      );
    const timer = delay > 0 ? setTimeout(start, delay) : void start();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [key, delay]);

  return loadedFor(key, answer);
}
