// How much the fit owes to each place and each point. V is used through its root, Σ r rᵀ = V, which loses no digits.
import { mapToTyped } from "../crs/frame";
import type { Frame } from "../crs/types";
import { NUMBER } from "../expression/operand";
import { mix } from "../fitting/vectors";
import { combineColumns, evaluateDesign } from "../formula/design-values";
import type { PoissonModel } from "../poisson/model";
import { intensityAt, logIntensity } from "../poisson/prediction";
import { formatCell } from "../presentation/format";
import type { Table, TableColumn } from "../presentation/types";
import { siteCount } from "../surfaces/sites";
import type { Surface } from "../surfaces/surface";
import type { Pattern } from "../workspace/pattern";

const LISTED = 10;

/** Z(xᵢ)·direction for each direction, each point taken with its own type. */
async function alongAtPoints(model: PoissonModel, directions: readonly Float64Array[]): Promise<Float64Array[]> {
  const { designs, pattern, marks } = model;
  const ofTypes = await Promise.all(designs.map((design) => evaluateDesign(design, pattern.sites)));
  return directions.map((direction) => {
    const byType = ofTypes.map((values) => combineColumns(values, direction));
    return byType[0].map((_, i) => byType[marks ? marks.ofPoints[i] : 0][i]);
  });
}

/** Z(xᵢ)ᵀV Z(xᵢ)/p */
export async function influenceOf(model: PoissonModel): Promise<Float64Array> {
  const along = await alongAtPoints(model, model.state.estimate.varianceRoot);
  return Float64Array.from(model.pattern.features, (_, i) =>
    along.reduce((total, each) => total + each[i] ** 2 / model.df, 0),
  );
}

/** A column of V. */
function covarianceColumn({ state, names }: PoissonModel, coefficient: number): Float64Array {
  const roots = state.estimate.varianceRoot;
  return mix(
    roots,
    Float64Array.from(roots, (root) => root[coefficient]),
    names.length,
  );
}

/** For each coefficient asked for, that entry of V Z(xᵢ). */
export function dfbetasOf(model: PoissonModel, coefficients: readonly number[]): Promise<Float64Array[]> {
  return alongAtPoints(
    model,
    coefficients.map((coefficient) => covarianceColumn(model, coefficient)),
  );
}

/** That entry of −λ(u) V Z(u), summed over the types. */
export function dfbetasSurface(model: PoissonModel, coefficient: number): Surface {
  const direction = covarianceColumn(model, coefficient).map((value) => -value);
  return {
    scale: NUMBER,
    details: model.intensity.details,
    evaluate: async (sites) => (await intensityAt(model.designs, model.state.estimate, sites)).derivative(direction),
  };
}

/** λ(u) Z(u)ᵀV Z(u), summed over the types. */
export function leverageSurface({ designs, intensity, state: { estimate } }: PoissonModel): Surface {
  return {
    scale: NUMBER,
    details: intensity.details,
    async evaluate(sites) {
      const leverage = new Float64Array(siteCount(sites));
      for (const design of designs) {
        const values = await evaluateDesign(design, sites);
        const lambda = logIntensity(values, estimate).map(Math.exp);
        for (const root of estimate.varianceRoot) {
          const along = combineColumns(values, root);
          for (let i = 0; i < leverage.length; i++) leverage[i] += lambda[i] * along[i] * along[i];
        }
      }
      return leverage;
    },
  };
}

/** The indices of the values, from the greatest in size. */
export const bySize = (values: Float64Array): number[] =>
  [...values.keys()].sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]));

/** A place on the map, in the coordinates that the user types. */
export function placeName(east: number, north: number, frame: Frame): string {
  const [x, y] = mapToTyped(frame, Float64Array.of(east, north));
  return `x ${formatCell(Number(x.toPrecision(6)), "coordinate")}, y ${formatCell(Number(y.toPrecision(7)), "coordinate")}`;
}

/** The layer's field that names its points, if it seems to have one. */
const namesOf = ({ vector }: Pattern) => vector.columns.find(({ name, type }) => type === "text" && /name/i.test(name));

/** Such as `row 12 ("Big Bell")`. Rows count from 1, as in the layer's table. */
export function pointName(pattern: Pattern, i: number): string {
  const name = namesOf(pattern)?.values[pattern.features[i]];
  return `row ${pattern.features[i] + 1}${name ? ` ("${name}")` : ""}`;
}

/** The points whose first column is greatest in size. */
export function leadingPoints(
  title: string,
  pattern: Pattern,
  columns: Readonly<Record<string, Float64Array>>,
  frame: Frame,
): Table {
  const [lists, xy] = [Object.values(columns), mapToTyped(frame, pattern.sites.xy)];
  const names = namesOf(pattern);
  const place = (title: string): TableColumn => ({ title, format: "coordinate" });
  return {
    title,
    columns: [
      { title: "Row" },
      ...(names ? [{ title: names.name }] : []),
      place("x"),
      place("y"),
      ...Object.keys(columns).map((title) => ({ title })),
    ],
    rows: bySize(lists[0])
      .slice(0, LISTED)
      .map((i) => [
        pattern.features[i] + 1,
        ...(names ? [names.values[pattern.features[i]]] : []),
        xy[2 * i],
        xy[2 * i + 1],
        ...lists.map((values) => values[i]),
      ]),
  };
}
