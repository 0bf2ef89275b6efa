import type { Frame } from "../crs/types";
import { UserError } from "../errors";
import { areaUnit, intensityUnit, lengthUnit } from "../presentation/units";

export interface ModelUnits {
  /** Of an amount of ground: an area, or a length along a network. */
  readonly ground: string | undefined;
  readonly intensity: string;
  /** What the model maps, for sentences. */
  readonly quantity: "intensity" | "relative risk";
}

export function modelUnits(
  model: { readonly network?: unknown; readonly controls?: string },
  frame: Frame,
): ModelUnits {
  const quantity = quantityOf(model);
  if (model.controls !== undefined) return { ground: areaUnit(frame), intensity: "per control", quantity };
  if (model.network === undefined) return { ground: areaUnit(frame), intensity: intensityUnit(frame), quantity };
  return { ground: lengthUnit(frame), intensity: `per ${lengthUnit(frame) ?? "unit length"}`, quantity };
}

export const quantityOf = ({ controls }: { readonly controls?: string }): ModelUnits["quantity"] =>
  controls === undefined ? "intensity" : "relative risk";

/** The same, to head an axis or a column. */
export const quantityTitle = (model: { readonly controls?: string }): string =>
  model.controls === undefined ? "Intensity" : "Relative risk";

export function noIntensity(subject: string, controls: string): UserError {
  const message =
    `${subject} gives the odds of a point against one of "${controls}", but points per unit of area are needed here. ` +
    'Fit it without "controls", or put its map on that scale with a ρ curve ("rhohat").';
  return new UserError("no-intensity", message);
}

export function requirePlanar(name: string, model: { readonly network?: string }): void {
  if (model.network === undefined) return;
  const message =
    `"${name}" was fitted along the lines of "${model.network}", so it says nothing of the ground between them. ` +
    "Choose a model that was fitted over an area.";
  throw new UserError("network-model", message);
}
