import type { Bounds } from '../bounds.js';
import { joinBoxes } from './box.js';

/** So few are quicker to test one by one. */
const LEAF = 24;

/** Finds things by their boxes. */
export class BoxTree<Item extends { readonly box: Bounds }> {
  private readonly halves?: readonly { readonly box: Bounds; readonly tree: BoxTree<Item> }[];

  constructor(private readonly items: readonly Item[]) {
    if (items.length <= LEAF) return;
    const { min, max } = joinBoxes(items);
    const axis = [0, 1, 2].reduce((a, b) => (max[b] - min[b] > max[a] - min[a] ? b : a));
    const sorted = items.toSorted(({ box: a }, { box: b }) => a.min[axis] + a.max[axis] - b.min[axis] - b.max[axis]);
    const middle = items.length >> 1;
    this.halves = [sorted.slice(0, middle), sorted.slice(middle)].map((half) => ({
      box: joinBoxes(half),
      tree: new BoxTree(half),
    }));
  }

  /** @param meets a test that, if true of a box, is true of every box around it */
  find(meets: (box: Bounds) => boolean, found: Item[] = []): Item[] {
    if (this.halves) {
      for (const { box, tree } of this.halves) if (meets(box)) tree.find(meets, found);
    } else for (const item of this.items) if (meets(item.box)) found.push(item);
    return found;
  }
}
