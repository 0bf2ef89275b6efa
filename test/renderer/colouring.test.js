import { expect, test } from "vitest";
import { colourTile, PADDED_SIDE, TILE_SIDE } from "../../renderer/map/paint-surface";
import { classesOf, stretchOf } from "../../core/presentation/stretch";

/** Of the distribution with this quantile function. */
function statisticsOf(quantile) {
  const quantiles = Array.from({ length: 257 }, (_, i) => quantile(i / 256));
  return { quantiles, min: quantiles[0], max: quantiles[256], minPositive: quantiles.find((value) => value > 0) };
}

const style = (stretch, more) => ({ stretch, clip: 2, min: null, max: null, ...more });
const STRETCHES = ["linear", "log", "quantile", "percent-clip"];

test.each(STRETCHES)("a %s stretch is inverted by its legend, and is the same at any scale", (type) => {
  const [unit, tiny] = [1, 1e-9].map((scale) =>
    stretchOf(
      style(type),
      statisticsOf((p) => scale * Math.exp(5 * p)),
    ),
  );
  for (const position of [0, 0.1, 0.5, 0.93, 1]) {
    expect(unit.position(unit.valueAt(position))).toBeCloseTo(position, 9);
    expect(tiny.position(1e-9 * unit.valueAt(position))).toBeCloseTo(position, 9);
  }
  expect([unit.position(-1), unit.position(0), unit.position(Infinity)]).toEqual([0, 0, 1]);
});

test.each(STRETCHES)("a %s stretch copes with constant and negative values", (type) => {
  expect(
    stretchOf(
      style(type),
      statisticsOf(() => 3),
    ).position(3),
  ).toBe(0.5);
  expect(
    stretchOf(
      style(type),
      statisticsOf((p) => p - 2),
    ).position(-1.5),
  ).toBeCloseTo(0.5, 9);
});

test("a stretch about zero keeps 0 in the middle for values of one sign, and ignores a wild corner", () => {
  const statistics = statisticsOf((p) => (p === 0 ? -500 : p - 2));
  const { lo, position } = stretchOf(style("centred"), statistics);
  expect([position(0), lo]).toEqual([0.5, expect.closeTo(-1.99, 9)]);
});

test("an intensity's ramp covers its top three powers of ten", () => {
  const { lo, hi } = stretchOf(
    style("log"),
    statisticsOf((p) => 10 ** (-40 + 38 * p)),
    true,
  );
  expect([Math.log10(lo), Math.log10(hi)]).toEqual([expect.closeTo(-5, 9), expect.closeTo(-2, 9)]);
});

test("a value falls in the class whose label holds it", () => {
  const { labels, classOf } = classesOf(
    stretchOf(
      style("linear"),
      statisticsOf((p) => p),
    ),
    3,
  );
  expect(labels).toEqual(["≤ 0.333", "0.333 – 0.667", "> 0.667"]);
  expect([0.333, 0.3331, 0.667, 0.6671].map(classOf)).toEqual([0, 1, 1, 2]);
});

test("missing values are see-through, and slopes that face the sun are the brighter", () => {
  const lighting = { azimuth: 315, altitude: 45, heightScale: 1 };
  const centreOf = (height) => {
    const values = Float32Array.from({ length: PADDED_SIDE ** 2 }, (_, i) =>
      height(i % PADDED_SIDE, -Math.floor(i / PADDED_SIDE)),
    );
    const pixels = colourTile(values, { colours: ["#808080"], indexOf: () => 0, lighting }, 1);
    return [pixels[4 * (TILE_SIDE + 1)], pixels[4 * (TILE_SIDE + 1) + 3]];
  };
  expect(centreOf(() => NaN)).toEqual([0, 0]);
  expect(centreOf(() => 0)).toEqual([128, 255]);
  expect(centreOf((east, north) => (east - north) / 2)[0]).toBeGreaterThan(140);
  expect(centreOf((east, north) => (north - east) / 2)[0]).toBeLessThan(100);
});
