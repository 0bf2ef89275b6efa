import { describe, expect, test } from "vitest";
import { forestValues, growTrees } from "../../../core/classic-models/forest";
import { Random } from "../../../core/numerics/random";
import { mean } from "../../../core/numerics/summaries";
import { drawn, run } from "../../support/recipes.js";

const random = new Random(5);
const scatter = (count, west, east) =>
  Array.from({ length: count }, () => [west + (east - west) * random.uniform(), 100 * random.uniform()]);

/** 60 points in the western fifth, and 20 on the rest. */
const UNEVEN = [...scatter(60, 0, 20), ...scatter(20, 20, 100)];
const WESTERN = UNEVEN.slice(0, 60);
const SURFACES = { west: "x < 20", half: "ifelse(y < 50, x, NA)", wider: "x < 22", everywhere: "x > -1" };

/** Fits a model, and gives its predictions at a place in the south-west and one in the north-east as `at`. */
function fit(model, { points = UNEVEN, type, more = [] } = {}) {
  const steps = [
    ...Object.entries(SURFACES).map(([as, expression]) => ({ op: "calculate", as, expression })),
    { as: "model", ...(model.op !== "fuzzy" && { points: "sites" }), ...model },
    { op: "predict", as: "map", model: "model", type },
    {
      op: "sample",
      as: "at",
      input: "map",
      locations: [
        [10, 10],
        [70, 90],
      ],
    },
    ...more,
  ];
  return run({ layers: { sites: drawn("Point", points) }, studyArea: [0, 0, 100, 100], steps });
}

describe("weights of evidence", () => {
  const weigh = (evidence, options) => fit({ op: "weightsOfEvidence", evidence }, options);

  test("one layer gives back the density of each class, which sums to the points", async () => {
    const { model, at } = await weigh(["west"]);
    expect(at.values[0]).toBeCloseTo(60 / 2000, 12);
    expect(at.values[1]).toBeCloseTo(20 / 8000, 12);
    expect(model.independence.expected).toBeCloseTo(80, 8);
    expect(model.warnings).toEqual([]);
  });

  test("the threshold is found among the percentiles, and the wrong direction is pointed out", async () => {
    const { model } = await weigh([{ covariate: "x", cumulative: "ascending" }]);
    expect(model.weights.x.class).toHaveLength(99);
    expect(Math.abs(model.weights.x.threshold - 20)).toBeLessThan(3);
    const backwards = await weigh([{ covariate: "x", cumulative: "descending", thresholds: [10, 20, 50] }]);
    expect(backwards.model.warnings.join()).toMatch(/wrong way round/);
  });

  test.each([["west"], [{ covariate: "x", cumulative: "ascending", thresholds: [20, 40] }]])(
    "with all the points in one class of %j, the rest takes a finite weight, and a warning says so",
    async (item) => {
      const { model, at } = await weigh([item], { points: WESTERN });
      const odds = 60 / 9940 / (1 + 2 * 60 * 0.8);
      expect(at.values[0]).toBeCloseTo(60 / 2000, 12);
      expect(at.values[1]).toBeCloseTo(odds / (1 + odds), 12);
      expect(model.warnings.join()).toMatch(/no points in the class .*all of them lie in/);
    },
  );

  test("where a layer has no value, the posterior is the prior", async () => {
    const { model, at } = await weigh([{ covariate: "half", cumulative: "ascending", thresholds: [20] }]);
    expect(at.values[1]).toBeCloseTo(model.prior, 12);
    expect(model.warnings.join()).toMatch(/"half" has no value at \d+ points/);
  });

  test("a layer of one class adds nothing, and a warning says so", async () => {
    const { model, at } = await weigh(["everywhere"]);
    expect(at.values[0]).toBeCloseTo(model.prior, 12);
    expect(model.warnings.join()).toMatch(/only one class/);
  });

  test("two layers that tell one story fail the test of independence", async () => {
    const { model } = await weigh(["west", "wider"]);
    expect(model.independence.p).toBeLessThan(0.01);
  });

  test("a location is explained by the layer's own ratio", async () => {
    const { why } = await weigh(["west"], { more: [{ op: "explain", as: "why", model: "model", location: [10, 10] }] });
    expect(JSON.stringify(why.presentation.summary)).toMatch(/3\.[78]/);
  });
});

describe("fuzzy overlay", () => {
  const overlay = (memberships, options) => fit({ op: "fuzzy", memberships }, options);

  test("a missing layer leaves a gap, with a warning", async () => {
    const { model, at } = await overlay([{ covariate: "half", shape: "linear", from: 40, to: 0 }]);
    expect(at.values[0]).toBeCloseTo(0.75, 12);
    expect(at.values[1]).toBeNull();
    expect(model.warnings.join()).toMatch(/"half" is missing on 50 %/);
  });

  test.each([
    [{ covariate: "x", shape: "linear", from: 1, to: 1 }, undefined, /to differ/],
    [{ covariate: "west", shape: "categories", values: { yes: 1 } }, undefined, /no category "yes"/],
    [{ covariate: "west" }, "count", /knows nothing of numbers/],
    [{ covariate: "west" }, "se", /cannot map "se"/],
  ])("%j with the type %s is refused", (membership, type, message) =>
    expect(overlay([membership], { type })).rejects.toThrow(message),
  );
});

describe("forest", () => {
  const grow = (covariates, options) => fit({ op: "forest", covariates, trees: 50, background: 4000 }, options);

  test("on one true/false layer it finds the density of each side", async () => {
    const { at } = await grow(["west"]);
    expect(Math.abs(at.values[0] / 0.03 - 1)).toBeLessThan(0.1);
    expect(Math.abs(at.values[1] / 0.0025 - 1)).toBeLessThan(0.2);
  });

  test("ground with no value is left out, and the rest holds its own points", async () => {
    const { model, at, total } = await grow(["half", "west"], {
      more: [{ op: "summarise", as: "total", input: "map" }],
    });
    expect(at.values[1]).toBeNull();
    expect(model.warnings.join()).toMatch(/"half" is missing/);
    expect(total.integral / UNEVEN.filter(([, y]) => y < 50).length).toBeCloseTo(1, 1);
  });

  /** Points favour every third of nine categories. A second covariate has sixty that mean nothing. */
  function growOnCategories() {
    const categorical = (count) => ({ scale: { type: "category", categories: new Array(count).fill("") } });
    const host = new Float64Array(3300).map((_, i) => (i < 300 && i % 5 ? 3 * random.below(3) : random.below(9)));
    const columns = [host, host.map(() => random.below(60))];
    return { columns, ...growTrees([categorical(9), categorical(60)], columns, 300, { trees: 60, seed: 1 }) };
  }

  test("many idle categories gain little importance", () => {
    // By chance, one sample can give them a tenth.
    expect(mean(Array.from({ length: 12 }, () => growOnCategories().importance[1]))).toBeLessThan(0.06);
  });

  test("categories in no order are learnt, and a value does not depend on its batch", () => {
    const { columns, trees } = growOnCategories();
    const valuesOf = (from, to) =>
      forestValues(
        { ...trees, scale: 1 },
        columns.map((column) => column.slice(from, to)),
      );
    const values = valuesOf(300);
    const meanOn = (favoured) => mean(values.filter((_, i) => (columns[0][300 + i] % 3 === 0) === favoured));
    expect(meanOn(true) / meanOn(false)).toBeGreaterThan(6);
    expect(valuesOf(370, 373)).toEqual(values.slice(70, 73));
  });

  test("the vote is the mean of each tree's leaf, found one row at a time", () => {
    const { columns, trees } = growOnCategories();
    const { nodes, roots, ranks } = trees;
    const leafOf = (tree, row, at) => {
      const [j, cut, right] = nodes.subarray(at);
      if (j < 0) return cut / right;
      return leafOf(tree, row, ranks[69 * tree + 9 * j + columns[j][row]] <= cut ? at + 3 : right);
    };
    const odds = forestValues({ ...trees, scale: 1 }, columns);
    for (let row = 0; row < 3300; row += 37) {
      const vote = Math.max(0.01, mean(Array.from(roots, (root, tree) => leafOf(tree, row, root))));
      expect(odds[row]).toBeCloseTo(vote / (1 - vote), 10);
    }
  });
});
