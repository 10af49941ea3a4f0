/** Numbers pairs of non-negative integers 0, 1, 2… in the order in which they are first added. */
export class PairTable {
  readonly first: number[] = [];
  readonly second: number[] = [];
  /** Open addressing; a slot holds a pair's number plus one. */
  private slots: Int32Array;

  constructor(expected = 32) {
    this.slots = new Int32Array(1 << (33 - Math.clz32(Math.max(expected, 4) - 1)));
  }

  get size(): number {
    return this.first.length;
  }

  /** The pair's number, or -1. */
  find(a: number, b: number): number {
    return this.slots[this.slotOf(a, b)] - 1;
  }

  add(a: number, b: number): number {
    const slot = this.slotOf(a, b);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    this.first.push(a);
    const size = this.second.push(b);
    this.slots[slot] = size;
    if (2 * size > this.slots.length) this.grow();
    return size - 1;
  }

  findUnordered(a: number, b: number): number {
    return a < b ? this.find(a, b) : this.find(b, a);
  }

  addUnordered(a: number, b: number): number {
    return a < b ? this.add(a, b) : this.add(b, a);
  }

  private slotOf(a: number, b: number): number {
    const { slots, first, second } = this;
    const mask = slots.length - 1;
    const hash = Math.imul(a, 0x9e3779b1) ^ Math.imul(b + 1, 0x85ebca6b);
    let slot = (hash ^ (hash >>> 15)) & mask;
    for (let held = slots[slot]; held !== 0; held = slots[slot]) {
      if (first[held - 1] === a && second[held - 1] === b) break;
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private grow(): void {
    this.slots = new Int32Array(4 * this.slots.length);
    for (let i = 0; i < this.first.length; i++) this.slots[this.slotOf(this.first[i], this.second[i])] = i + 1;
  }
}
