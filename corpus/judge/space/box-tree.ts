import type { Point } from '../../format/index.js';
import { boxesMeet, boxOfAll, distanceToBox, lineMeetsBox, type Box } from './box.js';
import { Slabs, type LongFaces } from './slabs.js';

const leafSize = 8;

/** A hierarchy of boxes over anything that has one. Branches are split when a search first reaches them. */
export class BoxTree<T extends { box: Box }> {
  readonly box: Box;
  private halves: [BoxTree<T>, BoxTree<T>] | undefined = undefined;

  private readonly slabs: Slabs | undefined;

  /** @param faces the items' shapes, with which searches pass over some whose boxes are near but which are not */
  constructor(
    private items: readonly T[],
    private readonly faces?: LongFaces<T>,
  ) {
    this.box = boxOfAll(items);
    this.slabs = faces && new Slabs(items.flatMap((item) => faces.get(item) ?? []));
  }

  /** The items that may meet one of the tree's own. */
  searchAround(item: T, found: T[] = []): T[] {
    if (!boxesMeet(this.box, item.box)) return found;
    const face = this.faces?.get(item);
    if (face && this.slabs?.mayMeetFace(face) === false) return found;
    const halves = this.open();
    if (halves) return halves[1].searchAround(item, halves[0].searchAround(item, found));
    for (const other of this.items) if (boxesMeet(other.box, item.box)) found.push(other);
    return found;
  }

  /** The items whose boxes meet `box`. */
  search(box: Box, found: T[] = []): T[] {
    if (!boxesMeet(this.box, box) || this.slabs?.mayMeetBox(box, this.box) === false) return found;
    const halves = this.open();
    if (halves) return halves[1].search(box, halves[0].search(box, found));
    for (const item of this.items) if (boxesMeet(item.box, box)) found.push(item);
    return found;
  }

  /** The items whose boxes the whole line through `from` meets. */
  searchAlong(from: Point, direction: Point, found: T[] = []): T[] {
    if (!lineMeetsBox(from, direction, this.box)) return found;
    const halves = this.open();
    if (halves) return halves[1].searchAlong(from, direction, halves[0].searchAlong(from, direction, found));
    for (const item of this.items) if (lineMeetsBox(from, direction, item.box)) found.push(item);
    return found;
  }

  /** The items whose boxes pass a test, which a box must pass if any box within it does. */
  searchWhere(passes: (box: Box) => boolean, found: T[] = []): T[] {
    if (!passes(this.box)) return found;
    const halves = this.open();
    if (halves) return halves[1].searchWhere(passes, halves[0].searchWhere(passes, found));
    for (const item of this.items) if (passes(item.box)) found.push(item);
    return found;
  }

  /** The least of `distance` over the items, or `limit` if that is less. No item may be nearer than its box. */
  least(x: number, y: number, z: number, distance: (item: T) => number, limit = Infinity): number {
    if (this.clearance(x, y, z) >= limit) return limit;
    const halves = this.open();
    if (halves) {
      const first = halves[0].clearance(x, y, z) <= halves[1].clearance(x, y, z) ? 0 : 1;
      return halves[1 - first].least(x, y, z, distance, halves[first].least(x, y, z, distance, limit));
    }
    for (const item of this.items)
      if (distanceToBox(item.box, x, y, z) < limit) limit = Math.min(limit, distance(item));
    return limit;
  }

  /** Whether an item whose box is within `distance` of a point passes a test. The nearest are tried first. */
  someNear([x, y, z]: Point, distance: number, test: (item: T) => boolean): boolean {
    return this.least(x, y, z, (item) => (test(item) ? -Infinity : Infinity), distance) < distance;
  }

  private clearance(x: number, y: number, z: number): number {
    const toBox = distanceToBox(this.box, x, y, z);
    return this.slabs ? Math.max(toBox, this.slabs.distanceTo(x, y, z)) : toBox;
  }

  private open(): [BoxTree<T>, BoxTree<T>] | undefined {
    const { items, faces } = this;
    if (items.length <= leafSize) return this.halves;
    const { axis, middle } = widestSpread(items);
    let low: T[] = [];
    let high: T[] = [];
    const sides = faces && this.slabs?.sidesOf(items.flatMap((item) => faces.get(item) ?? []));
    items.forEach((item, i) =>
      ((sides ? sides[i] < 0 : item.box[axis] + item.box[axis + 3] < middle) ? low : high).push(item),
    );
    if (low.length === 0 || high.length === 0)
      [low, high] = [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
    this.items = [];
    return (this.halves = [new BoxTree(low, faces), new BoxTree(high, faces)]);
  }
}

/** The axis along which the items' centres spread furthest, and twice the middle of that spread. */
function widestSpread(items: readonly { box: Box }[]): { axis: number; middle: number } {
  const widest = { axis: 0, middle: 0, width: -1 };
  for (let axis = 0; axis < 3; axis++) {
    let least = Infinity;
    let most = -Infinity;
    for (const { box } of items) {
      const twice = box[axis] + box[axis + 3];
      if (twice < least) least = twice;
      if (twice > most) most = twice;
    }
    if (most - least <= widest.width) continue;
    widest.axis = axis;
    widest.middle = (least + most) / 2;
    widest.width = most - least;
  }
  return widest;
}
