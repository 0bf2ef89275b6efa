import { alternativesOf, isRequired, shapeOf } from "../../core/api/parameter-schema";
import type { ParameterSchema } from "../../core/api/operation-info";
import { currentProject, hasRole, isStep, isUsable, itemByName, useSession, type Item } from "../state/project";
import { activeItem } from "../state/workbench";
import type { Choice } from "../ui/inputs";
import { withValue, type Params } from "./schema";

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

/** Whether a model could use it. A map made from a model holds the answer, and the study area's outline says nothing. */
export function isEvidence(item: Item): boolean {
  const isOutline = item.name === currentProject()?.settings.studyArea && !hasRole(item, "raster");
  const fromModel = isStep(item) && item.inputs.some((name) => itemByName(name)?.info?.model);
  return isUsable(item) && !isOutline && !fromModel && !item.info?.intensity;
}

const isPrediction = (item: Item): boolean =>
  hasRole(item, "model") || Boolean(item.info?.intensity && !(isStep(item) && item.params.type === "se"));

/** The item that a parameter most likely means: the active one, else the newest result, else a layer. */
export function likelyReference(schema: ParameterSchema | undefined, taken: Params): string | undefined {
  const [first] = schema ? alternativesOf(schema) : [];
  if (!first || shapeOf(first) !== "reference" || schema?.prefill === "nothing") return undefined;
  const { items } = useSession.getState();
  const steps = items.filter(isStep).reverse();
  // Made features, such as simulated points, are seldom what is meant.
  const [active, made] = [activeItem(), (item: Item) => isStep(item) && item.info?.count != null];
  // Among layers, the kind that the parameter lists first is the usual one.
  const rank = (item: Item) => first.accepts?.findIndex((role) => hasRole(item, role)) ?? 0;
  const likely = [
    ...(active && !made(active) ? [active] : []),
    ...steps.filter((step) => !made(step)),
    ...items.toSorted((a, b) => rank(a) - rank(b)),
  ].filter((item) => isUsable(item) && isAccepted(item, first) && !Object.values(taken).includes(item.name));
  if (schema?.prefill === "categories") return likely.find(({ info }) => info?.scale?.type === "category")?.name;
  const suits = first.accepts?.includes("model") ? isPrediction : isEvidence;
  return ((schema?.prefill ? undefined : likely.find(suits)) ?? likely[0])?.name;
}

/** Fills each required reference, and the first parameter of a blank form if that is one. */
export function withLikelyReferences(schema: ParameterSchema, given: Params): Params {
  const blank = Object.keys(given).length === 0;
  return Object.entries(schema.properties ?? {}).reduce((params, [key, property], index) => {
    const wanted = !(key in params) && (isRequired(schema, key) || (blank && index === 0));
    return wanted ? withValue(params, key, likelyReference(property, params)) : params;
  }, given);
}

/** The point layer that a model was fitted to: among its inputs, or among those of the model that it came from. */
export function pointsOf(name: unknown, items: readonly Item[]): Item | undefined {
  const step = items.find((item) => item.name === name);
  if (!step || !isStep(step)) return undefined;
  const read = items.filter((item) => step.inputs.includes(item.name) && hasRole(item, "points"));
  return read.find((item) => item.name === step.params.points) ?? read[0] ?? pointsOf(step.params.model, items);
}

/** The surfaces whose values are numbers. */
export function numericalChoices(items: readonly Item[]): Choice<string>[] {
  return referenceChoices(
    { accepts: ["surface"] },
    items.filter(({ info }) => info?.scale?.type === "number"),
  );
}
