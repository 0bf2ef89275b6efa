import type { VectorData } from "../../data/dataset";
import { UserError } from "../../errors";
import { quotedList } from "../../presentation/format";
import { baseName, extensionOf, withoutExtension } from "../file-names";
import { LIMITS } from "../limits";
import type { Reading } from "../reading";
import { Zip } from "../zip";
import { shapefileOf } from "./read-shapefile";

export async function readZippedShapefile(reading: Reading): Promise<VectorData> {
  const zip = await Zip.open(await reading.open(), reading.host);
  const stems = zip.names.filter((name) => extensionOf(name) === "shp").map(withoutExtension);
  if (stems.length === 0) {
    const contents = zip.names.length > 0 ? `only ${quotedList(zip.names.slice(0, 8).map(baseName))}` : "and is empty";
    throw new UserError(
      "unsupported-format",
      `The zip holds no shapefile, ${contents}. Unpack it, and add the file that you need.`,
    );
  }
  // Only shapefiles of one name in different folders go by their whole paths.
  const short = stems.map(baseName);
  const names = short.map((name, i) => (short.indexOf(name) === short.lastIndexOf(name) ? name : stems[i]));
  const stem = stems[names.indexOf(reading.chooseLayer(names))];
  const part = (extension: string) => zip.read(`${stem}.${extension}`, LIMITS.binaryBytes);
  return shapefileOf(reading, (await part("shp")) ?? new Uint8Array(), part);
}
