/** A file's text, as the bundler gives it. Parsing JSON at run time is quicker than compiling it, for us and for tsc. */
declare module "*?raw" {
  const text: string;
  export default text;
}

declare module "shpjs" {
  export function parseShp(shp: DataView): (import("geojson").Geometry | null)[];
}

declare module "lerc" {
  interface Decoded {
    readonly pixels: readonly ArrayBufferView[];
    /** 0 for each pixel that has no value. */
    readonly mask?: Uint8Array | null;
  }
  const lerc: { decode(data: ArrayBuffer, options: { returnPixelInterleavedDims: boolean }): Decoded };
  export default lerc;
}
