import type { Dataset, RasterData, VectorData } from "../data/dataset";
import { pickFeatures, pickRows } from "../data/pick-features";
import { UserError } from "../errors";
import { boundsOf, hasArea, widthOf, type Box } from "../geometry/box";
import { featureCount } from "../geometry/geometry";
import { gridExtent } from "../geometry/grid";
import { counted } from "../presentation/format";
import { carryGeometry, definedFeatures, EDGE_TOLERANCE } from "./carry-geometry";
import { interpolated } from "./interpolated";
import { datumWarnings } from "./local-datum";
import { carryBox, nearestTurn, transformBetween } from "./transform";
import type { Crs, Frame } from "./types";

export { transformBetween };

export interface RasterPlacement {
  /** From map coordinates to the raster's own; null if they are the same. */
  readonly toNative: ((xy: Float64Array) => Float64Array) | null;
  readonly extent: Box;
  readonly warnings: string[];
}

const DEGREES_PER_METRE = 9e-6;
/** How far, in cells, a location carried into a raster may be from its exact image. */
const CELL_TOLERANCE = 1e-5;

/** A layer's bounds in its own coordinates. Longitudes run on past 180° where that is the short way round. */
export function nativeExtent(dataset: Dataset): Box {
  if (dataset.type === "raster") return gridExtent(dataset.levels[0].grid);
  const { xy } = dataset.geometry;
  const plain = boundsOf(xy);
  if (!dataset.crs?.geographic || widthOf(plain) <= 180) return plain;
  const turned = [0, 180].map((centre) => boundsOf(xy.map((value, i) => (i % 2 ? value : nearestTurn(value, centre)))));
  return turned.find((box) => widthOf(box) > 0 && widthOf(box) <= 180) ?? plain;
}

/** Whether the numbers could be longitudes and latitudes. A raster's edge may pass a pole by half a cell. */
export function couldBeDegrees([xmin, ymin, xmax, ymax]: Box): boolean {
  return !(xmin < -361 || xmax > 541 || ymin < -91 || ymax > 91);
}

export function noCrsWarning(layer: string, assumed: Crs): string {
  return `Layer "${layer}" has no CRS, so it is taken to be in the project's, ${assumed.name}. Set its CRS if that is wrong.`;
}

/** The system that a layer's coordinates are taken to be in, and the doubts about that. */
function systemOf(name: string, data: Dataset, frame: Frame): { crs: Crs | null; warnings: string[] } {
  const origin = data.type === "vector" ? data.origin : undefined;
  const drawnOnMap = origin === "drawn" && !couldBeDegrees(nativeExtent(data));
  const crs = data.crs ?? (drawnOnMap ? frame.crs : (frame.typedCrs ?? frame.crs));
  if (!crs || !frame.crs) return { crs: null, warnings: [...data.warnings] };
  if (!data.crs && crs.geographic && !couldBeDegrees(nativeExtent(data)))
    throw new UserError(
      "crs-needed",
      `Layer "${name}" has no CRS, and its coordinates are not degrees, as the project's are. Set the layer's CRS.`,
      { parameter: "crs" },
    );
  const unstated = origin ? [] : [noCrsWarning(name, crs)];
  return { crs, warnings: [...data.warnings, ...(data.crs ? datumWarnings(name, crs, frame.crs) : unstated)] };
}

function unplaceable(name: string, from: Crs | null, frame: Frame): UserError {
  const message = `Layer "${name}" cannot be carried from ${from?.name} into ${frame.crs?.name}: it lies outside the part of the world that they cover. Check both CRSs, and whether x and y are swapped.`;
  return new UserError("cannot-reproject", message, { parameter: "crs" });
}

/** The layer in map coordinates. */
export function placeVector(name: string, data: VectorData, frame: Frame): VectorData {
  const { crs, warnings } = systemOf(name, data, frame);
  const transform = transformBetween(crs, frame.crs);
  if (!crs || !frame.crs || !transform) return { ...data, crs: frame.crs, warnings };
  const metre = frame.crs.geographic ? DEGREES_PER_METRE : 1 / frame.crs.metresPerUnit;
  const exact = transform.forward;
  const carry = data.geometry.xy.length > 20_000 ? interpolated(exact, 1e-4 * metre) : exact;
  const geometry = carryGeometry(data.geometry, carry, crs.geographic, EDGE_TOLERANCE * metre);
  const kept = definedFeatures(geometry);
  const lost = featureCount(geometry) - kept.length;
  if (lost === 0) return { ...data, geometry, crs: frame.crs, warnings };
  if (kept.length === 0) throw unplaceable(name, crs, frame);
  warnings.push(
    `Layer "${name}": left out ${counted(lost, "feature")} outside the ground that ${frame.crs.name} covers.`,
  );
  const columns = pickRows(data.columns, kept);
  return { ...data, geometry: pickFeatures(geometry, kept), columns, crs: frame.crs, warnings };
}

/** How to look up a raster from the map. Nothing is resampled. */
export function placeRaster(name: string, data: RasterData, frame: Frame): RasterPlacement {
  const { crs, warnings } = systemOf(name, data, frame);
  const native = nativeExtent(data);
  const transform = transformBetween(crs, frame.crs);
  if (!crs || !transform) return { toNative: null, extent: native, warnings };
  const extent = carryBox(native, transform.forward, 32);
  if (!hasArea(extent)) throw unplaceable(name, crs, frame);
  const centre = (native[0] + native[2]) / 2;
  const exact = (xy: Float64Array) => {
    const carried = transform.inverse(xy);
    if (crs.geographic) for (let i = 0; i < carried.length; i += 2) carried[i] = nearestTurn(carried[i], centre);
    return carried;
  };
  const t = data.levels[0].grid.transform;
  const cellSide = Math.min(Math.hypot(t[1], t[4]), Math.hypot(t[2], t[5]));
  return { toNative: interpolated(exact, CELL_TOLERANCE * cellSide), extent, warnings };
}
