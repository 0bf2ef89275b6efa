// What the curves of a model are functions of: a covariate's cell means, or the constructed covariate of
// Illian, Sørbye and Rue (2012), equation (2.5): the distance from a cell's centre to the nearest point outside it.
import { UserError } from "../errors";
import { cellAlong } from "../geometry/grid";
import { nearestDistances } from "../geometry/nearest-distance";
import { rangeOf } from "../numerics/summaries";
import { boundaryDistances } from "../boundary/distances";
import { insideFlags, type Region } from "../surfaces/region";
import { cellCentres } from "../surfaces/sites";
import { cellCount, cellsAt, gridOf, type Lattice } from "./lattice";
import type { Curve } from "./types";

/** Bins hold their lower ends, and values beyond the limits go to the end bins. −1 for a cell with no such term. */
export function binsOf({ values, limits: [low, high], bins }: Curve): Int32Array {
  const found = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const bin = cellAlong(((values[i] - low) / (high - low)) * bins, bins);
    found[i] = Number.isNaN(bin) ? -1 : bin;
  }
  return found;
}

export function binMidpoints({ limits: [low, high], bins }: Curve): number[] {
  return Array.from({ length: bins }, (_, k) => low + ((k + 0.5) * (high - low)) / bins);
}

/** The least and greatest value among the cells that have a count and the term. */
export function limitsOf(name: string, values: Float64Array, areas: Float64Array): [number, number] {
  const [low, high] = rangeOf(values.filter((value, i) => areas[i] > 0 && value < Infinity));
  if (high - low > 1e-12 * Math.abs(high)) return [low, high];
  const cause = low > high ? "has no value in any cell" : "is the same in every cell";
  const message = `The covariate of the effect "${name}" ${cause}, so it can have no curve. Leave the effect out.`;
  throw new UserError("constant-covariate", message, { parameter: "effects" });
}

/** In units of the analysis. It is infinite in a cell that holds every point. */
export function constructedCovariate(lattice: Lattice, xy: Float64Array): Float64Array {
  const { columns, rows, hx, hy, unitLength } = lattice;
  const centres = cellCentres(gridOf(lattice)).xy;
  const ends = Float64Array.from({ length: 2 * xy.length }, (_, i) => xy[2 * (i >> 2) + (i & 1)]);
  const distances = nearestDistances(ends, centres, unitLength);
  const firstPoints = new Int32Array(cellCount(lattice)).fill(-1);
  const nextPoints = cellsAt(lattice, xy).map((cell, i) => {
    const earlier = firstPoints[cell];
    firstPoints[cell] = i;
    return earlier;
  });

  /** Searches the rings of cells around one, until a further ring can hold nothing nearer. */
  function nearestOutside(cell: number): number {
    const [column, row] = [cell % columns, Math.floor(cell / columns)];
    let best = Infinity;
    for (let ring = 1; ring < Math.max(columns, rows) && (ring - 0.5) * Math.min(hx, hy) < best; ring++) {
      for (let r = Math.max(0, row - ring); r <= Math.min(rows - 1, row + ring); r++) {
        for (let c = column - ring; c <= column + ring; c += Math.abs(r - row) === ring ? 1 : 2 * ring) {
          if (c < 0 || c >= columns) continue;
          for (let i = firstPoints[r * columns + c]; i >= 0; i = nextPoints[i]) {
            const gap = Math.hypot(xy[2 * i] - centres[2 * cell], xy[2 * i + 1] - centres[2 * cell + 1]);
            best = Math.min(best, gap / unitLength);
          }
        }
      }
    }
    return best;
  }
  return distances.map((distance, cell) => (firstPoints[cell] < 0 ? distance : nearestOutside(cell)));
}

/** Each centre's distance to the region's boundary, in units of the analysis, or −1 if it lies outside. */
export async function borderDistances(lattice: Lattice, region: Region): Promise<Float64Array> {
  const centres = cellCentres(gridOf(lattice));
  const inside = await insideFlags(region, centres);
  const distances = await boundaryDistances(region, centres.xy);
  return distances.map((distance, i) => (inside[i] ? distance / lattice.unitLength : -1));
}
