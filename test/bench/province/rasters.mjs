// The province's twenty grids: fractal fields, each on cells of its own, which share part of a regional pattern.

/** Uniform numbers from Marsaglia's xorshift with 128 bits of state. Half a billion are needed, so it must be quick. */
export function seeded(seed) {
  const state = Int32Array.of(123456789, 362436069, 521288629, Math.imul(seed + 1, 0x9e3779b1));
  const next = () => {
    const t = state[0] ^ (state[0] << 11);
    state[0] = state[1];
    state[1] = state[2];
    state[2] = state[3];
    state[3] ^= (state[3] >>> 19) ^ t ^ (t >>> 8);
    return ((state[3] >>> 0) + 0.5) / 2 ** 32;
  };
  for (let i = 0; i < 64; i++) next();
  return next;
}

/**
 * `hurst`: a field's detail halves in size and falls by 2^-hurst from one octave to the next. `noise` is independent
 * from cell to cell, in standard deviations. A `skewed` field is the exponential of one. `gaps` is about the share of
 * cells with no value.
 */
export const LAYERS = [
  { name: "tmi", mean: 56000, spread: 300, hurst: 0.7, regional: 0.5 },
  { name: "rtp", mean: 0, spread: 250, hurst: 0.7, regional: 0.6 },
  { name: "vd1", mean: 0, spread: 0.4, hurst: 0.15, regional: 0.2 },
  { name: "signal", mean: 0.5, spread: 0.7, hurst: 0.3, regional: 0.3, skewed: true },
  { name: "tilt", mean: 0, spread: 35, hurst: 0.2, regional: 0 },
  { name: "bouguer", mean: -300, spread: 120, hurst: 0.9, regional: 0.6 },
  { name: "upward", mean: -300, spread: 90, hurst: 1, regional: 0.7 },
  { name: "gradient", mean: 0, spread: 15, hurst: 0.4, regional: 0.2 },
  { name: "potassium", mean: 1.5, spread: 0.4, hurst: 0.3, noise: 0.2, regional: 0.3, skewed: true, gaps: 0.01 },
  { name: "thorium", mean: 12, spread: 0.4, hurst: 0.3, noise: 0.2, regional: -0.2, skewed: true, gaps: 0.01 },
  { name: "uranium", mean: 2.5, spread: 0.5, hurst: 0.3, noise: 0.35, regional: 0.2, skewed: true, gaps: 0.01 },
  { name: "elevation", mean: 450, spread: 60, hurst: 0.8, regional: -0.3 },
  { name: "relief", mean: 8, spread: 0.6, hurst: 0.25, regional: 0, skewed: true },
  { name: "cover", mean: 30, spread: 0.5, hurst: 0.6, regional: -0.4, skewed: true },
  { name: "conductivity", mean: 40, spread: 0.9, hurst: 0.5, regional: 0.2, skewed: true, gaps: 0.03 },
  { name: "clay", mean: 2, spread: 0.15, hurst: 0.2, noise: 0.3, regional: 0, gaps: 0.005 },
  { name: "iron", mean: 1.2, spread: 0.2, hurst: 0.2, noise: 0.3, regional: 0.1, gaps: 0.005 },
  { name: "arsenic", mean: 6, spread: 0.8, hurst: 0.6, regional: 0.4, skewed: true },
  { name: "copper", mean: 35, spread: 0.6, hurst: 0.6, regional: 0.4, skewed: true },
  { name: "antimony", mean: 0.4, spread: 0.7, hurst: 0.6, regional: 0.3, skewed: true },
];

/** The widest features span 2⁸ cells, about 13 km, at either size of province. */
const OCTAVES = 8;
export const CELL_SIZE = 50;

/** side × side values with a standard deviation of about 1: noise, enlarged and added to `octaves` times. */
function fractal(side, octaves, hurst, random) {
  const values = new Float32Array(side * side);
  const coarseSide = (side >> 1) + 2;
  const coarse = octaves > 0 ? fractal(coarseSide, octaves - 1, hurst, random) : new Float32Array(coarseSide ** 2);
  const size = 4.8 * Math.sqrt(1 - 4 ** -hurst) * 2 ** (-hurst * octaves);
  for (let row = 0, i = 0; row < side; row++) {
    const [above, below] = [(row >> 1) * coarseSide, ((row + 1) >> 1) * coarseSide];
    for (let column = 0; column < side; column++) {
      const left = column >> 1;
      const right = (column + 1) >> 1;
      const around = coarse[above + left] + coarse[above + right] + coarse[below + left] + coarse[below + right];
      values[i++] = around / 4 + size * (random() - 0.5);
    }
  }
  return values;
}

/** Round lakes and holes in a survey. */
function punchGaps({ values, cells }, share, random) {
  for (let lost = 0; lost < share * cells ** 2;) {
    const [x, y, radius] = [cells * random(), cells * random(), 5 + 80 * random() ** 2];
    for (let row = Math.max(0, Math.ceil(y - radius)); row < Math.min(cells, y + radius); row++) {
      const half = Math.sqrt(radius ** 2 - (row - y) ** 2);
      values.fill(NaN, row * cells + Math.max(0, x - half), row * cells + Math.min(cells, x + half));
    }
    lost += Math.PI * radius ** 2;
  }
}

/** The first layer's cells fill the study area. Each other has slightly larger ones, from an origin of its own. */
export function* provinceRasters({ cells, box }) {
  const regional = fractal(cells + 1, OCTAVES, 0.8, seeded(100));
  for (const [index, layer] of LAYERS.entries()) {
    const { mean, spread, hurst, noise = 0, skewed, gaps = 0 } = layer;
    const random = seeded(index);
    const cellSize = CELL_SIZE + 0.17 * index;
    const spare = cells * (cellSize - CELL_SIZE);
    const [west, north] = [box[0] - spare * random(), box[3] + spare * random()];
    const values = fractal(cells, OCTAVES, hurst, random);
    const own = Math.sqrt(1 - layer.regional ** 2);
    const sharedCell = (offset, i) =>
      Math.max(0, Math.min(cells, Math.floor((offset + (i + 0.5) * cellSize) / CELL_SIZE)));
    const columns = Int32Array.from({ length: cells }, (_, i) => sharedCell(west - box[0], i));
    for (let row = 0, i = 0; row < cells; row++) {
      const start = sharedCell(box[3] - north, row) * (cells + 1);
      for (let column = 0; column < cells; column++, i++) {
        let z = own * values[i] + layer.regional * regional[start + columns[column]];
        if (noise > 0) z += noise * 3.46 * (random() - 0.5);
        values[i] = skewed ? mean * Math.exp(spread * z) : mean + spread * z;
      }
    }
    const raster = { name: layer.name, values, cells, west, north, cellSize };
    punchGaps(raster, gaps, random);
    yield raster;
  }
}

export function cellValue({ values, cells, west, north, cellSize }, x, y) {
  return values[Math.floor((north - y) / cellSize) * cells + Math.floor((x - west) / cellSize)];
}
