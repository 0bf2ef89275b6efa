import { expect, test } from "vitest";
import { rectangle, scatter } from "../../support/made-up-study.js";
import { drawn } from "../../support/recipes.js";
import { ippm, ppm, profilepl, study, warningsOf } from "./studies.js";

const sloping = scatter(1, 300, (x) => Math.exp(-x / 50));
const bootstrap = (nsim, more) => ({ op: "bootstrap", model: "fit", nsim, ...more });
/** 200 refits give a standard error to 5 %, so this is four of its own errors. */
const expectNear = (se, usual) => expect(Math.abs(Math.log(se / usual))).toBeLessThan(0.2);

test.each([
  ["maximum likelihood, with an offset and a subset", ppm("~ x + offset(y / 50)", { subset: [0, 0, 80, 60] })],
  ["a grid", ppm("~ x", { quadrature: { nd: 20 } })],
  ["few random dummy points", ppm("~ x", { method: "logi", quadrature: { nd: 10, dummy: "poisson" } })],
  ["controls", ppm("~ x", { controls: "barren" })],
  ["pixels", { op: "slrm", points: "sites", formula: "~ x", cellSize: 4, link: "cloglog" }],
])("the refits spread as the usual errors say, for %s", async (_, model) => {
  const layers = { barren: drawn("Point", scatter(2, 200)) };
  const { fit, boot } = await study(sloping, { fit: model, boot: bootstrap(200) }, layers);
  const [usual, { se, lo, hi, bias }] = [fit.coefficients.x, boot.coefficients.x];
  expectNear(se, usual.se);
  expectNear((hi - lo) / 3.92, usual.se);
  expect([boot.failed, Math.abs(bias) < 0.3 * se]).toEqual([0, true]);
});

test("an irregular parameter is refitted, which widens the errors of the coefficients to their full size", async () => {
  const quadrature = { nd: 16 };
  const { plain, fit, boot } = await study(sloping, {
    plain: ppm("~ x", { quadrature }),
    fit: ippm("~ offset(a * x)", { a: 0 }, { quadrature }),
    boot: bootstrap(200),
  });
  const interceptSe = ({ coefficients }) => coefficients["(Intercept)"].se;
  expectNear(boot.parameters.a.se, fit.parameters.a.se);
  expectNear(interceptSe(boot), interceptSe(plain));
  expect(interceptSe(boot)).toBeGreaterThan(1.25 * interceptSe(fit));
});

test("a seed fixes the refits", async () => {
  const seeded = (seed) => bootstrap(5, { seed });
  const { a, b, c } = await study(sloping, { fit: ppm("~ x"), a: seeded(1), b: seeded(1), c: seeded(2) });
  expect(b.coefficients).toEqual(a.coefficients);
  expect(c.coefficients.x.se).not.toBe(a.coefficients.x.se);
  expect(warningsOf(a)).toMatch(/too few for 95 % limits/);
});

test("refits that leave a category empty are counted and left out", async () => {
  const places = [...sloping.filter(([x, y]) => x < 90 || y < 90), [95, 95]];
  const layers = { corner: drawn("Polygon", [rectangle(90, 90, 100, 100)]) };
  const { boot } = await study(places, { fit: ppm("~ corner"), boot: bootstrap(200) }, layers);
  // One point is expected there, so a share 1/e of the patterns has none.
  expect(Math.abs(boot.failed - 200 / Math.E)).toBeLessThan(25);
  expect(warningsOf(boot)).toMatch(/refits failed and are left out/);
});

test("refits that pile up at the edge of a profile are flagged", async () => {
  const fit = profilepl("~ offset(a * x)", { a: [-0.021, -0.02, -0.019] });
  const { boot } = await study(sloping, { fit, boot: bootstrap(20) });
  expect(warningsOf(boot)).toMatch(/"a" was at the edge/);
});

test("steps too coarse to show any spread are flagged", async () => {
  const fit = profilepl("~ offset(a * x)", { a: [-0.06, -0.02, 0.02] });
  const { boot } = await study(sloping, { fit, boot: bootstrap(20) });
  expect(warningsOf(boot)).toMatch(/its standard error means nothing/);
});

test("a fit that did not converge is refused", async () => {
  const steps = { fit: ippm("~ I(a * x)", { a: 1 }), boot: bootstrap(20) };
  await expect(study(sloping, steps)).rejects.toThrow(/did not converge, so there is no model/);
});
