import { boundsOverlap, type Bounds } from '../../geometry/bounds.js';
import { commonBox, diagonalOf, inBox } from '../../geometry/boxes/box.js';
import { dropOnto, type FaceSurface } from '../../geometry/face-surface.js';
import { NurbsFaceSurface } from '../../geometry/nurbs-face-surface.js';
import { projected } from '../../geometry/spline.js';
import { Partition } from '../../math/partition.js';
import { INNER_FRACTIONS, OFF_CENTRE } from '../../math/sampling.js';
import { addScaled, cross, distance, dot, norm, normalize, perpendicular, scale, type Vec3 } from '../../math/vec3.js';
import { Face } from '../../topology/face.js';
import { IntersectionGraph, OperandFace } from './graph.js';

/** Where a face is compared with a surface, as fractions of its ranges of u and v. */
const GRID = [0, 1, ...INNER_FRACTIONS];

/** Gives faces that lie on one surface, within the tolerance, the surface of the largest of them. */
export function shareSurfaces(graph: IntersectionGraph): void {
  const classes = new Partition<OperandFace>();
  const sizeOf = (face: OperandFace): number => diagonalOf(face.box);
  const reachOf = (a: OperandFace, b: OperandFace): number =>
    graph.tolerance + Math.max(loosenessNear(a, b), loosenessNear(b, a));
  const shared = new Set<OperandFace>();
  for (const [a, b] of graph.pairs) {
    if (a.surface.implicitDegree !== b.surface.implicitDegree) continue;
    const [large, small] = sizeOf(a) >= sizeOf(b) ? [a, b] : [b, a];
    if (gapOfFace(small.source, large.surface, reachOf(a, b)) === Infinity) continue;
    classes.join(a, b);
    shared.add(a).add(b);
  }
  for (const faces of classes.classes(shared)) {
    const { surface } = faces.reduce((largest, face) => (sizeOf(face) > sizeOf(largest) ? face : largest));
    for (const face of faces) {
      if (face.surface === surface) continue;
      const point = face.source.region.samplePoint(0);
      const gap = gapOfFace(face.source, surface, Infinity);
      if (gap === Infinity) continue;
      if (gap > graph.tolerance) face.widen(gap);
      graph.noteMerged('faces', point, gap);
      face.sense = dot(face.source.outwardNormal(point), surface.normal(point)) > 0;
      face.surface = surface;
    }
  }
  for (const [a, b] of graph.pairs) {
    if (a.surface !== b.surface && a.surface.kind !== 'nurbs' && b.surface.kind !== 'nurbs') continue;
    const gap = a.surface === b.surface ? 0 : gapWhereOverlapping(a, b, reachOf(a, b));
    if (gap === Infinity) continue;
    if (gap > graph.tolerance / 2) for (const face of [a, b]) face.widen(gap);
    a.twins.push(b);
    b.twins.push(a);
  }
}

/** The largest tolerance of those edges of a face that may meet another. A loose edge elsewhere blurs nothing here. */
function loosenessNear(face: OperandFace, other: OperandFace): number {
  if (face.looseness === 0) return 0;
  const near = face.edges.filter(({ source, tolerance }) => boundsOverlap(source.box, other.box, tolerance));
  return near.reduce((most, { tolerance }) => Math.max(most, tolerance), 0);
}

/**
 * How far a face is from a surface of its own kind; Infinity if that is beyond a limit. Low degree makes a grid over the face
 * decisive: surfaces that agree on it agree between. A NURBS surface must be the same one, but for its place.
 */
export function gapOfFace(face: Face, surface: FaceSurface, limit: number): number {
  const own = face.surface;
  if (own === surface) return 0;
  if (own.implicitDegree !== surface.implicitDegree) return Infinity;
  if (own instanceof NurbsFaceSurface && surface instanceof NurbsFaceSurface) return gapOfNets(own, surface, limit);
  const corner = face.loops.at(0)?.[0].edge.start;
  if (corner && Math.abs(surface.distance(corner.point)) > 2 * limit + corner.tolerance) return Infinity;
  const { region } = face;
  const [[u0, u1], [v0, v1]] = region.window();
  let gap = 0;
  for (const s of GRID) {
    for (const t of GRID) {
      gap = Math.max(gap, Math.abs(surface.distance(region.chart.jet(u0 + s * (u1 - u0), v0 + t * (v1 - v0)).point)));
      if (!(gap <= limit)) return Infinity;
    }
  }
  return gap;
}

function gapOfNets(a: NurbsFaceSurface, b: NurbsFaceSurface, limit: number): number {
  const isAlike = (p: readonly number[], q: readonly number[]): boolean =>
    p.length === q.length && p.every((x, i) => x === q[i]);
  if (![0, 1].every((axis) => isAlike(a.knots[axis], b.knots[axis])) || !isAlike(a.degree, b.degree)) return Infinity;
  let gap = 0;
  for (let at = 0; at < a.net.length; at += 4) {
    gap = Math.max(gap, distance(projected(a.net, at), projected(b.net, at)));
    if (!(gap <= limit) || a.net[at + 3] !== b.net[at + 3]) return Infinity;
  }
  return gap;
}

/** Surfaces whose normals differ by more than this, and more than their gap explains, are not one. */
const SAME_NORMAL = 1e-6;

/** The samples along each side of the part of a NURBS face that may overlap another. */
const OVERLAP_SAMPLES = 9;

/**
 * A NURBS surface ends at its sides, so it may share only a part of itself with another face; each then keeps its own
 * surface. This is how far apart the two are where one lies over the other, or Infinity unless they agree there.
 */
function gapWhereOverlapping(a: OperandFace, b: OperandFace, limit: number): number {
  const box = commonBox(a.box, b.box, limit);
  let [gap, count] = [0, 0];
  for (const [own, other] of [
    [a, b],
    [b, a],
  ]) {
    for (const point of pointsIn(own, box)) {
      const { surface } = other;
      if (!inBox(box, point) || (surface instanceof NurbsFaceSurface && !surface.covers(point))) continue;
      const height = Math.abs(surface.distance(point));
      if (!(height <= limit)) {
        if (own.contains(point) && other.contains(point)) return Infinity;
        continue;
      }
      if (!other.contains(point) || !own.contains(point)) continue;
      if (!agreeAround(own.surface, surface, point, limit, diagonalOf(box))) return Infinity;
      [gap, count] = [Math.max(gap, height), count + 1];
    }
  }
  return count > 0 ? 2 * gap : Infinity;
}

/** A grid over the part of a face that is in a box, and points beside its edges, which find an overlap that is narrow. */
function* pointsIn({ source, surface }: OperandFace, box: Bounds): Generator<Vec3> {
  const { region } = source;
  const [covered, near] = [region.window(), region.chart.window(box)];
  const [us, vs] = covered.map(([low, high], axis) => {
    const [from, to] = surface.periodic[axis]
      ? [low, high]
      : [Math.max(low, near[axis][0]), Math.min(high, near[axis][1])];
    const at = (i: number): number => from + ((i + OFF_CENTRE) / OVERLAP_SAMPLES) * (to - from);
    return from < to ? Array.from({ length: OVERLAP_SAMPLES }, (_, i) => at(i)) : [];
  });
  for (const u of us) for (const v of vs) yield region.chart.jet(u, v).point;
  for (const { edge, sense } of source.loops.flat()) {
    if (!boundsOverlap(edge.box, box)) continue;
    for (const t of INNER_FRACTIONS.map((share) => edge.parameterAt(share))) {
      const point = edge.curve.point(t);
      if (!inBox(box, point)) continue;
      const inward = normalize(cross(source.outwardNormal(point), edge.curve.velocity(t)));
      const stride = BESIDE * Math.min(diagonalOf(box), surface.radiusAt(point));
      yield dropOnto(surface, addScaled(point, inward, sense ? stride : -stride));
    }
  }
}

/** A step beside a point, as a share of the size or the radius there. */
const BESIDE = 0.01;

/** The reach of a comparison round a point, likewise. */
const AROUND = 0.2;

/** Tells a shared area from a curve along which the two cross or touch. */
function agreeAround(own: FaceSurface, other: FaceSurface, point: Vec3, limit: number, size: number): boolean {
  const stride = AROUND * Math.min(size, own.radiusAt(point));
  const normal = own.normal(point);
  if (norm(cross(normal, other.normal(point))) > SAME_NORMAL + (10 * limit) / stride) return false;
  const x = perpendicular(normal);
  return [x, cross(normal, x), scale(x, -1), cross(x, normal)].every((direction) => {
    const beside = dropOnto(own, addScaled(point, direction, stride));
    const isOver = [own, other].every((each) => !(each instanceof NurbsFaceSurface) || each.covers(beside));
    return !isOver || Math.abs(other.distance(beside)) <= 2 * limit;
  });
}
