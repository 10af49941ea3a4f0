/** Octrees and voxels (Mäntylä 1988). A cell that the boundary may cross is partial, so volumes are bounds. */
import type { Bounds } from '../../geometry/bounds.js';
import { boxAround, inBox, longestSide } from '../../geometry/boxes/box.js';
import { InputError, requireFinite, requirePositive } from '../../math/errors.js';
import type { Vec3 } from '../../math/vec3.js';
import { Solid } from '../../topology/solid.js';
import { boundingBox, isEmpty } from '../extent.js';
import { EMPTY, FULL, leavesOf, PARTIAL, type Csg } from './csg.js';
import { regionOf, type PrunedTree } from './region.js';

/** A cube, halved `depth` times. */
export interface CellGrid {
  readonly min: Vec3;
  readonly side: number;
  readonly depth: number;
}

export type CellState = 'empty' | 'partial' | 'full';

const STATES: readonly CellState[] = ['empty', 'partial', 'full'];
const MAX_DEPTH = { octree: 11, voxels: 9 };

/** A state, or eight children with x running fastest, which are not all the same state. */
type Node = number | readonly Node[];

const OCTANTS = [0, 1, 2, 3, 4, 5, 6, 7];

function compact(children: readonly Node[]): Node {
  const [first] = children;
  return typeof first === 'number' && children.every((child) => child === first) ? first : children;
}

function octant({ min, max }: Bounds, k: number): Bounds {
  const [x, y, z] = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, (min[2] + max[2]) / 2];
  return {
    min: [k & 1 ? x : min[0], k & 2 ? y : min[1], k & 4 ? z : min[2]],
    max: [k & 1 ? max[0] : x, k & 2 ? max[1] : y, k & 4 ? max[2] : z],
  };
}

const cubeOf = ({ min, side }: CellGrid): Bounds => ({ min, max: [min[0] + side, min[1] + side, min[2] + side] });

function gridFor(tree: Csg, grid: CellGrid | { depth: number }, maxDepth: number): CellGrid {
  const { depth } = grid;
  if (!Number.isInteger(depth) || depth < 0 || depth > maxDepth) {
    throw new InputError('depth', `must be a whole number from 0 to ${maxDepth}, but is ${depth}`);
  }
  const leaves = leavesOf(tree);
  if ('min' in grid) {
    requireFinite('min', ...grid.min);
    requirePositive('side', grid.side);
    return { min: [...grid.min], side: grid.side, depth };
  }
  const boxes = leaves.flatMap((leaf) => (leaf instanceof Solid && !isEmpty(leaf) ? [boundingBox(leaf)] : []));
  if (boxes.length === 0)
    throw new InputError('grid', 'needs `min` and `side`, as the tree holds no solid to take them from');
  const bounds = boxAround(boxes.flatMap(({ min, max }) => [min, max]));
  return { min: bounds.min, side: longestSide(bounds), depth };
}

function requireSameGrid(a: CellGrid, b: CellGrid, sameDepth: boolean): void {
  if (a.side === b.side && a.min.every((low, k) => low === b.min[k]) && (!sameDepth || a.depth === b.depth)) return;
  throw new InputError('other', `must be over the same cube${sameDepth ? ', at the same depth' : ''}`);
}

export class Octree {
  private constructor(
    readonly grid: CellGrid,
    private readonly root: Node,
  ) {}

  /** The part of a solid or a CSG tree within a cube, which by default is the least that holds the tree's solids. */
  static of(tree: Csg, grid: CellGrid | { depth: number }): Octree {
    const checked = gridFor(tree, grid, MAX_DEPTH.octree);
    const grow = (region: PrunedTree, cell: Bounds, levels: number): Node => {
      if (typeof region !== 'function') return region;
      if (levels === 0) return PARTIAL;
      return compact(OCTANTS.map((k) => octant(cell, k)).map((child) => grow(region(child), child, levels - 1)));
    };
    const cube = cubeOf(checked);
    return new Octree(checked, grow(regionOf(tree, cube, checked.side / 2 ** checked.depth), cube, checked.depth));
  }

  static fromVoxels({ grid, states, count }: Voxels): Octree {
    const gather = (x: number, y: number, z: number, width: number): Node => {
      const half = width / 2;
      if (width === 1) return states[x + count * (y + count * z)];
      return compact(
        OCTANTS.map((k) => gather(x + (k & 1) * half, y + ((k >> 1) & 1) * half, z + (k >> 2) * half, half)),
      );
    };
    return new Octree(grid, gather(0, 0, 0, count));
  }

  /** Both must be over the same cube. The work is at most in proportion to the smaller. */
  union(other: Octree): Octree {
    return this.merged(other, FULL);
  }

  intersection(other: Octree): Octree {
    return this.merged(other, EMPTY);
  }

  difference(other: Octree): Octree {
    return this.merged(other.complement(), EMPTY);
  }

  /** Within the cube. */
  complement(): Octree {
    const flip = (node: Node): Node => (typeof node === 'number' ? FULL - node : node.map(flip));
    return new Octree(this.grid, flip(this.root));
  }

  /** The volume of the full cells, and of the full and partial together. The solid's, within the cube, lies between. */
  volumeBounds(): [low: number, high: number] {
    const shares = [0, 0, 0];
    const visit = (node: Node, share: number): void => {
      if (typeof node === 'number') shares[node] += share;
      else for (const child of node) visit(child, share / 8);
    };
    visit(this.root, 1);
    return boundsFrom(shares, this.grid.side ** 3);
  }

  /** The state of the cell that holds a point; `empty` outside the cube. */
  stateAt(point: Vec3): CellState {
    let [node, cell] = [this.root, cubeOf(this.grid)];
    if (!inBox(cell, point)) return 'empty';
    while (typeof node !== 'number') {
      const middle = octant(cell, 0).max;
      const k = point.reduce((sum, value, axis) => (value >= middle[axis] ? sum + (1 << axis) : sum), 0);
      [node, cell] = [node[k], octant(cell, k)];
    }
    return STATES[node];
  }

  /** The leaves that are not empty. */
  cells(): (Bounds & { state: CellState })[] {
    const visit = (node: Node, cell: Bounds): (Bounds & { state: CellState })[] => {
      if (typeof node !== 'number') return node.flatMap((child, k) => visit(child, octant(cell, k)));
      return node === EMPTY ? [] : [{ ...cell, state: STATES[node] }];
    };
    return visit(this.root, cubeOf(this.grid));
  }

  toVoxels(): Voxels {
    if (this.grid.depth > MAX_DEPTH.voxels)
      throw new InputError('depth', `must be at most ${MAX_DEPTH.voxels} for voxels`);
    const count = 2 ** this.grid.depth;
    const states = new Uint8Array(count ** 3);
    const paint = (node: Node, x: number, y: number, z: number, width: number): void => {
      const half = width / 2;
      if (typeof node !== 'number') {
        return node.forEach((child, k) =>
          paint(child, x + (k & 1) * half, y + ((k >> 1) & 1) * half, z + (k >> 2) * half, half),
        );
      }
      for (let row = 0; node !== EMPTY && row < width * width; row++) {
        const start = x + count * (y + (row % width) + count * (z + Math.floor(row / width)));
        states.fill(node, start, start + width);
      }
    };
    paint(this.root, 0, 0, 0, count);
    return new Voxels(this.grid, states);
  }

  /** A character for each node, parents first: `0` empty, `?` partial, `1` full, and `(` before eight children. */
  toString(): string {
    const spell = (node: Node): string => (typeof node === 'number' ? '0?1'[node] : `(${node.map(spell).join('')}`);
    return spell(this.root);
  }

  private merged(other: Octree, decisive: number): Octree {
    requireSameGrid(this.grid, other.grid, false);
    const merge = (a: Node, b: Node): Node => {
      if (a === decisive || b === FULL - decisive) return a;
      if (b === decisive || a === FULL - decisive) return b;
      if (a === PARTIAL && b === PARTIAL) return PARTIAL;
      return compact(OCTANTS.map((k) => merge(typeof a === 'number' ? a : a[k], typeof b === 'number' ? b : b[k])));
    };
    return new Octree(
      { ...this.grid, depth: Math.max(this.grid.depth, other.grid.depth) },
      merge(this.root, other.root),
    );
  }
}

const boundsFrom = (amounts: readonly number[], unit: number): [number, number] => [
  amounts[FULL] * unit,
  (amounts[FULL] + amounts[PARTIAL]) * unit,
];

export class Voxels {
  /** Cells along each side. */
  readonly count: number;

  /** @param states 0 for empty, 1 for partial and 2 for full, with x running fastest */
  constructor(
    readonly grid: CellGrid,
    readonly states: Uint8Array,
  ) {
    this.count = 2 ** grid.depth;
    if (states.length !== this.count ** 3 || states.some((state) => state > FULL)) {
      throw new InputError('states', `needs ${this.count ** 3} numbers from 0 to 2`);
    }
  }

  static of(tree: Csg, grid: CellGrid | { depth: number }): Voxels {
    return Octree.of(tree, gridFor(tree, grid, MAX_DEPTH.voxels)).toVoxels();
  }

  union(other: Voxels): Voxels {
    return this.merged(other, Math.max);
  }

  intersection(other: Voxels): Voxels {
    return this.merged(other, Math.min);
  }

  difference(other: Voxels): Voxels {
    return this.merged(other, (a, b) => Math.min(a, FULL - b));
  }

  volumeBounds(): [low: number, high: number] {
    const counts = [0, 0, 0];
    for (const state of this.states) counts[state]++;
    return boundsFrom(counts, (this.grid.side / this.count) ** 3);
  }

  private merged(other: Voxels, merge: (a: number, b: number) => number): Voxels {
    requireSameGrid(this.grid, other.grid, true);
    return new Voxels(
      this.grid,
      this.states.map((state, i) => merge(state, other.states[i])),
    );
  }
}
