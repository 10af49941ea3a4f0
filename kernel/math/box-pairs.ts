/** Boxes are stored six numbers each: the least x, y and z, then the greatest. */
export type Boxes = Float64Array | readonly number[];

/** Some of the boxes of a list. The search reorders `ids`. */
export interface BoxSet {
  readonly boxes: Float64Array;
  readonly ids: Int32Array;
}

/** Below this many pairs, testing them all is quicker than dividing further. */
const DIRECT_PAIRS = 96;

export const emptyBox = (): number[] => [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];

export function indices(start: number, end: number): Int32Array {
  const ids = new Int32Array(end - start);
  for (let i = 0; i < ids.length; i++) ids[i] = start + i;
  return ids;
}

export function boxesOverlap(a: Boxes, i: number, b: Boxes, j: number, margin: number): boolean {
  return (
    a[i] - margin <= b[j + 3] &&
    b[j] - margin <= a[i + 3] &&
    a[i + 1] - margin <= b[j + 4] &&
    b[j + 1] - margin <= a[i + 4] &&
    a[i + 2] - margin <= b[j + 5] &&
    b[j + 2] - margin <= a[i + 5]
  );
}

/** The largest absolute coordinate in the box at `offset`. */
export function boxMagnitude(boxes: Boxes, offset = 0): number {
  return Math.max(
    -boxes[offset],
    -boxes[offset + 1],
    -boxes[offset + 2],
    boxes[offset + 3],
    boxes[offset + 4],
    boxes[offset + 5],
    0,
  );
}

/** The longest side of the box at `offset`. */
export function boxExtent(boxes: Boxes, offset = 0): number {
  return Math.max(
    boxes[offset + 3] - boxes[offset],
    boxes[offset + 4] - boxes[offset + 1],
    boxes[offset + 5] - boxes[offset + 2],
    0,
  );
}

/**
 * Every pair of a box from each set that come within `margin` of each other, as a flat list of ids.
 *
 * This descends a box hierarchy without storing it: the larger set is halved, and each half keeps only those boxes of
 * the other set that reach it. Parts of the hierarchy far from the other set are never built.
 */
export function overlappingPairs(a: BoxSet, b: BoxSet, margin: number): number[] {
  const search = new PairSearch(margin);
  search.between(a, 0, a.ids.length, b, 0, b.ids.length, false);
  return search.pairs;
}

/** The same within one set; each pair is listed once. */
export function selfOverlappingPairs(set: BoxSet, margin: number): number[] {
  const search = new PairSearch(margin);
  search.within(set, 0, set.ids.length);
  return search.pairs;
}

/** The pairs between two sets, or within one that is given twice, unless there are more than `most`. */
export function fewOverlappingPairs(a: BoxSet, b: BoxSet, margin: number, most: number): number[] | undefined {
  const search = new PairSearch(margin, 2 * most);
  if (a === b) search.within(a, 0, a.ids.length);
  else search.between(a, 0, a.ids.length, b, 0, b.ids.length, false);
  return search.pairs.length > 2 * most ? undefined : search.pairs;
}

class PairSearch {
  readonly pairs: number[] = [];
  private readonly bounds = emptyBox();

  /** @param enough the search is given up once the list is longer than this */
  constructor(
    private readonly margin: number,
    private readonly enough = Infinity,
  ) {}

  within(set: BoxSet, start: number, end: number): void {
    if (end - start <= 12) {
      for (let i = start + 1; i < end; i++) this.direct(set, start, i, set, i, i + 1, false);
      return;
    }
    const middle = halveBoxes(set, start, end);
    this.within(set, start, middle);
    this.within(set, middle, end);
    this.between(set, start, middle, set, middle, end, false);
  }

  between(a: BoxSet, a0: number, aEnd: number, b: BoxSet, b0: number, bEnd: number, swapped: boolean): void {
    if (this.pairs.length > this.enough) return;
    if ((aEnd - a0) * (bEnd - b0) <= DIRECT_PAIRS) return this.direct(a, a0, aEnd, b, b0, bEnd, swapped);
    measureBoxes(a, a0, aEnd, this.bounds);
    const b1 = this.keepNear(b, b0, bEnd);
    if (b1 === b0) return;
    measureBoxes(b, b0, b1, this.bounds);
    const a1 = this.keepNear(a, a0, aEnd);
    if ((a1 - a0) * (b1 - b0) <= DIRECT_PAIRS || Math.min(a1 - a0, b1 - b0) <= 3) {
      this.direct(a, a0, a1, b, b0, b1, swapped);
    } else if (b1 - b0 >= a1 - a0) {
      this.divide(b, b0, b1, a, a0, a1, !swapped);
    } else {
      this.divide(a, a0, a1, b, b0, b1, swapped);
    }
  }

  private divide(a: BoxSet, a0: number, a1: number, b: BoxSet, b0: number, b1: number, swapped: boolean): void {
    const middle = halveBoxes(a, a0, a1);
    this.between(a, a0, middle, b, b0, b1, swapped);
    this.between(a, middle, a1, b, b0, b1, swapped);
  }

  private direct(a: BoxSet, a0: number, a1: number, b: BoxSet, b0: number, b1: number, swapped: boolean): void {
    const { pairs, margin } = this;
    for (let i = a0; i < a1; i++) {
      const p = a.ids[i];
      for (let j = b0; j < b1; j++) {
        const q = b.ids[j];
        if (!boxesOverlap(a.boxes, 6 * p, b.boxes, 6 * q, margin)) continue;
        if (swapped) pairs.push(q, p);
        else pairs.push(p, q);
      }
    }
  }

  /** Moves the boxes that reach `bounds` to the front of a range, and returns where they end. */
  private keepNear({ boxes, ids }: BoxSet, start: number, end: number): number {
    let kept = start;
    for (let i = start; i < end; i++) {
      const id = ids[i];
      if (!boxesOverlap(boxes, 6 * id, this.bounds, 0, this.margin)) continue;
      ids[i] = ids[kept];
      ids[kept++] = id;
    }
    return kept;
  }
}

/** Sets `bounds` to the box round a range. */
export function measureBoxes({ boxes, ids }: BoxSet, start: number, end: number, bounds: number[]): number[] {
  let x0 = Infinity;
  let y0 = Infinity;
  let z0 = Infinity;
  let x1 = -Infinity;
  let y1 = -Infinity;
  let z1 = -Infinity;
  for (let i = start; i < end; i++) {
    const at = 6 * ids[i];
    if (boxes[at] < x0) x0 = boxes[at];
    if (boxes[at + 1] < y0) y0 = boxes[at + 1];
    if (boxes[at + 2] < z0) z0 = boxes[at + 2];
    if (boxes[at + 3] > x1) x1 = boxes[at + 3];
    if (boxes[at + 4] > y1) y1 = boxes[at + 4];
    if (boxes[at + 5] > z1) z1 = boxes[at + 5];
  }
  bounds[0] = x0;
  bounds[1] = y0;
  bounds[2] = z0;
  bounds[3] = x1;
  bounds[4] = y1;
  bounds[5] = z1;
  return bounds;
}

/**
 * Parts a range across the axis along which its boxes' centres spread most. The boxes' own extent would mislead: long
 * boxes side by side cannot be parted along their length. Neither half is left with a mere handful, so the depth stays
 * logarithmic.
 */
export function halveBoxes({ boxes, ids }: BoxSet, start: number, end: number): number {
  const step = 1 + ((end - start) >> 5);
  let [axis, widest, twiceMiddle] = [0, -1, 0];
  for (let k = 0; k < 3; k++) {
    let least = Infinity;
    let greatest = -Infinity;
    let sum = 0;
    let count = 0;
    for (let i = start; i < end; i += step, count++) {
      const twiceCentre = boxes[6 * ids[i] + k] + boxes[6 * ids[i] + k + 3];
      if (twiceCentre < least) least = twiceCentre;
      if (twiceCentre > greatest) greatest = twiceCentre;
      sum += twiceCentre;
    }
    if (!(greatest - least > widest)) continue;
    axis = k;
    widest = greatest - least;
    twiceMiddle = sum / count;
  }
  let split = start;
  for (let i = start; i < end; i++) {
    const id = ids[i];
    if (!(boxes[6 * id + axis] + boxes[6 * id + axis + 3] < twiceMiddle)) continue;
    ids[i] = ids[split];
    ids[split++] = id;
  }
  const least = 1 + ((end - start) >> 6);
  return split - start >= least && end - split >= least ? split : (start + end) >> 1;
}
