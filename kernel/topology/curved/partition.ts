/** Things that are joined into classes one pair at a time. */
export class Partition<Item> {
  private readonly parents = new Map<Item, Item>();

  /** The item that stands for this one's class. */
  find(item: Item): Item {
    let root = item;
    for (let parent = this.parents.get(root); parent !== undefined; parent = this.parents.get(root)) root = parent;
    for (let parent = this.parents.get(item); parent !== undefined; parent = this.parents.get(item)) {
      this.parents.set(item, root);
      item = parent;
    }
    return root;
  }

  /** The class of `kept` takes in that of `other`. */
  join(kept: Item, other: Item): void {
    const [a, b] = [this.find(kept), this.find(other)];
    if (a !== b) this.parents.set(b, a);
  }

  classes(items: Iterable<Item>): Item[][] {
    const members = new Map<Item, Item[]>();
    for (const item of items) {
      const root = this.find(item);
      const list = members.get(root);
      if (list) list.push(item);
      else members.set(root, [item]);
    }
    return [...members.values()];
  }
}
