import { CholeskyDecomposition, Matrix, QrDecomposition, inverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { addIndependent, addMatern, addWalk } from "../../../core/cox/structures";
import { logPrior } from "../../../core/inla/hyperparameter";
import { cornerSigns } from "../../../core/inla/integrate";
import { Laplace } from "../../../core/inla/laplace";
import { LatentModel, POISSON } from "../../../core/inla/latent-model";
import { NormalMixture } from "../../../core/inla/marginals";
import { fitPosterior, momentsOf } from "../../../core/inla/posterior";
import { drawPosterior } from "../../../core/inla/samples";
import { runKernel } from "../../../core/kernels/runtime";
import { Random } from "../../../core/numerics/random";
import { dot, mean, sum, variance } from "../../../core/numerics/summaries";
import { kernelThreads } from "../../../main/files/kernel-threads";

const ALONE = { cores: 1 };
const range = (count) => Array.from({ length: count }, (_, i) => i);
const free = (model, name, prior = { type: "exponential", rate: 3, power: 1 }, start = 0.7) =>
  model.addHyperparameter({ name, prior, start, information: 3 });
const approximate = (laplace, theta) =>
  laplace.at({ theta, start: new Float64Array(laplace.model.size), tolerance: 1e-14 });

function shuffled(count, random) {
  const keys = range(count).map(() => random.uniform());
  return Int32Array.from(range(count).sort((a, b) => keys[a] - keys[b]));
}

/** A walk, a Matérn field, cell noise and an intercept; and Gaussian observations that share the walk. */
function jointModel(shape, family, random) {
  const model = new LatentModel();
  const cells = shape.columns * shape.rows;
  const walk = addWalk(model, shape, 2, free(model, "walk"));
  const matern = addMatern(model, shape, free(model, "sd"), free(model, "range"));
  const noise = addIndependent(model, cells, free(model, "cell"));
  const intercept = model.addFlatUnknowns(1, 0);
  const share = model.addWeight(free(model, "share", { type: "normal", mean: 0, sd: 2, unit: 1 }));
  const error = free(model, "error");
  const gaussian = model.addWeight((values) => error(values) ** -2);
  for (let cell = 0; cell < cells; cell++) {
    model.addRow(family === "poisson" ? POISSON : gaussian, random.poisson(2), 0.1);
    for (const unknown of [walk + cell, matern + cell, noise + cell, intercept]) model.addToRow(unknown, 1);
  }
  for (let k = 0; k < 20; k++) {
    model.addRow(k % 2 && family === "poisson" ? POISSON : gaussian, random.poisson(1), 0);
    model.addToRow(walk + random.below(cells), 0.8, share);
  }
  return model;
}

const THETA = [-0.3, -0.5, 1, -1, 0.6, -0.2];

/** The exact posterior of a Gaussian model whose one constraint is on its first unknowns, by dense algebra. */
function densePosterior(model, values, constrained) {
  const weights = model.weightsAt(values);
  const [starts, columns, entries, entryWeights, , , , rows, termColumns, terms, termWeights] = model.arrays();
  const design = Matrix.zeros(model.families.length, model.size);
  model.families.forEach((_, r) => {
    for (let q = starts[r]; q < starts[r + 1]; q++) design.set(r, columns[q], entries[q] * weights[entryWeights[q]]);
  });
  const prior = Matrix.zeros(model.size, model.size);
  terms.forEach((term, t) => {
    const total = prior.get(rows[t], termColumns[t]) + term * weights[termWeights[t]];
    prior.set(rows[t], termColumns[t], total).set(termColumns[t], rows[t], total);
  });
  const spanning = Matrix.eye(model.size);
  for (let i = 0; i < constrained; i++) spanning.set(i, 0, 1);
  const basis = new QrDecomposition(spanning).orthogonalMatrix.subMatrix(0, model.size - 1, 1, model.size - 1);
  const within = (matrix) => {
    const product = basis.transpose().mmul(matrix).mmul(basis);
    return Matrix.add(product, product.transpose()).div(2);
  };
  const logDeterminant = (matrix) =>
    2 * sum(new CholeskyDecomposition(matrix).lowerTriangularMatrix.diag().map(Math.log));
  const precisions = model.families.map((family) => weights[family]);
  const weighted = design.transpose().mmul(Matrix.diag(precisions));
  const posterior = within(weighted.mmul(design).add(prior));
  const covariance = basis.mmul(inverse(posterior)).mmul(basis.transpose());
  const y = model.observed.map((value, r) => value - model.offsets[r]);
  const push = weighted.mmul(Matrix.columnVector(y));
  const means = covariance.mmul(push).to1DArray();
  // The intercept is last, and flat.
  const proper = within(prior).subMatrix(0, model.size - 3, 0, model.size - 3);
  const logMarginal =
    (sum(y.map((value, r) => Math.log(precisions[r] / (2 * Math.PI)) - precisions[r] * value * value)) +
      dot(means, push.to1DArray()) +
      logDeterminant(proper) -
      logDeterminant(posterior) +
      Math.log(2 * Math.PI)) /
    2;
  return { means, covariance, logMarginal, predictors: design.mmul(covariance).mmul(design.transpose()).diag() };
}

const largestGap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

describe("a Gaussian model, whose Laplace approximation is exact", () => {
  test.each([
    [1, 2],
    [7, 1],
    [5, 4],
    [9, 7],
  ])("matches dense algebra on %i × %i cells, in any order of elimination", (columns, rows) => {
    const random = new Random(columns);
    const model = jointModel({ columns, rows, hx: 1.3, hy: 0.8 }, "gaussian", random);
    const orders = [Int32Array.from(range(model.size)), shuffled(model.size, random)];
    const laplaces = orders.map((order) => new Laplace(model, order, ALONE));
    const exact = densePosterior(model, laplaces[0].valuesAt(THETA), columns * rows);
    for (const laplace of laplaces) {
      const { latent, predictors, logMarginal } = approximate(laplace, THETA);
      expect(largestGap(latent.modes, exact.means)).toBeLessThan(1e-8);
      expect(largestGap(latent.variances, exact.covariance.diag())).toBeLessThan(1e-9);
      expect(largestGap(predictors.variances, exact.predictors)).toBeLessThan(1e-9);
      expect(logMarginal).toBeCloseTo(exact.logMarginal, 7);
    }
  });

  test("gives draws that meet the constraint and have the exact covariance", () => {
    const random = new Random(3);
    const model = jointModel({ columns: 3, rows: 3, hx: 1, hy: 1 }, "gaussian", random);
    const laplace = new Laplace(model, shuffled(model.size, random), ALONE);
    const { covariance } = densePosterior(model, laplace.valuesAt(THETA), 9);
    const component = {
      theta: THETA,
      weight: 1,
      centre: new Float64Array(model.size),
      extraOffsets: new Float64Array(),
    };
    const count = 20_000;
    const draws = Array.from(drawPosterior(laplace, [component], count, random), ({ latent }) => latent);
    expect(Math.max(...draws.map((x) => Math.abs(sum(x.subarray(0, 9)))))).toBeLessThan(1e-10);
    for (const i of range(model.size)) {
      for (const j of [0, 4, model.size - 1]) {
        const error = Math.sqrt((2 * covariance.get(i, i) * covariance.get(j, j)) / count);
        expect(Math.abs(mean(draws.map((x) => x[i] * x[j])) - covariance.get(i, j))).toBeLessThan(4.5 * error);
      }
    }
  });
});

test("with counts, the gradient is that of the approximate log posterior", () => {
  const random = new Random(5);
  const model = jointModel({ columns: 6, rows: 5, hx: 1, hy: 1.5 }, "poisson", random);
  const laplace = new Laplace(model, shuffled(model.size, random), ALONE);
  const heightAt = (j, step) => approximate(laplace, THETA.with(j, THETA[j] + step)).logPosterior;
  const differenced = THETA.map((_, j) => (heightAt(j, 1e-4) - heightAt(j, -1e-4)) / 2e-4);
  expect(largestGap(approximate(laplace, THETA).gradient, differenced)).toBeLessThan(1e-5);
});

test("threads give the answers of one thread", async () => {
  const random = new Random(6);
  const model = jointModel({ columns: 14, rows: 12, hx: 1, hy: 1 }, "poisson", random);
  const order = shuffled(model.size, random);
  const fit = async (cores) => {
    const laplace = new Laplace(model, order, { ...kernelThreads, cores });
    laplace.startThreads(cores);
    expect(laplace.team.size).toBe(cores);
    const start = new Float64Array(model.size);
    const requests = range(7).map((k) => ({ theta: THETA.with(0, k / 10), start, tolerance: 1e-12 }));
    return (await laplace.atEach(requests).finally(() => laplace.close())).map(({ logPosterior }) => logPosterior);
  };
  expect(largestGap(await fit(3), await fit(1))).toBeLessThan(1e-8);
});

test("nested dissection lists every cell once, and takes a fraction of the work of a band", () => {
  const model = new LatentModel();
  addMatern(
    model,
    { columns: 100, rows: 100, hx: 1, hy: 1 },
    () => 1,
    () => 10,
  );
  const order = runKernel("dissectLattice", 100, 100).integers();
  expect(Array.from(order.toSorted())).toEqual(range(10_000));
  const [dissected, banded] = [order, order.toSorted()].map((each) => new Laplace(model, each, ALONE).work);
  expect(dissected).toBeLessThan(banded / 3);
});

test.each([2, 3, 5, 8, 11, 16])("the corners of a design in %i dimensions have a normal's first three moments", (d) => {
  const signs = cornerSigns(d);
  const moment = (...axes) => mean(signs.map((corner) => axes.reduce((product, axis) => product * corner[axis], 1)));
  for (const a of range(d)) {
    for (const b of range(d)) {
      expect(moment(a, b)).toBe(Number(a === b));
      expect(range(d).every((c) => moment(a, b, c) === 0)).toBe(true);
    }
  }
});

// The sd of the second pattern hugs zero, which makes the posterior of its logarithm very lopsided.
test.each([
  ["a clear", 0.9],
  ["no", 0],
])("integration agrees with a fine grid, for counts with %s trend", async (_, slope) => {
  const random = new Random(8);
  const model = new LatentModel();
  const walk = addWalk(model, { columns: 12, rows: 1, hx: 1, hy: 1 }, 1, free(model, "walk"));
  const noise = addIndependent(model, 60, free(model, "cell"));
  const intercept = model.addFlatUnknowns(1, 0);
  for (const i of range(60)) {
    model.addRow(POISSON, random.poisson(8 * Math.exp(slope * Math.sin(i / 9) + 0.4 * random.normal())), 0);
    for (const unknown of [walk + Math.floor(i / 5), noise + i, intercept]) model.addToRow(unknown, 1);
  }
  const laplace = new Laplace(model, Int32Array.from(range(model.size)), ALONE);
  const posterior = await fitPosterior(laplace, new Float64Array(model.size));
  expect(posterior.converged).toBe(true);

  const grid = range(50).flatMap((a) => range(24).map((b) => approximate(laplace, [-9 + 0.2 * a, -2.2 + 0.08 * b])));
  const heights = grid.map(
    ({ logMarginal, theta }) => logMarginal + sum(theta.map((each) => logPrior(model.hyperparameters[0].prior, each))),
  );
  const masses = heights.map((height) => Math.exp(height - posterior.centre.logPosterior));
  const average = (of) => dot(masses, grid.map(of)) / sum(masses);
  posterior.hyperparameters.forEach(({ summary }, j) => {
    const centre = average(({ theta }) => Math.exp(theta[j]));
    const sd = Math.sqrt(average(({ theta }) => (Math.exp(theta[j]) - centre) ** 2));
    expect(Math.abs(summary.mean - centre)).toBeLessThan(0.05 * sd);
    expect(Math.abs(summary.sd / sd - 1)).toBeLessThan(0.1);
  });
  const found = momentsOf(posterior, "latent", walk, 1);
  const first = ({ latent }) => latent.modes[walk] + latent.shifts[walk];
  const centre = average(first);
  const sd = Math.sqrt(average((each) => each.latent.variances[walk] + (first(each) - centre) ** 2));
  // Latent values are mixed over nine points on straight axes, which follow a bent ridge less closely than its crests.
  expect(Math.abs(found.mean[0] - centre)).toBeLessThan(0.15 * sd);
  expect(Math.abs(found.sd[0] / sd - 1)).toBeLessThan(0.1);
});

test("a mixture's quantiles invert its distribution, even between far-flung components", () => {
  const mixture = new NormalMixture([0.6, 0.3, 0.1], [0, 9, -40], [1, 0.01, 5]);
  for (const p of [0.001, 0.025, 0.5, 0.8, 0.975])
    expect(mixture.chanceAbove(mixture.quantile(p))).toBeCloseTo(1 - p, 4);
});

test.each([1, 255])("gamma numbers of shape %i have that mean and variance", (shape) => {
  const random = new Random(shape);
  const values = range(40_000).map(() => random.gamma(shape));
  expect(Math.abs(mean(values) - shape)).toBeLessThan(4 * Math.sqrt(shape / 40_000));
  expect(Math.abs(variance(values) / shape - 1)).toBeLessThan(0.06);
});
