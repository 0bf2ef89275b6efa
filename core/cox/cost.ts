// How long a fit will take, roughly, from the size of its model.
import { integrationLength, searchLength } from "../inla/posterior";
import { cellCount, type Lattice } from "./lattice";

export interface ModelSize {
  readonly lattice: Lattice;
  readonly fields: number;
  /** Coefficients and bins, which are coupled to most cells. */
  readonly dense: number;
  readonly hyperparameters: number;
}

/** Seconds for each multiply-add of a factorisation and for each unknown, in one approximation, on a 3 GHz core. */
const PER_OPERATION = 7e-10;
const PER_UNKNOWN = 3e-6;

export function estimatedSeconds({ lattice, fields, dense, hyperparameters }: ModelSize, cores: number): number {
  const cells = cellCount(lattice);
  const unknowns = cells * Math.max(1, fields);
  const separator = fields * Math.min(lattice.columns, lattice.rows);
  const operations = 40 * fields ** 2 * cells * separator + unknowns * dense * (dense + 100 * fields);
  const each = PER_OPERATION * operations + PER_UNKNOWN * unknowns;
  const shared = integrationLength(hyperparameters) / Math.max(1, Math.min(cores, 2 * hyperparameters));
  return each * (2 + searchLength(hyperparameters) + shared);
}
