// Fits any number of formulas to one study on one quadrature.
import { Arena, blocksOf, changeColumns, type Block } from "../fitting/blocks";
import { addScaled } from "../fitting/vectors";
import { buildDesign, positionsIn, type Design } from "../formula/design";
import { evaluateDesign, type DesignValues } from "../formula/design-values";
import type { Formula } from "../formula/formula";
import { pickValues } from "../surfaces/sites";
import { startNear, type Effort, type Fit } from "./estimate";
import { methodFor } from "./methods";
import type { Scheme } from "./scheme";
import { linkOf } from "./settings";
import type { Study } from "./study";

/** The step that is left at this tolerance is taken on trust, which leaves the log-likelihood right to about 10⁻⁵. */
const ROUGH_TOLERANCE = 2e-3;

export const keyOf = ({ intercept, terms, offsets }: Formula): string => JSON.stringify([intercept, terms, offsets]);

/** A design's rows on the ground and at the points. */
export interface Rows {
  readonly design: Design;
  readonly ground: readonly Block[];
  readonly points: readonly Block[];
}

/** Each formula is fitted once, and the variables are evaluated once for all. Ask for one fit at a time. */
export class Fitter {
  readonly fits = new Map<string, Fit>();
  private readonly rough = new WeakSet<Fit>();
  /** The rows that were made last, which the arena still holds. */
  private latest?: Rows;

  constructor(
    readonly study: Study,
    /** Without the sites where a variable is missing. */
    readonly quadrature: Scheme,
    readonly coarser?: Fitter,
    private readonly arena = new Arena(),
  ) {}

  /** One for each type of point. */
  designs(formula: Formula): Design[] {
    const { evidence } = this.fits.get(keyOf(formula))?.atEstimates ?? this.study;
    return evidence.variables.map((variables) => buildDesign(formula, variables, this.study.settings.contrasts));
  }

  /** With a presence link, each row counts once and its weight goes into its offset. */
  private blocks(values: DesignValues, weights: Float64Array, arena?: Arena): Block[] {
    if (linkOf(this.study.settings) === "log") return blocksOf(values, weights, arena);
    const offset = weights.map(Math.log);
    if (values.offset) addScaled(offset, 1, values.offset);
    return blocksOf({ ...values, offset }, new Float64Array(weights.length).fill(1), arena);
  }

  /** They are overwritten by the next call. */
  async groundBlocks(designs: readonly Design[]): Promise<Block[]> {
    const { quadrature } = this;
    const parts = await Promise.all(
      designs.flatMap((design, type) =>
        [quadrature, quadrature.heldByOthers?.[type] ?? []].flat().map(async ({ sites, weights }) => {
          return { values: await evaluateDesign(design, sites), weights };
        }),
      ),
    );
    this.latest = undefined;
    this.arena.clear();
    return parts.flatMap(({ values, weights }) => this.blocks(values, weights, this.arena));
  }

  /** They are overwritten by the next call. */
  async rowsOf(formula: Formula): Promise<Rows> {
    const designs = this.designs(formula);
    const [design] = designs;
    // A model that lacks a few of the last one's columns takes the rest as they are. A much smaller one is quicker alone.
    const { latest } = this;
    const positions = latest && positionsIn(latest.design, design);
    if (latest && positions && 2 * positions.length > latest.design.columns.length) {
      const indices = Uint32Array.from(positions);
      const pick = (row: Float64Array) => pickValues(row, indices);
      return { design, ground: changeColumns(latest.ground, pick), points: changeColumns(latest.points, pick) };
    }
    const points: Block[][] = [];
    for (const [type, pattern] of this.study.patterns.entries()) {
      const own = { sites: pattern.sites, weights: new Float64Array(pattern.features.length).fill(1) };
      const { sites, weights } = this.quadrature.presences?.[type] ?? own;
      points.push(this.blocks(await evaluateDesign(designs[type], sites), weights));
    }
    const ground = await this.groundBlocks(designs);
    return (this.latest = { design, ground, points: points.flat() });
  }

  private startFor(formula: Formula, neighbour?: Formula): Float64Array | undefined {
    const coarse = this.coarser?.fits.get(keyOf(formula));
    if (coarse?.converged) return coarse.theta;
    const near = neighbour && this.fits.get(keyOf(neighbour));
    if (!near?.converged || !neighbour) return undefined;
    const namesOf = (each: Formula) => this.designs(each)[0].columns.map(({ name }) => name);
    return startNear(near, namesOf(neighbour), namesOf(formula));
  }

  private async solve(formula: Formula, effort: Effort): Promise<Fit> {
    const { settings } = this.study;
    const problem = { ...(await this.rowsOf(formula)), fitter: this, formula, link: linkOf(settings), effort };
    const fit = await methodFor(settings, formula).solve(problem);
    this.fits.set(keyOf(formula), fit);
    return fit;
  }

  /** One fit of a like study, which is not remembered. Its rows overwrite this one's. */
  fitOther(study: Study, quadrature: Scheme, formula: Formula, start?: Float64Array): Promise<Fit> {
    this.latest = undefined;
    return new Fitter(study, quadrature, undefined, this.arena).solve(formula, { start });
  }

  async fit(formula: Formula): Promise<Fit> {
    const known = this.fits.get(keyOf(formula));
    if (known && !this.rough.has(known)) return known;
    return this.solve(formula, { start: known?.converged ? known.theta : this.startFor(formula) });
  }

  /** A fit whose likelihood is all that matters, which takes fewer passes. `neighbour` is a like model to start from. */
  async candidate(formula: Formula, neighbour?: Formula): Promise<Fit> {
    const known = this.fits.get(keyOf(formula));
    if (known) return known;
    const fit = await this.solve(formula, { start: this.startFor(formula, neighbour), tolerance: ROUGH_TOLERANCE });
    this.rough.add(fit);
    return fit;
  }
}
