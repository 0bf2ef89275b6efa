// A Cox model as a latent Gaussian model. Rows 0, 1, … are the cells' predictors, whether or not they have counts.
import { LatentModel, POISSON, UNOBSERVED, type Quantity } from "../inla/latent-model";
import { runKernel } from "../kernels/runtime";
import { sum } from "../numerics/summaries";
import { indicesOf } from "../surfaces/sites";
import { binsOf } from "./curves";
import { FixedEffects } from "./fixed-effects";
import { addIndependent, addMatern, addWalk } from "./structures";
import { isField, type CoxData, type Effect, type FixedPart, type Response, type Setting } from "./types";

/** Where an effect's values lie among the unknowns. */
export interface EffectPlace {
  readonly first: number;
  readonly count: number;
  /** For each cell, which of those values it has, or −1. */
  readonly ofCells: Int32Array;
  readonly sd: Quantity;
}

export interface ResponsePlace {
  readonly firstRow: number;
  /** The first of a Poisson response's independent terms, or −1. */
  readonly firstNoise: number;
  readonly coefficientRows: readonly number[];
  readonly shares: readonly Quantity[];
}

export interface Assembly {
  readonly model: LatentModel;
  readonly order: Int32Array;
  /** Latent values at which every predictor has about the right level. The fixed effects come last. */
  readonly start: Float64Array;
  readonly coefficientRows: readonly number[];
  readonly effects: readonly EffectPlace[];
  readonly responses: readonly ResponsePlace[];
}

/** Covariates on the lattice. A cell that lacks one has NaN in `offset`. */
export interface CellEvidence extends Pick<FixedPart, "columns" | "offset"> {
  /** For each effect that is a curve of a covariate: that covariate. */
  readonly curves: readonly (Float64Array | undefined)[];
}

const serial = (count: number): Int32Array => new Int32Array(count).map((_, i) => i);

/** `information` guesses what the data add to 1 / Var θ. */
function quantityOf(model: LatentModel, name: string, setting: Setting, information = 2): Quantity {
  if (typeof setting === "number") return () => setting;
  const { prior } = setting;
  const own = prior.type === "gamma" ? 4 * prior.shape : prior.type === "normal" ? (prior.unit / prior.sd) ** 2 : 1;
  return model.addHyperparameter({ name, ...setting, information: information + own });
}

function addEffect(model: LatentModel, { lattice, areas }: CoxData, effect: Effect): EffectPlace {
  const { name, type, curve, range = NaN } = effect;
  const sd = quantityOf(model, `${name}.sd`, effect.sd);
  if (curve) {
    const first = addWalk(model, { columns: curve.bins, rows: 1, hx: 1, hy: 1 }, 1, sd);
    return { first, count: curve.bins, ofCells: binsOf(curve), sd };
  }
  if (type === "iid") {
    let count = 0;
    const ofCells = Int32Array.from(areas, (area) => (area > 0 ? count++ : -1));
    return { first: addIndependent(model, count, sd), count, ofCells, sd };
  }
  const first =
    type === "rw2d"
      ? addWalk(model, lattice, 2, sd)
      : addMatern(model, lattice, sd, quantityOf(model, `${name}.range`, range));
  return { first, count: areas.length, ofCells: serial(areas.length), sd };
}

/** Independent terms first, as they cause no fill; then the fields, by nested dissection; then all that is dense. */
function eliminationOrder({ lattice, effects }: CoxData, places: readonly EffectPlace[], dense: number, size: number) {
  const order = new Int32Array(size);
  let next = 0;
  const take = (first: number, end: number) => {
    for (let unknown = first; unknown < end; unknown++) order[next++] = unknown;
  };
  const those = (test: (effect: Effect) => boolean) => places.filter((_, k) => test(effects[k]));
  take(sum(places.map(({ count }) => count)), dense);
  for (const { first, count } of those(({ type }) => type === "iid")) take(first, first + count);
  const fields = those(isField);
  const cells = fields.length > 0 ? runKernel("dissectLattice", lattice.columns, lattice.rows).integers() : [];
  for (let i = 0; i < cells.length; i++) {
    for (let k = 0; k < fields.length; k++) order[next++] = fields[k].first + cells[i];
  }
  for (const { first, count } of those(({ curve }) => curve !== undefined)) take(first, first + count);
  take(dense, size);
  return order;
}

/** A row for each cell. Those with an area have their count. */
function addCellRows(
  model: LatentModel,
  { areas, counts }: Pick<CoxData, "areas" | "counts">,
  part: Pick<FixedPart, "columns" | "offset">,
  places: readonly EffectPlace[],
  fixed: FixedEffects,
): void {
  const [{ offset }, basis] = [part, fixed.basisOf(part.columns)];
  for (let cell = 0; cell < areas.length; cell++) {
    const known = !Number.isNaN(offset[cell]);
    if (areas[cell] > 0) model.addRow(POISSON, counts[cell], offset[cell] + Math.log(areas[cell]));
    else model.addRow(UNOBSERVED, 0, known ? offset[cell] : 0);
    if (!known) continue;
    for (let k = 0; k < places.length; k++) {
      const own = places[k].ofCells[cell];
      if (own >= 0) model.addToRow(places[k].first + own, 1);
    }
    fixed.addToRow(basis, cell);
  }
}

function addResponseParts(model: LatentModel, { name, family, values, noise, shares }: Response) {
  const sd = quantityOf(model, `${name}.noise`, noise, (family === "gaussian" ? 1.5 : 0.3) * values.length);
  // A Poisson response whose noise is fixed at 0 has no independent terms.
  const firstNoise = family === "poisson" && noise !== 0 ? addIndependent(model, values.length, sd) : -1;
  return {
    family: family === "gaussian" ? model.addWeight((at) => sd(at) ** -2) : POISSON,
    firstNoise,
    shares: shares.map(({ effect, share }) => quantityOf(model, `${name}.${effect}`, share, values.length / 2)),
  };
}

/** The log of the rate that would give the observed total, allowing for the offsets. */
function levelOf(total: number, offsets: readonly number[]): number {
  const greatest = offsets.reduce((a, b) => Math.max(a, b));
  return Math.log(total / sum(offsets.map((offset) => Math.exp(offset - greatest)))) - greatest;
}

/** With `supposed`, the last rows are the cells' predictors again, under that evidence and with no counts. */
export function assemble(data: CoxData, supposed?: CellEvidence): Assembly {
  const model = new LatentModel();
  const effects = data.effects.map((effect) => addEffect(model, data, effect));
  const parts = data.responses.map((response) => addResponseParts(model, response));
  const observed = indicesOf(Uint8Array.from(data.areas, (area) => Number(area > 0)));
  const fixed = new FixedEffects(model, data.fixed, observed);
  const ownFixed = data.responses.map(
    (each) => new FixedEffects(model, each.fixed, new Uint32Array(serial(each.values.length))),
  );

  const start = new Float64Array(model.size);
  const startAt = ({ first, level }: FixedEffects, value: number) =>
    start.set(
      level.map((part) => part * value),
      first,
    );
  addCellRows(model, data, data.fixed, effects, fixed);
  startAt(
    fixed,
    levelOf(
      sum(data.counts),
      model.offsets.filter((_, cell) => data.areas[cell] > 0),
    ),
  );
  const responses = data.responses.map(({ values, cells, shares, fixed: { offset, columns } }, k): ResponsePlace => {
    const { family, firstNoise } = parts[k];
    const firstRow = model.families.length;
    const shared = shares.map(({ effect }, s) => ({
      ...effects[data.effects.findIndex(({ name }) => name === effect)],
      weight: model.addWeight(parts[k].shares[s]),
    }));
    const basis = ownFixed[k].basisOf(columns);
    values.forEach((value, i) => {
      model.addRow(family, value, offset[i]);
      for (const { first, ofCells, weight } of shared) {
        if (ofCells[cells[i]] >= 0) model.addToRow(first + ofCells[cells[i]], 1, weight);
      }
      if (firstNoise >= 0) model.addToRow(firstNoise + i, 1);
      ownFixed[k].addToRow(basis, i);
    });
    if (family === POISSON) startAt(ownFixed[k], levelOf(sum(values), Array.from(offset)));
    return { firstRow, firstNoise, shares: parts[k].shares, coefficientRows: ownFixed[k].addCoefficientRows() };
  });
  const coefficientRows = fixed.addCoefficientRows();
  if (supposed) {
    const places = effects.map((place, k) => {
      const [{ curve }, values] = [data.effects[k], supposed.curves[k]];
      return curve && values ? { ...place, ofCells: binsOf({ ...curve, values }) } : place;
    });
    const none = new Float64Array(data.areas.length);
    addCellRows(model, { areas: none, counts: none }, supposed, places, fixed);
  }
  const order = eliminationOrder(data, effects, fixed.first, model.size);
  return { model, order, start, coefficientRows, effects, responses };
}
