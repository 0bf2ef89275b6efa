import type { Frame } from "../crs/types";
import type { Column } from "../data/dataset";
import { pointGeometry } from "../geometry/geometry";
import { Random } from "../numerics/random";
import { isPoissonModel } from "../poisson/model";
import { intensityAt } from "../poisson/prediction";
import { vectorProduct } from "../workspace/layer-product";
import type { Product } from "../workspace/product";
import type { SimulationPlan } from "./plan";

/** What a project stores of the pattern that is a layer. */
export interface SimulatedLayer {
  readonly version: 1;
  /** In map coordinates. */
  readonly xy: Float64Array;
  /** The first so many points were given. */
  readonly kept: number;
  /** The type of each point, if it came from a multitype model. */
  readonly marks: { readonly field: string; readonly values: readonly (string | null)[] } | null;
}

/** A kept point has its own type. A new one takes each type with that type's share of the intensity where it lies. */
async function drawMarks({ intensity: { model }, kept }: SimulationPlan, xy: Float64Array, seed: number) {
  if (!model || !isPoissonModel(model) || !model.state.marks) return null;
  const { field, types } = model.state.marks;
  const [sites, random] = [{ xy }, new Random(seed, 1)];
  const parts = await Promise.all(model.designs.map((design) => intensityAt([design], model.state.estimate, sites)));
  const known = kept?.vector.columns.find(({ name }) => name === field)?.values;
  const values = Array.from({ length: xy.length / 2 }, (_, i) => {
    if (kept && i < kept.features.length) return known?.[kept.features[i]]?.toString() ?? null;
    let left = random.uniform() * parts.reduce((sum, { total }) => sum + total[i], 0);
    return types.find((_, type) => (left -= parts[type].total[i]) <= 0) ?? types[types.length - 1];
  });
  return { field, values };
}

export async function simulatedLayer(plan: SimulationPlan, xy: Float64Array, seed: number): Promise<SimulatedLayer> {
  return { version: 1, xy, kept: plan.kept?.features.length ?? 0, marks: await drawMarks(plan, xy, seed) };
}

export function simulatedProduct({ xy, kept, marks }: SimulatedLayer, { crs }: Frame): Product {
  const origins = Array.from({ length: xy.length / 2 }, (_, i) => (i < kept ? "kept" : "simulated"));
  const columns: Column[] = marks ? [{ name: marks.field, type: "text", values: marks.values }] : [];
  if (marks?.field !== "origin") columns.push({ name: "origin", type: "text", values: origins });
  return vectorProduct({ type: "vector", geometry: pointGeometry(xy), columns, crs, warnings: [] });
}
