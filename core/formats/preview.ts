import type { SourcePreview } from "../api/source-preview";
import type { Dataset } from "../data/dataset";
import { toProblem } from "../errors";
import { boundsOf } from "../geometry/box";
import { featureCount } from "../geometry/geometry";
import { gridExtent } from "../geometry/grid";
import type { Host } from "../host";
import type { FileSource } from "../project/recipe";
import { baseName, withoutExtension } from "./file-names";
import { readFile } from "./read-dataset";
import { Reading } from "./reading";
import { distinctNames } from "./table/columns";

const PREVIEW_ROWS = 20;

type Content = Pick<SourcePreview, "kind" | "count" | "crs" | "extent" | "fields" | "rows">;

function contentOf(dataset: Dataset): Content {
  const { crs } = dataset;
  if (dataset.type === "raster") {
    const { grid } = dataset.levels[0];
    const rows = dataset.categories?.slice(0, PREVIEW_ROWS).map(({ code, name }) => [code, name]) ?? [];
    const fields = dataset.categories
      ? ([
          { name: "Code", type: "number" },
          { name: "Category", type: "text" },
        ] as const)
      : [];
    return { kind: "raster", count: grid.width * grid.height, crs, extent: gridExtent(grid), fields, rows };
  }
  const { geometry, columns } = dataset;
  const count = featureCount(geometry);
  const rows = Array.from({ length: Math.min(count, PREVIEW_ROWS) }, (_, row) =>
    columns.map(({ values }) => (Number.isNaN(values[row]) ? null : values[row])),
  );
  const fields = columns.map(({ name, type }) => ({ name, type }));
  return { kind: geometry.kind, count, crs, extent: count > 0 ? boundsOf(geometry.xy) : null, fields, rows };
}

/** A table as it stands, so that the user can see which options would let it be read. */
function rawContent({ found, format }: Reading): Content {
  const [headings = [], ...rows] = found.rows;
  const names = distinctNames(
    headings.map((heading) =>
      String(heading ?? "")
        .replace(/\s+/g, " ")
        .trim(),
    ),
  );
  return {
    kind: format?.kind === "table" ? "points" : format?.kind === "raster" ? "raster" : null,
    count: null,
    crs: null,
    extent: null,
    fields: names.map((name) => ({ name, type: "text" })),
    rows: rows.map((row) => names.map((_, column) => row[column] ?? null)),
  };
}

/** What is understood of a file under these options. It never throws: what stops the reading is its `problem`. */
export async function previewSource(source: FileSource, host: Host): Promise<SourcePreview> {
  const reading = new Reading(source.layer ?? withoutExtension(baseName(source.path)), source, host);
  const outcome = await readFile(reading).then(
    (dataset) => ({ ...contentOf(dataset), problem: null }),
    (error: unknown) => ({ ...rawContent(reading), problem: toProblem(error) }),
  );
  const { format, found, warnings } = reading;
  const options =
    format?.options.filter((option) => option !== "layer" || found.layers.length > 1 || source.layer) ?? [];
  const given = Object.entries(source).filter(([, value]) => value !== undefined);
  return {
    ...outcome,
    format: format?.title ?? "Unknown",
    understood: { ...found.options, ...Object.fromEntries(given), path: source.path },
    adjustable: format ? [...options, "crs"] : [],
    layers: found.layers,
    bands: found.bands,
    warnings,
  };
}
