import { boxMagnitude } from '../math/box-pairs.js';
import { blend, incidence, LazyExact, pointOnPlanes, meetSegment, signOf, type Homogeneous } from '../math/exact.js';
import { PairTable } from '../math/pair-table.js';
import type { ExactGeometry, Polyhedron } from './polyhedron.js';
import { EPSILON } from './precision.js';
import { Space } from './space.js';
import { TolerantSpace } from './tolerant-space.js';

/**
 * Bounds the error of a short sum of products of `rounded` entries, relative to the sum of the products' sizes. Each
 * entry is within 6 roundings of its value, a product has two of them, and summing adds at most 5 more.
 */
const FILTER = 32 * EPSILON;
/** Covers entries that underflowed, or were cut off beside far larger ones. */
const UNDERFLOW = 1e-200;
/** Measuring a result's error works out every exact point, which pays only after an operand this many times its size. */
const FAR_LARGER = 1024;

/** Decisions without error: a floating-point filter answers when it can, and big integers when it cannot. */
export class ExactSpace extends Space {
  readonly margin: number;
  private readonly points: LazyExact[];
  private readonly exactPlanes: readonly LazyExact[];
  private readonly error: number;
  private readonly crossedEdges = new PairTable();
  private readonly crossingKeys = new PairTable();
  private readonly crossings: LazyExact[] = [];
  private facesAtVertex: number[][] | undefined;
  private axis = 0;
  private sense = 1;

  constructor(complex: Polyhedron, exact: ExactGeometry) {
    super(complex);
    this.points = exact.points.slice();
    this.exactPlanes = exact.planes;
    this.error = Math.max(exact.error, 8 * EPSILON * boxMagnitude(complex.bounds));
    this.margin = 2 * this.error;
  }

  side(point: number, face: number): number {
    const p = this.points[point].rounded;
    const n = this.exactPlanes[face].rounded;
    const [x, y, z] = [n[0] * p[0], n[1] * p[1], n[2] * p[2]];
    const height = x + y + z + n[3];
    const size = Math.abs(x) + Math.abs(y) + Math.abs(z) + Math.abs(n[3]);
    if (Math.abs(height) > FILTER * size + UNDERFLOW) return Math.sign(height);
    return this.isEarlyCorner(point, face) ? 0 : signOf(incidence(this.exactPoint(point), this.exactPlane(face)));
  }

  /** Most points that the filter cannot place are corners of the face itself, and most faces have few. */
  private isEarlyCorner(point: number, face: number): boolean {
    const { complex } = this;
    const start = complex.firstCorner(face);
    const end = Math.min(complex.firstCorner(face + 1), start + 8);
    for (let c = start; c < end; c++) if (complex.corners[c] === point) return true;
    return false;
  }

  exactPoint(point: number): Homogeneous {
    return this.points[point].value;
  }

  exactPlane(face: number): Homogeneous {
    return this.exactPlanes[face].value;
  }

  sides(start: number, end: number, face: number, signs: Int8Array): number {
    let seen = 0;
    for (let corner = start; corner < end; corner++) {
      signs[corner] = this.side(this.complex.corners[corner], face);
      seen |= 1 << (signs[corner] + 1);
    }
    return seen;
  }

  addCrossing(u: number, v: number, owner: number, face: number): number {
    const key = this.crossingKeys.add(this.crossedEdges.addUnordered(u, v), face);
    return this.addExact((this.crossings[key] ??= LazyExact.point(constant(this.crossing(u, v, owner, face)))));
  }

  /** Three planes give the point, so that its numbers do not grow from one Boolean to the next. */
  private crossing(u: number, v: number, owner: number, face: number): Homogeneous {
    const [first, second] = [this.exactPlanes[owner].value, this.exactPlanes[face].value];
    const atV = this.facesAt(v);
    for (const other of this.facesAt(u)) {
      if (other === owner || !atV.includes(other)) continue;
      const point = pointOnPlanes(first, second, this.exactPlanes[other].value);
      if (point[3] !== 0n) return point;
    }
    // No second plane holds the edge: it is a diagonal between faces that are yet to be merged.
    return meetSegment(this.exactPoint(u), this.exactPoint(v), second);
  }

  private facesAt(vertex: number): number[] {
    const complex = this.complex;
    if (!this.facesAtVertex) {
      this.facesAtVertex = Array.from({ length: complex.vertexCount }, (): number[] => []);
      for (let face = 0; face < complex.faceCount; face++) {
        const end = complex.firstCorner(face + 1);
        for (let c = complex.firstCorner(face); c < end; c++) this.facesAtVertex[complex.corners[c]].push(face);
      }
    }
    return this.facesAtVertex[vertex];
  }

  addMidpoint(u: number, v: number): number {
    const [p, q] = [this.points[u].value, this.points[v].value];
    return this.addExactPoint(blend(p, q[3], q, p[3]));
  }

  addExactPoint(point: Homogeneous): number {
    return this.addExact(LazyExact.point(constant(point)));
  }

  private addExact(point: LazyExact): number {
    const [x, y, z] = point.rounded;
    const id = this.addPoint(x, y, z);
    this.points[id] = point;
    return id;
  }

  followPlanes(f: number, g: number): void {
    const [a, b] = [this.exactPlanes[f].rounded, this.exactPlanes[g].rounded];
    this.follow([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]], (axis) =>
      this.crossSign(f, g, axis),
    );
  }

  followEdge(u: number, v: number): void {
    const [a, b] = [this.points[u].rounded, this.points[v].rounded];
    this.follow([b[0] - a[0], b[1] - a[1], b[2] - a[2]], (axis) => this.compare(v, u, axis));
  }

  /** Any axis along which the line moves orders its points; the steepest lets the filter answer most often. */
  private follow(estimate: number[], senseAlong: (axis: number) => number): void {
    const [x, y, z] = estimate.map(Math.abs);
    const steepest = x >= y && x >= z ? 0 : y >= z ? 1 : 2;
    this.sense = 0;
    for (let i = 0; i < 3 && this.sense === 0; i++) {
      this.axis = (steepest + i) % 3;
      this.sense = senseAlong(this.axis);
    }
  }

  private crossSign(f: number, g: number, axis: number): number {
    const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
    const [a, b] = [this.exactPlanes[f].rounded, this.exactPlanes[g].rounded];
    const [left, right] = [a[i] * b[j], a[j] * b[i]];
    if (Math.abs(left - right) > FILTER * (Math.abs(left) + Math.abs(right)) + UNDERFLOW)
      return Math.sign(left - right);
    const [p, q] = [this.exactPlanes[f].value, this.exactPlanes[g].value];
    return signOf(p[i] * q[j] - p[j] * q[i]);
  }

  along(p: number, q: number): number {
    return this.sense * this.compare(p, q, this.axis);
  }

  meets(p: number, q: number): boolean {
    return this.compare(p, q, this.axis) === 0;
  }

  compare(p: number, q: number, axis: number): number {
    const [first, second] = [this.points[p], this.points[q]];
    if (first === second) return 0;
    const [a, b] = [first.rounded[axis], second.rounded[axis]];
    if (Math.abs(a - b) > FILTER * (Math.abs(a) + Math.abs(b)) + UNDERFLOW) return Math.sign(a - b);
    return signOf(first.value[axis] * second.value[3] - second.value[axis] * first.value[3]);
  }

  orient(a: number, b: number, c: number, u: number, v: number): number {
    if (a === b || b === c || a === c) return 0;
    const [p, q, r] = [this.points[a].rounded, this.points[b].rounded, this.points[c].rounded];
    const [qu, qv, ru, rv] = [q[u] - p[u], q[v] - p[v], r[u] - p[u], r[v] - p[v]];
    const area = qu * rv - qv * ru;
    // Each difference is off by at most this much.
    const du = FILTER * Math.max(Math.abs(p[u]), Math.abs(q[u]), Math.abs(r[u]));
    const dv = FILTER * Math.max(Math.abs(p[v]), Math.abs(q[v]), Math.abs(r[v]));
    const bound = du * (Math.abs(rv) + Math.abs(qv)) + dv * (Math.abs(qu) + Math.abs(ru)) + 2 * du * dv;
    if (Math.abs(area) > bound + UNDERFLOW) return Math.sign(area);
    const [x, y, z] = [this.points[a].value, this.points[b].value, this.points[c].value];
    return signOf(
      x[u] * (y[v] * z[3] - y[3] * z[v]) - x[v] * (y[u] * z[3] - y[3] * z[u]) + x[3] * (y[u] * z[v] - y[v] * z[u]),
    );
  }

  turn(f: number, g: number, u: number, v: number): number {
    if (f === g) return 0;
    this.followEdge(u, v);
    return this.sense * this.crossSign(f, g, this.axis);
  }

  coplanar(f: number, g: number, u: number, v: number): boolean {
    return this.turn(f, g, u, v) === 0;
  }

  requireCoplanar(): void {
    // A face has area, so its corners fix its plane.
  }

  straight(): boolean {
    // Two faces that are not coplanar meet in a line.
    return true;
  }

  normal(face: number, axis: number): number {
    return this.exactPlanes[face].rounded[axis];
  }

  exactGeometry(points: Int32Array, faces: Int32Array): ExactGeometry {
    return {
      points: Array.from(points, (point) => this.points[point]),
      planes: Array.from(faces, (face) => (face < 0 ? this.exactPlanes[~face].flipped() : this.exactPlanes[face])),
      error: this.errorOf(points),
    };
  }

  /** A bound that came from a far larger operand says nothing of what is left, so there it is measured afresh. */
  private errorOf(points: Int32Array): number {
    const { positions } = this;
    const largest = (measure: (point: number, axis: number) => number): number =>
      points.reduce((most, point) => Math.max(most, measure(point, 0), measure(point, 1), measure(point, 2)), 0);
    const magnitude = largest((point, axis) => Math.abs(positions[3 * point + axis]));
    if (points.length === 0 || FAR_LARGER * magnitude > boxMagnitude(this.complex.bounds)) return this.error;
    const drift = largest((point, axis) => Math.abs(positions[3 * point + axis] - this.points[point].rounded[axis]));
    return Math.min(this.error, 2 * drift + 8 * EPSILON * magnitude);
  }

  merged(): void {
    // Points merge only when they are equal.
  }

  vet(): void {
    // Exact points lie exactly in their planes.
  }
}

/** Kept apart so that the closure holds the value alone, and not the space that it came from. */
const constant = (value: Homogeneous) => (): Homogeneous => value;

/** The space in which a finished polyhedron's own features are told apart. */
export function spaceOf(polyhedron: Polyhedron, tolerance = 0): Space {
  return polyhedron.exact ? new ExactSpace(polyhedron, polyhedron.exact) : new TolerantSpace(polyhedron, tolerance);
}
