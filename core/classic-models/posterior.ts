// The posterior map of weights of evidence, and the test of the assumption that it rests on.
import { sumOver, type Ground } from "../evidence/ground";
import { NUMBER } from "../expression/operand";
import type { Model, PredictionRequest } from "../models/model";
import { confidenceFactor, normalCdf } from "../numerics/distributions";
import { Random } from "../numerics/random";
import { withUnit } from "../presentation/format";
import { areaUnit } from "../presentation/units";
import type { Region } from "../surfaces/region";
import { siteCount, type Sites } from "../surfaces/sites";
import { detailsOf, valuesAt, type Surface } from "../surfaces/surface";
import type { Frame } from "../crs/types";
import { inputsFor } from "./request";
import { classesOf, type LayerWeights } from "./weigh-layer";
import { logistic, type Weight } from "./weights";

export interface Posterior {
  /** Points per unit cell. */
  readonly prior: number;
  readonly count: number;
  readonly unitArea: number;
  readonly layers: readonly LayerWeights[];
}

export interface Independence {
  readonly expected: number;
  readonly sd: number;
  readonly z: number;
  readonly p: number;
}

const TYPES = ["intensity", "probability", "se", "lo", "hi"];

/** The sums over the layers that give a posterior. A layer with no value adds nothing. */
class Overlay {
  readonly classes: readonly Surface[];
  private readonly layers: readonly LayerWeights[];

  constructor(
    private readonly posterior: Posterior,
    covariates: ReadonlyMap<string, Surface>,
  ) {
    this.layers = posterior.layers.filter(({ weights }) => weights.length > 0);
    this.classes = this.layers.map((layer) => classesOf(layer, covariates.get(layer.covariate) as Surface));
  }

  async total(sites: Sites, start: number, termOf: (weight: Weight) => number): Promise<Float64Array> {
    const totals = new Float64Array(siteCount(sites)).fill(start);
    for (const [j, { weights }] of this.layers.entries()) {
      const [terms, classes] = [Float64Array.from(weights, termOf), await valuesAt(this.classes[j], sites)];
      for (let i = 0; i < totals.length; i++) if (classes[i] >= 0) totals[i] += terms[classes[i]];
    }
    return totals;
  }

  logits(sites: Sites): Promise<Float64Array> {
    const { prior } = this.posterior;
    return this.total(sites, Math.log(prior / (1 - prior)), ({ weight }) => weight);
  }

  variances(sites: Sites): Promise<Float64Array> {
    return this.total(sites, 1 / this.posterior.count, ({ variance }) => variance);
  }
}

async function predictAt(overlay: Overlay, unitArea: number, { type, level = 0.95 }: PredictionRequest, sites: Sites) {
  const values = await overlay.logits(sites);
  const variances = type === "intensity" || type === "probability" ? null : await overlay.variances(sites);
  const shift = type === "lo" ? -confidenceFactor(level) : type === "hi" ? confidenceFactor(level) : 0;
  const factor = type === "probability" ? 1 : 1 / unitArea;
  for (let i = 0; i < values.length; i++) {
    const sd = variances ? Math.sqrt(variances[i]) : 0;
    values[i] = logistic(values[i] + shift * sd) * (type === "se" ? sd : factor);
  }
  return values;
}

export function weightsModel(
  posterior: Posterior,
  basis: { points: string; region: Region; covariates: ReadonlyMap<string, Surface> },
  frame: Frame,
): Model {
  const probability = `posterior probability of "${basis.points}" in a unit cell of ${withUnit(posterior.unitArea, areaUnit(frame))}`;
  return {
    ...basis,
    family: "weights",
    meanings: { probability: `The ${probability}`, se: `The standard deviation of the ${probability}` },
    async predict(request, context) {
      const inputs = await inputsFor("Weights of evidence", TYPES, basis.covariates, request, context);
      const overlay = new Overlay(posterior, inputs);
      return {
        scale: NUMBER,
        details: detailsOf(overlay.classes),
        evaluate: (sites) => predictAt(overlay, posterior.unitArea, request, sites),
      };
    },
  };
}

/** One combination of classes. */
interface Condition {
  cells: number;
  readonly probability: number;
  readonly sd: number;
}

const expectedOf = (conditions: ReadonlyMap<number, Condition>): number =>
  [...conditions.values()].reduce((total, { cells, probability }) => total + cells * probability, 0);

/** Agterberg and Cheng (2002): if the layers are conditionally independent, the posterior sums to the points. */
export async function testIndependence(
  posterior: Posterior,
  covariates: ReadonlyMap<string, Surface>,
  ground: Ground,
): Promise<Independence> {
  const overlay = new Overlay(posterior, covariates);
  const conditions = await sumOver(ground, {
    details: detailsOf(overlay.classes),
    start: () => new Map<number, Condition>(),
    async add(known, { sites, weights }) {
      // A sum of one random number for each class tells combinations apart, however many there could be.
      const random = new Random(1);
      const keys = await overlay.total(sites, 0, () => random.uniform());
      const [logits, variances] = [await overlay.logits(sites), await overlay.variances(sites)];
      for (let i = 0; i < keys.length;) {
        const first = i;
        let area = weights[i++];
        while (i < keys.length && keys[i] === keys[first]) area += weights[i++];
        let condition = known.get(keys[first]);
        if (!condition) {
          const probability = logistic(logits[first]);
          condition = { cells: 0, probability, sd: probability * Math.sqrt(variances[first]) };
          known.set(keys[first], condition);
        }
        condition.cells += area / posterior.unitArea;
      }
    },
    accuracy: {
      aim: "0.5 % of the expected number",
      change: (coarse, fine) => Math.abs(expectedOf(coarse) / expectedOf(fine) - 1) / 5e-3,
    },
  });
  const expected = expectedOf(conditions);
  const sd = Math.sqrt([...conditions.values()].reduce((total, one) => total + (one.cells * one.sd) ** 2, 0));
  const z = (expected - posterior.count) / sd;
  return { expected, sd, z, p: normalCdf(-z) };
}
