// Edge corrections of a Gaussian kernel in a study area. Coordinates and σ are in map units.
import { LRUCache } from "lru-cache";
import { heightOf, intersectBoxes, widthOf, type Box } from "../geometry/box";
import { normalCdf } from "../numerics/distributions";
import { buildQuadrature } from "../quadrature/build";
import type { Region } from "../surfaces/region";
import { GaussianField, type Sigma, type WeightedSites } from "./gaussian-field";
import { GaussianSum } from "./gaussian-sum";
import { boundaryDistances } from "../boundary/distances";

/** Both take [x0, y0, x1, y1, …] inside the region. */
export interface EdgeMass {
  /** e(u): the mass of the kernel at u that lies inside the region. */
  at(xy: Float64Array): Promise<Float64Array>;
  /** ∫ k(v − u) / e(v) dv over the region: what a point at u adds to the integral of a uniformly corrected intensity. */
  correctedAt(xy: Float64Array): Promise<Float64Array>;
}

/** Further than this many σ from the edge, both are 1. */
const EDGE_REACH = 7;
/** A wide region is handled in patches of this many σ a side, and only where its edge is near. */
const PATCH_SIZE = 64;
const MAX_PATCHES = 64;
const STEPS_PER_SIGMA = 16;

/** A smooth function of the distance from the nearer end of a side, tabulated as far as it differs from 1. */
function sideTable(length: number, sigma: number, f: (distance: number) => number): (offset: number) => number {
  const reach = Math.min(length / 2, EDGE_REACH * sigma);
  const steps = Math.ceil((STEPS_PER_SIGMA * reach) / sigma / 2) + 4;
  const table = new Float64Array(steps + 3).map((_, k) => f((k * reach) / steps));
  return (offset) => {
    const position = (Math.max(0, Math.min(offset, length - offset, reach)) * steps) / reach;
    const k = position | 0;
    const t = position - k;
    return table[k] + t * (table[k + 1] - table[k] + ((t - 1) * (table[k + 2] - 2 * table[k + 1] + table[k])) / 2);
  };
}

const massOnSide = (length: number, sigma: number) =>
  sideTable(length, sigma, (distance) => normalCdf(distance / sigma) - normalCdf((distance - length) / sigma));

function correctedOnSide(length: number, sigma: number): (offset: number) => number {
  const mass = massOnSide(length, sigma);
  const reach = Math.min(length, 2 * EDGE_REACH * sigma);
  const count = Math.ceil((STEPS_PER_SIGMA * reach) / sigma) + 16;
  const nodes = new Float64Array(count).map((_, k) => ((k + 0.5) * reach) / count);
  const weights = nodes.map((node) => reach / count / mass(node));
  const smoothed = new GaussianSum(nodes, weights, sigma);
  return sideTable(length, sigma, (distance) => smoothed.at(distance));
}

/** In a rectangle, both are products of one factor for each axis. */
function inRectangle(box: Box, sigma: Sigma): EdgeMass {
  const product = (onSide: typeof massOnSide) => async (xy: Float64Array) => {
    const [alongX, alongY] = [onSide(widthOf(box), sigma[0]), onSide(heightOf(box), sigma[1])];
    const values = new Float64Array(xy.length / 2);
    for (let i = 0; i < values.length; i++) values[i] = alongX(xy[2 * i] - box[0]) * alongY(xy[2 * i + 1] - box[1]);
    return values;
  };
  return { at: product(massOnSide), correctedAt: product(correctedOnSide) };
}

class Patch {
  readonly mass: GaussianField;
  private correctedField?: GaussianField;

  constructor(
    private readonly ground: WeightedSites,
    private readonly sigma: Sigma,
  ) {
    this.mass = new GaussianField(ground, sigma);
  }

  get corrected(): GaussianField {
    const { xy, weights } = this.ground;
    const divide = () => this.mass.at(xy, false).map((mass, i) => weights[i] / mass);
    return (this.correctedField ??= new GaussianField({ xy, weights: divide() }, this.sigma));
  }
}

function inAnyRegion(region: Region, sigma: Sigma): EdgeMass {
  const { box } = region;
  const [width, height] = sigma.map((each) => PATCH_SIZE * each);
  const [columns, rows] = [Math.ceil(widthOf(box) / width), Math.ceil(heightOf(box) / height)];
  const patches = new LRUCache<number, Promise<Patch>>({ max: MAX_PATCHES });
  const makePatch = async (key: number) => {
    const [west, south] = [box[0] + (key % columns) * width, box[1] + Math.floor(key / columns) * height];
    const [dx, dy] = sigma.map((each) => EDGE_REACH * each);
    const part = {
      ...region,
      box: intersectBoxes(box, [west - dx, south - dy, west + width + dx, south + height + dy]),
    };
    const details = [{ type: "smooth", scale: Math.min(...sigma) }] as const;
    const { sites, weights } = await buildQuadrature({ region: part, details, unitLength: 1 });
    return new Patch({ xy: sites.xy, weights }, sigma);
  };
  const from = (field: "mass" | "corrected") => async (xy: Float64Array) => {
    const values = new Float64Array(xy.length / 2).fill(1);
    const distances = columns * rows > 1 ? await boundaryDistances(region, xy) : null;
    const reach = EDGE_REACH * Math.max(...sigma);
    const groups = new Map<number, number[]>();
    for (let i = 0; i < values.length; i++) {
      if ((distances && distances[i] > reach) || Number.isNaN(xy[2 * i] + xy[2 * i + 1])) continue;
      const column = Math.max(0, Math.min(columns - 1, Math.floor((xy[2 * i] - box[0]) / width)));
      const key = columns * Math.max(0, Math.min(rows - 1, Math.floor((xy[2 * i + 1] - box[1]) / height))) + column;
      if (!groups.get(key)?.push(i)) groups.set(key, [i]);
    }
    for (const [key, group] of groups) {
      const patch = patches.get(key) ?? makePatch(key);
      patches.set(key, patch);
      const places = new Float64Array(2 * group.length).map((_, k) => xy[2 * group[k >> 1] + (k & 1)]);
      (await patch)[field].at(places, false).forEach((value, k) => (values[group[k]] = value));
    }
    return values;
  };
  return { at: from("mass"), correctedAt: from("corrected") };
}

/** `studyArea` is a box, polygons or a raster's cells. */
export function edgeMass(studyArea: Region, sigma: Sigma): EdgeMass {
  return studyArea.conditions.length === 0 ? inRectangle(studyArea.box, sigma) : inAnyRegion(studyArea, sigma);
}
