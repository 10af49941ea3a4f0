import type { Operation, Point, Shape, SolidExpectation } from '../format/index.js';
import { box, moved, quarterTurn, ring, shift, tetrahedron } from './parts.js';
import type { Random } from './random.js';

export interface LatticeBox {
  min: Point;
  max: Point;
}

/** A box with whole coordinates from 0 to `width`. */
export function latticeBox(random: Random, width: number, longest = width): LatticeBox {
  const sides = [0, 1, 2].map(() => random.integer(1, longest));
  const [x, y, z] = sides.map((side) => random.integer(0, width - side));
  return { min: [x, y, z], max: [x + sides[0], y + sides[1], z + sides[2]] };
}

/** Shapes with whole coordinates from -1 to 1: convex, dented, holed and slanted. */
const latticeShapes: Shape[] = [
  box([-1, -1, -1], [1, 1, 1]),
  box([-1, -1, 0], [1, 0, 1]),
  moved({ type: 'extrude', profile: [ring(-1, -1, 1, -1, -1, 1)], height: 2 }, shift(0, 0, -1)),
  moved({ type: 'extrude', profile: [ring(-1, -1, 1, -1, 1, 0, 0, 0, 0, 1, -1, 1)], height: 2 }, shift(0, 0, -1)),
  { type: 'extrude', profile: [ring(-1, -1, 1, -1, 1, 1, -1, 1), ring(-0.5, 0, 0, 0.5, 0.5, 0, 0, -0.5)], height: 1 },
  tetrahedron([
    [-1, -1, -1],
    [1, 1, -1],
    [-1, 1, 1],
    [1, -1, 1],
  ]),
  { type: 'sphere', radius: 1, segments: 4 },
  { type: 'cone', radius1: 1, radius2: 0, height: 1, segments: 4 },
];

/** One of those shapes, turned by quarters and moved by whole steps of at most `reach`. */
export function latticeShape(random: Random, reach: number): Shape {
  const step = () => random.integer(-reach, reach);
  return moved(random.pick(latticeShapes), quarterTurn(random), quarterTurn(random), shift(step(), step(), step()));
}

/** A solid as a set of unit cells. Counting them gives its measures with no geometry at all. */
export class Cells {
  /** There is an empty layer on every side, so that each full cell has six neighbours. */
  private readonly side: number;
  private readonly full: Uint8Array;

  constructor(width: number) {
    this.side = width + 2;
    this.full = new Uint8Array(this.side ** 3);
  }

  apply(operation: Operation, { min, max }: LatticeBox): this {
    const { side, full } = this;
    const spans = (axis: number, place: number) => place - 1 >= min[axis] && place - 1 < max[axis];
    for (let cell = 0; cell < full.length; cell++) {
      const within =
        spans(0, cell % side) && spans(1, Math.floor(cell / side) % side) && spans(2, Math.floor(cell / side / side));
      if (operation === 'intersection' ? !within : within) full[cell] = operation === 'union' ? 1 : 0;
    }
    return this;
  }

  /** The judge checks the fine digits at each kernel's own tolerance; `within` only has to tell whole cells apart. */
  expectation(): SolidExpectation {
    const { side, full } = this;
    const steps = [1, -1, side, -side, side * side, -side * side];
    const seen = new Set<number>();
    let [area, solids] = [0, 0];
    for (let start = 0; start < full.length; start++) {
      if (!full[start] || seen.has(start)) continue;
      solids++;
      seen.add(start);
      const piece = [start];
      for (const cell of piece) {
        for (const next of steps.map((step) => cell + step)) {
          if (!full[next]) area++;
          else if (!seen.has(next)) {
            seen.add(next);
            piece.push(next);
          }
        }
      }
    }
    return { volume: seen.size, area, solids, within: 1e-3 };
  }
}
