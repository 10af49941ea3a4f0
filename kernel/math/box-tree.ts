import { halveBoxes, indices, measureBoxes, type BoxSet } from './box-pairs.js';
import type { Vec3 } from './vec3.js';

interface Box {
  readonly min: Vec3;
  readonly max: Vec3;
}

/** A range of the set's ids. */
interface Branch {
  readonly box: Box;
  readonly start: number;
  readonly end: number;
  halves?: readonly Branch[];
}

/** So few are quicker to test one by one. */
const LEAF = 24;

/** The hierarchy that the search for pairs descends, stored for many single queries. It grows as far as they reach. */
export class BoxTree<Item extends { readonly box: Box }> {
  private readonly set: BoxSet;
  private readonly root: Branch;

  constructor(private readonly items: readonly Item[]) {
    const boxes = new Float64Array(6 * items.length);
    items.forEach(({ box }, i) => {
      boxes.set(box.min, 6 * i);
      boxes.set(box.max, 6 * i + 3);
    });
    this.set = { boxes, ids: indices(0, items.length) };
    this.root = this.branchOf(0, items.length);
  }

  /** @param meets a test that, if true of a box, is true of every box around it */
  find(meets: (box: Box) => boolean): Item[] {
    const found: Item[] = [];
    this.search(this.root, meets, found);
    return found;
  }

  private search(branch: Branch, meets: (box: Box) => boolean, found: Item[]): void {
    const { start, end } = branch;
    if (end - start <= LEAF) {
      for (let i = start; i < end; i++) {
        const item = this.items[this.set.ids[i]];
        if (meets(item.box)) found.push(item);
      }
      return;
    }
    if (!branch.halves) {
      const middle = halveBoxes(this.set, start, end);
      branch.halves = [this.branchOf(start, middle), this.branchOf(middle, end)];
    }
    for (const half of branch.halves) if (meets(half.box)) this.search(half, meets, found);
  }

  private branchOf(start: number, end: number): Branch {
    const [x0, y0, z0, x1, y1, z1] = measureBoxes(this.set, start, end, []);
    return { box: { min: [x0, y0, z0], max: [x1, y1, z1] }, start, end };
  }
}
