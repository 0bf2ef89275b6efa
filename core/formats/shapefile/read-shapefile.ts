import type { VectorData } from "../../data/dataset";
import { pickRows } from "../../data/pick-features";
import { counted } from "../../presentation/format";
import { damaged } from "../faults";
import { LIMITS } from "../limits";
import type { Reading } from "../reading";
import { decoderFor, decodeText, GUESSED_ENCODING, guessedEncodingDoubt } from "../text";
import { layerOfShapes } from "../vector/features";
import { readDbf } from "./dbf";
import { readShapes } from "./shp";

/** Gives the part of a shapefile that has this extension, if there is one. */
export type PartReader = (extension: string) => Promise<Uint8Array | null>;

export async function shapefileOf(reading: Reading, shp: Uint8Array, part: PartReader): Promise<VectorData> {
  const [shx, dbf, prj, cpg] = await Promise.all(["shx", "dbf", "prj", "cpg"].map(part));
  const { kind, shapes } = readShapes(shp, shx);
  const crs = await reading.crs(() => prj && decodeText(prj).text);
  if (!dbf?.length) {
    reading.warn("it has no .dbf file, so its features have no attributes.");
    return layerOfShapes(reading, kind, shapes, [], crs);
  }
  const codePage = (cpg && decodeText(cpg).text.trim()) || undefined;
  const usable = codePage && decoderFor(codePage) ? codePage : undefined;
  const { columns, deleted, encoding } = readDbf(dbf, reading.source.encoding ?? usable);
  reading.found.options.encoding = encoding;
  const texts =
    encoding === GUESSED_ENCODING && !reading.source.encoding && !usable
      ? columns.filter(({ type }) => type === "text")
      : [];
  const doubt = guessedEncodingDoubt(texts.map(({ values }) => values.slice(0, 10_000).join()).join());
  if (doubt) reading.warn(doubt);
  if (codePage && !usable && !reading.source.encoding)
    reading.warn(`its .cpg names an unknown encoding, "${codePage.slice(0, 40)}". Its text was read as ${encoding}.`);
  if (deleted.length !== shapes.length)
    throw damaged(`the .shp has ${counted(shapes.length, "shape")} but the .dbf has ${counted(deleted.length, "row")}`);
  if (!deleted.includes(true)) return layerOfShapes(reading, kind, shapes, columns, crs);
  const live = [...deleted.keys()].filter((row) => !deleted[row]);
  return layerOfShapes(
    reading,
    kind,
    live.map((row) => shapes[row]),
    pickRows(columns, live),
    crs,
  );
}

export async function readShapefile(reading: Reading): Promise<VectorData> {
  const part = (extension: string) => reading.bytesBeside(`${reading.stem}.${extension}`, LIMITS.binaryBytes);
  return shapefileOf(reading, await reading.bytes(LIMITS.binaryBytes), part);
}
