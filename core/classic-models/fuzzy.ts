// Fuzzy memberships and their overlay: Bonham-Carter (1994), chapter 9.
import { UserError } from "../errors";
import { NUMBER } from "../expression/operand";
import type { Model } from "../models/model";
import { suggestion } from "../suggest";
import type { Region } from "../surfaces/region";
import { categoriesOf, deriveSurface, type Surface } from "../surfaces/surface";
import { inputsFor } from "./request";

export type Membership = { readonly covariate: string } & (
  | { readonly shape?: undefined }
  | { readonly shape: "linear"; readonly from: number; readonly to: number }
  | { readonly shape: "large" | "small" | "near" | "gaussian"; readonly midpoint: number; readonly spread: number }
  | { readonly shape: "categories"; readonly values: Readonly<Record<string, number>> }
);

export interface FuzzyOverlay {
  readonly memberships: readonly Membership[];
  readonly operator: "and" | "or" | "product" | "sum" | "gamma";
  readonly gamma: number;
}

export const membershipError = (message: string): UserError =>
  new UserError("bad-membership", message, { parameter: "memberships" });

function categoryTable(name: string, { scale }: Surface, values: Readonly<Record<string, number>>): number[] {
  const categories = categoriesOf(scale);
  if (!categories)
    throw membershipError(`"${name}" is numerical, so it has no categories. Choose another shape of membership.`);
  const table = categories.map(() => 0);
  for (const [category, value] of Object.entries(values)) {
    const index = categories.indexOf(scale.type === "boolean" ? category.toUpperCase() : category);
    if (index < 0)
      throw membershipError(`"${name}" has no category "${category}". ${suggestion(category, categories)}`);
    table[index] = value;
  }
  return table;
}

/** From a value of the covariate to its membership. It throws if the shape does not suit the covariate. */
export function membershipFunction(membership: Membership, surface: Surface): (z: number) => number {
  const name = membership.covariate;
  if (membership.shape === "categories") {
    const table = categoryTable(name, surface, membership.values);
    return (index) => (index >= 0 ? table[index] : NaN);
  }
  if (surface.scale.type === "category")
    throw membershipError(`"${name}" is categorical. Give each category a membership, with the shape "categories".`);
  if (membership.shape === undefined) return (z) => (z >= 0 && z <= 1 ? z : NaN);
  if (membership.shape === "linear") {
    const { from, to } = membership;
    if (from === to) throw membershipError(`The membership of "${name}" needs "from" and "to" to differ.`);
    return (z) => Math.min(1, Math.max(0, (z - from) / (to - from)));
  }
  const { shape, midpoint, spread } = membership;
  if (shape === "near") return (z) => 1 / (1 + spread * (z - midpoint) ** 2);
  if (shape === "gaussian") return (z) => Math.exp(-spread * (z - midpoint) ** 2);
  const power = shape === "large" ? -spread : spread;
  return (z) => 1 / (1 + (Math.max(0, z) / midpoint) ** power);
}

export function overlaySurface(
  { memberships, operator, gamma }: FuzzyOverlay,
  inputs: ReadonlyMap<string, Surface>,
): Surface {
  const surfaces = memberships.map(({ covariate }) => inputs.get(covariate) as Surface);
  const functions = memberships.map((membership, j) => membershipFunction(membership, surfaces[j]));
  // The product and the sum are the two ends of gamma.
  const power = operator === "product" ? 0 : operator === "sum" ? 1 : gamma;
  return deriveSurface(surfaces, NUMBER, (...columns) => {
    const values = new Float64Array(columns[0].length);
    for (let i = 0; i < values.length; i++) {
      let [least, greatest, product, sum] = [1, 0, 1, 0];
      for (let j = 0; j < columns.length; j++) {
        const membership = functions[j](columns[j][i]);
        least = Math.min(least, membership);
        greatest = Math.max(greatest, membership);
        product *= membership;
        // 1 − Π(1 − μ), in a form that keeps small memberships.
        sum += membership * (1 - sum);
      }
      values[i] = operator === "and" ? least : operator === "or" ? greatest : sum ** power * product ** (1 - power);
    }
    return values;
  });
}

export function fuzzyModel(overlay: FuzzyOverlay, region: Region, covariates: ReadonlyMap<string, Surface>): Model {
  return {
    family: "fuzzy",
    points: "",
    region,
    covariates,
    ranksOnly: true,
    meanings: { intensity: "The fuzzy membership, between 0 (unfavourable) and 1 (favourable)" },
    predict: async (request, context) =>
      overlaySurface(overlay, await inputsFor("A fuzzy overlay", ["intensity"], covariates, request, context)),
    async count() {
      const message =
        "A fuzzy overlay ranks the ground, but knows nothing of numbers of deposits. " +
        'To count them, estimate the ρ curve ("rhohat") of its map, and predict from that.';
      throw new UserError("bad-parameter", message, { parameter: "type" });
    },
  };
}
