import type { z } from "zod";
import type { Section } from "../presentation/report-sections";
import type { Presentation } from "../presentation/types";
import type { StepContext } from "../workspace/step-context";
import type { Product } from "../workspace/product";
import type { MadeStep } from "../workspace/types";

export interface Outcome<State> {
  /** The result's fields in a recipe's output. Typed arrays become lists, and NaN becomes null. */
  readonly fields: Readonly<Record<string, unknown>>;
  readonly presentation: Presentation;
  /**
   * Plain data (typed arrays and NaN are fine) from which `product` rebuilds the result. Projects store it,
   * so `product` must go on reading every shape that a release has written.
   */
  readonly state: State;
  /**
   * Steps that it ran in a branch, under names from `context.nameFor`, and that are to follow it in the history. It must
   * list them in `fields.steps` too, as a recipe would. Its own product cannot rely on them: the user may change them.
   */
  readonly made?: readonly MadeStep[];
}

/** The folders of the toolbox. */
export type Group =
  "Data" | "Evidence" | "Intensity" | "Models" | "Model checking" | "Simulation" | "Validation and targets";

export interface Operation<Schema extends z.ZodObject = z.ZodObject, State = unknown> {
  /** Recipes and projects hold it, so it never changes. */
  readonly id: string;
  readonly title: string;
  readonly group: Group;
  /** Where a report puts its result, if not with the rest of its group. */
  readonly section?: Section;
  /** What it does and when to use it, for a geologist. */
  readonly help: string;
  /** Other words that should find it, such as spatstat's or QGIS's name for it. */
  readonly keywords?: readonly string[];
  /** It writes a file, so it runs only when asked: never as a preview. */
  readonly writesFile?: boolean;
  /** It reads `context.archive`, which is otherwise left empty. */
  readonly readsArchive?: boolean;
  readonly params: Schema;
  /** A name for its result, such as "d_faults", from the parameters chosen so far. By default the id. */
  suggestName?(params: Partial<z.output<Schema>>): string | undefined;
  /** Quick checks of the inputs, such as a formula's names, which a dialog makes while the user types. */
  check?(params: z.output<Schema>, context: StepContext): Promise<unknown>;
  run(params: z.output<Schema>, context: StepContext): Promise<Outcome<State>>;
  /** What later steps and the map get. It must be quick: every worker that needs the product calls it. The
   * product outlives `context`, so it must not keep it. */
  product?(params: z.output<Schema>, state: State, context: StepContext): Promise<Product>;
}

export function defineOperation<Schema extends z.ZodObject, State>(
  operation: Operation<Schema, State>,
): Operation<Schema, State> {
  return operation;
}
