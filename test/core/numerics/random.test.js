import { expect, test } from "vitest";
import { chiSquareTail, normalCdf } from "../../../core/numerics/distributions";
import { Random, WeightedChoice } from "../../../core/numerics/random";

const DRAWS = 100_000;

/** The p-value of Pearson's test of `draw` against these chances. Rare values share one class. */
function fit(draw, chances) {
  const counts = chances.map(() => 0);
  for (let i = 0; i < DRAWS; i++) counts[draw()]++;
  const classes = chances.map((chance, i) => [counts[i], chance * DRAWS]).filter(([, expected]) => expected > 20);
  const rest = classes.reduce(([a, b], [observed, expected]) => [a - observed, b - expected], [DRAWS, DRAWS]);
  if (rest[1] > 1) classes.push(rest);
  const statistic = classes.reduce((total, [observed, expected]) => total + (observed - expected) ** 2 / expected, 0);
  return chiSquareTail(statistic, classes.length - 1);
}

test("the generator is xoshiro128**", () => {
  const random = new Random(0);
  random.state.set([1, 2, 3, 4]);
  expect([0, 1, 2, 3, 4].map(() => random.bits() >>> 0)).toEqual([11520, 0, 5927040, 70819200, 2031721883]);
});

test("what a seed gives never changes, since projects and recipes rely on it", () => {
  const random = new Random(1);
  expect([random.uniform(), random.normal(), random.poisson(3), random.poisson(5000)]).toMatchInlineSnapshot(`
    [
      0.7806760105099452,
      0.12157204897771001,
      3,
      5166,
    ]
  `);
});

test("seeds and streams that differ at all give different numbers", () => {
  const generators = [[0], [1], [-1], [2 ** 32], [2 ** 32 + 1], [0, 1], [1, 1]].map((seed) => new Random(...seed));
  expect(new Set(generators.map((random) => random.uniform())).size).toBe(generators.length);
  let seed = 0;
  expect(fit(() => new Random(seed++).below(50), Array(50).fill(0.02))).toBeGreaterThan(1e-3);
});

test("normal numbers follow the normal law", () => {
  const random = new Random(2);
  expect(fit(() => Math.floor(100 * normalCdf(random.normal())), Array(100).fill(0.01))).toBeGreaterThan(1e-3);
});

test.each([0.2, 9.9, 10, 47.3, 600])("Poisson numbers of mean %f follow their law", (mean) => {
  const chances = [Math.exp(-mean)];
  for (let k = 1; k < 2 * mean + 50; k++) chances.push((chances[k - 1] * mean) / k);
  const random = new Random(3);
  expect(fit(() => random.poisson(mean), chances)).toBeGreaterThan(1e-3);
});

test("a weighted choice follows its weights, and never takes a weight of zero", () => {
  const weights = [0, 5, 0.5, 0, 30, 1, 13.5, 0];
  const [choice, random, seen] = [new WeightedChoice(weights), new Random(4), new Set()];
  const draw = (index = choice.draw(random)) => seen.add(index) && index;
  expect(
    fit(
      draw,
      weights.map((weight) => weight / 50),
    ),
  ).toBeGreaterThan(1e-3);
  expect([...seen].sort()).toEqual([1, 2, 4, 5, 6]);
});

test("filling an array takes the same words as drawing them singly", () => {
  const [singly, inBulk] = [new Random(5), new Random(5)];
  for (const length of [3, 100, 1000, 0, 7]) {
    const words = new Int32Array(length);
    inBulk.fill(words);
    expect([...words, inBulk.bits()]).toEqual(Array.from({ length: length + 1 }, () => singly.bits()));
  }
});
