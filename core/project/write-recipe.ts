import type { Crs } from "../crs/types";
import type { LayerSource, Settings, Step } from "./recipe";

/** A CRS as a source or a recipe states it. */
export const crsText = ({ code, definition }: Crs): string => code ?? definition;

/** With its paths as the recipe is to hold them. */
export interface RecipeParts {
  readonly title?: string;
  readonly layers: readonly { readonly name: string; readonly source: LayerSource }[];
  readonly settings: Settings;
  readonly steps: readonly Step[];
  /** The project's. Data in degrees get a projection that Lodemap picks, so a drawing must say which it was made in. */
  readonly crs: Crs | null;
}

const oneLine = (value: unknown): string => JSON.stringify(value, null, 1).replace(/\n\s*/g, " ");

/** JSON with one line for each layer and step. */
export function recipeText({ title, layers, settings, steps, crs }: RecipeParts): string {
  const written = (source: LayerSource) => {
    if ("path" in source) return Object.keys(source).length === 1 ? source.path : source;
    return { ...source, crs: source.crs ?? (crs ? crsText(crs) : undefined) };
  };
  const nested = (lines: string[]) => (lines.length > 0 ? `\n    ${lines.join(",\n    ")}\n  ` : "");
  const plain = (values: object) =>
    Object.entries(values).flatMap(([key, value]) => (value === undefined ? [] : `"${key}": ${oneLine(value)}`));
  const members = [
    ...plain({ title }),
    `"layers": {${nested(layers.map(({ name, source }) => `${oneLine(name)}: ${oneLine(written(source))}`))}}`,
    ...plain(settings),
    `"steps": [${nested(steps.map(({ op, name, params }) => oneLine({ op, as: name, ...params })))}]`,
  ];
  return `{\n  ${members.join(",\n  ")}\n}`;
}
