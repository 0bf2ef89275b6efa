// Sends 64 sites down a tree at once, as the bits of a mask: a split is then one AND, and has no branch to mispredict.
import { LEAF, NODE } from "./forest-grow";
import { Floats, Integers, loadPair } from "./memory";

type Masks = StaticArray<u64>;

const BLOCK = 64;

function accumulateMasks(masks: Masks, from: i32, to: i32): void {
  for (let at = from + 1; at < to; at++) masks[at] |= masks[at - 1];
}

/** Adds each site's vote and its square. `upTo` holds, for each rank of each covariate, the sites at or below it. */
function descend(nodes: Integers, starts: Integers, upTo: Masks, at: i32, sites: u64, sums: Floats, first: i32): void {
  for (let j = nodes[at]; j != LEAF; j = nodes[at]) {
    const left = sites & upTo[starts[j] + nodes[at + 1]];
    if (left == sites) {
      at += NODE;
      continue;
    }
    if (left != 0) descend(nodes, starts, upTo, at + NODE, left, sums, first);
    sites ^= left;
    at = nodes[at + 2];
  }
  if (nodes[at + 1] == 0) return;
  const vote = f64(nodes[at + 1]) / f64(nodes[at + 2]);
  const powers = f64x2(vote, vote * vote);
  for (; sites != 0; sites &= sites - 1) {
    const place = 2 * (first + i32(ctz(sites)));
    v128.store(changetype<usize>(sums) + (place << 3), f64x2.add(loadPair(sums, place), powers));
  }
}

/** For each row of `levels`: the sum of the trees' votes, and of their squares. */
export function forestVotes(
  levels: Integers,
  starts: Integers,
  categorical: Integers,
  nodes: Integers,
  roots: Integers,
  treeRanks: Integers,
): Floats {
  const width = categorical.length;
  const rows = levels.length / width;
  const sums = new StaticArray<f64>(2 * rows);
  const upTo = new StaticArray<u64>(starts[width]);
  const onLevel = new StaticArray<u64>(starts[width]);
  for (let first = 0; first < rows; first += BLOCK) {
    const count = min(BLOCK, rows - first);
    onLevel.fill(0);
    for (let i = 0; i < count; i++)
      for (let j = 0; j < width; j++) onLevel[starts[j] + levels[(first + i) * width + j]] |= u64(1) << i;
    for (let at = 0; at < upTo.length; at++) upTo[at] = onLevel[at];
    for (let j = 0; j < width; j++) accumulateMasks(upTo, starts[j], starts[j + 1]);
    for (let tree = 0, next = 0; tree < roots.length; tree++) {
      for (let j = 0; j < width; j++) {
        if (!categorical[j]) continue;
        upTo.fill(0, starts[j], starts[j + 1]);
        // AssemblyScript evaluates the left of |= twice, so `next` must not advance there.
        for (let at = starts[j]; at < starts[j + 1]; at++, next++) upTo[starts[j] + treeRanks[next]] |= onLevel[at];
        accumulateMasks(upTo, starts[j], starts[j + 1]);
      }
      descend(nodes, starts, upTo, roots[tree], ~u64(0) >> (BLOCK - count), sums, first);
    }
  }
  return sums;
}
