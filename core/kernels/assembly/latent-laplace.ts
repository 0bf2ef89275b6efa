// The Laplace approximation at one set of weights, for a model that an instance holds between calls.
import { Constraints, Covariance } from "./latent-covariance";
import { ModeSearch } from "./latent-mode";
import { LatentModel, POISSON, Rows, Terms } from "./latent-model";
import { Floats, Integers, keepHeap, setResult } from "./memory";
import { Analysis } from "./sparse-analysis";
import { Cholesky } from "./sparse-cholesky";
import { innerProduct } from "./sparse-pattern";

/** No array can hold more numbers than this. */
const MAX_LENGTH = 1.2e8;

let model!: LatentModel;
let covariance!: Covariance;

/** Analyses a model and holds it. Gives the multiply-adds of a factorisation, or NaN if that is too large to store. */
export function holdLatentModel(
  order: Integers,
  rowStarts: Integers,
  rowColumns: Integers,
  rowValues: Floats,
  rowWeights: Integers,
  families: Integers,
  observed: Floats,
  offsets: Floats,
  termRows: Integers,
  termColumns: Integers,
  termValues: Floats,
  termWeights: Integers,
  constraintStarts: Integers,
  constraintColumns: Integers,
  constraintValues: Floats,
  constraintWeights: Integers,
): f64 {
  const rows = new Rows(rowStarts, rowColumns, rowValues, rowWeights, families, observed, offsets);
  model = new LatentModel(order.length, rows, new Terms(termRows, termColumns, termValues, termWeights));
  const analysis = new Analysis(model.pattern, order);
  if (max(analysis.factorSize, analysis.stackSize) > MAX_LENGTH) return NaN;
  const constraints = new Constraints(constraintStarts, constraintColumns, constraintValues, constraintWeights);
  covariance = new Covariance(model.pattern, new Cholesky(analysis), constraints);
  keepHeap();
  return analysis.work;
}

/**
 * The derivative of the Laplace approximation by each weight. The mode moves with the weights, which changes
 * log det H; by the chain rule that adds shiftᵀ ∂(gradient of the log joint density)/∂weight.
 */
function weightGradient(
  search: ModeSearch,
  selected: Floats,
  crossed: Floats,
  shift: Floats,
  rowShifts: Floats,
  rowVariances: Floats,
): Floats {
  const gradient = new StaticArray<f64>(search.weights.length);
  const x = search.x;
  const terms = model.terms;
  const rows = model.rows;
  for (let t = 0; t < terms.values.length; t++) {
    const i = terms.rows[t];
    const j = terms.columns[t];
    const moment = x[i] * x[j] + selected[model.termEntries[t]] + shift[i] * x[j] + x[i] * shift[j];
    gradient[terms.weights[t]] -= terms.values[t] * moment * (i == j ? 0.5 : 1);
  }
  for (let r = 0; r < rows.families.length; r++) {
    const score = search.scores[r];
    const curvature = search.curvatures[r];
    if (rows.families[r] >= 0) {
      const residual = score / curvature;
      gradient[rows.families[r]] +=
        (1 / curvature - residual * residual - rowVariances[r]) / 2 + rowShifts[r] * residual;
    }
    const slope = score - curvature * (rowShifts[r] + (rows.families[r] == POISSON ? rowVariances[r] / 2 : 0));
    for (let q = rows.starts[r]; q < rows.starts[r + 1]; q++) {
      if (rows.weights[q] == 0) continue;
      const j = rows.columns[q];
      gradient[rows.weights[q]] += rows.values[q] * (slope * x[j] + score * shift[j] - curvature * crossed[q]);
    }
  }
  return gradient;
}

/**
 * Gives log p(y, mode) − log det H / 2 without constants, or NaN if there is no mode. Results: the mode, the shift
 * −½ S Aᵀ(μ ∘ v) from it to the mean, and the variances; the same three for the predictors; the gradient by weight.
 */
export function approximateLatent(weights: Floats, start: Floats, extraOffsets: Floats, tolerance: f64): f64 {
  model.setWeights(weights, extraOffsets);
  const search = new ModeSearch(model, covariance, weights, start);
  const found = search.run(tolerance);
  if (!found) covariance.logDeterminant = NaN;
  const count = search.predictors.length;
  const selected = search.precision;
  const crossed = new StaticArray<f64>(model.design.length);
  const variances = new StaticArray<f64>(model.size);
  if (found) covariance.select(selected);
  for (let j = 0; j < model.size; j++) {
    variances[j] = selected[model.pattern.starts[j]];
    model.addCovariances(j, selected, crossed);
  }
  const rowVariances = new StaticArray<f64>(count);
  for (let q = 0; q < crossed.length; q++) rowVariances[model.rowOf[q]] += model.design[q] * crossed[q];

  const rowShifts = new StaticArray<f64>(count);
  for (let r = 0; r < count; r++) {
    if (model.rows.families[r] == POISSON) rowShifts[r] = (-search.curvatures[r] * rowVariances[r]) / 2;
  }
  const push = new StaticArray<f64>(model.size);
  const shift = new StaticArray<f64>(model.size);
  model.addTransposed(rowShifts, push);
  covariance.apply(push, shift);
  model.predict(shift, rowShifts);
  setResult(0, start);
  setResult(1, shift);
  setResult(2, variances);
  setResult(3, search.predictors);
  setResult(4, rowShifts);
  setResult(5, rowVariances);
  setResult(6, weightGradient(search, selected, crossed, shift, rowShifts, rowVariances));
  // The last term is what log det H would change by over the rest of the way to the mode.
  return search.logJoint() - covariance.logDeterminant / 2 + innerProduct(shift, search.gradient);
}

/** Factorises H at a known centre, ready for `drawLatent`. Gives 0 if that fails. */
export function centreLatent(weights: Floats, centre: Floats, extraOffsets: Floats): bool {
  model.setWeights(weights, extraOffsets);
  const search = new ModeSearch(model, covariance, weights, centre);
  search.linearise();
  return search.factorise();
}

/** Results: a draw of the latent values' departures from their means, and of the predictors'. */
export function drawLatent(normals: Floats): void {
  const x = new StaticArray<f64>(model.size);
  const predictors = new StaticArray<f64>(model.offsets.length);
  covariance.draw(normals, x);
  model.predict(x, predictors);
  setResult(0, x);
  setResult(1, predictors);
}
