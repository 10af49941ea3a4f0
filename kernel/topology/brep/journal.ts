import { KernelError } from '../../math/errors.js';

/** Exchanges a piece of state with the value it had before, so that running it twice changes nothing. */
type Swap = () => void;

/** Records every write, so that undoing and redoing bring back the very same objects. */
export class Journal {
  private readonly done: Swap[][] = [];
  private undone: Swap[][] = [];
  private open: Swap[] | undefined;
  /** Grows with every write, undo and redo, so that what was worked out before can be told to be out of date. */
  revision = 0;

  get canUndo(): boolean {
    return this.done.length > 0;
  }

  get canRedo(): boolean {
    return this.undone.length > 0;
  }

  set<T, K extends keyof T>(target: T, key: K, value: T[K]): void {
    if (this.open) {
      let other = value;
      this.apply(() => ([target[key], other] = [other, target[key]]));
    } else {
      target[key] = value;
      this.revision++;
    }
  }

  /** Adds the item if the set lacks it, and removes it otherwise. */
  toggle<T>(set: ReadonlySet<T>, item: T): void {
    const writable = set as Set<T>;
    this.apply(() => writable.delete(item) || writable.add(item));
  }

  /** Runs `work` as one step of the history. If it throws, all that it wrote is taken back. */
  transaction<T>(work: () => T): T {
    const outermost = !this.open;
    const swaps = (this.open ??= []);
    const start = swaps.length;
    try {
      return work();
    } catch (error) {
      for (const swap of swaps.splice(start).reverse()) swap();
      this.revision++;
      throw error;
    } finally {
      if (outermost) this.close(swaps);
    }
  }

  undo(): boolean {
    return this.replay('undo', this.done, this.undone);
  }

  redo(): boolean {
    return this.replay('redo', this.undone, this.done);
  }

  /** Outside a transaction a write is not recorded: that is how a B-rep is first built. */
  apply(swap: Swap): void {
    swap();
    this.revision++;
    this.open?.push(swap);
  }

  private close(swaps: Swap[]): void {
    this.open = undefined;
    if (swaps.length === 0) return;
    this.done.push(swaps);
    this.undone = [];
  }

  private replay(action: string, from: Swap[][], to: Swap[][]): boolean {
    if (this.open) throw new KernelError(`cannot ${action} inside a transaction`);
    const swaps = from.pop();
    if (!swaps) return false;
    for (const swap of swaps.reverse()) swap();
    this.revision++;
    to.push(swaps);
    return true;
  }
}

/** Values attached to the elements of a B-rep. Undo, redo and failed transactions apply to them too. */
export class BrepAttribute<Key extends object, Value> {
  private readonly cells = new WeakMap<Key, { value: Value | undefined }>();

  constructor(private readonly journal: Journal) {}

  get(element: Key): Value | undefined {
    return this.cells.get(element)?.value;
  }

  set(element: Key, value: Value | undefined): void {
    const cell = this.cells.get(element) ?? { value: undefined };
    this.cells.set(element, cell);
    this.journal.transaction(() => this.journal.set(cell, 'value', value));
  }
}
