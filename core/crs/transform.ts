import proj4 from "proj4";
import { boundsOf, type Box } from "../geometry/box";
import { formatTerms, parseTerms } from "./proj-string";
import type { Crs, Transform } from "./types";

export const WGS84: Crs = {
  code: "EPSG:4326",
  name: "WGS 84",
  definition: "+proj=longlat +a=6378137 +rf=298.257223563",
  geographic: true,
  metresPerUnit: 1,
  datum: { name: "WGS 84", code: 4326, accuracy: 0 },
};

export function sameDatum(a: Crs, b: Crs): boolean {
  if (a.datum?.accuracy === 0 && b.datum?.accuracy === 0) return true;
  if (a.datum?.code && b.datum?.code) return a.datum.code === b.datum.code;
  const [first, second] = [parseTerms(a.definition), parseTerms(b.definition)];
  return a.datum?.name === b.datum?.name && first.a === second.a && first.towgs84 === second.towgs84;
}

/** proj4 shifts no datum unless both definitions state a shift, even a shift of nothing. */
function definitionFor(crs: Crs, shifted: boolean): string {
  const { towgs84, ...terms } = parseTerms(crs.definition);
  if (!shifted) return formatTerms(terms);
  return formatTerms({ ...terms, towgs84: towgs84 ?? "0,0,0" });
}

/** The longitude that equals `longitude` modulo 360° and is nearest to `centre`. */
export function nearestTurn(longitude: number, centre: number): number {
  return longitude - 360 * Math.round((longitude - centre) / 360);
}

function carrier(from: Crs, to: Crs, shifted: boolean): (xy: Float64Array) => Float64Array {
  // A projection on a sphere of its own, such as Web Mercator, takes WGS 84's degrees as they are.
  const onSphere = (crs: Crs) => crs.datum?.accuracy === 0 && /\+(R|b)=/.test(crs.definition);
  if (shifted && (onSphere(from) || onSphere(to))) {
    const [first, second] = [carrier(from, WGS84, !onSphere(from)), carrier(WGS84, to, !onSphere(to))];
    return (xy) => second(first(xy));
  }
  const converter = proj4(definitionFor(from, shifted), definitionFor(to, shifted));
  const followAxes = /\+axis=/.test(from.definition + to.definition);
  return (xy) => {
    const carried = new Float64Array(xy.length).fill(NaN);
    for (let i = 0; i < xy.length; i += 2) {
      const [x, y] = [from.geographic ? nearestTurn(xy[i], 0) : xy[i], xy[i + 1]];
      if (!Number.isFinite(x + y) || (from.geographic && Math.abs(y) > 90)) continue;
      try {
        const point = converter.forward({ x, y }, followAxes);
        if (!Number.isFinite(point.x + point.y)) continue;
        carried[i] = point.x;
        carried[i + 1] = point.y;
      } catch {
        // The point has no image, and stays NaN.
      }
    }
    return carried;
  };
}

/** Null where coordinates need no change, or where either system is unknown. */
export function transformBetween(from: Crs | null, to: Crs | null): Transform | null {
  if (!from || !to) return null;
  const shifted = !sameDatum(from, to) && from.datum?.accuracy !== null && to.datum?.accuracy !== null;
  // The ellipsoids of the modern datums differ by a tenth of a millimetre.
  const essence = (crs: Crs) => definitionFor(crs, shifted).replace(/\+rf=298\.25722\d*/, "");
  if (essence(from) === essence(to)) return null;
  return { forward: carrier(from, to, shifted), inverse: carrier(to, from, shifted) };
}

/** (steps + 1)² points spread evenly over a box, row by row from its lower left corner. */
export function latticeOver([xmin, ymin, xmax, ymax]: Box, steps: number): Float64Array {
  const xy = new Float64Array(2 * (steps + 1) ** 2);
  for (let row = 0, i = 0; row <= steps; row++)
    for (let column = 0; column <= steps; column++) {
      xy[i++] = xmin + ((xmax - xmin) * column) / steps;
      xy[i++] = ymin + ((ymax - ymin) * row) / steps;
    }
  return xy;
}

/** The bounds of a box's image. */
export function carryBox(box: Box, carry: (xy: Float64Array) => Float64Array, steps = 16): Box {
  return boundsOf(carry(latticeOver(box, steps)));
}

/** The longitude and latitude of a box's centre. */
export function centreInDegrees(crs: Crs, box: Box): [number, number] {
  const centre = Float64Array.of((box[0] + box[2]) / 2, (box[1] + box[3]) / 2);
  const [longitude, latitude] = transformBetween(crs, WGS84)?.forward(centre) ?? centre;
  return [nearestTurn(longitude, 0), latitude];
}
