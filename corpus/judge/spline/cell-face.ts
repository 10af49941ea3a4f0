import type { Point } from '../../format/index.js';
import type { SweptFace } from '../curved/faces.js';
import type { Implicit, Ray } from '../curved/implicit.js';
import { blend, product } from '../curved/polynomial.js';
import type { Basis } from '../geometry/splines.js';
import type { Box } from '../space/box.js';
import { cross } from '../space/vectors.js';
import type { Cell, Range } from './cells.js';
import { footOn } from './foot.js';

/** One cell of a patch as a face. Its rays are the curves of constant u. */
export class CellFace implements SweptFace {
  readonly box: Box;
  readonly round = true;
  readonly samples = 4;
  readonly partial = true;
  private across: { first: number; functions: number[][] } | undefined = undefined;

  /** `outward` is 1 if du × dv points out of the solid, and -1 if into it. */
  constructor(
    private readonly cell: Cell,
    readonly surface: Implicit,
    private readonly outward: number,
  ) {
    this.box = cell.box;
  }

  ray(share: number): Ray {
    const { patch, u, v } = this.cell;
    const { first, functions } = (this.across ??= powersOf(patch.v, v));
    const controls = patch.column(u[0] + share * (u[1] - u[0]), first);
    const part = (k: number) => {
      const sum: number[] = [];
      for (let power = 0; power < functions.length; power++) {
        let term = 0;
        for (let j = 0; j < functions.length; j++) term += controls[4 * j + k] * functions[j][power];
        sum.push(term);
      }
      return sum;
    };
    return { x: part(0), y: part(1), z: part(2), w: part(3) };
  }

  sweepOf(point: Point): number {
    const [low, high] = this.cell.u;
    return (footOn(this.cell, point, 0).u - low) / (high - low);
  }

  even(t: number): number {
    return (t + 1) / 2;
  }

  element(share: number, s: number, out: Float64Array): void {
    const { patch, u, v } = this.cell;
    const { point, du, dv } = patch.jet(u[0] + share * (u[1] - u[0]), v[0] + s * (v[1] - v[0]));
    const normal = cross(du, dv);
    const area = this.outward * (u[1] - u[0]) * (v[1] - v[0]);
    for (let k = 0; k < 3; k++) {
      out[k] = point[k];
      out[k + 3] = area * normal[k];
    }
  }
}

/** The basis functions that act in a range within one span, as polynomials in a t that runs over it from -1 to 1. */
function powersOf(basis: Basis, [low, high]: Range): { first: number; functions: number[][] } {
  const { knots, degree } = basis;
  const [middle, half] = [(low + high) / 2, (high - low) / 2];
  const first = basis.load(middle);
  let functions = [[1]];
  for (let d = 1; d <= degree; d++) {
    const next = [new Array<number>(d + 1).fill(0)];
    functions.forEach((lower, i) => {
      const [from, to] = [knots[first + degree - d + 1 + i], knots[first + degree + 1 + i]];
      next[i] = blend(1, next[i], 1 / (to - from), product(lower, [to - middle, -half]));
      next.push(product(lower, [(middle - from) / (to - from), half / (to - from)]));
    });
    functions = next;
  }
  return { first, functions };
}
