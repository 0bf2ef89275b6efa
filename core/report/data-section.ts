import { baseName } from "../formats/file-names";
import { featureCount } from "../geometry/geometry";
import { sum } from "../numerics/summaries";
import { counted, withUnit } from "../presentation/format";
import type { Table } from "../presentation/types";
import { areaUnit } from "../presentation/units";
import { buildQuadrature } from "../quadrature/build";
import type { Product } from "../workspace/product";
import type { StepContext } from "../workspace/step-context";
import { paragraph, type Block } from "./document";

function contentOf({ dataset }: Product): string {
  if (!dataset) return "";
  if (dataset.type === "vector") return counted(featureCount(dataset.geometry), dataset.geometry.kind.slice(0, -1));
  const { width, height } = dataset.levels[0].grid;
  return `${width} × ${height} cells${dataset.categories ? `, ${counted(dataset.categories.length, "class", "classes")}` : ""}`;
}

async function groundSentence(context: StepContext): Promise<string> {
  const { frame, archive } = context;
  const system = frame.crs ? `The analysis is in ${frame.crs.name}` : "The data have no CRS, and are taken as they are";
  const setting = `${system}${frame.unit ? `, with lengths in ${frame.unit}` : ""}.`;
  if (!context.hasStudyArea()) return setting;
  const { weights } = await buildQuadrature({
    region: await context.studyArea(),
    details: [],
    unitLength: frame.unitLength,
  });
  const called = typeof archive.studyArea === "string" ? `, "${archive.studyArea}",` : "";
  return `The study area${called} covers ${withUnit(sum(weights), areaUnit(frame))}. ${setting}`;
}

/** The ground, and the layers among `names`. */
export async function dataBlocks(names: ReadonlySet<string>, context: StepContext): Promise<Block[]> {
  const rows = [];
  for (const { name, source } of context.layers()) {
    if (!names.has(name) && name !== context.archive.studyArea) continue;
    const product = await context.product(name);
    const crs = product.dataset?.crs;
    rows.push([
      name,
      "path" in source ? baseName(source.path) : "drawn",
      contentOf(product),
      crs?.code ?? crs?.name ?? "none",
    ]);
  }
  const table: Table = {
    title: "Layers",
    columns: ["Layer", "File", "Content", "CRS"].map((title) => ({ title })),
    rows,
  };
  return [paragraph(await groundSentence(context)), ...(rows.length > 0 ? [{ type: "table", table } as const] : [])];
}
