/** A growing list of numbers, added two or four at a time. */
export class NumberList {
  private store: Float64Array;
  length = 0;

  constructor(capacity = 1024) {
    this.store = new Float64Array(capacity + 4);
  }

  private grow(): void {
    const grown = new Float64Array(2 * this.store.length);
    grown.set(this.store);
    this.store = grown;
  }

  add(value: number): void {
    if (this.length === this.store.length) this.grow();
    this.store[this.length++] = value;
  }

  addPair(x: number, y: number): void {
    if (this.length + 2 > this.store.length) this.grow();
    this.store[this.length++] = x;
    this.store[this.length++] = y;
  }

  addBox(xmin: number, ymin: number, xmax: number, ymax: number): void {
    if (this.length + 4 > this.store.length) this.grow();
    const { store, length } = this;
    store[length] = xmin;
    store[length + 1] = ymin;
    store[length + 2] = xmax;
    store[length + 3] = ymax;
    this.length += 4;
  }

  values(): Float64Array {
    return this.store.subarray(0, this.length);
  }
}
