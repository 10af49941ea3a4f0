import { orient2d } from 'robust-predicates';
import { DisjointSets } from '../math/disjoint-sets.js';
import type { Vec3 } from '../math/vec3.js';
import type { Polyhedron } from './polyhedron.js';
import { Space } from './space.js';

/** Two features that were apart by less than the tolerance, and were taken as one. */
export interface MergedFeature {
  /** `faces` took one plane; `vertices` became one; `vertex-face` is a vertex that was taken to lie in a face. */
  readonly kind: 'faces' | 'vertices' | 'vertex-face';
  readonly at: Vec3;
  /** How far apart they were: the tolerance that this feature needed. */
  readonly distance: number;
}

/** Faces whose normals differ by more than this are never coplanar, however small they are. */
const PARALLEL_COSINE = 0.995;

/**
 * Decisions in doubles. Whatever is within the tolerance of a plane or an edge is on it. The tolerance is never below
 * the rounding of the coordinates, so every other sign is certain.
 */
export class TolerantSpace extends Space {
  readonly margin: number;
  readonly merges: MergedFeature[] = [];
  /** The furthest that a vertex of a vetted loop is from its plane. */
  slack = 0;
  /** The square of the shortest edge of a vetted loop. */
  shortestSquared = Infinity;
  /** The greatest distance that was taken as none. Any tolerance from this up to the present one decides alike. */
  widestGapClosed = 0;
  private dx = 0.5;
  private dy = 0.5;
  private dz = 0.5;

  /** @param rounding distances up to this are not worth reporting as merges */
  constructor(
    complex: Polyhedron,
    readonly tolerance: number,
    private readonly rounding = tolerance,
  ) {
    super(complex);
    this.margin = 2 * tolerance + complex.precision.slack;
  }

  height(point: number, face: number): number {
    const { positions, planes } = this;
    const p = 3 * point;
    const f = 4 * face;
    return (
      planes[f] * positions[p] + planes[f + 1] * positions[p + 1] + planes[f + 2] * positions[p + 2] - planes[f + 3]
    );
  }

  side(point: number, face: number): number {
    const height = this.height(point, face);
    return this.closes(Math.abs(height)) ? 0 : Math.sign(height);
  }

  sides(start: number, end: number, face: number, signs: Int8Array): number {
    const { positions, planes, tolerance } = this;
    const corners = this.complex.corners;
    const a = planes[4 * face];
    const b = planes[4 * face + 1];
    const c = planes[4 * face + 2];
    const d = planes[4 * face + 3];
    let seen = 0;
    for (let corner = start; corner < end; corner++) {
      const p = 3 * corners[corner];
      const height = a * positions[p] + b * positions[p + 1] + c * positions[p + 2] - d;
      const sign = Number(height > tolerance) - Number(height < -tolerance);
      if (sign === 0) this.closes(Math.abs(height));
      signs[corner] = sign;
      seen |= 1 << (sign + 1);
    }
    return seen;
  }

  addCrossing(u: number, v: number, _owner: number, face: number): number {
    const hu = this.height(u, face);
    const hv = this.height(v, face);
    // Working from the nearer end is the more accurate, and gives the same point from either side of the edge.
    const fromU = Math.abs(hu) < Math.abs(hv) || (Math.abs(hu) === Math.abs(hv) && u < v);
    const t = fromU ? hu / (hu - hv) : hv / (hv - hu);
    const a = 3 * (fromU ? u : v);
    const b = 3 * (fromU ? v : u);
    const { positions: p, planes } = this;
    const f = 4 * face;
    // A plane square to an axis gives that coordinate without rounding.
    const square = Math.abs(planes[f]) + Math.abs(planes[f + 1]) + Math.abs(planes[f + 2]) === 1;
    return this.addPoint(
      square && Math.abs(planes[f]) === 1 ? planes[f] * planes[f + 3] : p[a] + t * (p[b] - p[a]),
      square && Math.abs(planes[f + 1]) === 1 ? planes[f + 1] * planes[f + 3] : p[a + 1] + t * (p[b + 1] - p[a + 1]),
      square && Math.abs(planes[f + 2]) === 1 ? planes[f + 2] * planes[f + 3] : p[a + 2] + t * (p[b + 2] - p[a + 2]),
    );
  }

  addMidpoint(u: number, v: number): number {
    const [a, b] = [this.point(u), this.point(v)];
    return this.addPoint((a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2);
  }

  followPlanes(f: number, g: number): void {
    const n = this.planes;
    const a = 4 * f;
    const b = 4 * g;
    this.dx = n[a + 1] * n[b + 2] - n[a + 2] * n[b + 1];
    this.dy = n[a + 2] * n[b] - n[a] * n[b + 2];
    this.dz = n[a] * n[b + 1] - n[a + 1] * n[b];
  }

  followEdge(u: number, v: number): void {
    const p = this.positions;
    this.dx = p[3 * v] - p[3 * u];
    this.dy = p[3 * v + 1] - p[3 * u + 1];
    this.dz = p[3 * v + 2] - p[3 * u + 2];
  }

  along(p: number, q: number): number {
    const x = this.positions;
    const a = 3 * p;
    const b = 3 * q;
    const ahead = this.dx * (x[a] - x[b]) + this.dy * (x[a + 1] - x[b + 1]) + this.dz * (x[a + 2] - x[b + 2]);
    return ahead > 0 ? 1 : ahead < 0 ? -1 : 0;
  }

  meets(p: number, q: number, u: number, v: number): boolean {
    // Where an edge crosses a plane at a shallow angle, q slides far along it with rounding; the edge itself does not.
    const squared = u < 0 ? this.distanceSquared(p, q) : this.distanceSquaredFromLine(p, u, v);
    return squared <= this.tolerance * this.tolerance && this.closes(Math.sqrt(squared));
  }

  compare(p: number, q: number, axis: number): number {
    return Math.sign(this.positions[3 * p + axis] - this.positions[3 * q + axis]);
  }

  orient(a: number, b: number, c: number, u: number, v: number): number {
    const p = this.positions;
    // The library's sign is for a y axis that points down.
    const clockwise = orient2d(p[3 * a + u], p[3 * a + v], p[3 * b + u], p[3 * b + v], p[3 * c + u], p[3 * c + v]);
    return clockwise < 0 ? 1 : clockwise > 0 ? -1 : 0;
  }

  turn(f: number, g: number, u: number, v: number): number {
    this.followPlanes(f, g);
    return this.along(v, u);
  }

  coplanar(f: number, g: number): boolean {
    return this.parallel(f, g) && (this.closes(this.heightAbove(f, g)) || this.closes(this.heightAbove(g, f)));
  }

  private closes(gap: number): boolean {
    if (gap > this.tolerance) return false;
    if (gap > this.widestGapClosed) this.widestGapClosed = gap;
    return true;
  }

  requireCoplanar(face: number, other: number): void {
    if (this.haveOnePlane(face, other)) return;
    const vertex = this.complex.corners[this.complex.firstCorner(face)];
    throw this.contradiction('a face is narrower than the tolerance', vertex);
  }

  /**
   * Gives one plane to each set of faces that lie within the tolerance of one another's. Where it can choose it keeps
   * the plane of the first of a pair, so that a part does not drift as one tool after another is set against it.
   */
  snapPlanes(pairs: readonly number[]): void {
    let sets: DisjointSets | undefined;
    const members: number[] = [];
    for (let i = 0; i < pairs.length; i += 2) {
      if (!this.coplanar(pairs[i], pairs[i + 1])) continue;
      sets ??= new DisjointSets(this.complex.faceCount);
      const [f, g] = [sets.find(pairs[i]), sets.find(pairs[i + 1])];
      if (f === g) continue;
      const keepF = this.heightAbove(g, f) <= Math.max(this.tolerance, this.heightAbove(f, g));
      members.push(keepF ? g : f);
      sets.join(keepF ? f : g, keepF ? g : f);
    }
    for (const face of members) this.adoptPlane(face, (sets as DisjointSets).find(face));
  }

  private adoptPlane(face: number, model: number): void {
    if (this.haveOnePlane(face, model)) return;
    const vertex = this.complex.corners[this.complex.firstCorner(face)];
    const distance = this.heightAbove(face, model);
    if (distance > this.tolerance) throw this.contradiction('a chain of nearly coplanar faces is not flat', vertex);
    const sign = this.normalsAgree(face, model) ? 1 : -1;
    if (this.planes === this.complex.planes) this.planes = this.planes.slice();
    for (let i = 0; i < 4; i++) this.planes[4 * face + i] = sign * this.planes[4 * model + i];
    this.report('faces', vertex, distance);
  }

  private haveOnePlane(f: number, g: number): boolean {
    const sign = this.normalsAgree(f, g) ? 1 : -1;
    for (let i = 0; i < 4; i++) if (this.planes[4 * f + i] !== sign * this.planes[4 * g + i]) return false;
    return true;
  }

  straight(a: number, b: number, c: number): boolean {
    return this.distanceSquaredFromLine(b, a, c) <= this.margin * this.margin;
  }

  normal(face: number, axis: number): number {
    return this.planes[4 * face + axis];
  }

  exactGeometry(): undefined {
    return undefined;
  }

  merged(kept: number, absorbed: number): void {
    if (absorbed < this.complex.vertexCount) {
      this.report('vertices', kept, Math.sqrt(this.distanceSquared(kept, absorbed)));
    }
  }

  vet(loop: readonly number[], face: number): void {
    let previous = loop[loop.length - 1];
    for (let i = 0; i < loop.length; i++) {
      const vertex = loop[i];
      const height = Math.abs(this.height(vertex, face));
      if (height > this.slack) {
        if (height > this.margin) throw this.contradiction('a vertex would leave the plane of its face', vertex);
        this.slack = height;
      }
      if (height > this.rounding + this.complex.precision.slack) this.report('vertex-face', vertex, height);
      const squared = this.distanceSquared(previous, vertex);
      if (squared < this.shortestSquared && previous !== vertex) {
        if (squared < this.rounding * this.rounding) throw this.contradiction('an edge would vanish', vertex);
        this.shortestSquared = squared;
      }
      previous = vertex;
    }
  }

  private report(kind: MergedFeature['kind'], vertex: number, distance: number): void {
    if (distance > 0) this.merges.push({ kind, at: this.point(vertex), distance });
  }

  private parallel(f: number, g: number): boolean {
    const n = this.planes;
    const cosine = n[4 * f] * n[4 * g] + n[4 * f + 1] * n[4 * g + 1] + n[4 * f + 2] * n[4 * g + 2];
    return Math.abs(cosine) > PARALLEL_COSINE;
  }

  /** The furthest that f's outline is from g's plane, or any figure above the tolerance once that is passed. */
  private heightAbove(f: number, g: number): number {
    const { corners, loopCorners, faceLoops } = this.complex;
    const end = loopCorners[faceLoops[f] + 1];
    let furthest = 0;
    for (let c = loopCorners[faceLoops[f]]; c < end && furthest <= this.tolerance; c++) {
      furthest = Math.max(furthest, Math.abs(this.height(corners[c], g)));
    }
    return furthest;
  }

  private distanceSquared(p: number, q: number): number {
    const x = this.positions;
    const dx = x[3 * p] - x[3 * q];
    const dy = x[3 * p + 1] - x[3 * q + 1];
    const dz = x[3 * p + 2] - x[3 * q + 2];
    return dx * dx + dy * dy + dz * dz;
  }

  private distanceSquaredFromLine(p: number, u: number, v: number): number {
    const x = this.positions;
    const ex = x[3 * v] - x[3 * u];
    const ey = x[3 * v + 1] - x[3 * u + 1];
    const ez = x[3 * v + 2] - x[3 * u + 2];
    const px = x[3 * p] - x[3 * u];
    const py = x[3 * p + 1] - x[3 * u + 1];
    const pz = x[3 * p + 2] - x[3 * u + 2];
    const cx = ey * pz - ez * py;
    const cy = ez * px - ex * pz;
    const cz = ex * py - ey * px;
    return (cx * cx + cy * cy + cz * cz) / (ex * ex + ey * ey + ez * ez);
  }
}
