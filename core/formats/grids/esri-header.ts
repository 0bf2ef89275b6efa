import type { Affine } from "../../geometry/grid";
import { parseNodata } from "../raster/side-files";

/** The keywords, in lower case, and values of an Esri ASCII grid's header or a .hdr. */
export class EsriHeader {
  private readonly values = new Map<string, string>();

  constructor(text: string) {
    for (const [, key, value] of text.matchAll(/^[ \t]*([a-z_]+)[ \t]+(\S+)/gim))
      this.values.set(key.toLowerCase(), value);
  }

  text(key: string): string | undefined {
    return this.values.get(key)?.toLowerCase();
  }

  /** The first of these that is given. NaN if that is not a number. */
  number(...keys: string[]): number | undefined {
    const text = keys.map((key) => this.values.get(key)).find((value) => value !== undefined);
    return text === undefined ? undefined : Number(text.replace(",", "."));
  }

  get nodata(): number | undefined {
    return parseNodata(this.text("nodata_value") ?? this.text("nodata"));
  }

  /** By the lower left corner, the lower left cell's centre, or the upper left cell's centre. */
  transform(height: number): Affine | undefined {
    const [dx, dy] = [this.number("cellsize", "dx", "xdim"), this.number("cellsize", "dy", "ydim")];
    if (dx === undefined || dy === undefined) return undefined;
    const moved = (by: number, ...keys: string[]) => {
      const value = this.number(...keys);
      return value === undefined ? undefined : value + by;
    };
    const west = moved(0, "xllcorner") ?? moved(-dx / 2, "xllcenter", "xllcentre", "ulxmap");
    const north =
      moved(height * dy, "yllcorner") ??
      moved((height - 0.5) * dy, "yllcenter", "yllcentre") ??
      moved(dy / 2, "ulymap");
    return west === undefined || north === undefined ? undefined : [west, dx, 0, north, 0, -dy];
  }
}
