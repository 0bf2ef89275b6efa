import { z } from "zod";
import { mapToTyped } from "../../crs/frame";
import type { Crs, Frame } from "../../crs/types";
import type { Column, RasterData, VectorData } from "../../data/dataset";
import { UserError } from "../../errors";
import { boundsOf, type Box } from "../../geometry/box";
import { featureCount } from "../../geometry/geometry";
import { gridExtent, isRotated } from "../../geometry/grid";
import { counted, formatCell, formatNumber } from "../../presentation/format";
import type { Table, TableColumn } from "../../presentation/types";
import type { Product } from "../../workspace/product";
import { defineOperation, type Outcome } from "../operation";
import { described, reference } from "../parameters";

type Description = Omit<Outcome<null>, "state">;

const SINGULAR = { points: "point", lines: "line feature", polygons: "polygon feature" };

function placeOf(crs: Crs | null, extent: Box | undefined): { fields: Description["fields"]; sentence: string } {
  const [xmin, ymin, xmax, ymax] = (extent ?? []).map((value) => formatCell(value, "coordinate"));
  const system = crs ? `Its CRS is ${crs.name}${crs.code ? ` (${crs.code})` : ""}` : "It has no CRS";
  return {
    fields: { crs: crs && (crs.code ?? crs.definition), crsName: crs?.name ?? null, extent: extent ?? null },
    sentence: `${system}${extent ? `, and it spans x ${xmin} to ${xmax} and y ${ymin} to ${ymax}` : ""}.`,
  };
}

function firstValues(column: Column, count: number): (string | number | null)[] {
  return [...column.values.slice(0, count)].map((value) => (Number.isNaN(value) ? null : value));
}

function describeVector(name: string, own: VectorData, placed: VectorData, head: number, frame: Frame): Description {
  const { kind } = own.geometry;
  const count = featureCount(own.geometry);
  const shown = Math.min(head, featureCount(placed.geometry));
  const place = placeOf(own.crs, count > 0 ? boundsOf(own.geometry.xy) : undefined);
  const values = placed.columns.map((column) => firstValues(column, shown));
  const xy = kind === "points" ? mapToTyped(frame, placed.geometry.xy.slice(0, 2 * shown)) : undefined;
  const coordinates = xy && Array.from({ length: shown }, (_, i) => [xy[2 * i], xy[2 * i + 1]]);
  const titles = [...(coordinates ? ["Map x", "Map y"] : []), ...placed.columns.map((column) => column.name)];
  const table: Table = {
    title: shown < count ? `First ${counted(shown, "row")}` : "Rows",
    columns: titles.map((title): TableColumn => ({ title, format: "coordinate" })),
    rows: Array.from({ length: shown }, (_, i) => [...(coordinates?.[i] ?? []), ...values.map((column) => column[i])]),
  };
  const fields = own.columns.map((column) => column.name);
  const attributes = Object.fromEntries(fields.map((field, i) => [field, values[i]]));
  return {
    fields: { kind, ...place.fields, count, fields, attributes, ...(coordinates && { coordinates }) },
    presentation: {
      summary: [
        `"${name}" has ${counted(count, SINGULAR[kind])} and ${counted(fields.length, "field")}.`,
        place.sentence,
      ],
      tables: shown > 0 && titles.length > 0 ? [table] : [],
    },
  };
}

function describeRaster(name: string, { levels, bands, categories, crs }: RasterData): Description {
  const { grid } = levels[0];
  const { width, height, transform: t } = grid;
  const cellSize = [Math.hypot(t[1], t[4]), Math.hypot(t[2], t[5])];
  const place = placeOf(crs, gridExtent(grid));
  const cells = `${width} × ${height} cells of ${cellSize.map((side) => formatNumber(side, 6)).join(" × ")}`;
  const columns: TableColumn[] = [{ title: "Code", format: "coordinate" }, { title: "Category" }];
  return {
    fields: {
      kind: "raster",
      ...place.fields,
      width,
      height,
      bands,
      cellSize,
      categories: categories?.map((each) => each.name) ?? null,
    },
    presentation: {
      summary: [
        `"${name}" is a${isRotated(grid) ? " rotated" : ""} raster of ${cells}, from a file of ${counted(bands, "band")}.`,
        place.sentence,
      ],
      tables: categories
        ? [{ title: "Categories", columns, rows: categories.map((each) => [each.code, each.name]) }]
        : [],
    },
  };
}

function describeSurface(name: string, { surface, extent }: Product, frame: Frame): Description {
  if (!surface) {
    const message = `"${name}" is not a layer or a surface, so there is nothing to describe.`;
    throw new UserError("wrong-kind", message, { parameter: "input" });
  }
  const place = placeOf(frame.crs, extent);
  const categories = surface.scale.type === "category" ? surface.scale.categories : null;
  const summary = [`"${name}" is a surface: it has no cells, and is worked out wherever it is needed.`, place.sentence];
  return { fields: { kind: "surface", ...place.fields, categories }, presentation: { summary } };
}

export const describe = defineOperation({
  id: "describe",
  title: "Describe a layer",
  group: "Data",
  help: "Tells what was read from a file: its kind, CRS and extent, and its first rows or its grid. It covers the whole layer, whatever the study area.",
  keywords: ["information", "properties", "metadata", "gdalinfo", "ogrinfo", "head"],
  params: z.strictObject({
    input: reference(["points", "lines", "polygons", "raster", "surface"], { title: "Layer", prefill: "anything" }),
    head: described(z.number().int().min(0).default(10), { title: "Rows to show" }),
  }),
  suggestName: ({ input }) => input && `${input}_info`,
  async run({ input, head }, context) {
    const product = await context.product(input);
    const { dataset, vector } = product;
    if (dataset?.type === "raster") return { ...describeRaster(input, dataset), state: null };
    if (vector) return { ...describeVector(input, dataset ?? vector, vector, head, context.frame), state: null };
    return { ...describeSurface(input, product, context.frame), state: null };
  },
});
