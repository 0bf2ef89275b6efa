// Every parser, fed seeded damage: the outcome is sound data or an error meant for the user, and it always comes.
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { copyFileSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { UserError } from "../../../core/errors";
import { sourceFiles } from "../../../core/formats/source-files";
import { cellsOf, scratchFolder } from "../../support/files";
import { dataPath } from "../../support/recipes";

const { host, path, read, write } = scratchFolder();
const RUNS = Number(process.env.LODEMAP_DAMAGE_RUNS ?? 60);

/** The file to read, the one to damage if that is a side file or a member of an archive, and any options. */
const SAMPLES = [
  ...["none", "lzw", "deflate", "packbits", "zstd", "lerc", "bigtiff", "cog", "masked", "scaled", "own-lambert"].map(
    (name) => [`tiff/${name}.tif`],
  ),
  ["tiff/big-endian-predictor-2.tif"],
  ["tiff/plain.tif", "plain.tfw"],
  ["tiff/rock-tabled.tif", "rock-tabled.tif.aux.xml"],
  ["tiff/rock-esri.tif", "rock-esri.tif.vat.dbf"],
  ...["centre.asc", "surfer-text.grd", "surfer-six.grd", "surfer-seven.grd", "gravity.ers"].map((name) => [
    `grids/${name}`,
  ]),
  ["grids/radiometrics.dat", "radiometrics.hdr"],
  ["grids/elevation.bil", "elevation.hdr"],
  ...["outcrop-m", "camps", "faults-z", "collars-z"].map((name) => [`shapes/${name}.shp`]),
  ...["dbf", "shx", "prj"].map((extension) => ["shapes/edited.shp", `edited.${extension}`]),
  ["shapes/from-a-mac.zip"],
  ...["outcrop.json", "deposits.geojson", "outcrop.kml", "field-trip.kmz"].map((name) => [`other/${name}`]),
  ["other/project.gpkg", undefined, { layer: "outcrop" }],
  ...["quoted.csv", "angles-symbols.csv", "grouped-stops.csv", "utf-16.txt", "register.xlsx"].map((name) => [
    `tables/${name}`,
  ]),
  ...["xl/worksheets/sheet2.xml", "xl/styles.xml", "xl/workbook.xml"].map((member) => ["tables/register.xlsx", member]),
];

// Headers lie at the start of most formats, and at the end of zips and some TIFFs.
const place = fc.oneof(fc.nat(400), fc.integer({ min: -400, max: -1 }), fc.nat(2 ** 20));
const content = fc.oneof(
  fc.uint8Array({ minLength: 1, maxLength: 4 }),
  fc
    .constantFrom(
      "\0\0\0\0",
      "\xff\xff\xff\xff",
      "\xff\xff\xff\x7f",
      "-",
      "999999999",
      "1e308",
      '"',
      "<",
      "[",
      "{",
      "\n",
    )
    .map((text) => Buffer.from(text, "latin1")),
);
const injury = fc.record({
  kind: fc.constantFrom("overwrite", "overwrite", "overwrite", "insert", "delete", "cut"),
  place,
  content,
});

function injure(bytes, { kind, place: given, content: put }) {
  const at = ((given % (bytes.length + 1)) + bytes.length + 1) % (bytes.length + 1);
  const rest = kind === "cut" ? [] : [bytes.subarray(kind === "insert" ? at : at + put.length)];
  return Buffer.concat([bytes.subarray(0, at), ...(kind === "overwrite" || kind === "insert" ? [put] : []), ...rest]);
}

async function expectSound(data) {
  if (data.type === "raster") {
    expect(data.levels[0].grid.transform.every(Number.isFinite)).toBe(true);
    for (const level of data.levels)
      await (level.grid.width * level.grid.height < 1e6 ? cellsOf(level) : level.readTile(0, 0));
    return;
  }
  const { xy, partStarts, featureStarts } = data.geometry;
  expect([xy.every(Number.isFinite), 2 * partStarts.at(-1), featureStarts.at(-1)]).toEqual([
    true,
    xy.length,
    partStarts.length - 1,
  ]);
  for (const { values } of data.columns) expect(values).toHaveLength(featureStarts.length - 1);
}

test.each(SAMPLES.map(([sample, victim = basename(sample), options]) => [victim, sample, options]))(
  "damage to %s",
  async (victim, sample, options) => {
    const name = basename(sample);
    for (const file of await sourceFiles(dataPath(`awkward/${sample}`), host)) copyFileSync(file, path(basename(file)));
    await expectSound(await read(name, options));
    const archive = victim.includes("/") && unzipSync(readFileSync(path(name)));
    const intact = archive ? archive[victim] : readFileSync(path(victim));
    const property = fc.asyncProperty(fc.array(injury, { minLength: 1, maxLength: 3 }), async (injuries) => {
      const bytes = injuries.reduce(injure, intact);
      if (archive) write(name, zipSync({ ...archive, [victim]: bytes }, { level: 0 }));
      else write(victim, bytes);
      try {
        await expectSound(await read(name, options));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        expect(error.message).toMatch(/^Layer "evidence" \(.+\): \S/);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: RUNS, endOnFailure: true });
  },
);

test.each([
  "tiff/cog.tif",
  "tiff/none.tif",
  "shapes/camps.shp",
  "shapes/from-a-mac.zip",
  "grids/surfer-seven.grd",
  "grids/centre.asc",
  "grids/elevation.bil",
  "other/outcrop.kml",
  "other/outcrop.json",
  "other/project.gpkg",
  "tables/register.xlsx",
])("%s cut short anywhere is refused as truncated, never read in part", async (sample) => {
  for (const file of await sourceFiles(dataPath(`awkward/${sample}`), host)) copyFileSync(file, path(basename(file)));
  const whole = readFileSync(path(basename(sample)));
  for (const length of fc.sample(fc.integer({ min: 100, max: whole.length - 12 }), { seed: 1, numRuns: 25 }))
    await expect(read(write(basename(sample), whole.subarray(0, length))), `${length} bytes`).rejects.toThrow(
      /truncated/,
    );
});

test("a zip that would swell absurdly is refused before it is unpacked, whether or not it admits its size", async () => {
  const bomb = Buffer.from(zipSync({ "gold.shp": new Uint8Array(70 * 2 ** 20) }, { level: 1 }));
  await expect(read(write("bomb.zip", bomb))).rejects.toThrow(/too large.*"gold.shp".*swell/);
  bomb.writeUInt32LE(1000, bomb.lastIndexOf("PK\x01\x02") + 24);
  await expect(read(write("bomb.zip", bomb))).rejects.toThrow(/damaged.*size or checksum/);
});

test("a changed byte in a zip is noticed, packed or not", async () => {
  for (const level of [0, 6]) {
    const archive = zipSync({ "camps.shp": readFileSync(dataPath("awkward/shapes/camps.shp")) }, { level });
    archive[200] ^= 1;
    await expect(read(write("changed.zip", archive))).rejects.toThrow(/checksum/);
  }
});

test("entities that a KML defines are not expanded", async () => {
  const kml =
    '<!DOCTYPE kml [<!ENTITY a "ore">]><kml><Placemark><name>&a;</name><Point><coordinates>1, 2</coordinates></Point></Placemark></kml>';
  expect((await read(write("entities.kml", kml))).columns[0].values).toEqual(["&a;"]);
});
