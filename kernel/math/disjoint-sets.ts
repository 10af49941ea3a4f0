/** Union-find over the non-negative integers. Each starts alone, so nothing needs filling in. */
export class DisjointSets {
  /** A member's parent plus one; 0 for a root. */
  private parents: Int32Array;

  constructor(expected: number) {
    this.parents = new Int32Array(expected);
  }

  find(member: number): number {
    const parents = this.parents;
    if (member >= parents.length) return member;
    let at = member;
    for (let parent = parents[at]; parent !== 0; parent = parents[at]) {
      const grandparent = parents[parent - 1];
      if (grandparent === 0) return parent - 1;
      parents[at] = grandparent;
      at = grandparent - 1;
    }
    return at;
  }

  /** Puts a member back in a set of its own. The rest of its old set must be isolated too before they are used again. */
  isolate(member: number): void {
    this.parents[member] = 0;
  }

  /** Joins two sets under the root of the first, and returns that root. */
  join(kept: number, absorbed: number): number {
    const root = this.find(kept);
    const other = this.find(absorbed);
    if (root === other) return root;
    const needed = Math.max(root, other) + 1;
    if (needed > this.parents.length) {
      const larger = new Int32Array(2 * needed);
      larger.set(this.parents);
      this.parents = larger;
    }
    this.parents[other] = root + 1;
    return root;
  }
}
