import { Random } from "../../core/numerics/random";
import { drawn } from "./recipes.js";

export const SQUARE = [0, 0, 100, 100];

/** `count` places in the square, with a density in proportion to `weight(x, y)`, which is at most 1. */
export function scatter(seed, count, weight = () => 1) {
  const random = new Random(seed);
  const places = [];
  while (places.length < count) {
    const [x, y] = [100 * random.uniform(), 100 * random.uniform()];
    if (random.uniform() < weight(x, y)) places.push([x, y]);
  }
  return places;
}

export const rectangle = (west, south, east, north) => [
  [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ],
];

/** A recipe on the square, with the points as the layer "sites". */
export const onSquare = (places, steps, layers = {}) => ({
  layers: { sites: drawn("Point", places, (i) => ({ id: i })), ...layers },
  studyArea: SQUARE,
  steps,
});

/** The fold of a place among five folds of blocks of 25. */
export const foldAt = ([x, y]) => (Math.floor(x / 25) + 2 * Math.floor(y / 25)) % 5;

/** The points of one fold, each moved to another place in its block. */
export const movedWithin = (places, fold) =>
  places.map((place) =>
    foldAt(place) === fold ? place.map((at) => 25 * Math.floor(at / 25) + ((7.3 * at) % 25)) : place,
  );
