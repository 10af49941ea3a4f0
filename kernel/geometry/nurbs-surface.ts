import { binomials } from '../math/bernstein.js';
import { InputError } from '../math/errors.js';
import type { Transform } from '../math/transform.js';
import type { Vec2, Vec3 } from '../math/vec3.js';
import type { Range } from './curve.js';
import { NurbsCurve } from './nurbs-curve.js';
import * as splines from './spline.js';
import { derivativeTable, type Domain, type Jet, type SurfaceOf } from './surface.js';

export type Surface = SurfaceOf<NurbsSurface>;

export type Direction = 'u' | 'v';

type Knots = readonly [u: readonly number[], v: readonly number[]];

export interface NurbsSurfaceData {
  /** `points[i][j]`, with i along u. */
  points: readonly (readonly Vec3[])[];
  /** All 1 when absent. */
  weights?: readonly (readonly number[])[];
  /** Those of one Bézier patch when absent. */
  degree?: readonly [u: number, v: number];
  /** Two full knot vectors; clamped and even over [0, 1] when absent. */
  knots?: Knots;
}

let basisU = new Float64Array(128);
let basisV = new Float64Array(128);
let table = new Float64Array(64);

export class NurbsSurface implements Surface {
  readonly kind = 'nurbs';
  readonly domain: Domain;
  /** The number of control points along u and along v. */
  readonly counts: readonly [u: number, v: number];

  /** Unchecked; `net` holds (wx, wy, wz, w) for each control point, v fastest. Use `NurbsSurface.of` for outside data. */
  constructor(
    readonly degree: readonly [u: number, v: number],
    readonly knots: Knots,
    readonly net: Float64Array,
  ) {
    this.domain = { u: splines.domainOf(degree[0], knots[0]), v: splines.domainOf(degree[1], knots[1]) };
    this.counts = [knots[0].length - degree[0] - 1, knots[1].length - degree[1] - 1];
  }

  static of({ points, weights, degree, knots }: NurbsSurfaceData): NurbsSurface {
    const counts = [points.length, points[0]?.length ?? 0];
    if (counts[0] < 2 || counts[1] < 2) throw new InputError('points', 'needs at least 2 rows of 2 points');
    requireGrid('points', points, counts);
    if (weights) requireGrid('weights', weights, counts);
    const [p, q] = degree ?? [counts[0] - 1, counts[1] - 1];
    const [knotsU, knotsV] = [p, q].map((order, axis) => {
      splines.checkDegree(`degree[${axis}]`, order, counts[axis]);
      if (!knots) return splines.uniformKnots(order, counts[axis]);
      splines.checkKnots(`knots[${axis}]`, knots[axis], order, counts[axis]);
      return [...knots[axis]];
    });
    const net = new Float64Array(4 * counts[0] * counts[1]);
    points.forEach((row, i) =>
      row.forEach((point, j) =>
        splines.storeWeighted(net, 4 * (i * counts[1] + j), point, weights ? weights[i][j] : 1, `[${i}][${j}]`),
      ),
    );
    return new NurbsSurface([p, q], [knotsU, knotsV], net);
  }

  static bezier(points: NurbsSurfaceData['points'], weights?: NurbsSurfaceData['weights']): NurbsSurface {
    return NurbsSurface.of({ points, weights });
  }

  get points(): Vec3[][] {
    return this.grid((offset) => splines.projected(this.net, offset));
  }

  get weights(): number[][] {
    return this.grid((offset) => this.net[offset + 3]);
  }

  /** The distinct knots of the domain in one direction, its ends included. */
  breaks(direction: Direction): number[] {
    const axis = direction === 'u' ? 0 : 1;
    return splines.breaksOf(this.degree[axis], this.knots[axis]);
  }

  point(u: number, v: number): Vec3 {
    this.weightedDerivatives(u, v, 0);
    return splines.projected(table, 0);
  }

  /** At a knot, derivatives are taken from above. Outside the domain the end spans carry on. */
  derivatives(u: number, v: number, order: number): Vec3[][] {
    this.weightedDerivatives(u, v, order);
    const row = 4 * (order + 1);
    // Leibniz's rule, in an order that finds the lower derivatives already divided.
    return derivativeTable(order, (i, j) => {
      const at = i * row + 4 * j;
      for (let a = 0; a <= i; a++) {
        for (let b = a === 0 ? 1 : 0; b <= j; b++) {
          const factor = binomials(i)[a] * binomials(j)[b] * table[a * row + 4 * b + 3];
          for (let c = 0; c < 3; c++) table[at + c] -= factor * table[at - a * row - 4 * b + c];
        }
      }
      for (let c = 0; c < 3; c++) table[at + c] /= table[3];
      return [table[at], table[at + 1], table[at + 2]];
    });
  }

  /** @internal The first derivatives alone, which is quicker. */
  jet(u: number, v: number): Jet {
    this.weightedDerivatives(u, v, 1);
    const w = table[3];
    const x = table[0] / w;
    const y = table[1] / w;
    const z = table[2] / w;
    return {
      point: [x, y, z],
      du: [(table[8] - table[11] * x) / w, (table[9] - table[11] * y) / w, (table[10] - table[11] * z) / w],
      dv: [(table[4] - table[7] * x) / w, (table[5] - table[7] * y) / w, (table[6] - table[7] * z) / w],
    };
  }

  transform(map: Transform): NurbsSurface {
    return new NurbsSurface(this.degree, this.knots, splines.mapWeighted(this.net, map.rows));
  }

  toNurbs(): NurbsSurface {
    return this;
  }

  fromNurbsParameters(u: number, v: number): Vec2 {
    return [u, v];
  }

  /** The same points with u and v swapped, which turns the normal over. */
  transposed(): NurbsSurface {
    const [rows, columns] = this.counts;
    const net = new Float64Array(this.net.length);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        for (let c = 0; c < 4; c++) net[4 * (j * rows + i) + c] = this.net[4 * (i * columns + j) + c];
      }
    }
    return new NurbsSurface([this.degree[1], this.degree[0]], [this.knots[1], this.knots[0]], net);
  }

  /** The same points with one parameter running backwards, which turns the normal over. */
  reversed(direction: Direction): NurbsSurface {
    return this.along(direction, (spline) => [splines.reverse(spline)])[0];
  }

  insertKnot(direction: Direction, t: number, times = 1): NurbsSurface {
    return this.along(direction, (spline) => [splines.insertKnots(spline, t, times)])[0];
  }

  /** The part over `range` in one direction, with its parameters kept. */
  trimmed(direction: Direction, range: Range): NurbsSurface {
    return this.along(direction, (spline) => [splines.trim(spline, range)])[0];
  }

  split(direction: Direction, t: number): [NurbsSurface, NurbsSurface] {
    const [min, max] = this.domain[direction];
    return [this.trimmed(direction, [min, t]), this.trimmed(direction, [t, max])];
  }

  /** `[i][j]` is the Bézier patch over span i of u and span j of v, which is its domain. */
  beziers(): NurbsSurface[][] {
    return this.along('u', splines.bezierPieces).map((strip) => strip.along('v', splines.bezierPieces));
  }

  /** The curve on which the parameter `fixed` is `t`. */
  isoCurve(fixed: Direction, t: number): NurbsCurve {
    if (fixed === 'v') return this.transposed().isoCurve('u', t);
    const [degree, stride] = [this.degree[0], 4 * this.counts[1]];
    const span = splines.findSpan(degree, this.knots[0], t);
    splines.basisFunctions(degree, this.knots[0], span, t, 0, basisU);
    const net = new Float64Array(stride);
    for (let i = 0; i <= degree; i++) {
      for (let k = 0; k < stride; k++) net[k] += basisU[i] * this.net[(span - degree + i) * stride + k];
    }
    return new NurbsCurve(this.degree[1], this.knots[1], net);
  }

  private along(direction: Direction, change: (spline: splines.Spline) => splines.Spline[]): NurbsSurface[] {
    if (direction === 'v') {
      return this.transposed()
        .along('u', change)
        .map((surface) => surface.transposed());
    }
    const spline = { degree: this.degree[0], knots: this.knots[0], data: this.net, stride: 4 * this.counts[1] };
    return change(spline).map(({ knots, data }) => new NurbsSurface(this.degree, [knots, this.knots[1]], data));
  }

  private grid<T>(read: (offset: number) => T): T[][] {
    const [rows, columns] = this.counts;
    return Array.from({ length: rows }, (_, i) =>
      Array.from({ length: columns }, (_, j) => read(4 * (i * columns + j))),
    );
  }

  /** Fills `table` with the derivatives of (wx, wy, wz, w), in rows of `order + 1`. */
  private weightedDerivatives(u: number, v: number, order: number): void {
    const { net, knots } = this;
    const [p, q] = this.degree;
    const size = 4 * (order + 1) * (order + 1);
    if (table.length < size) {
      table = new Float64Array(size);
      basisU = new Float64Array((order + 1) * (splines.MAX_DEGREE + 2));
      basisV = new Float64Array(basisU.length);
    }
    const spanU = splines.findSpan(p, knots[0], u);
    const spanV = splines.findSpan(q, knots[1], v);
    splines.basisFunctions(p, knots[0], spanU, u, order, basisU);
    splines.basisFunctions(q, knots[1], spanV, v, order, basisV);
    const out = table;
    const alongU = basisU;
    const alongV = basisV;
    for (let k = 0; k < size; k++) out[k] = 0;
    for (let i = 0; i <= p; i++) {
      const start = 4 * ((spanU - p + i) * this.counts[1] + spanV - q);
      for (let l = 0; l <= order; l++) {
        let x = 0;
        let y = 0;
        let z = 0;
        let w = 0;
        for (let j = 0, at = start; j <= q; j++, at += 4) {
          const b = alongV[l * (q + 1) + j];
          x += b * net[at];
          y += b * net[at + 1];
          z += b * net[at + 2];
          w += b * net[at + 3];
        }
        for (let k = 0; k + l <= order; k++) {
          const b = alongU[k * (p + 1) + i];
          const at = 4 * (k * (order + 1) + l);
          out[at] += b * x;
          out[at + 1] += b * y;
          out[at + 2] += b * z;
          out[at + 3] += b * w;
        }
      }
    }
  }
}

function requireGrid(parameter: string, grid: readonly (readonly unknown[])[], [rows, columns]: number[]): void {
  if (grid.length !== rows) throw new InputError(parameter, `needs ${rows} rows, but has ${grid.length}`);
  const ragged = grid.findIndex((row) => row.length !== columns);
  if (ragged >= 0) {
    const problem = `the net is ragged: this row has ${grid[ragged].length} entries, not ${columns}`;
    throw new InputError(`${parameter}[${ragged}]`, problem);
  }
}
