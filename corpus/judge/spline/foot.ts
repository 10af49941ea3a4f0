import type { Point } from '../../format/index.js';
import type { Basis, Jet } from '../geometry/splines.js';
import { cross, dot, epsilon, minus, norm, times } from '../space/vectors.js';
import type { Cell } from './cells.js';

/** The point of a patch that is nearest to another. */
export interface Foot {
  cell: Cell;
  u: number;
  v: number;
  jet: Jet;
  /** From the foot to the point. */
  offset: Point;
  /** The unit normal, along du × dv. */
  normal: Point;
}

/** A step this small beside the distance changes that by its square, and the normal by too little to matter. */
const settledStep = 3e-3;

/**
 * Walks from the middle of a cell, or from an earlier foot, by the method of Gauss and Newton. The walk may leave the
 * cell, and may pass the patch's border by the share `overrun` of the cell.
 */
export function footOn(cell: Cell, point: Point, overrun: number, start?: Foot): Foot {
  const { patch } = cell;
  const [width, height] = [cell.u[1] - cell.u[0], cell.v[1] - cell.v[0]];
  let u = start?.u ?? cell.u[0] + width / 2;
  let v = start?.v ?? cell.v[0] + height / 2;
  let jet = start?.jet ?? cell.middle;
  let offset = minus(point, jet.point);
  const rounding = 2 * epsilon * (norm(point) + cell.size);
  for (let round = 0; round < 40; round++) {
    const { du, dv } = jet;
    const [e, f, g, p, q] = [dot(du, du), dot(du, dv), dot(dv, dv), dot(du, offset), dot(dv, offset)];
    const area = e * g - f * f;
    // At a pole, only one way leads anywhere.
    const regular = area > 1e-14 * e * g && Math.min(e * width * width, g * height * height) > rounding * rounding;
    const byU = e * width * width > g * height * height;
    let a = regular ? (g * p - f * q) / area : byU ? p / e : 0;
    let b = regular ? (e * q - f * p) / area : byU ? 0 : q / g;
    // What the border stops of a step is made up for along it.
    const stopped = within(patch.u, u, a, overrun * width);
    if (stopped !== a && regular) b = (q - f * stopped) / g;
    const held = within(patch.v, v, b, overrun * height);
    a = held !== b && regular ? within(patch.u, u, (p - f * held) / e, overrun * width) : stopped;
    b = held;
    const distance = norm(offset);
    const step = Math.sqrt(Math.max(0, e * a * a + 2 * f * a * b + g * b * b));
    if (!(step > settledStep * distance && step > rounding)) break;
    let share = 1 / Math.max(1, Math.abs(a) / width, Math.abs(b) / height);
    let next = patch.jet(u + share * a, v + share * b);
    const isNoNearer = () => !(norm(minus(point, next.point)) < distance);
    while (isNoNearer() && share * step > Math.max(settledStep * distance, 8 * rounding)) {
      share /= 3;
      next = patch.jet(u + share * a, v + share * b);
    }
    if (isNoNearer()) break;
    u += share * a;
    v += share * b;
    jet = next;
    offset = minus(point, jet.point);
  }
  const isBeyond = within(patch.u, u, 0, 0) !== 0 || within(patch.v, v, 0, 0) !== 0;
  return { cell, u, v, jet, offset, normal: normalAt(cell, jet, isBeyond) };
}

/** As much of a step as stays within a margin of the domain. */
function within({ breaks }: Basis, from: number, step: number, margin: number): number {
  const [low, high] = [breaks[0] - margin, breaks[breaks.length - 1] + margin];
  return from + step < low ? low - from : from + step > high ? high - from : step;
}

/** At a pole du × dv is nothing, and beyond one it points the other way. */
function normalAt(cell: Cell, { du, dv }: Jet, isBeyond: boolean): Point {
  const normal = cross(du, dv);
  const area = norm(normal) * (cell.u[1] - cell.u[0]) * (cell.v[1] - cell.v[0]);
  if (!(area > 1e-13 * cell.size ** 2)) return cell.normal;
  return times(normal, (isBeyond && dot(normal, cell.normal) < 0 ? -1 : 1) / norm(normal));
}
