import type { ParameterSchema } from "../../core/api/operation-info";
import { hasRole, isStep, isUsable, type Item } from "../state/project";
import type { Choice } from "../ui/inputs";
import { alternativesOf, isRequired, shapeOf, type Params } from "./schema";

function isAccepted(item: Item, { accepts = [], families }: ParameterSchema): boolean {
  const fitsFamily = !families || families.includes(item.info?.model ?? "");
  return accepts.some((role) => hasRole(item, role) && (role !== "model" || fitsFamily));
}

/** The layers and results that a parameter can name. */
export function referenceChoices(schema: ParameterSchema, items: readonly Item[]): Choice<string>[] {
  const choices = items
    .filter((item) => isAccepted(item, schema))
    .map((item) => {
      const label = item.title === item.name ? item.name : `${item.title} [${item.name}]`;
      const state = isUsable(item) ? "" : isStep(item) ? " (out of date)" : " (file missing)";
      return { value: item.name, label: label + state, disabled: !isUsable(item) };
    });
  const coordinates = schema.accepts?.includes("surface") ? ["x", "y"] : [];
  const free = coordinates.filter((name) => !items.some((item) => item.name === name));
  return [...choices, ...free.map((name) => ({ value: name, label: `${name} coordinate` }))];
}

/**
 * Fills each required reference, and the first one of a blank form, with the likeliest item: the active one, else the
 * newest result, else a layer.
 */
export function withLikelyReferences(
  schema: ParameterSchema,
  given: Params,
  items: readonly Item[],
  active?: Item,
): Params {
  const params = { ...given };
  const steps = items.filter(isStep).reverse();
  const likely = [...(active ? [active] : []), ...steps.filter((step) => step.info?.count == null), ...items, ...steps];
  for (const [key, property] of Object.entries(schema.properties ?? {})) {
    const [first] = alternativesOf(property);
    const leadsBlankForm = Object.keys(given).length === 0 && key === Object.keys(schema.properties ?? {})[0];
    if (key in params || !(isRequired(schema, key) || leadsBlankForm) || !first || shapeOf(first) !== "reference")
      continue;
    const taken = Object.values(params);
    const item = likely.find((one) => isUsable(one) && isAccepted(one, first) && !taken.includes(one.name));
    if (item) params[key] = item.name;
  }
  return params;
}
