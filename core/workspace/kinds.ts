import { UserError } from "../errors";
import type { Surface } from "../surfaces/surface";
import type { Product } from "./product";
import type { StepContext } from "./step-context";

function kindOf({ vector, dataset, surface, model }: Product): string {
  if (vector) return `holds ${vector.geometry.kind}`;
  if (dataset) return "is a raster";
  if (model) return "is a fitted model";
  if (surface)
    return `is a ${{ number: "numerical", boolean: "true/false", category: "categorical" }[surface.scale.type]} surface`;
  return "is a result with no layer of its own";
}

/** The error for a layer or result that cannot play the part asked of it. `needed` is such as "a point layer". */
export function wrongKind(name: string, product: Product, needed: string, advice = "Choose another."): UserError {
  return new UserError("wrong-kind", `"${name}" ${kindOf(product)}, but ${needed} is needed here. ${advice}`);
}

/** How to get a surface from something that is none. */
export function surfaceAdvice({ vector, model }: Product): string | undefined {
  if (vector) return 'Make a surface of the distance to it first ("distance"), and use that.';
  return model ? 'Map it first ("predict"), and use the map.' : undefined;
}

/** A surface of numbers, or of true and false. `advice` is for one that is categorical. */
export async function numericSurface(
  context: StepContext,
  name: string,
  parameter: string,
  advice: string,
): Promise<Surface> {
  const surface = await context.surface(name);
  if (surface.scale.type !== "category") return surface;
  throw new UserError("wrong-kind", `"${name}" is categorical, so its values have no order. ${advice}`, { parameter });
}
