// The jobs that are timed beside other software. Each key names the same work in jobs.R.
import { join } from "node:path";
import { ROOT } from "../../support/host.js";
import { SIZES, province } from "../province/generate.mjs";

const DATA = join(ROOT, "test/data");

/** Layers of test/data, each named after its file. */
const layersOf = (study, ...files) =>
  Object.fromEntries(files.map((file) => [file.split(".")[0], join(DATA, study, file)]));

export const onGold = (...steps) => ({
  layers: layersOf("murchison", "gold.shp", "faults.shp", "greenstone.shp", "area.shp"),
  studyArea: "area",
  unit: "km",
  steps: [{ op: "distance", as: "dfault", to: "faults" }, ...steps],
});

export const onTrees = (...steps) => ({
  layers: layersOf("bei", "trees.csv", "elev.tif", "grad.tif"),
  studyArea: [0, 0, 1000, 500],
  steps,
});

const GORILLA_GRIDS = ["elevation", "slopeangle", "waterdist", "vegetation", "aspect", "slopetype"];

export const onNests = (...steps) => ({
  layers: layersOf("gorillas", "nests.shp", "area.shp", ...GORILLA_GRIDS.map((name) => `${name}.tif`)),
  studyArea: "area",
  steps,
});

const fit = (formula, nd, more) => ({ op: "ppm", as: "fit", formula, quadrature: nd && { nd }, ...more });
const rho = (more) => ({ op: "rhohat", as: "rho", points: "gold", covariate: "dfault", ...more });
const exported = (input, cellSize) => ({ op: "export", as: "file", input, path: "map.tif", cellSize });
const TREND = fit("trees ~ elev + grad", 128);

/** A job's title, its peer, and what gives its recipe. */
const job = (title, peer, recipe) => ({ title, peer, recipe });

export const JOBS = {
  ppm: job("Murchison: gold ~ dfault + greenstone", "spatstat", () => onGold(fit("gold ~ dfault + greenstone"))),
  rhohat: job("Murchison: ρ of distance to faults", "spatstat", () => onGold(rho())),
  map: job("The same, mapped and exported", "spatstat", () =>
    onGold(rho(), { op: "predict", as: "map", model: "rho" }, exported("map", 0.75)),
  ),
  estimators: job("Six estimators of ρ", "spatstat", () =>
    onGold(
      ...["kernel", "local"].flatMap((smoother) =>
        ["ratio", "reweight", "transform"].map((method) => rho({ as: `${smoother}_${method}`, smoother, method })),
      ),
    ),
  ),
  density: job("Kernel map with a cross-validated bandwidth", "spatstat", () =>
    onTrees({ op: "density", as: "map", points: "trees", sigma: "ppl" }, exported("map", 2)),
  ),
  interaction: job("Poisson model with interactions", "spatstat", () => onGold(fit("gold ~ dfault * greenstone", 400))),
  step: job("Stepwise selection", "spatstat", () =>
    onTrees(fit("trees ~ polynom(grad, elev, 3)", 128), { op: "step", as: "best", model: "fit" }),
  ),
  gam: job("Additive model with three smooth terms", "mgcv", () =>
    onTrees(fit("trees ~ s(elev) + s(grad) + s(x, y)", 50)),
  ),
  lasso: job("Lasso path", "glmnet", () => {
    const formula = "nests ~ (elevation + slopeangle) * vegetation + waterdist + aspect + slopetype";
    return onNests({ op: "ppm", as: "fit", formula, quadrature: { pixel: "elevation" }, penalty: { alpha: 1 } });
  }),
  profile: job("Profile likelihood of a threshold", "spatstat", () => {
    const over = { a: { from: 10, to: 150, by: 10 } };
    return {
      layers: layersOf("small", "nztrees.csv"),
      studyArea: [0, 0, 153, 95],
      steps: [{ op: "profilepl", as: "fit", points: "nztrees", formula: "~ I(x < a)", over, quadrature: { eps: 0.5 } }],
    };
  }),
  envelope: job("Simulation envelope", "spatstat", () =>
    onNests({ op: "envelope", as: "l", points: "nests", fun: "L", nsim: 39, fixCount: true }),
  ),
  kinhom: job("Inhomogeneous K and pair correlation", "spatstat", () =>
    onTrees(TREND, ...["kfunction", "pcf"].map((op) => ({ op, as: op, points: "trees", intensity: "fit" }))),
  ),
  simulate: job("Simulation of 500 patterns", "spatstat", () =>
    onTrees(TREND, { op: "simulate", as: "patterns", intensity: "fit", nsim: 500 }),
  ),
  distance: job("Distance raster", "GDAL", () => onGold(exported("dfault", 0.18))),
  focal: job("Focal standard deviation", "terra", async () => ({
    layers: { tmi: (await province(SIZES.tenth)).recipe.layers.tmi },
    steps: [{ op: "focal", as: "rough", input: "tmi", statistic: "sd", size: 9 }, exported("rough")],
  })),
  kriging: job("Kriging", "gstat", () => {
    const variogram = { model: "spherical", nugget: 17, sill: 59, range: 390 };
    const kriging = { method: "kriging", neighbours: 24, variogram };
    const step = { op: "interpolate", as: "map", points: "nests", value: "slopeangle", ...kriging };
    return { ...onNests(step, exported("map", 12.5)), studyArea: [580400, 674100, 586000, 678800] };
  }),
};
