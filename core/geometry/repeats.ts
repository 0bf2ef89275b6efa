/** How many points lie just where an earlier one does. An open-addressed table of indices keeps a million quick. */
export function countRepeats(xy: Float64Array): number {
  const words = new Int32Array(xy.buffer, xy.byteOffset, 2 * xy.length);
  const bits = Math.ceil(Math.log2(xy.length + 2));
  const slots = new Int32Array(2 ** bits).fill(-1);
  let repeats = 0;
  for (let i = 0; i < xy.length; i += 2) {
    let hash = 0;
    for (let word = 2 * i; word < 2 * i + 4; word++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[word], 0x9e3779b1);
    let slot = hash >>> (32 - bits);
    while (slots[slot] >= 0 && (xy[slots[slot]] !== xy[i] || xy[slots[slot] + 1] !== xy[i + 1]))
      slot = (slot + 1) % slots.length;
    if (slots[slot] >= 0) repeats++;
    slots[slot] = i;
  }
  return repeats;
}
