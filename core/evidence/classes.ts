// Surfaces of numbers, cut into classes.
import { Bins } from "../numerics/bins";
import { jumpsAt } from "../surfaces/jumps";
import { deriveSurface, type Surface } from "../surfaces/surface";

/**
 * With rising limits b₁ … bₖ, the classes (−∞, b₁], …, (bₖ, ∞). With falling limits (`descending`) they are mirrored:
 * [b₁, ∞), …, (−∞, bₖ). There is one more name than limits.
 */
export function cutSurface(
  surface: Surface,
  limits: readonly number[],
  categories: readonly string[],
  descending = false,
): Surface {
  const sign = descending ? -1 : 1;
  const bins = new Bins(Float64Array.from(limits, (limit) => sign * limit));
  const classify = (values: Float64Array) => {
    const classes = new Float64Array(values.length);
    for (let i = 0; i < values.length; i++) classes[i] = Number.isNaN(values[i]) ? NaN : bins.indexOf(sign * values[i]);
    return classes;
  };
  return deriveSurface([surface], { type: "category", categories }, classify, jumpsAt(surface, limits));
}

/** Gives each class the value at its index. */
export function lookUpClasses(
  classes: Float64Array,
  table: ArrayLike<number>,
  values: Float64Array = new Float64Array(classes.length),
): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] = classes[i] >= 0 ? table[classes[i]] : NaN;
  return values;
}
