// A project in which some ground, and the points on it, were never seen.
import { pickFeatures, pickRows } from "../data/pick-features";
import type { VectorData } from "../data/dataset";
import { BOOLEAN } from "../expression/operand";
import type { Step } from "../project/recipe";
import { deriveSurface, valuesAt, type Surface } from "../surfaces/surface";
import { vectorProduct } from "../workspace/layer-product";
import type { Product } from "../workspace/product";
import type { Branch, StepContext } from "../workspace/step-context";
import type { StepResult } from "../workspace/types";
import type { Lineage } from "./lineage";

const placeOf = (xy: Float64Array, i: number) => `${xy[2 * i]} ${xy[2 * i + 1]}`;

function without(vector: VectorData, places: readonly ReadonlySet<string>[]): Product {
  const { geometry, columns } = vector;
  const kept = Array.from({ length: geometry.xy.length / 2 }, (_, i) => i).filter(
    (i) => !places.some((held) => held.has(placeOf(geometry.xy, i))),
  );
  return vectorProduct({ ...vector, geometry: pickFeatures(geometry, kept), columns: pickRows(columns, kept) });
}

/**
 * The held-out points are taken out of their layers, not only out of the study area, since a distance or a buffer
 * reads a whole layer. Every step that learnt from them is barred until it has run again, so none can leak by oversight.
 */
export class HoldOut {
  readonly context: StepContext;
  /** Of the steps that have run here. */
  readonly warnings = new Set<string>();
  private readonly done = new Set<string>();

  private constructor(
    private readonly branch: Branch,
    private readonly lineage: Lineage,
  ) {
    this.context = branch.context();
  }

  /** Without the ground where `foldOf` is one of `folds`. `drafts` is as in `Surface`. */
  static async of(
    context: StepContext,
    lineage: Lineage,
    foldOf: Surface,
    folds: readonly number[],
    drafts = false,
  ): Promise<HoldOut> {
    const training = deriveSurface([foldOf], BOOLEAN, (values) => values.map((fold) => (folds.includes(fold) ? 0 : 1)));
    const whole = context.branch().context();
    const heldOf = async (points: string) => {
      const { xy } = (await whole.vector(points)).geometry;
      const kept = await valuesAt(training, { xy });
      return new Set(Array.from(kept).flatMap((flag, i) => (flag ? [] : placeOf(xy, i))));
    };
    const products = new Map<string, Product>();
    for (const [name, sets] of lineage.holders)
      products.set(name, without(await whole.vector(name), await Promise.all([...sets].map(heldOf))));
    const reason = (name: string) => `"${name}" has seen the held-out points, so it cannot be used in this fold.`;
    const barred = new Map([...lineage.learners.keys()].map((name) => [name, reason(name)]));
    return new HoldOut(context.branch({ ground: { ...training, withholds: true, drafts }, products, barred }), lineage);
  }

  /** Makes these results usable: each that learnt from the points runs again, after those that it needs. */
  async relearn(names: readonly string[]): Promise<void> {
    for (const name of names) {
      const step = this.lineage.learners.get(name);
      if (!step || this.done.has(name)) continue;
      await this.relearn(step.inputs);
      await this.add({ name, op: step.op, params: step.params });
      this.done.add(name);
    }
  }

  async add(step: Step): Promise<StepResult> {
    const result = await this.branch.add(step);
    for (const warning of result.warnings) this.warnings.add(warning);
    return result;
  }

  async intensityOf(model: string): Promise<Surface> {
    return (await this.context.model(model)).predict({ type: "intensity" }, this.context);
  }
}
