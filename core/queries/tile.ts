import type { RequestOf } from "../api/contract";
import { expressionSurface } from "../expression/surface-expression";
import { heightOf, widthOf, type Box } from "../geometry/box";
import { gridOver } from "../geometry/grid";
import { clipSurface } from "../surfaces/region";
import { cellCentres, type Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";

/** Pixel centres, marked as only to be looked at, so that a raster may answer from an overview. */
export function pixelSites(box: Box, width: number, height: number): Sites {
  const pixelSize = Math.min(widthOf(box) / width, heightOf(box) / height);
  return { ...cellCentres(gridOver(box, width, height)), pixelSize };
}

async function withinStudyArea(surface: Surface, context: StepContext): Promise<Surface> {
  return context.hasStudyArea() ? clipSurface(surface, await context.studyArea()) : surface;
}

export async function tileOf(
  { source, box, width, height }: RequestOf<"data.tile">,
  context: StepContext,
): Promise<Float32Array> {
  const surface =
    "name" in source
      ? await context.surface(source.name)
      : await withinStudyArea(await expressionSurface(source.expression, context), context);
  return new Float32Array(await valuesAt(surface, pixelSites(box, width, height)));
}
