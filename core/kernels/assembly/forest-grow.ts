// Grows a random forest (Breiman 2001) on balanced resamples. See core/classic-models/forest.ts for the layouts.
import { Floats, Integers, resized, setResult } from "./memory";

/** A node is [covariate, greatest rank on the left, right child], and its left child follows it. */
export const NODE = 3;
/** In place of a covariate. The rest of a leaf is [points, rows]. */
export const LEAF = -1;

let seedState: u64 = 0;

function joined(high: u32, low: u32): u64 {
  return (u64(high) << 32) | u64(low);
}

/** SplitMix64. */
function below(count: i32): i32 {
  seedState += joined(0x9e3779b9, 0x7f4a7c15);
  let z = seedState;
  z = (z ^ (z >> 30)) * joined(0xbf58476d, 0x1ce4e5b9);
  z = (z ^ (z >> 27)) * joined(0x94d049bb, 0x133111eb);
  return i32((((z ^ (z >> 31)) >> 32) * u64(count)) >> 32);
}

class Grower {
  nodes: Integers = new StaticArray<i32>(1 << 14);
  used: i32 = 0;
  readonly width: i32;
  /** For each level of each covariate: its rank in the tree in hand. */
  readonly ranks: Integers;
  readonly bag: Integers;
  /** [background, points] at each rank. It is all zero between uses. */
  private readonly tally: Integers;
  private readonly shares: Floats;
  private readonly order: Integers;
  private bestGain: f64 = 0;
  private bestCut: i32 = 0;

  constructor(
    readonly levels: Integers,
    readonly starts: Integers,
    readonly points: i32,
    draws: i32,
    private readonly tries: i32,
    private readonly nodeSize: i32,
  ) {
    const width = starts.length - 1;
    const ranks = new StaticArray<i32>(starts[width]);
    const order = new StaticArray<i32>(width);
    for (let j = 0; j < width; j++) {
      order[j] = j;
      for (let at = starts[j]; at < starts[j + 1]; at++) ranks[at] = at - starts[j];
    }
    this.width = width;
    this.ranks = ranks;
    this.order = order;
    this.bag = new StaticArray<i32>(2 * draws);
    this.tally = new StaticArray<i32>(2 * starts[width]);
    this.shares = new StaticArray<f64>(starts[width]);
  }

  rankOf(row: i32, j: i32): i32 {
    return this.ranks[this.starts[j] + this.levels[row * this.width + j]];
  }

  /** Orders categories by their share of points in this tree's bag alone, so rows out of the bag stay unseen. */
  rankCategories(j: i32): void {
    const tally = this.tally;
    const shares = this.shares;
    const count = this.starts[j + 1] - this.starts[j];
    for (let i = 0; i < this.bag.length; i++)
      tally[2 * this.levels[this.bag[i] * this.width + j] + i32(this.bag[i] < this.points)]++;
    for (let k = 0; k < count; k++) {
      shares[k] = f64(tally[2 * k + 1] + 1) / f64(tally[2 * k] + tally[2 * k + 1] + 2);
      tally[2 * k] = tally[2 * k + 1] = 0;
    }
    for (let k = 0; k < count; k++) {
      let rank = 0;
      for (let other = 0; other < count; other++) rank += i32(shares[other] < shares[k]);
      this.ranks[this.starts[j] + k] = rank;
    }
  }

  /** Whether a cut of covariate j lowers the Gini impurity more than the best so far. */
  private improves(j: i32, from: i32, to: i32, points: i32): bool {
    const tally = this.tally;
    let least = i32.MAX_VALUE;
    let greatest = 0;
    for (let i = from; i < to; i++) {
      const rank = this.rankOf(this.bag[i], j);
      tally[2 * rank + i32(this.bag[i] < this.points)]++;
      least = min(least, rank);
      greatest = max(greatest, rank);
    }
    let improved = false;
    for (let rank = least, last = least, rows = 0, found = 0; rank <= greatest; rank++) {
      const here = tally[2 * rank] + tally[2 * rank + 1];
      if (here == 0) continue;
      if (rows > 0) {
        const excess = f64(found) * f64(to - from) - f64(points) * f64(rows);
        const gain = (excess * excess) / (f64(rows) * f64(to - from - rows));
        if (gain > this.bestGain) {
          this.bestGain = gain;
          this.bestCut = (last + rank - 1) >> 1;
          improved = true;
        }
      }
      rows += here;
      found += tally[2 * rank + 1];
      tally[2 * rank] = tally[2 * rank + 1] = 0;
      last = rank;
    }
    return improved;
  }

  /** The best of a few covariates drawn at random, drawing on while none of them can split. */
  private choose(from: i32, to: i32, points: i32): i32 {
    const order = this.order;
    let chosen = LEAF;
    this.bestGain = 0;
    for (let k = 0; k < this.width && (k < this.tries || chosen == LEAF); k++) {
      const other = k + below(this.width - k);
      const j = order[other];
      order[other] = order[k];
      order[k] = j;
      if (this.improves(j, from, to, points)) chosen = j;
    }
    return chosen;
  }

  grow(from: i32, to: i32): void {
    const bag = this.bag;
    const at = this.used;
    this.used += NODE;
    if (this.used > this.nodes.length) this.nodes = resized(this.nodes, 2 * this.used);
    let points = 0;
    for (let i = from; i < to; i++) points += i32(bag[i] < this.points);
    const settled = to - from <= this.nodeSize || points == 0 || points == to - from;
    const j = settled ? LEAF : this.choose(from, to, points);
    this.nodes[at] = j;
    this.nodes[at + 1] = j == LEAF ? points : this.bestCut;
    this.nodes[at + 2] = to - from;
    if (j == LEAF) return;
    let middle = from;
    for (let i = from; i < to; i++) {
      const row = bag[i];
      if (this.rankOf(row, j) > this.bestCut) continue;
      bag[i] = bag[middle];
      bag[middle++] = row;
    }
    this.grow(from, middle);
    this.nodes[at + 2] = this.used;
    this.grow(middle, to);
  }

  /** A tree's vote for a row, whose covariate `swapped` is taken from the row `donor`. */
  vote(root: i32, row: i32, swapped: i32, donor: i32): f64 {
    const nodes = this.nodes;
    let at = root;
    for (let j = nodes[at]; j != LEAF; j = nodes[at])
      at = this.rankOf(j == swapped ? donor : row, j) <= nodes[at + 1] ? at + NODE : nodes[at + 2];
    return f64(nodes[at + 1]) / f64(nodes[at + 2]);
  }
}

/** How many rows of each kind, from out of its bag, test a tree. */
const TEST_ROWS = 200;

/**
 * The first `points` rows are points, and the rest background. Results: the nodes, the roots and each tree's ranks; for
 * each covariate, how much shuffling it raises the squared error out of the bag; and each row's [sum, number] of votes
 * from out of the bag.
 */
export function growForest(
  levels: Integers,
  starts: Integers,
  categorical: Integers,
  points: i32,
  draws: i32,
  trees: i32,
  tries: i32,
  nodeSize: i32,
  seed: i32,
): void {
  seedState = u64(u32(seed)) << 32;
  const width = categorical.length;
  const rows = levels.length / width;
  const roots = new StaticArray<i32>(trees);
  let categories = 0;
  for (let j = 0; j < width; j++) categories += categorical[j] * (starts[j + 1] - starts[j]);
  const treeRanks = new StaticArray<i32>(trees * categories);
  const losses = new StaticArray<f64>(width);
  const votes = new StaticArray<f64>(2 * rows);
  const lastBag = new StaticArray<i32>(rows);
  const tests = new StaticArray<i32>(2 * TEST_ROWS);
  const grower = new Grower(levels, starts, points, draws, tries, nodeSize);
  for (let tree = 1, kept = 0; tree <= trees; tree++) {
    for (let i = 0; i < 2 * draws; i++) {
      grower.bag[i] = i < draws ? below(points) : points + below(rows - points);
      lastBag[grower.bag[i]] = tree;
    }
    for (let j = 0; j < width; j++) {
      if (!categorical[j]) continue;
      grower.rankCategories(j);
      for (let at = starts[j]; at < starts[j + 1]; at++) treeRanks[kept++] = grower.ranks[at];
    }
    const root = grower.used;
    roots[tree - 1] = root;
    grower.grow(0, 2 * draws);

    let count = 0;
    for (let i = 0, first = below(points); i < points && count < tests.length; i++) {
      const point = (first + i) % points;
      const background = points + below(rows - points);
      if (lastBag[point] == tree || lastBag[background] == tree) continue;
      tests[count++] = point;
      tests[count++] = background;
    }
    for (let i = 0; i < count; i++) {
      const row = tests[i];
      const vote = grower.vote(root, row, LEAF, row);
      const truth = f64(i32(row < points));
      votes[2 * row] += vote;
      votes[2 * row + 1] += 1;
      for (let j = 0; j < width; j++) {
        const shuffled = grower.vote(root, row, j, tests[below(count)]);
        losses[j] += (shuffled - truth) * (shuffled - truth) - (vote - truth) * (vote - truth);
      }
    }
  }
  setResult(0, resized(grower.nodes, grower.used));
  setResult(1, roots);
  setResult(2, treeRanks);
  setResult(3, losses);
  setResult(4, votes);
}
