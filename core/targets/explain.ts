// Shares out a prediction among the evidence: value = average × Π factors.
//
// Let v(S) be the logarithm of the map's mean over the ground when the layers in S are held at the place's values.
// A layer's factor is exp of its Shapley value in v: what holding it adds, averaged over the orders of adding layers.
// For a loglinear model with no interactions, the factors of two places differ by exactly the layer's own term.
import { Random } from "../numerics/random";
import { siteCount, type Sites } from "../surfaces/sites";
import { supposing, valuesAt, type Surface } from "../surfaces/surface";
import type { Backdrop } from "./backdrop";

export interface Explanation {
  readonly value: number;
  readonly average: number;
  /** For each layer: its value at the place, and its factor. The factors are NaN where the map has no value. */
  readonly evidence: readonly number[];
  readonly factors: readonly number[];
  /** The factor of the place itself, or null if the map depends on the layers alone. */
  readonly place: number | null;
}

/** Up to this many layers every order is used. Beyond it some are drawn, each with its reverse. */
const MOST_EXACT = 6;
const DRAWN_ORDERS = 6;
/** Stands in for a mean of 0 that no one layer accounts for, as a share of the average. */
const FLOOR = 1e-12;

function allOrders(players: readonly number[]): number[][] {
  if (players.length < 2) return [[...players]];
  return players.flatMap((first) => allOrders(players.filter((p) => p !== first)).map((rest) => [first, ...rest]));
}

function ordersOf(players: readonly number[]): number[][] {
  if (players.length <= MOST_EXACT) return allOrders(players);
  const random = new Random(1);
  return Array.from({ length: DRAWN_ORDERS }, () => {
    const keys = new Map(players.map((player) => [player, random.uniform()]));
    return players.toSorted((a, b) => Number(keys.get(a)) - Number(keys.get(b)));
  }).flatMap((order) => [order, order.toReversed()]);
}

function weightedMean(values: Float64Array, weights: Float64Array): number {
  let [total, weight] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    total += weights[i] * values[i];
    weight += weights[i];
  }
  return total / weight;
}

/** `location` is one site. */
export async function explainAt(
  map: Surface,
  layers: readonly Surface[],
  { sites, weights }: Backdrop,
  location: Sites,
): Promise<Explanation> {
  const [value] = await valuesAt(map, location);
  const evidence = await Promise.all(layers.map(async (layer) => (await valuesAt(layer, location))[0]));
  const average = weightedMean(await valuesAt(map, sites), weights);
  if (!Number.isFinite(value)) return { value, average, evidence, factors: layers.map(() => NaN), place: null };

  // The place itself is one more player, after the layers.
  const PLACE = layers.length;
  const here = { xy: sites.xy.map((_, i) => location.xy[i % 2]) };
  const elsewhere = await Promise.all(layers.map((layer) => valuesAt(layer, sites)));
  const held = evidence.map((own) => new Float64Array(siteCount(sites)).fill(own));
  const mapWith = (players: readonly number[]) => {
    const given = new Map(layers.map((layer, j) => [layer, players.includes(j) ? held[j] : elsewhere[j]]));
    return valuesAt(map, supposing(players.includes(PLACE) ? here : sites, given));
  };
  const means = new Map<string, number>();
  const meanWith = async (players: readonly number[]) => {
    const key = players.toSorted((a, b) => a - b).join();
    const mean = means.get(key) ?? weightedMean(await mapWith(players), weights);
    means.set(key, mean);
    return mean;
  };

  const indices = [...layers.keys()];
  const placeMatters = (await mapWith(indices)).some((other) => !(Math.abs(other - value) <= 1e-9 * Math.abs(value)));
  const everyone = placeMatters ? [...indices, PLACE] : indices;
  // A layer that rules the place out by itself has the factor 0, and the others are explained without it.
  const players: number[] = [];
  for (const player of everyone) if (value > 0 || (await meanWith([player])) !== 0) players.push(player);

  const logs = new Map(players.map((player) => [player, 0]));
  const orders = ordersOf(players);
  for (const order of orders) {
    let before = Math.log(average);
    for (const [i, player] of order.entries()) {
      const mean = await meanWith(order.slice(0, i + 1));
      const after = Number.isNaN(mean) ? before : Math.log(mean > 0 ? mean : FLOOR * average);
      logs.set(player, Number(logs.get(player)) + (after - before) / orders.length);
      before = after;
    }
  }
  const factorOf = (player: number) => Math.exp(logs.get(player) ?? -Infinity);
  return { value, average, evidence, factors: indices.map(factorOf), place: placeMatters ? factorOf(PLACE) : null };
}

/** Whether the map changes when the layer's values are dealt out to other places. */
export async function respondsTo(map: Surface, layer: Surface, { sites }: Backdrop): Promise<boolean> {
  const [actual, reversed] = [await valuesAt(map, sites), (await valuesAt(layer, sites)).toReversed()];
  const supposed = await valuesAt(map, supposing(sites, new Map([[layer, reversed]])));
  return supposed.some((value, i) => !Object.is(value, actual[i]));
}
