// The model that the province's deposits are drawn from: 20 terms, which read all 20 grids, the faults and the geology.
import { ROCKS } from "./vectors.mjs";

const plain = (name, coefficient) => ({ label: name, coefficient, parts: { [name]: 1 }, logged: false });
const logged = (name, coefficient) => ({ label: `log(${name})`, coefficient, parts: { [name]: 1 }, logged: true });

/** Each is a signed sum of its `parts`, or of their logarithms. */
export const RASTER_TERMS = [
  plain("tmi", 0.0003),
  plain("rtp", 0.0008),
  plain("vd1", 0.5),
  logged("signal", 0.3),
  plain("tilt", -0.004),
  { label: "I(bouguer - upward)", coefficient: 0.002, parts: { bouguer: 1, upward: -1 }, logged: false },
  plain("gradient", 0.012),
  { label: "log(potassium/thorium)", coefficient: 0.6, parts: { potassium: 1, thorium: -1 }, logged: true },
  plain("uranium", 0.05),
  plain("elevation", 0),
  logged("relief", 0.15),
  plain("cover", -0.015),
  logged("conductivity", 0.15),
  plain("clay", 1.2),
  plain("iron", 0.6),
  logged("arsenic", 0.4),
  logged("copper", 0),
  logged("antimony", 0.25),
];
/** For each km. */
export const FAULT_EFFECT = -1.2;
/** Against the first rock. */
export const ROCK_EFFECTS = [0, 0.4, -0.3, -1.2, -1.8, 1.1, -0.6, 0.5];

export const FORMULA = `deposits ~ ${RASTER_TERMS.map(({ label }) => label).join(" + ")} + dfault + rock`;

/** In the order of a fit's coefficients. */
export const trueCoefficients = (intercept) => [
  ["(Intercept)", intercept],
  ...RASTER_TERMS.map(({ label, coefficient }) => [label, coefficient]),
  ["dfault", FAULT_EFFECT],
  ...ROCKS.slice(1).map((rock, i) => [`rock${rock}`, ROCK_EFFECTS[i + 1]]),
];
