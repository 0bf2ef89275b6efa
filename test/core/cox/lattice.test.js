import { Matrix, pseudoInverse } from "ml-matrix";
import { expect, test } from "vitest";
import { binsOf, constructedCovariate } from "../../../core/cox/curves";
import { cellsAt, latticeOver } from "../../../core/cox/lattice";
import { splineTable } from "../../../core/cox/metropolis";
import { typicalVariance } from "../../../core/cox/structures";
import { runKernel } from "../../../core/kernels/runtime";
import { Random } from "../../../core/numerics/random";
import { mean } from "../../../core/numerics/summaries";

const range = (count) => Array.from({ length: count }, (_, i) => i);

/** Each cell's distance to the nearest point outside it, the slow way. Places are east and south of the corner. */
function distancesTo(points, { columns, rows, hx, hy }) {
  return range(columns * rows).map((cell) => {
    const [x, y] = [((cell % columns) + 0.5) * hx, (Math.floor(cell / columns) + 0.5) * hy];
    return Math.min(
      ...points.filter((point) => point.cell !== cell).map((point) => Math.hypot(point.x - x, point.y - y)),
    );
  });
}

function randomPlaces(count, { columns, rows, hx, hy }, random) {
  return range(count).map(() => {
    const [across, down] = [columns * random.uniform() ** 2, rows * random.uniform()];
    return { x: across * hx, y: down * hy, cell: Math.floor(down) * columns + Math.floor(across) };
  });
}

test("a cell holds its left and lower edges, and the last ones their outer edges", () => {
  const lattice = latticeOver([0, 0, 0.3, 0.2], { cellSize: 0.1 }, 1);
  const places = Float64Array.of(0, 0, 0.1, 0.1, 0.3, 0.2, 0.3, 0, 0.31, 0, NaN, 0);
  expect([lattice.columns, lattice.rows, ...cellsAt(lattice, places)]).toEqual([3, 2, 3, 1, 2, 5, -1, -1]);
});

test.each([1e-3, 1, 7e5])("the default lattice has about 5,000 cells, on ground %f wide", (width) => {
  const { columns, rows } = latticeOver([0, 0, width, 0.6 * width], {}, 1);
  expect(Math.abs(Math.log((columns * rows) / 5000))).toBeLessThan(0.7);
});

test("bins hold their lower ends, and values beyond the limits go to the end bins", () => {
  const values = Float64Array.of(-5, 0, 0.1, 0.29, 0.3, Infinity, NaN);
  expect([...binsOf({ values, limits: [0, 0.3], bins: 3 })]).toEqual([0, 0, 1, 2, 2, 2, -1]);
});

test.each([
  [5, 4, 2],
  [6, 1, 1],
  [3, 7, 2],
])("a walk on %i × %i cells is scaled by the diagonal of its pseudo-inverse", (columns, rows, power) => {
  const [hx, hy] = [2, 0.7];
  const laplacian = Matrix.zeros(columns * rows, columns * rows);
  for (const i of range(columns * rows)) {
    const neighbours = [(i + 1) % columns > 0 && [i + 1, hx], i + columns < columns * rows && [i + columns, hy]];
    for (const [j, h] of neighbours.filter(Boolean)) {
      laplacian.set(i, j, -(h ** -2)).set(j, i, -(h ** -2));
      for (const k of [i, j]) laplacian.set(k, k, laplacian.get(k, k) + h ** -2);
    }
  }
  const variances = pseudoInverse(laplacian.mpow(power), 1e-12).diag();
  expect(typicalVariance({ columns, rows, hx, hy }, power) / Math.exp(mean(variances.map(Math.log)))).toBeCloseTo(1, 8);
});

test.each([2, 9, 300])("the constructed covariate of %i points ignores those in a cell itself", (count) => {
  const lattice = latticeOver([500_000, 7_000_000, 526_000, 7_004_500], { grid: [13, 9] }, 1000);
  const points = randomPlaces(count, lattice, new Random(count));
  const xy = Float64Array.from(points.flatMap(({ x, y }) => [500_000 + 1000 * x, 7_004_500 - 1000 * y]));
  const found = constructedCovariate(lattice, xy);
  distancesTo(points, lattice).forEach((distance, cell) => expect(found[cell]).toBeCloseTo(distance, 9));
});

test("the spline passes through its values, is straight through straight ones, and follows a smooth curve", () => {
  expect([...splineTable(Float64Array.of(1, 3, 5), 2)]).toEqual([1, 2, 3, 4, 5]);
  const table = splineTable(
    Float64Array.from(range(13), (k) => Math.sin((Math.PI * k) / 6)),
    4,
  );
  table.forEach((value, i) =>
    expect(Math.abs(value - Math.sin((Math.PI * i) / 24))).toBeLessThan(i % 4 ? 3e-4 : 1e-14),
  );
});

test.each([
  [1, Infinity],
  [3, Infinity],
  [25, Infinity],
  [12, 2.5],
])("the chain of %i points takes the steps of one that works out every cell afresh (border %f)", (size, border) => {
  const lattice = { columns: 15, rows: 8, hx: 1, hy: 1.4 };
  const random = new Random(size);
  const steps = 400;
  const places = randomPlaces(size + steps, lattice, random);
  const chances = Float64Array.from(range(2 * steps), () => random.uniform());
  const rest = Float64Array.from(range(120), () => -2.5 + 0.3 * random.normal());
  const effectOf = (distance) => (border < distance ? 0 : 0.8 - 0.2 * (Math.max(0.5, Math.min(6.5, distance)) - 0.5));
  const logLikelihood = (chosen) => {
    const points = chosen.map((k) => places[k]);
    return distancesTo(points, lattice).reduce((total, distance, cell) => {
      const eta = rest[cell] + effectOf(distance);
      const own = points.filter((point) => point.cell === cell);
      return own.reduce((value, _, k) => value + eta - Math.log(k + 1), total - 1.4 * Math.exp(eta));
    }, 0);
  };
  let chosen = range(size);
  for (const step of range(steps)) {
    const offered = chosen.with(Math.floor(chances[2 * step] * size), size + step);
    if (Math.log(chances[2 * step + 1]) < logLikelihood(offered) - logLikelihood(chosen)) chosen = offered;
  }

  const [areas, borders] = [1.4, border].map((value) => rest.map(() => value));
  const model = [15, 8, 1, 1.4, areas, rest, borders, Float64Array.of(0.8, 0.2, -0.4), 0.5, 6.5];
  const xy = Float64Array.from(places.flatMap(({ x, y }) => [x, y]));
  const cells = Int32Array.from(places, ({ cell }) => cell);
  expect([...runKernel("nearestPointChain", ...model, xy, cells, chances).floats(0)]).toEqual(chosen);
});
