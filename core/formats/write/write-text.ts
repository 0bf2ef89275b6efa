import { WGS84 } from "../../crs/transform";
import { wktOf } from "../../crs/write-wkt";
import type { Column, VectorData } from "../../data/dataset";
import { featureCount } from "../../geometry/geometry";
import { LIKE_A_FORMULA } from "../../presentation/format";
import { sharesStem } from "../file-names";
import { distinctNames } from "../table/columns";
import { shapeOf } from "../vector/shapes-of";
import { toWkt } from "../vector/well-known";
import type { Output } from "./output";

function csvEntry(value: string | number | null): string {
  if (typeof value !== "string") return value === null || Number.isNaN(value) ? "" : String(value);
  const text = LIKE_A_FORMULA.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The headings of a CSV's points. */
export const coordinateHeadings = ({ crs }: VectorData): [string, string] =>
  crs?.geographic ? ["Longitude", "Latitude"] : ["X", "Y"];

/** Points get two columns, and other shapes one of well-known text. A .csvt and a .prj tell GIS programs the rest. */
export async function writeCsv(output: Output, data: VectorData): Promise<void> {
  const { geometry, crs } = data;
  const points = geometry.kind === "points";
  const leading = points ? coordinateHeadings(data) : ["WKT"];
  const repeatsCoordinate = ({ name, values }: Column) => {
    const axis = leading.findIndex((heading) => heading.toLowerCase() === name.toLowerCase());
    return points && axis >= 0 && values.every((value, row) => value === geometry.xy[2 * row + axis]);
  };
  const columns = data.columns.filter((column) => !repeatsCoordinate(column));
  function* lines() {
    // Excel needs the byte order mark to see that the text is UTF-8.
    yield `\ufeff${distinctNames([...leading, ...columns.map(({ name }) => name)])
      .map(csvEntry)
      .join(",")}\r\n`;
    for (let row = 0; row < featureCount(geometry); row++) {
      const place = points
        ? `${geometry.xy[2 * row]},${geometry.xy[2 * row + 1]}`
        : `"${toWkt(shapeOf(geometry, row))}"`;
      yield `${[place, ...columns.map(({ values }) => csvEntry(values[row]))].join(",")}\r\n`;
    }
  }
  await (await output.create()).appendAll(lines());
  const types = [
    ...(points ? ["CoordX", "CoordY"] : ["WKT"]),
    ...columns.map(({ type }) => (type === "number" ? "Real" : "String")),
  ];
  await output.write(`${output.stem}.csvt`, `${types.join(",")}\r\n`);
  if (!sharesStem(output.fileName, output.siblings)) {
    if (crs) await output.write(`${output.stem}.prj`, await wktOf(crs));
    else output.outdate(`${output.stem}.prj`);
  } else if (crs)
    output.warn(`"${output.stem}.prj" belongs to another file, so the table's CRS, ${crs.name}, is not recorded.`);
}

/** The CRS has a code, or is absent. Any but WGS 84 is stated in a `crs` member, as GDAL does. */
export async function writeGeoJson(output: Output, { geometry, columns, crs }: VectorData): Promise<void> {
  const stated = crs && { type: "name", properties: { name: `urn:ogc:def:crs:${crs.code?.replace(":", "::")}` } };
  function* pieces() {
    yield `{"type":"FeatureCollection","name":${JSON.stringify(output.stem)},`;
    if (crs?.code !== WGS84.code) yield `"crs":${JSON.stringify(stated)},`;
    yield '"features":[';
    for (let row = 0; row < featureCount(geometry); row++) {
      const properties = Object.fromEntries(columns.map(({ name, values }) => [name, values[row]]));
      yield `${row > 0 ? "," : ""}\n${JSON.stringify({ type: "Feature", properties, geometry: shapeOf(geometry, row) })}`;
    }
    yield "\n]}\n";
  }
  await (await output.create()).appendAll(pieces());
}
