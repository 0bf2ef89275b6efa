import { toRgb } from "../../core/presentation/colours";
import type { Lighting, SurfaceSymbols } from "../../core/presentation/surface-symbols";

export const TILE_SIDE = 256;
/** Values come with a border of one pixel, so that slopes match across the edges of tiles. */
export const PADDED_SIDE = TILE_SIDE + 2;

const RADIANS = Math.PI / 180;

/**
 * Brightness by Lambert's law, n·l, as a multiple of flat ground's, with some ambient light.
 * Slopes are central differences. A missing neighbour counts as level.
 */
function shader(values: Float32Array, { azimuth, altitude, heightScale }: Lighting, resolution: number) {
  const [east, north] = [Math.sin, Math.cos].map((part) => part(azimuth * RADIANS) * Math.cos(altitude * RADIANS));
  const up = Math.sin(altitude * RADIANS);
  const scale = heightScale / (2 * resolution);
  return (cell: number) => {
    const slopeEast = (values[cell + 1] - values[cell - 1]) * scale || 0;
    const slopeNorth = (values[cell - PADDED_SIDE] - values[cell + PADDED_SIDE]) * scale || 0;
    const lit = (up - slopeEast * east - slopeNorth * north) / Math.sqrt(1 + slopeEast ** 2 + slopeNorth ** 2);
    return Math.max(0.25, 1 + 0.85 * (lit - up));
  };
}

/** The RGBA pixels of one tile. Missing values are see-through. */
export function colourTile(
  values: Float32Array,
  symbols: SurfaceSymbols,
  resolution: number,
): Uint8ClampedArray<ArrayBuffer> {
  const pixels = new Uint8ClampedArray(4 * TILE_SIDE * TILE_SIDE);
  const colours = symbols.colours.map((colour) => colour && toRgb(colour));
  const shade = symbols.lighting && shader(values, symbols.lighting, resolution);
  for (let row = 0, pixel = 0; row < TILE_SIDE; row++) {
    for (let column = 0; column < TILE_SIDE; column++, pixel += 4) {
      const cell = (row + 1) * PADDED_SIDE + column + 1;
      const colour = !Number.isNaN(values[cell]) && colours[symbols.indexOf(values[cell])];
      if (!colour) continue;
      const light = shade ? shade(cell) : 1;
      pixels[pixel] = colour[0] * light;
      pixels[pixel + 1] = colour[1] * light;
      pixels[pixel + 2] = colour[2] * light;
      pixels[pixel + 3] = 255;
    }
  }
  return pixels;
}
