// GDAL writes each kind of raster, and then both it and we read the file.
import { copyFileSync, readFileSync, renameSync, rmSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { readDataset } from "../../../core/formats/read-dataset";
import { cellsOf, describeWithGdal, firstDifference, scratchFolder } from "../../support/files";
import { rasterByGdal } from "../../support/gdal-raster";

const scratch = scratchFolder();
const { gdal, path, read, write } = scratch;
// Neither side is a multiple of a tile's, and there are enough cells for several of our tiles.
const [WIDTH, HEIGHT] = [701, 403];

function writeSource() {
  const cells = Float32Array.from({ length: 3 * WIDTH * HEIGHT }, (_, i) =>
    i % 97 === 5 ? -9999 : 60 + 55 * Math.sin((i % WIDTH) / 17 + i / 9000),
  );
  write("source.dat", new Uint8Array(cells.buffer));
  write(
    "source.hdr",
    `ENVI\nsamples = ${WIDTH}\nlines = ${HEIGHT}\nbands = 3\ndata type = 4\ninterleave = bsq\nbyte order = 0\n`,
  );
  gdal("gdal_translate -a_nodata -9999 -a_srs EPSG:28351 -a_ullr 340000 6610150 375050 6590000 source.dat source.tif");
}

async function expectSameAsGdal(name, { band = 1, tolerance = 0, crs = "EPSG:28351" } = {}) {
  const [ours, theirs] = [await read(name, { band }), rasterByGdal(scratch, name, band)];
  expect(firstDifference(await cellsOf(ours.levels[0]), theirs.cells, tolerance)).toBeNull();
  ours.levels[0].grid.transform.forEach((term, i) => expect(term).toBeCloseTo(theirs.info.geoTransform[i], 6));
  expect(ours.crs?.code ?? null).toBe(crs);
  expect(ours.warnings).toEqual([]);
  return ours;
}

const creation = (options) => options.replace(/\b[A-Z_]+=\S+/g, "-co $&");

describeWithGdal("rasters that GDAL writes", () => {
  beforeAll(writeSource);

  test.each([
    "ENDIANNESS=BIG BIGTIFF=YES TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16",
    "ENDIANNESS=BIG COMPRESS=LZW BLOCKYSIZE=1 INTERLEAVE=BAND",
    "COMPRESS=LZW PREDICTOR=3 TILED=YES",
    "COMPRESS=LZW BLOCKYSIZE=403",
    "COMPRESS=DEFLATE PREDICTOR=2 -ot Float64",
    "COMPRESS=DEFLATE PREDICTOR=2 ENDIANNESS=BIG -ot Int32",
    "COMPRESS=DEFLATE PREDICTOR=3 BLOCKYSIZE=403 -ot Float64",
    "COMPRESS=DEFLATE TILED=YES BLOCKXSIZE=2048 BLOCKYSIZE=2048",
    "COMPRESS=DEFLATE NBITS=16 -a_nodata -10000",
    "COMPRESS=ZSTD PREDICTOR=2 TILED=YES -ot Int16",
    "COMPRESS=PACKBITS -ot UInt32",
    "COMPRESS=LERC_ZSTD TILED=YES -ot Int16",
    "COMPRESS=LERC MAX_Z_ERROR=0.01",
    "BLOCKYSIZE=403 INTERLEAVE=BAND",
    "NBITS=7 -ot Byte",
    "NBITS=12 -ot UInt16 COMPRESS=LZW",
    "-ot Int16 -a_scale 0.01 -a_offset -3",
    "-ot Int16 -a_scale 0.01 -a_offset -3 PROFILE=BASELINE",
    "-ot Int64",
    "-mo AREA_OR_POINT=Point",
    "-of COG BLOCKSIZE=128",
  ])("GeoTIFF with %s", async (options) => {
    gdal("gdal_translate", creation(options).replace("-co AREA", "AREA"), "source.tif variant.tif");
    await expectSameAsGdal("variant.tif", { band: 2, tolerance: /LERC|scale/.test(options) ? 1e-7 : 0 });
  });

  test("LERC keeps NaN in a mask of its own, which must not come back as zeros", async () => {
    gdal("gdal_translate -b 1 source.tif one.tif");
    gdal("gdalwarp -dstnodata nan -co COMPRESS=LERC one.tif lerc-nan.tif");
    const { levels } = await expectSameAsGdal("lerc-nan.tif");
    expect((await cellsOf(levels[0]))[5]).toBeNaN();
  });

  test("a JPEG-compressed grey raster is within the decoders' rounding of GDAL's", async () => {
    gdal("gdal_translate -b 1 -ot Byte -a_nodata none -co COMPRESS=JPEG source.tif jpeg.tif");
    const [ours, theirs] = [await cellsOf((await read("jpeg.tif")).levels[0]), rasterByGdal(scratch, "jpeg.tif").cells];
    expect(ours.reduce((worst, value, i) => Math.max(worst, Math.abs(value - theirs[i])), 0)).toBeLessThanOrEqual(2);
  });

  test.each([
    ["an internal mask", "-b 1 -mask mask,1 -a_nodata none --config GDAL_TIFF_INTERNAL_MASK YES"],
    ["a .msk file", "-b 1 -mask mask,1 -a_nodata none --config GDAL_TIFF_INTERNAL_MASK NO"],
    ["an alpha band", "-b 1 -b mask,1 -ot Byte -a_nodata none -co ALPHA=YES"],
    ["blocks that were never written", "-b 1 -srcwin -600 0 1301 403 -co SPARSE_OK=TRUE -co TILED=YES"],
  ])("cells are missing under %s", async (_, options) => {
    gdal("gdal_translate", options, "source.tif gaps.tif");
    const { levels } = await expectSameAsGdal("gaps.tif");
    expect((await cellsOf(levels[0]))[5]).toBeNaN();
  });

  test.each(["", "-ro"])("overviews are levels, not bands (gdaladdo %s)", async (where) => {
    copyFileSync(path("source.tif"), path(`pyramid${where}.tif`));
    gdal("gdaladdo -r average", where, `pyramid${where}.tif 2 4`);
    const { levels, bands } = await read(`pyramid${where}.tif`);
    expect([bands, ...levels.map(({ grid }) => grid.width)]).toEqual([3, 701, 351, 176]);
    const theirs = rasterByGdal(scratch, `pyramid${where}.tif`, 1, "-oo OVERVIEW_LEVEL=1");
    expect(firstDifference(await cellsOf(levels[2]), theirs.cells)).toBeNull();
  });

  test.each([
    ["grid.asc", "-of AAIGrid -b 1", 1],
    ["grid.txt", "-of AAIGrid -b 1 -ot Int16", 1],
    ["six.grd", "-of GSBG -b 1", 1],
    ["seven.grd", "-of GS7BG -b 1", 1],
    ["text.grd", "-of GSAG -b 1", 1],
    ["mapper.ers", "-of ERS", 3],
    ["short.ers", "-of ERS -ot Int16", 2],
    ["by-band.dat", "-of ENVI -co INTERLEAVE=BSQ", 3],
    ["by-line.img", "-of ENVI -co INTERLEAVE=BIL -ot Float64", 2],
    ["by-pixel", "-of ENVI -co INTERLEAVE=BIP -ot Int32 -co SUFFIX=ADD", 2],
    ["esri.bil", "-of EHdr -ot Int16", 3],
    ["float.flt", "-of EHdr -b 1", 1],
  ])("%s (%s)", async (name, options, band) => {
    gdal("gdal_translate", options, "source.tif", name);
    // GDAL keeps a Surfer grid's CRS in the .aux.xml. Without that file, each header must speak for itself.
    if (!name.endsWith(".grd")) rmSync(path(`${name}.aux.xml`), { force: true });
    await expectSameAsGdal(name, { band, tolerance: 1e-7 });
  });

  test.each([
    ["EPSG:20351", "ERS"],
    ["EPSG:32611", "ERS"],
    ["EPSG:26711", "ENVI"],
    ["EPSG:32751", "ENVI"],
  ])("%s is recognised by name in a header of %s", async (crs, format) => {
    const name = format === "ERS" ? "named.ers" : "named.dat";
    gdal("gdal_translate -b 1 -of", format, "-a_srs", crs, "--config GDAL_PAM_ENABLED NO source.tif", name);
    if (format === "ENVI")
      write("named.hdr", readFileSync(path("named.hdr"), "utf8").replace(/coordinate system.*/, ""));
    expect((await read(name)).crs.code).toBe(crs);
  });

  test("a rotated ENVI grid lies where GDAL puts it", async () => {
    gdal("gdal_translate -b 1 -of ENVI --config GDAL_PAM_ENABLED NO source.tif turned.dat");
    write("turned.hdr", readFileSync(path("turned.hdr"), "utf8").replace(/(map info = [^}]*)/, "$1, rotation=25"));
    await expectSameAsGdal("turned.dat");
  });

  test("a world file places a plain TIFF, whatever the letter case of its name", async () => {
    gdal(
      "gdal_translate -b 1 -ot Byte -a_nodata none -co PROFILE=BASELINE -co TFW=YES --config GDAL_PAM_ENABLED NO source.tif bare.tif",
    );
    await expect(read(write("lost.tif", readFileSync(path("bare.tif"))))).rejects.toMatchObject({
      code: "not-georeferenced",
    });
    renameSync(path("bare.tfw"), path("BARE.TFW"));
    await expectSameAsGdal("bare.tif", { crs: null });
  });

  test("LZMA is refused by name", async () => {
    gdal("gdal_translate -srcwin 0 0 9 9 -co COMPRESS=LZMA source.tif lzma.tif");
    await expect(read("lzma.tif")).rejects.toThrow(/evidence.*LZMA.*DEFLATE/);
  });

  test.each(["", "-co TILED=YES -co COMPRESS=PACKBITS", "-of EHdr"])(
    "a large raster is opened from a part of its bytes, and thinned for drawing (%s)",
    async (options) => {
      const name = options.includes("EHdr") ? "large.bil" : "large.tif";
      gdal("gdal_translate -b 1 -ot Byte -outsize 4500 4100", options, "source.tif", name);
      let bytesRead = 0;
      const open = async (file) => {
        const source = await scratch.host.open(file);
        return (
          source && {
            size: source.size,
            read: (offset, length) => ((bytesRead += length), source.read(offset, length)),
          }
        );
      };
      // The search for unit codes reads up to five tiles.
      await readDataset("large", { path: name }, { ...scratch.host, open });
      expect(bytesRead).toBeLessThan((4500 * 4100) / 10);
      bytesRead = 0;
      const { levels } = await readDataset("large", { path: name, categorical: false }, { ...scratch.host, open });
      await levels[0].readTile(0, 3);
      expect(bytesRead).toBeLessThan(500_000);
      const { grid } = levels[1];
      const [full, thin] = [await cellsOf(levels[0]), await cellsOf(levels[1])];
      const under = (i) =>
        Math.floor(((Math.floor(i / grid.width) + 0.5) * 4100) / grid.height) * 4500 +
        Math.floor((((i % grid.width) + 0.5) * 4500) / grid.width);
      expect(
        firstDifference(
          thin,
          thin.map((_, i) => full[under(i)]),
        ),
      ).toBeNull();
    },
  );
});
