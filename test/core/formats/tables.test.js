import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { previewSource } from "../../../core/formats/preview";
import { parseAngle, parseNumber } from "../../../core/formats/table/numbers";
import { attributesOf, scratchFolder } from "../../support/files";
import { dataPath, murchison, run } from "../../support/recipes";

const { host, path, read, write } = scratchFolder();
const table = (text, options) => read(write("table.csv", text), options);
const xyOf = async (text, options) => [...(await table(text, options)).geometry.xy];

const ENCODERS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16LE with no mark": (text) => Buffer.from(text, "utf16le"),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
};

const style = fc.record({
  encoding: fc.constantFrom(...Object.keys(ENCODERS)),
  // The delimiter, the decimal mark and what groups thousands.
  marks: fc.constantFrom(
    [",", ".", ""],
    [",", ".", ","],
    [";", ",", ""],
    [";", ",", "."],
    [";", ",", "\u00a0"],
    [";", ".", ""],
    ["\t", ".", ""],
    ["\t", ",", " "],
  ),
  headings: fc.constantFrom(
    ["X", "Y"],
    ["easting", "northing"],
    ["MGA_EAST", "MGA_NORTH"],
    [" East (m) ", " North (m)"],
  ),
  title: fc.constantFrom(
    [],
    [["Gold of the Murchison"], []],
    [["East block", "north of the lake"], ["Compiled 1990; revised"]],
  ),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  northFirst: fc.boolean(),
  quoteAll: fc.boolean(),
  emptyRows: fc.boolean(),
});

function saved(
  xy,
  { encoding, marks: [delimiter, decimal, group], headings, title, lineEnd, northFirst, quoteAll, emptyRows },
) {
  const number = (value) =>
    String(value)
      .split(".")
      .map((part, i) => (i ? part : part.replace(/\B(?=(\d{3})+$)/g, group)))
      .join(decimal);
  const ordered = (pair) => (northFirst ? pair.toReversed() : pair);
  const rows = Array.from({ length: xy.length / 2 }, (_, i) => [
    `Désirée, "No. ${i}"`,
    ...ordered([xy[2 * i], xy[2 * i + 1]].map(number)),
  ]);
  if (emptyRows) rows.splice(9, 0, [], ["", "", ""]);
  const entry = (text) =>
    quoteAll || text.includes(delimiter) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
  return ENCODERS[encoding](
    [...title, ["Name", ...ordered(headings)], ...rows].map((row) => row.map(entry).join(delimiter) + lineEnd).join(""),
  );
}

describe("the Murchison deposits, however they are saved", async () => {
  const { xy } = (await read(murchison.layers.gold)).geometry;

  test("are read alike", async () => {
    const property = fc.asyncProperty(style, async (chosen) => {
      const data = await table(saved(xy, chosen));
      expect(data.geometry.xy).toEqual(xy);
      expect([attributesOf(data).Name[254], data.warnings]).toEqual(['Désirée, "No. 254"', []]);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test("give the same fit", async () => {
    const variants = fc
      .sample(style, { seed: 2, numRuns: 8 })
      .map((chosen, i) => path(write(`gold${i}.csv`, saved(xy, chosen))));
    const names = ["gold", ...variants.map((_, i) => `gold${i}`)];
    const layers = { ...murchison.layers, ...Object.fromEntries(variants.map((file, i) => [`gold${i}`, file])) };
    const fits = names.map((points) => ({ op: "ppm", as: `${points}Fit`, points, formula: "~ dfault + greenstone" }));
    const output = await run({
      ...murchison,
      layers,
      steps: [{ op: "distance", as: "dfault", to: "faults" }, ...fits],
    });
    expect(output.goldFit.coefficients.dfault.estimate).toBeCloseTo(-0.111, 2);
    for (const name of names) expect(output[`${name}Fit`].coefficients).toEqual(output.goldFit.coefficients);
  });
});

test("any number is read back from its text, with either decimal mark", () => {
  const property = fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
    expect(
      parseNumber(String(value), ".") === value && parseNumber(String(value).replace(".", ","), ",") === value,
    ).toBe(true);
  });
  fc.assert(property, { seed: 1 });
  for (const text of ["1,23", "0,125", "12 34", "0x10", "1e999", "Infinity", "1.2.3", "5 ppm"])
    expect(parseNumber(text, "."), text).toBeNaN();
});

test("a sign negates all of an angle, even of no whole degrees", () => {
  for (const text of ["-0 30 36", "0°30'36\"S", "S 0° 30.6′", "−0:30:36,0", "0.51 s"])
    expect(parseAngle(text, ".", "y"), text).toBeCloseTo(-0.51, 12);
  for (const text of ["121 20 39 E", "30 75 00", "30.5 20", "-30 N", "1 2 3 4"])
    expect(parseAngle(text, ".", "y"), text).toBeNaN();
});

test.each([
  ["sep=|\nx|y\n1,5|2\n", [1.5, 2]],
  ["  X     Y    Au\n 1.5   2.0   0.1\n10.5  20.0   0.2\n", [1.5, 2, 10.5, 20]],
  ['Name, X, Y\n"Salt, Pepper", 1, 2\n7, "3", "4"\n', [1, 2, 3, 4]],
  ["x,y\n1,2\nx,y\n3,4\n\x1a", [1, 2, 3, 4]],
  ["X_error,Y_error,Long name,X,Y\n9,9,a,1,2\n", [1, 2]],
  ["x,y,Au\n１２.5,2,#DIV/0!\n", [12.5, 2]],
  ["xcoord,ycoord\n1,2\n", [1, 2]],
  ['Easting,Northing\n"341608,86","6590825,7"\n', [341608.86, 6590825.7]],
  ["lon;lat\n121,344;-30,805\n", [121.344, -30.805]],
  ["id;WKT\n1;LINESTRING Z (1 2 0, 3 4 0, 5 6 0)\n", [1, 2, 3, 4, 5, 6]],
])("%j is read without doubt", async (text, expected) => {
  const { geometry, warnings } = await table(text);
  expect([[...geometry.xy], warnings]).toEqual([expected, []]);
});

test("an assay of -9999 is missing, and the user is told", async () => {
  const { columns, warnings } = await table("X,Y,Au\n1,2,-9999\n3,4,0.5\n");
  expect([[...columns[2].values], warnings]).toEqual([
    [NaN, 0.5],
    [expect.stringMatching(/"Au" holds -9999 in 1 row/)],
  ]);
});

test("a no-break space does not split a category in two", async () => {
  const { columns } = await table("X,Y,Rock\n1,2,black shale\n3,4,black\u00a0shale\n");
  expect(columns[2].values).toEqual(["black shale", "black shale"]);
});

test("a table of shapes has its decimal mark found as a table of points does", async () => {
  const { columns } = await table("WKT;Au\nPOINT (1.5 2);1,250\nPOINT (3 4);0,5\n");
  expect([...columns[0].values]).toEqual([1.25, 0.5]);
});

test.each([
  ["Name,X,Y\na,1,2\nShaft, No. 2,3,4\n", /line 3 there are 4 entries under 3 headings/],
  ['Name,X,Y\n"a,1,2\nb,3,4\n', /quotation mark on line 2/],
  ['Name,X,Y\n"a,1,2\n"b",3,4\nc,5,6\n', /quotation mark on line 2/],
  ["Longitude,Latitude\n-30.8,121.3\n", /swapped/],
  ["Longitude,Latitude\n341608,6590825\n", /in degrees.*true CRS/],
  ["X,Y\nnear the well,\n", /line 2 has "near the well"/],
  ["\n\n", /empty/],
])("%j is refused", async (text, message) => {
  await expect(table(text)).rejects.toThrow(message);
});

test("what is ambiguous is said, and an option settles it", async () => {
  expect((await table("x;y\n1,250;2,500\n")).warnings).toEqual([
    expect.stringMatching(/"," was read as the decimal mark.*1,250/),
  ]);
  expect(await xyOf("x;y\n1,250;2,500\n", { decimal: "." })).toEqual([1250, 2500]);
  const both = "East,North,Lon,Lat\n341608,6590825,121.3,-30.8\n";
  expect(await table(both)).toMatchObject({
    crs: { code: "EPSG:4326" },
    warnings: [expect.stringMatching(/from "Lon" and "Lat", not "East"/)],
  });
  expect(await xyOf(both, { crs: "EPSG:28351" })).toEqual([341608, 6590825]);
  const polish = Buffer.from("n,x,y\nZ\xb3oty \x80,1,2", "latin1");
  expect([
    attributesOf(await table(polish)).n,
    attributesOf(await table(polish, { encoding: "windows-1250" })).n,
  ]).toEqual([["Z³oty €"], ["Złoty €"]]);
});

test.each([
  ["Name,X,Y\na,1,2\nb,3,4\nTotal,4,6\n", /left out line 4, which sums up/],
  ["X,Y,Au\n1,2,0.5\n3,4,tr\n5,6,1\n7,8,2\n", /"Au" is read as text, since "tr"/],
  [Buffer.from("n,x,y\n\xcd\xad\xc1\xeb,1,2", "latin1"), /Windows-1252.*"encoding"/],
  [Buffer.concat([Buffer.from("n,x,y\nDésirée"), Buffer.of(0x92), Buffer.from(",1,2")]), /UTF-8 but for some bytes/],
])("a doubtful table earns a warning (%#)", async (text, warning) => {
  expect((await table(text)).warnings).toEqual([expect.stringMatching(warning)]);
});

test("exchanged longitudes and latitudes are noticed after reprojection", async () => {
  const layers = { mines: path(write("exchanged.csv", "lon,lat\n-26.2,28.1\n")) };
  const steps = [{ op: "ppm", as: "fit", points: "mines", formula: "~ 1" }];
  await expect(run({ layers, crs: "EPSG:32735", studyArea: [5e5, 7e6, 7e5, 7.2e6], steps })).rejects.toThrow(
    /seem to be swapped/,
  );
});

test("a table takes the .prj beside it, unless that is another file's", async () => {
  write("collars.prj", "EPSG:28351");
  expect((await read(write("collars.csv", "x,y\n1,2\n"))).crs.code).toBe("EPSG:28351");
  write("collars.shp", "");
  expect((await read("collars.csv")).crs).toBeNull();
});

test("a workbook's cells are read as Excel shows them", async () => {
  const inline = (text) => `<x:c t="inlineStr"><x:is><x:t>${text}</x:t></x:is></x:c>`;
  const parts = {
    "xl/workbook.xml":
      '<workbook><workbookPr date1904="1"/><sheets><sheet name="R&amp;D" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Target="/xl/one.xml"/><Relationship Type="t/styles" Target="styles.xml"/>
      <Relationship Type="t/sharedStrings" Target="texts.xml"/></Relationships>`,
    "xl/texts.xml": "<sst><si/><si><r><t>Mt </t></r><r><t>D&#233;sir_x00E9_e</t></r><rPh><t>no</t></rPh></si></sst>",
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode='0.0 "days"'/></numFmts>
      <cellXfs>${[0, 14, 46, 164, 165].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
    "xl/one.xml": `<x:worksheet><x:sheetData><x:row r="3">${["Name", "Found", "Long", "Lat", "Sample", "Rig", "Au", "Cu"].map(inline).join("")}</x:row>
      <x:row><x:c t="s"><x:v>1</x:v></x:c><x:c s="1"><x:v>34347</x:v></x:c><x:c s="2"><x:v>5.0625</x:v></x:c>${inline("-30:45")}
      <x:c s="3"><x:v>118</x:v></x:c><x:c s="4"><x:v>2.5</x:v></x:c><x:c t="e"><x:v>#DIV/0!</x:v></x:c><x:c><x:f>A1</x:f></x:c></x:row></x:sheetData></x:worksheet>`,
  };
  const data = await read(
    write("book.xlsx", zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])))),
  );
  expect([...data.geometry.xy]).toEqual([121.5, -30.75]);
  expect(attributesOf(data)).toMatchObject({
    Name: ["Mt Désirée"],
    Found: ["1998-01-14"],
    Sample: ["00118"],
    Rig: [2.5],
    Au: [NaN],
  });
  expect(data.warnings).toEqual([expect.stringMatching(/1 formula had no saved result/)]);
});

describe("a preview", () => {
  const preview = (name, options) => previewSource({ path: dataPath(`awkward/${name}`), ...options }, host);

  test("tells what was detected", async () => {
    const { understood, rows, ...rest } = await preview("tables/grouped-stops.csv");
    expect(understood).toMatchObject({
      delimiter: ";",
      decimal: ",",
      encoding: "utf-8",
      headerRow: 1,
      x: "Easting",
      y: "Northing",
    });
    expect(rows[0]).toEqual(["Lucky Strike", 341608.86, 6590825.7, 5.11]);
    expect(rest).toMatchObject({ format: "Delimited text", kind: "points", count: 8, problem: null });
    expect(await preview("tiff/k-th-u-by-band.tif", { band: 2 })).toMatchObject({
      kind: "raster",
      bands: 3,
      count: 1900,
      understood: { band: 2 },
    });
  });

  test("shows enough of a file that cannot be read to put it right", async () => {
    const { problem, fields, rows } = await preview("tables/workings.csv");
    expect([problem.parameter, fields[1].name, rows[0][1]]).toEqual(["x", "Hochwert", "6590825.7"]);
    expect(await preview("tables/workings.csv", { x: "rechtswert", y: "Hochwert" })).toMatchObject({
      problem: null,
      count: 8,
    });
    const unnamed = await previewSource(
      { path: write("unnamed.csv", "name;a;b\nNorth;117,5;-27,25\nSouth;117,25;-28,5\n") },
      host,
    );
    expect(unnamed.understood).toMatchObject({ delimiter: ";", headerRow: 1 });
    const zipped = await preview("shapes/survey-download.zip");
    expect([zipped.problem.code, zipped.layers.toSorted(), zipped.adjustable[0]]).toEqual([
      "choose-layer",
      ["mines", "outcrop", "shears"],
      "layer",
    ]);
  });
});
