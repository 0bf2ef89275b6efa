// The references were fitted in R to an exact table of the areas and counts of the Barro Colorado rasters' cells.
import { expect, test } from "vitest";
import { dataPath, run } from "../../support/recipes.js";

const onBei = (...steps) =>
  run({
    layers: { trees: dataPath("bei/trees.csv"), elev: dataPath("bei/elev.tif"), grad: dataPath("bei/grad.tif") },
    studyArea: [0, 0, 1000, 500],
    steps,
  });

test("with an ample basis and an offset, the map and its errors are those of mgcv's REML", async () => {
  const locations = [
    [235, 410],
    [185, 460],
    [105, 50],
    [795, 390],
  ];
  const [logs, errors] = [
    [-4.5015, -4.8117, -5.2522, -5.3096],
    [0.04584, 0.04739, 0.07932, 0.06868],
  ];
  const { fit, intensity, se } = await onBei(
    { op: "ppm", as: "fit", formula: "trees ~ s(elev, k = 40) + grad + offset(log(grad + 0.01))" },
    ...["intensity", "se"].flatMap((type) => [
      { op: "predict", as: `${type}Map`, model: "fit", type },
      { op: "sample", as: type, input: `${type}Map`, locations },
    ]),
  );
  expect(fit.smooths["s(elev)"].edf).toBeCloseTo(11.91, 1);
  intensity.values.forEach((value, i) => {
    // The two bases differ a little.
    expect(Math.abs(Math.log(value) - logs[i])).toBeLessThan(0.1 * errors[i]);
    expect(se.values[i] / value / errors[i]).toBeCloseTo(1, 1);
  });
});

test("with an offset and nearly collinear terms, the lasso's path is glmnet's", async () => {
  const reference = {
    elev: { sd: 7.97355, perSd: [0, 0.1954, 0.21333, 4.44059] },
    grad: { sd: 0.0584532, perSd: [0, 0, 0, 0] },
    "I(elev^2)": { sd: 2283.12, perSd: [0, 0, 0, -4.22106] },
    "I(grad^2)": { sd: 0.0140111, perSd: [-0.02144, -0.1644, -0.19652, -0.29813] },
    "elev:grad": { sd: 8.16689, perSd: [0, 0, 0.02269, 0.11615] },
  };
  const formula = "trees ~ elev * grad + I(elev^2) + I(grad^2) + offset(log(grad + 0.01))";
  const { fit } = await onBei({ op: "ppm", as: "fit", formula, penalty: { lambda: [0.3, 0.03, 0.01, 0.003] } });
  for (const [name, { sd, perSd }] of Object.entries(reference)) {
    const found = fit.path.coefficients[name].map((value) => value * sd);
    expect(found).toEqual(perSd.map((value) => (value === 0 ? 0 : expect.closeTo(value, 2))));
  }
});
