import { append, memoised } from './collections.js';
import { DisjointSets } from './disjoint-sets.js';

/** `DisjointSets` for things that have no numbers of their own. */
export class Partition<Item> {
  private readonly items: Item[] = [];
  private readonly sets = new DisjointSets(0);
  private readonly numberOf = memoised((item: Item) => this.items.push(item) - 1);

  /** The item that stands for this one's class. */
  find(item: Item): Item {
    return this.items[this.sets.find(this.numberOf(item))];
  }

  /** The class of `kept` takes in that of `other`. */
  join(kept: Item, other: Item): void {
    this.sets.join(this.numberOf(kept), this.numberOf(other));
  }

  classes(items: Iterable<Item>): Item[][] {
    const members = new Map<Item, Item[]>();
    for (const item of items) append(members, this.find(item), item);
    return [...members.values()];
  }
}
