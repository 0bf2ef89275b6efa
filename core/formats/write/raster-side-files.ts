import type { Category } from "../../data/dataset";
import { formatNumber } from "../../presentation/format";
import { besideFile, findName } from "../file-names";
import { escapeXml } from "../xml-text";
import type { Output } from "./output";
import type { RasterExport, ValueSummary } from "./raster-export";

const OUR_MARK = "<!-- Written by Lodemap, which replaces it at the next export. -->";

// Seven colours from each of matplotlib's viridis and inferno (CC0), and Tableau's ten.
const VIRIDIS = ["#440154", "#443983", "#31688e", "#21918c", "#35b779", "#90d743", "#fde725"];
const INFERNO = ["#000004", "#320a5e", "#781c6d", "#bc3754", "#ed6925", "#fbb61a", "#fcffa4"];
const CLASSES = [
  "#4e79a7",
  "#f28e2c",
  "#e15759",
  "#76b7b2",
  "#59a14f",
  "#edc949",
  "#af7aa1",
  "#ff9da7",
  "#9c755f",
  "#bab0ab",
];
/** Where the colours stand among the values. An intensity's go mostly to its best ground. */
const INTENSITY_QUANTILES = [0, 0.4, 0.65, 0.8, 0.92, 0.98, 1];

function classColour(index: number): string {
  const shade = [1, 0.7, 0.85, 0.55][Math.floor(index / CLASSES.length) % 4];
  return CLASSES[index % CLASSES.length].replace(/\w\w/g, (hex) =>
    Math.round(shade * parseInt(hex, 16))
      .toString(16)
      .padStart(2, "0"),
  );
}

function paletteRenderer({ content, categories }: RasterExport): string {
  const entries =
    content === "boolean"
      ? [
          { code: 0, name: "false", colour: "#e6e6e6" },
          { code: 1, name: "true", colour: CLASSES[2] },
        ]
      : categories.map((category, i) => ({ ...category, colour: classColour(i) }));
  const lines = entries.map(
    ({ code, name, colour }) =>
      `        <paletteEntry value="${code}" color="${colour}" alpha="255" label="${escapeXml(name)}"/>`,
  );
  return `<rasterrenderer type="paletted" band="1" opacity="1" alphaBand="-1">
      <colorPalette>
${lines.join("\n")}
      </colorPalette>
    </rasterrenderer>`;
}

function rampRenderer({ content }: RasterExport, { sample, min, max, count }: ValueSummary): string {
  const [low, high] = count > 0 ? [min, max] : [0, 1];
  const sorted = Float64Array.from([low, ...sample, high]).sort();
  const quantile = (p: number) => sorted[Math.round(p * (sorted.length - 1))];
  const [from, to] = quantile(0.02) < quantile(0.98) ? [quantile(0.02), quantile(0.98)] : [low, high];
  const values =
    content === "intensity" ? INTENSITY_QUANTILES.map(quantile) : VIRIDIS.map((_, i) => from + (i * (to - from)) / 6);
  const colours = content === "intensity" ? INFERNO : VIRIDIS;
  const lines = values.flatMap((value, i) =>
    value === values[i - 1]
      ? []
      : `          <item value="${value}" color="${colours[i]}" alpha="255" label="${formatNumber(value, 3)}"/>`,
  );
  const range = (least: string, most: string) => `${least}="${values[0]}" ${most}="${values.at(-1)}"`;
  return `<rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" ${range("classificationMin", "classificationMax")}>
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" ${range("minimumValue", "maximumValue")}>
${lines.join("\n")}
        </colorrampshader>
      </rastershader>
    </rasterrenderer>`;
}

function qgisStyle(raster: RasterExport, summary: ValueSummary): string {
  const classes = raster.content === "boolean" || raster.content === "category";
  return `<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
${OUR_MARK}
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    ${classes ? paletteRenderer(raster) : rampRenderer(raster, summary)}
  </pipe>
</qgis>
`;
}

/** GDAL's list of names, which has a place for every code from 0, and its attribute table, which suits any codes. */
function categoryNames(categories: readonly Category[]): string {
  const names = new Map(categories.map(({ code, name }) => [code, escapeXml(name)]));
  const listable = categories.every(({ code }) => code >= 0 && code < 4096);
  const listed = Array.from(
    { length: listable ? Math.max(0, ...names.keys()) + 1 : 0 },
    (_, code) => `<Category>${names.get(code) ?? ""}</Category>`,
  );
  const lines = [
    ...(listable ? ["<CategoryNames>", ...listed, "</CategoryNames>"] : []),
    '<GDALRasterAttributeTable tableType="thematic">',
    '<FieldDefn index="0"><Name>Value</Name><Type>0</Type><Usage>5</Usage></FieldDefn>',
    '<FieldDefn index="1"><Name>Name</Name><Type>2</Type><Usage>2</Usage></FieldDefn>',
    ...[...names].map(([code, name], i) => `<Row index="${i}"><F>${code}</F><F>${name}</F></Row>`),
    "</GDALRasterAttributeTable>",
  ];
  return `<PAMDataset>\n<PAMRasterBand band="1">\n${lines.join("\n")}\n</PAMRasterBand>\n</PAMDataset>\n`;
}

async function isUsersOwn({ host, path, siblings }: Output, name: string): Promise<boolean> {
  const existing = findName(siblings, name);
  const file = existing && (await host.open(besideFile(path, existing)));
  return file ? !new TextDecoder().decode(await file.read(0, 512)).includes(OUR_MARK) : false;
}

export async function writeRasterSideFiles(output: Output, raster: RasterExport, summary: ValueSummary): Promise<void> {
  const { fileName, stem } = output;
  output.outdate(...["ovr", "msk", "vat.dbf", "vat.cpg"].map((extension) => `${fileName}.${extension}`));
  if (raster.content === "category") await output.write(`${fileName}.aux.xml`, categoryNames(raster.categories));
  else output.outdate(`${fileName}.aux.xml`);
  if (await isUsersOwn(output, `${stem}.qml`))
    output.warn(`The QGIS style "${stem}.qml" was made elsewhere, so it was left as it is.`);
  else await output.write(`${stem}.qml`, qgisStyle(raster, summary));
}
