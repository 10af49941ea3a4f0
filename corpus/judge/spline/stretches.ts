import type { Point } from '../../format/index.js';
import { pointOfRay, type Ray } from '../curved/implicit.js';
import type { BoxTree } from '../space/box-tree.js';
import { boxOfPoints, widen } from '../space/box.js';
import { along, dot, minus, norm } from '../space/vectors.js';
import type { Cell } from './cells.js';

/** A range of a ray's t in which it may meet a cell. */
export interface Stretch {
  cell: Cell;
  from: number;
  to: number;
}

const mostHalvings = 12;

/** Follows a ray by chords, which are halved until they are straight beside the cells that they pass. */
export function stretchesOf(ray: Ray, cells: BoxTree<Cell>): Stretch[] {
  const stretches: Stretch[] = [];
  const latest = new Map<Cell, Stretch>();
  const note = (near: readonly Cell[], from: number, to: number, start: Point, chord: Point, sag: number) => {
    for (const cell of near) {
      const shares = clip(start, chord, cell, sag);
      if (!shares) continue;
      const [low, high] = [from + shares[0] * (to - from), from + shares[1] * (to - from)];
      const last = latest.get(cell);
      if (last && low - last.to < (to - from) / 4) last.to = high;
      else latest.set(cell, stretches[stretches.push({ cell, from: low, to: high }) - 1]);
    }
  };
  const follow = (from: number, to: number, start: Point, end: Point, halvings: number): void => {
    const chord = minus(end, start);
    const off = (share: number) => norm(minus(pointOfRay(ray, from + share * (to - from)), along(start, chord, share)));
    const sag = 2 * Math.max(off(0.3), off(0.7));
    const near = cells.search(widen(boxOfPoints([start, end]), sag));
    if (near.length === 0) return;
    const isStraight = sag <= 0.2 * norm(chord) && near.every(({ size }) => sag <= 0.05 * size);
    if (isStraight || halvings === mostHalvings) return note(near, from, to, start, chord, sag);
    const middle = pointOfRay(ray, (from + to) / 2);
    follow(from, (from + to) / 2, start, middle, halvings + 1);
    follow((from + to) / 2, to, middle, end, halvings + 1);
  };
  const [start, end] = [pointOfRay(ray, -1), pointOfRay(ray, 1)];
  if (ray.w.length > 2 || ray.w[1] !== 0) follow(-1, 1, start, end, 0);
  else note(cells.searchAlong(start, minus(end, start)), -1, 1, start, minus(end, start), 0);
  return stretches;
}

/** The margin round a cell, as a share of its size. It keeps a crossing clear of the ends of its stretch. */
const clearance = 1e-3;

/** The shares of a chord between which it is within `sag` of a cell's box and of its slab. */
function clip(start: Point, chord: Point, cell: Cell, sag: number): [number, number] | undefined {
  const { box, normal, middle, thickness } = cell;
  const margin = sag + clearance * cell.size;
  let low = 0;
  let high = 1;
  for (let k = 0; k < 4; k++) {
    const at = k < 3 ? start[k] : dot(normal, minus(start, middle.point));
    const rate = k < 3 ? chord[k] : dot(normal, chord);
    const a = ((k < 3 ? box[k] : -thickness) - margin - at) / rate;
    const b = ((k < 3 ? box[k + 3] : thickness) + margin - at) / rate;
    low = Math.max(low, Math.min(a, b));
    high = Math.min(high, Math.max(a, b));
    if (!(low < high)) return undefined;
  }
  return [low, high];
}
