import { z } from "zod";
import { resolveCrs } from "../../crs/catalogue";
import { withLocalShift } from "../../crs/local-datum";
import { placeVector } from "../../crs/placement";
import { carryBox, transformBetween, WGS84 } from "../../crs/transform";
import type { VectorData } from "../../data/dataset";
import { UserError } from "../../errors";
import { extensionOf } from "../../formats/file-names";
import { readDataset } from "../../formats/read-dataset";
import { Output } from "../../formats/write/output";
import { writeGeoPackage } from "../../formats/write/write-geopackage";
import { writeGeoTiff } from "../../formats/write/write-geotiff";
import { writeShapefile } from "../../formats/write/write-shapefile";
import { coordinateHeadings, writeCsv, writeGeoJson } from "../../formats/write/write-text";
import { boundsOf } from "../../geometry/box";
import { featureCount } from "../../geometry/geometry";
import { counted, formatNumber, quotedList, withUnit } from "../../presentation/format";
import type { FileSource } from "../../project/recipe";
import { layerProduct } from "../../workspace/layer-product";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation, type Outcome } from "../operation";
import { described, lengthParameter, reference } from "../parameters";
import { rasterExportOf } from "./export-grid";

const RASTER_EXTENSIONS = ["tif", "tiff"];
const VECTOR_WRITERS = new Map([
  ["gpkg", writeGeoPackage],
  ["shp", writeShapefile],
  ["geojson", writeGeoJson],
  ["json", writeGeoJson],
  ["csv", writeCsv],
]);

const params = z.strictObject({
  input: reference(["surface", "points", "lines", "polygons"], { title: "Layer or result", prefill: "anything" }),
  path: described(z.string().min(1), {
    title: "File",
    description: "The extension picks the format: .tif for a surface; .gpkg, .shp, .geojson or .csv for features.",
    saveAs: ["tif", "gpkg", "shp", "geojson", "csv"],
  }),
  cellSize: lengthParameter({
    title: "Cell size",
    description:
      "For a GeoTIFF. By default the cells of the finest raster behind the surface, else about 1,000 a side.",
  }).optional(),
  precision: described(z.enum(["single", "double"]).optional(), {
    title: "Precision",
    description: "For a GeoTIFF: 7 or 16 digits. By default single, unless a raster layer needs more.",
    advanced: true,
  }),
  crs: described(z.string().min(1).optional(), {
    title: "CRS",
    description: "For features, such as EPSG:4326. By default a layer's own, else the project's.",
    advanced: true,
  }),
});

type Params = z.output<typeof params>;

interface State {
  /** What reading the file again needs to know beyond what the file says. */
  readonly options: Omit<FileSource, "path">;
  readonly intensity?: boolean;
  /** There were no features, so there is nothing to read. */
  readonly empty?: boolean;
}

type Written = Omit<Outcome<State>, "presentation"> & { readonly summary: string };

/** Checks the format against the input, and the path against the sources. */
async function prepare({ input, path, crs }: Params, context: StepContext): Promise<Output> {
  const { vector, surface, model } = await context.product(input);
  const possible = [...(surface ? RASTER_EXTENSIONS : []), ...(vector ? VECTOR_WRITERS.keys() : [])];
  if (possible.length === 0) {
    const advice = model ? 'Map it first ("predict"), and export the map.' : "Choose a layer or a surface.";
    throw new UserError("wrong-kind", `"${input}" has no features or values to export. ${advice}`, {
      parameter: "input",
    });
  }
  const extension = extensionOf(path);
  if (!possible.includes(extension)) {
    const choices = possible.filter((each) => each !== "tiff" && each !== "json").map((each) => `.${each}`);
    const message = `"${input}" cannot be written as "${path}". End the name with ${quotedList(choices, "or")}.`;
    throw new UserError("unsupported-format", message, { parameter: "path", choices });
  }
  if (crs !== undefined && RASTER_EXTENSIONS.includes(extension)) {
    const message = "A GeoTIFF is written in the project's CRS or the raster's own. Set the project's CRS instead.";
    throw new UserError("bad-parameter", message, { parameter: "crs" });
  }
  const earlier = context.step(input);
  const sources = [...context.sourcePaths, ...(earlier?.op === "export" ? [String(earlier.params.path)] : [])];
  return Output.to(context.host, path, sources, (message) => context.warn(message));
}

async function exportRaster(given: Params, output: Output, context: StepContext): Promise<Written> {
  const raster = await rasterExportOf(given.input, given, context);
  const { count, min, max } = await writeGeoTiff(output, raster, (fraction) => context.progress(fraction, "Writing"));
  if (count === 0) context.warn(`"${given.input}" has no value in any cell of "${output.fileName}".`);
  const { width, height, transform: t } = raster.grid;
  const sides = [...new Set([Math.hypot(t[1], t[4]), Math.hypot(t[2], t[5])].map((side) => formatNumber(side)))];
  const unit = raster.crs?.geographic ? "°" : raster.crs?.metresPerUnit === 1 ? " m" : " map units";
  const numerical = count > 0 && (raster.content === "number" || raster.content === "intensity");
  const range = numerical ? `, with values from ${formatNumber(min)} to ${withUnit(max, raster.unit)}` : "";
  return {
    fields: { width, height, crs: raster.crs?.code ?? raster.crs?.definition ?? null },
    summary: `${width} × ${height} cells of ${sides.join(" × ")}${unit}${range}${raster.crs ? `, in ${raster.crs.name}` : ""}`,
    state: { options: {}, intensity: raster.content === "intensity" },
  };
}

/** The features in the CRS asked for, else a layer's own, else the project's. */
async function featuresToWrite({ input, path, crs }: Params, context: StepContext): Promise<VectorData> {
  const { dataset } = await context.product(input);
  const data = dataset?.type === "vector" && dataset.crs ? dataset : await context.vector(input);
  let target = crs === undefined ? data.crs : await resolveCrs(crs);
  if (target && !data.crs) {
    const message = `"${input}" has no CRS, so it cannot be carried into another. Set the layer's CRS first.`;
    throw new UserError("crs-needed", message, { parameter: "crs" });
  }
  // GeoJSON can name a CRS only by its code.
  if (target && !target.code && extensionOf(path).endsWith("json")) target = WGS84;
  const transform = transformBetween(data.crs, target);
  if (!target || !transform) return { ...data, crs: target };
  const local = await withLocalShift(target, carryBox(boundsOf(data.geometry.xy), transform.forward, 2));
  const carried = placeVector(input, { ...data, warnings: [] }, { ...context.frame, crs: local });
  for (const warning of carried.warnings) context.warn(warning);
  return carried;
}

async function exportVector(given: Params, output: Output, context: StepContext): Promise<Written> {
  const data = await featuresToWrite(given, context);
  const extension = extensionOf(given.path);
  await VECTOR_WRITERS.get(extension)?.(output, data);
  const count = featureCount(data.geometry);
  const crs = data.crs?.code ?? data.crs?.definition;
  const [x, y] = data.geometry.kind === "points" ? coordinateHeadings(data) : [];
  return {
    fields: { count, crs: crs ?? null },
    summary: `${counted(count, "feature")}${data.crs ? `, in ${data.crs.name}` : ""}`,
    state: {
      options: extension === "csv" ? { crs, x, y, encoding: "utf-8", delimiter: ",", decimal: "." } : {},
      empty: count === 0,
    },
  };
}

export const exportOperation = defineOperation({
  id: "export",
  title: "Export to a file",
  group: "Data",
  help:
    "Writes a surface as a GeoTIFF, with overviews and a QGIS style beside it, or features as a GeoPackage, shapefile, " +
    "GeoJSON or CSV. An earlier file is replaced only once the new one is whole, and a source of the project never is.",
  keywords: ["save as", "write", "geotiff", "shapefile", "geopackage", "geojson", "csv", "convert"],
  writesFile: true,
  params,
  suggestName: ({ input }) => input && `${input}_file`,
  check: prepare,
  async run(given, context): Promise<Outcome<State>> {
    const output = await prepare(given, context);
    const write = RASTER_EXTENSIONS.includes(extensionOf(given.path)) ? exportRaster : exportVector;
    const { fields, summary, state } = await output.complete(() => write(given, output, context));
    const path = context.host.resolve(given.path);
    return {
      fields: { path, ...fields },
      presentation: { summary: [`Wrote "${given.input}" to ${path}: ${summary}.`] },
      state,
    };
  },
  async product({ path }, { options, intensity, empty }, { host, frame }) {
    if (empty) return {};
    // The doubts about its content were raised when that was first read.
    return {
      ...layerProduct(path, await readDataset(path, { path, ...options }, host), frame),
      intensity,
      warnings: [],
    };
  },
});
