import type { Frame } from "../crs/types";

export const lengthUnit = ({ unit }: Frame): string | undefined => unit ?? undefined;
export const areaUnit = ({ unit }: Frame): string | undefined => (unit ? `${unit}²` : undefined);
export const intensityUnit = ({ unit }: Frame): string => (unit ? `per ${unit}²` : "per unit area");
