// Which layers hold some points, and which steps have learnt from them.
import type { LayerSource } from "../project/recipe";
import type { StepContext } from "../workspace/step-context";
import type { FinishedStep } from "../workspace/types";

export interface Lineage {
  /** For each layer that holds the points: the names of the sets of points that it may hold. */
  readonly holders: ReadonlyMap<string, ReadonlySet<string>>;
  /** The steps that read a holder, or read a step that did. */
  readonly learners: ReadonlyMap<string, FinishedStep>;
}

const originOf = (source: LayerSource) => JSON.stringify("path" in source ? [source.path, source.layer] : source);

/**
 * Points are held by their own layer, by the point layers that it was made from (as by a filter), and by any other
 * layer that reads the same file.
 */
export async function lineageOf(context: StepContext, points: readonly string[]): Promise<Lineage> {
  const steps = new Map(context.steps().map((step) => [step.name, step]));
  const origins = new Map(context.layers().map(({ name, source }) => [name, originOf(source)]));
  // Through a branch, so that a second copy of the file does not become an input.
  const unrecorded = context.branch().context();
  const holders = new Map<string, Set<string>>();
  async function trace(name: string, held: string): Promise<void> {
    if (holders.get(name)?.has(held) || (await unrecorded.product(name)).vector?.geometry.kind !== "points") return;
    holders.set(name, (holders.get(name) ?? new Set<string>()).add(held));
    const copies = [...origins.keys()].filter((other) => origins.get(other) === origins.get(name));
    for (const other of [...copies, ...(steps.get(name)?.inputs ?? [])]) await trace(other, held);
  }
  for (const name of points) await trace(name, name);

  const verdicts = new Map<string, boolean>();
  function hasSeen(name: string): boolean {
    const seen = verdicts.get(name) ?? (holders.has(name) || (steps.get(name)?.inputs.some(hasSeen) ?? false));
    verdicts.set(name, seen);
    return seen;
  }
  return { holders, learners: new Map([...steps].filter(([name]) => !holders.has(name) && hasSeen(name))) };
}
