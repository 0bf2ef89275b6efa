import type { Detail, Surface } from "./surface";

/** Whether anything changes gradually, rather than only at the edges of cells and polygons. */
export function variesSmoothly(details: readonly Detail[]): boolean {
  return details.some(({ type }) => type === "crease" || type === "smooth");
}

/** The details of something that jumps where `surface` passes one of `levels`. */
export function jumpsAt(surface: Surface, levels: readonly number[]): Detail[] {
  const finite = levels.filter(Number.isFinite);
  if (surface.coordinate) {
    const { axis, unitLength } = surface.coordinate;
    return [{ type: "lines", axis, at: finite.map((level) => level * unitLength) }];
  }
  return variesSmoothly(surface.details) ? [{ type: "contour", of: surface, levels: finite }] : [];
}

/** The details of something that jumps at levels of `surface` too many to list. */
export function roughIfVarying(surface: Surface | undefined): Detail[] {
  return surface && variesSmoothly(surface.details) ? [{ type: "rough" }] : [];
}
