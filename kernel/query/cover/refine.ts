import { RefusalError } from '../../math/errors.js';
import type { Vec3 } from '../../math/vec3.js';
import { boundsOverlap, type Bounds } from '../../geometry/bounds.js';
import { boxAround, centreOf, commonBox, grown, longestSide } from '../../geometry/boxes/box.js';
import { splitPolygon } from '../../geometry/boxes/overlap.js';
import type { Boundary, DiskFault } from './boundary.js';
import { diskFailure, type CoverFailure } from './conditions.js';

export const MAX_BOXES = 200_000;

/** Where boxes are split, on each attempt: off centre, to miss the planes of symmetry on which models keep their edges. */
const SPLITS = [0.4871, 0.5413, 0.4329, 0.5867, 0.3791, 0.6247];

/** A box may widen its margin to this many times the least, to close a near miss with a neighbour. */
export const WIDEST_MARGIN = 3;

interface Shard {
  readonly triangle: number;
  readonly polygon: readonly Vec3[];
}

/**
 * A box, and the shards of the boundary that it must cover. It is their bounding box plus a margin. Two bounding boxes
 * of parts of one plane can only meet on that plane, so flat faces satisfy C3 as they are and only edges need work.
 */
interface Cell {
  readonly shards: readonly Shard[];
  readonly tight: Bounds;
  /** Holds the box at its widest, and those of all its descendants. `near` and `neighbours` are what meets it. */
  readonly reach: Bounds;
  readonly near: readonly number[];
  readonly neighbours: Set<Cell>;
  box: Bounds;
  widened: boolean;
  /** Satisfies C2, and C3 with every other settled cell. */
  settled: boolean;
}

interface Obstacle {
  readonly cells: readonly Cell[];
  readonly part: Bounds;
  readonly fault: DiskFault;
}

/** Splits boxes until none is longer than `size`, and then those that break a condition, until none does. */
export function refineCover(
  boundary: Boundary,
  size: number,
  margin: number,
): { boxes: Bounds[]; failure?: CoverFailure } {
  let obstacle: Obstacle | undefined;
  let cells: Cell[] = [];
  // A wall can fall within the margin of a vertex by chance, but does not on every attempt.
  for (const split of SPLITS) {
    const refinement = new Refinement(boundary, margin, split);
    refinement.splitTo(size);
    obstacle = refinement.settle();
    cells = [...refinement.cells];
    if (!obstacle) break;
  }
  const boxes = cells.map((cell) => cell.box);
  if (!obstacle) return { boxes };
  const culprits = obstacle.cells.map((cell) => cells.indexOf(cell));
  return { boxes, failure: diskFailure(culprits, obstacle.part, obstacle.fault) };
}

class Refinement {
  readonly cells = new Set<Cell>();

  constructor(
    private readonly boundary: Boundary,
    private readonly margin: number,
    private readonly split: number,
  ) {
    const shards = boundary.all.map((triangle) => ({ triangle, polygon: boundary.corners(triangle) }));
    if (shards.length > 0) this.add(shards, boundary.all, []);
  }

  splitTo(size: number): void {
    // A set's iterator also visits what is added on the way.
    for (const cell of this.cells) if (longestSide(cell.reach) > size) this.replace(cell, this.halves(cell));
  }

  /** Depth first, so that a place where no cover can exist is reached before much work is spent round it. */
  settle(): Obstacle | undefined {
    const pending = [...this.cells];
    for (let cell = pending.pop(); cell; cell = pending.pop()) {
      if (cell.settled || !this.cells.has(cell)) continue;
      const obstacle = this.obstacleOf(cell);
      if (!obstacle) {
        cell.settled = true;
        continue;
      }
      pending.push(...obstacle.cells);
      if (this.widen(obstacle)) continue;
      const largest = obstacle.cells.reduce((a, b) => (longestSide(b.tight) > longestSide(a.tight) ? b : a));
      if (longestSide(largest.tight) < this.margin) return obstacle;
      pending.push(...this.replace(largest, this.pieces(largest) ?? this.halves(largest)));
    }
    return undefined;
  }

  private obstacleOf(cell: Cell): Obstacle | undefined {
    const own = this.boundary.diskFault(cell.box, cell.near);
    if (own) return { cells: [cell], part: cell.box, fault: own };
    for (const other of cell.neighbours) {
      if (!other.settled || !boundsOverlap(cell.box, other.box)) continue;
      const part = commonBox(cell.box, other.box);
      const fault = this.boundary.diskFault(part, cell.near.length < other.near.length ? cell.near : other.near);
      if (fault) return { cells: [cell, other], part, fault };
    }
    return undefined;
  }

  /** Splitting cannot cure a fault that is no larger than the margin; a wider margin can. */
  private widen({ cells }: Obstacle): boolean {
    if (cells.every((cell) => cell.widened)) return false;
    const wide = cells.map((cell) => grown(cell.tight, WIDEST_MARGIN * this.margin));
    if (this.boundary.diskFault(wide.reduce(commonBox), cells[0].near)) return false;
    cells.forEach((cell, i) => Object.assign(cell, { box: wide[i], widened: true, settled: false }));
    return true;
  }

  private pieces(cell: Cell): Shard[][] | undefined {
    const triangles = cell.shards.map((shard) => shard.triangle);
    const labels = this.boundary.labelPieces(cell.box, triangles);
    const first = cell.shards.filter((_, i) => labels[i] === labels[0]);
    if (first.length === labels.length) return undefined;
    return [first, cell.shards.filter((_, i) => labels[i] !== labels[0])];
  }

  private halves({ shards, tight }: Cell): Shard[][] {
    const sides = tight.max.map((high, k) => high - tight.min[k]);
    const axis = sides.indexOf(Math.max(...sides));
    const at = tight.min[axis] + this.split * sides[axis];
    const halves: Shard[][] = [[], []];
    for (const { triangle, polygon } of shards) {
      splitPolygon(polygon, axis, at).forEach((part, side) => {
        if (part.length > 0) halves[side].push({ triangle, polygon: part });
      });
    }
    return halves;
  }

  private replace(cell: Cell, parts: Shard[][]): Cell[] {
    if (this.cells.size >= MAX_BOXES) {
      throw new RefusalError(`the cover needs more than ${MAX_BOXES} boxes`, centreOf(cell.box));
    }
    this.cells.delete(cell);
    const candidates = [...cell.neighbours];
    for (const other of candidates) other.neighbours.delete(cell);
    return parts.map((shards) => {
      const child = this.add(shards, cell.near, candidates);
      candidates.push(child);
      return child;
    });
  }

  private add(shards: Shard[], triangles: readonly number[], candidates: readonly Cell[]): Cell {
    const tight = boxAround(shards.flatMap((shard) => shard.polygon));
    const reach = grown(tight, WIDEST_MARGIN * this.margin + 4 * this.boundary.noise);
    const neighbours = new Set(candidates.filter((other) => boundsOverlap(reach, other.reach)));
    const near = this.boundary.meeting(reach, triangles);
    const box = grown(tight, this.margin);
    const cell: Cell = { shards, tight, reach, near, neighbours, box, widened: false, settled: false };
    for (const other of neighbours) other.neighbours.add(cell);
    this.cells.add(cell);
    return cell;
  }
}
