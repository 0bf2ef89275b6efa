import type { FinishedStep } from "./types";

/** The names of these layers and steps and of all that they were made from. */
export function withInputs(names: Iterable<string>, steps: readonly FinishedStep[]): Set<string> {
  const reached = new Set(names);
  for (const name of reached) steps.find((step) => step.name === name)?.inputs.forEach((input) => reached.add(input));
  return reached;
}
