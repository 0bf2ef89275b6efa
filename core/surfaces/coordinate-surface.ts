import type { Frame } from "../crs/types";
import type { Detail, Surface } from "./surface";

const SMOOTH: Detail = { type: "smooth" };

/** x (axis 0) or y (axis 1), in the unit of the analysis. */
export function coordinateSurface(axis: 0 | 1, { unit, unitLength }: Frame): Surface {
  return {
    scale: { type: "number", unit: unit ?? undefined },
    details: [SMOOTH],
    coordinate: { axis, unitLength },
    async evaluate({ xy }) {
      const values = new Float64Array(xy.length / 2);
      for (let i = 0; i < values.length; i++) values[i] = xy[2 * i + axis] / unitLength;
      return values;
    },
  };
}

const known = new Map<string, Surface>();

export const isCoordinate = (name: string): name is "x" | "y" => name === "x" || name === "y";

/** Always the same surface for a name and a unit, so that its values are remembered. */
export function coordinateOf(name: "x" | "y", frame: Frame): Surface {
  const key = `${name} ${frame.unit} ${frame.unitLength}`;
  const surface = known.get(key) ?? coordinateSurface(name === "x" ? 0 : 1, frame);
  known.set(key, surface);
  return surface;
}
