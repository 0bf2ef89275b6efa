import { readFileSync } from "node:fs";

/** GDAL's reading of one band: its description, and its scaled values with NaN wherever its mask says so. */
export function rasterByGdal({ gdal, path }, name, band = 1, more = "") {
  gdal(
    "gdal_translate -of ENVI -co INTERLEAVE=BSQ -ot Float64 -unscale",
    more,
    `-b ${band} -b mask,${band}`,
    [name],
    "by-gdal.raw",
  );
  const both = new Float64Array(new Uint8Array(readFileSync(path("by-gdal.raw"))).buffer);
  const cells = both.slice(0, both.length / 2).map((value, i) => (both[both.length / 2 + i] ? value : NaN));
  return { info: JSON.parse(gdal("gdalinfo -json", [name])), cells };
}
