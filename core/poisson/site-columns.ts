// Covariates that are known only at the data points and at sample sites: Baddeley, Rubak and Turner (2015), 9.8.1.5.
import { UserError } from "../errors";
import { BUILT_IN_NAMES } from "../expression/compile";
import { NUMBER, categorise } from "../expression/operand";
import { boundsOf, uniteBoxes } from "../geometry/box";
import { concatenate } from "../numerics/summaries";
import { counted } from "../presentation/format";
import { suggestion } from "../suggest";
import { insideFlags } from "../surfaces/region";
import { indicesOf, pickSites } from "../surfaces/sites";
import type { Surface, ValueScale } from "../surfaces/surface";
import type { Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";
import { Tessellation } from "./schemes/dirichlet";
import { dummyLayerOf, type FitSettings } from "./settings";

/** A field's values at the points of both layers, one after the other. */
function readField(field: string, layers: readonly Pattern[]): { scale: ValueScale; values: Float64Array } {
  const columns = layers.map(({ name, vector }) => {
    const column = vector.columns.find((each) => each.name === field);
    if (column?.type === "number" && column.values.every(Number.isNaN)) {
      const message = `The field "${field}" of "${name}" is empty. It needs values at the points and at the sites.`;
      throw new UserError("empty-field", message, { parameter: "formula" });
    }
    if (column) return column;
    const message =
      `"${name}" has no field "${field}". A covariate that is no layer must be a field of both "${layers[0].name}" ` +
      `and "${layers[1].name}". ${suggestion(
        field,
        vector.columns.map((each) => each.name),
      )}`;
    throw new UserError("unknown-field", message, { parameter: "formula" });
  });
  if (columns[0].type !== columns[1].type) {
    const [text, numbers] = columns[0].type === "text" ? layers : layers.toReversed();
    const message =
      `The field "${field}" holds text in "${text.name}" but numbers in "${numbers.name}". ` +
      'Make them alike: entries such as "<0.01" turn a field into text.';
    throw new UserError("wrong-kind", message, { parameter: "formula" });
  }
  const cells = layers.flatMap(({ features }, k) => Array.from(features, (feature) => columns[k].values[feature]));
  if (columns[0].type === "number") return { scale: NUMBER, values: Float64Array.from(cells, Number) };
  return categorise(cells.map((cell) => (cell ? String(cell) : null)));
}

/** Sites on ground that is withheld from a fit still tell its covariates. */
async function sitesOf(name: string, context: StepContext): Promise<Pattern> {
  const [vector, { box, conditions }] = [await context.vector(name, "points"), await context.studyArea()];
  const all = { xy: vector.geometry.xy };
  const features = indicesOf(
    await insideFlags({ box, conditions: conditions.filter(({ withholds }) => !withholds) }, all),
  );
  return { name, vector, features, sites: pickSites(all, features) };
}

/** Those of `names` that are no covariate but a field of the points or the sites, each as its value at the nearest. */
export async function siteColumns(
  names: readonly string[],
  settings: FitSettings,
  context: StepContext,
): Promise<Map<string, Surface>> {
  const surfaces = new Map<string, Surface>();
  const layer = dummyLayerOf(settings);
  if (layer === undefined) return surfaces;
  const layers = [await sitesOf(settings.points, context), await sitesOf(layer, context)];
  const fields: string[] = [];
  for (const name of names) {
    const taken = context.has(name) ? (await context.product(name)).surface : ["x", "y"].includes(name);
    const holders = layers.filter(({ vector }) => vector.columns.some((column) => column.name === name)).length;
    if (!taken && holders > (BUILT_IN_NAMES.has(name) ? 1 : 0)) fields.push(name);
  }
  if (fields.length === 0) return surfaces;

  const xy = concatenate(layers.map(({ sites }) => sites.xy));
  const tessellation = new Tessellation(xy, uniteBoxes((await context.studyArea()).box, boundsOf(xy)));
  const { placeOf, firsts } = tessellation;
  for (const field of fields) {
    const { scale, values } = readField(field, layers);
    const overruled = values.filter((value, i) => !Object.is(value, values[firsts[placeOf[i]]])).length;
    if (overruled > 0) {
      context.warn(
        `At ${counted(overruled, "point")}, "${field}" differs from that of an earlier point at the very same place. ` +
          "A place has one value, so the first is used. Average the repeats if that matters.",
      );
    }
    const evaluate: Surface["evaluate"] = async (sites) =>
      Float64Array.from(tessellation.nearest(sites.xy), (point) => values[point] ?? NaN);
    surfaces.set(field, { scale, details: [{ type: "rough" }], evaluate });
  }
  return surfaces;
}
