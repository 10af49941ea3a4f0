import { boxMagnitude, indices, overlappingPairs } from '../../math/box-pairs.js';
import { LazyExact, pointFromDoubles } from '../../math/exact.js';
import { distance, dot, lerp, sub, type Vec3 } from '../../math/vec3.js';
import { spaceOf } from '../exact-space.js';
import { FaceView } from '../face-view.js';
import { concatenate, EMPTY_POLYHEDRON, Polyhedron } from '../polyhedron.js';
import { roundingAt } from '../precision.js';
import type { Space } from '../space.js';
import { windingNumbers } from '../winding.js';

export type Membership = 'in' | 'on' | 'out';

/** Exact if the polyhedron has exact geometry and the tolerance is 0. */
export function classifyInPolyhedron(given: Polyhedron, points: readonly Vec3[], tolerance: number): Membership[] {
  const polyhedron = tolerance > 0 ? given.with({ exact: undefined }) : given;
  const space = spaceOf(concatenate(polyhedron, looseVertices(points)), tolerance);
  const faces = { boxes: polyhedron.boxes, ids: indices(0, polyhedron.faceCount) };
  const probes = {
    boxes: new Float64Array(points.flatMap((point) => [...point, ...point])),
    ids: indices(0, points.length),
  };
  const first = polyhedron.vertexCount;
  const on = new Set<number>();
  const pairs = overlappingPairs(probes, faces, space.margin + roundingAt(boxMagnitude(polyhedron.bounds)));
  for (let i = 0; i < pairs.length; i += 2) {
    if (!on.has(pairs[i]) && isOnFace(space, first + pairs[i], pairs[i + 1], tolerance)) on.add(pairs[i]);
  }
  const windings = windingNumbers(
    space,
    [...indices(first, first + points.length)],
    faces.ids,
    (_, probe) => !on.has(probe),
  );
  return windings.map((winding, probe) => (on.has(probe) || Number.isNaN(winding) ? 'on' : winding > 0 ? 'in' : 'out'));
}

function looseVertices(points: readonly Vec3[]): Polyhedron {
  const exact = {
    points: points.map((point) => LazyExact.point(() => pointFromDoubles(...point))),
    planes: [],
    error: 0,
  };
  return new Polyhedron({ ...EMPTY_POLYHEDRON, positions: new Float64Array(points.flat()), exact });
}

function isOnFace(space: Space, point: number, face: number, tolerance: number): boolean {
  if (space.side(point, face) !== 0) return false;
  const view = new FaceView(space).look(face);
  const loops = space.complex.loopsOf(face);
  if (loops.reduce((sum, loop) => sum + view.winding(loop, 0, loop.length, point), 0) !== 0) return true;
  const isOnEdge = (a: number, b: number): boolean =>
    tolerance > 0
      ? distanceToSegment(space.point(point), space.point(a), space.point(b)) <= tolerance
      : view.orient(a, b, point) === 0 && view.compare(a, point) * view.compare(b, point) <= 0;
  return loops.some((loop) => loop.some((vertex, i) => isOnEdge(vertex, loop[(i + 1) % loop.length])));
}

function distanceToSegment(point: Vec3, a: Vec3, b: Vec3): number {
  const side = sub(b, a);
  const t = dot(sub(point, a), side) / dot(side, side) || 0;
  return distance(point, lerp(a, b, Math.max(0, Math.min(1, t))));
}

/**
 * Fractions of a segment between which its membership cannot change: where it passes through the plane of a nearby face.
 * Where it leaves a face that it lies in, it passes through the plane of another.
 */
export function breaksInPolyhedron(polyhedron: Polyhedron, from: Vec3, to: Vec3, tolerance: number): number[] {
  const { boxes, planes, faceCount } = polyhedron;
  const breaks: number[] = [];
  for (let face = 0; face < faceCount; face++) {
    const normal = polyhedron.normal(face);
    const [start, end] = [dot(normal, from) - planes[4 * face + 3], dot(normal, to) - planes[4 * face + 3]];
    if (!(start * end < 0) || Math.max(Math.abs(start), Math.abs(end)) <= tolerance) continue;
    const t = start / (start - end);
    const near = (value: number, axis: number): boolean =>
      value >= boxes[6 * face + axis] - tolerance && value <= boxes[6 * face + 3 + axis] + tolerance;
    if (lerp(from, to, t).every(near)) breaks.push(t);
  }
  return breaks;
}
