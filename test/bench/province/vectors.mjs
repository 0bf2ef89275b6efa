// The province's faults and geology, and plain ways to read them that share no code with the product.
import { seeded } from "./rasters.mjs";

export const ROCKS = ["basalt", "dolerite", "felsic", "gneiss", "granite", "ironstone", "sediment", "ultramafic"];
const ROCK_SHARES = [0.18, 0.08, 0.1, 0.12, 0.3, 0.02, 0.15, 0.05];
const FAULT_SEGMENTS = 20;
/** Each side of a polygon is halved this often, which gives it 128 vertices. */
const HALVINGS = 5;
const BUCKET = 1000;

const rounded = (point) => point.map((value) => Math.round(100 * value) / 100);

/** Wandering lines in two directions. Half of them splay from an earlier one, so they gather in corridors. */
export function provinceFaults({ box, segments }) {
  const random = seeded(200);
  const faults = [];
  while (faults.length < segments / FAULT_SEGMENTS) {
    const parent = random() < 0.5 && faults[Math.floor(random() * faults.length)];
    const anywhere = [0, 1].map((axis) => box[axis] + random() * (box[axis + 2] - box[axis]));
    const line = [rounded(parent ? parent[Math.floor(random() * parent.length)] : anywhere)];
    let heading = (random() < 0.7 ? 1.9 : 0.6) + (random() < 0.5 ? Math.PI : 0) + 0.6 * (random() - 0.5);
    const step = 60 + 400 * random() ** 2;
    while (line.length <= FAULT_SEGMENTS) {
      heading += 0.4 * (random() - 0.5);
      const [x, y] = line.at(-1);
      line.push(rounded([x + step * Math.cos(heading), y + step * Math.sin(heading)]));
    }
    faults.push(line);
  }
  return faults;
}

/** From one point up to another, but without it. */
function ragged(from, to, random, halvings = HALVINGS) {
  if (halvings === 0) return [from];
  const bend = 0.3 * (random() - 0.5);
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const middle = rounded([from[0] + dx / 2 - bend * dy, from[1] + dy / 2 + bend * dx]);
  return [...ragged(from, middle, random, halvings - 1), ...ragged(middle, to, random, halvings - 1)];
}

/** Polygons with ragged, shared contacts, which cover the study area. */
export function provinceGeology({ box, polygons: [across, down] }) {
  const random = seeded(300);
  const place = (axis, i, count) =>
    box[axis] + ((box[axis + 2] - box[axis]) * (i - 0.4 + 0.3 * (random() - 0.5))) / (count - 0.8);
  const grid = (make) =>
    Array.from({ length: across + 1 }, (_, i) => Array.from({ length: down + 1 }, (_, j) => make(i, j)));
  const corners = grid((i, j) => rounded([place(0, i, across), place(1, j, down)]));
  const side = (from, to) => to && [...ragged(from, to, random), to];
  const eastward = grid((i, j) => side(corners[i][j], corners[i + 1]?.[j]));
  const northward = grid((i, j) => side(corners[i][j], corners[i][j + 1]));
  return Array.from({ length: across * down }, (_, k) => {
    const [i, j] = [k % across, Math.floor(k / across)];
    const sides = [eastward[i][j], northward[i + 1][j], eastward[i][j + 1].toReversed(), northward[i][j].toReversed()];
    let draw = random();
    const rock = Math.max(
      0,
      ROCK_SHARES.findIndex((share) => (draw -= share) < 0),
    );
    return { rock, ring: [...sides.flatMap((points) => points.slice(0, -1)), corners[i][j]] };
  });
}

const keyOf = (column, row) => column * 2 ** 14 + row;

/** Each item, listed in every bucket that the bounds of its points meet. */
function bucketed(items, pointsOf) {
  const buckets = new Map();
  for (const item of items) {
    const [columns, rows] = [0, 1].map((axis) => pointsOf(item).map((point) => Math.floor(point[axis] / BUCKET)));
    for (let column = Math.min(...columns); column <= Math.max(...columns); column++) {
      for (let row = Math.min(...rows); row <= Math.max(...rows); row++) {
        if (!buckets.has(keyOf(column, row))) buckets.set(keyOf(column, row), []);
        buckets.get(keyOf(column, row)).push(item);
      }
    }
  }
  return (x, y, reach) => {
    const found = new Set();
    for (let column = Math.floor((x - reach) / BUCKET); column * BUCKET <= x + reach; column++)
      for (let row = Math.floor((y - reach) / BUCKET); row * BUCKET <= y + reach; row++)
        for (const item of buckets.get(keyOf(column, row)) ?? []) found.add(item);
    return [...found];
  };
}

const segmentsOf = (line) => line.slice(1).map((to, i) => [line[i], to]);

function squaredDistance(segment, x, y) {
  const dx = x - segment[0][0];
  const dy = y - segment[0][1];
  const run = segment[1][0] - segment[0][0];
  const rise = segment[1][1] - segment[0][1];
  const along = (dx * run + dy * rise) / (run * run + rise * rise);
  const share = along < 0 ? 0 : along > 1 ? 1 : along;
  return (dx - share * run) * (dx - share * run) + (dy - share * rise) * (dy - share * rise);
}

function leastDistance(segments, x, y) {
  let least = Infinity;
  for (let i = 0; i < segments.length; i++) least = Math.min(least, squaredDistance(segments[i], x, y));
  return Math.sqrt(least);
}

function holds(ring, x, y) {
  let inside = false;
  for (let i = 1; i < ring.length; i++) {
    const from = ring[i - 1];
    const to = ring[i];
    if (from[1] > y !== to[1] > y && x < from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1]))
      inside = !inside;
  }
  return inside;
}

/** Gives, for a circle, functions that are right within it: the distance to faults in km, and the index of the rock. */
export function vectorReader(faults, geology) {
  const faultsNear = bucketed(faults.flatMap(segmentsOf), (segment) => segment);
  const polygonsNear = bucketed(geology, ({ ring }) => ring);
  const contactsNear = bucketed(
    geology.flatMap(({ ring }) => segmentsOf(ring)),
    (segment) => segment,
  );
  return (centreX, centreY, radius) => {
    let reach = BUCKET / 2;
    let nearest;
    while ((nearest = leastDistance(faultsNear(centreX, centreY, reach), centreX, centreY)) > reach) reach *= 2;
    reach = nearest + 2 * radius + 1e-6;
    const near = faultsNear(centreX, centreY, reach).filter(
      (each) => squaredDistance(each, centreX, centreY) <= reach ** 2,
    );
    const polygons = polygonsNear(centreX, centreY, radius);
    const rockAt = (x, y) => polygons.findLast(({ ring }) => holds(ring, x, y))?.rock ?? NaN;
    const clear = leastDistance(contactsNear(centreX, centreY, radius), centreX, centreY) > radius;
    const central = rockAt(centreX, centreY);
    return { distanceAt: (x, y) => leastDistance(near, x, y) / 1000, rockAt: clear ? () => central : rockAt };
  };
}
