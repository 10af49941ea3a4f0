import { boxMagnitude } from '../../math/box-pairs.js';
import type { Homogeneous } from '../../math/exact.js';
import type { ExactSpace } from '../exact-space.js';

/** Points are sorted into cells this many binary digits below the largest coordinate. */
const CELL_DIGITS = 44;

/** Gives one number to each exact point of a space, however many pairs of faces arrive at it. */
export class PointTable {
  private readonly cells = new Map<number, number[]>();
  private readonly listed: Uint8Array;
  private readonly shift: bigint;

  constructor(readonly space: ExactSpace) {
    const { bounds, vertexCount } = space.complex;
    this.listed = new Uint8Array(vertexCount);
    this.shift = BigInt(CELL_DIGITS - Math.ceil(Math.log2(boxMagnitude(bounds))));
  }

  /** A vertex of the complex must be listed before any point that may be equal to it is added. */
  list(vertex: number): void {
    if (this.listed[vertex] === 0) this.cellOf(this.space.exactPoint(vertex)).push(vertex);
    this.listed[vertex] = 1;
  }

  add(point: Homogeneous): number {
    const cell = this.cellOf(point);
    const known = cell.find((other) => areEqual(point, this.space.exactPoint(other)));
    return known ?? cell[cell.push(this.space.addExactPoint(point)) - 1];
  }

  /** Whole quotients depend on the point alone, where rounded ones would depend on how it is written. */
  private cellOf([x, y, z, w]: Homogeneous): number[] {
    const [up, divisor] = this.shift < 0n ? [0n, w << -this.shift] : [this.shift, w];
    const step = (coordinate: bigint): number => Number((coordinate << up) / divisor);
    const key = step(x) + Math.SQRT2 * step(y) + Math.PI * step(z);
    let cell = this.cells.get(key);
    if (!cell) this.cells.set(key, (cell = []));
    return cell;
  }
}

const areEqual = (p: Homogeneous, q: Homogeneous): boolean =>
  p[0] * q[3] === q[0] * p[3] && p[1] * q[3] === q[1] * p[3] && p[2] * q[3] === q[2] * p[3];
