import { boundsOverlap } from '../../geometry/bounds.js';
import { diagonalOf } from '../../geometry/boxes/box.js';
import { contactsOf } from '../../intersect/contacts.js';
import { RefusalError } from '../../math/errors.js';
import { OFF_CENTRE } from '../../math/sampling.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { CurvedBody } from '../../topology/body.js';
import { headOf, tailOf, type Edge } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import { wedgesAt } from '../../topology/shells.js';
import { isNearEdge, isOnFace, windingNumber } from './membership.js';

/** How far the boundary may be from where it is meant to be: several roundings to the tolerance can add up at one edge. */
export const accuracyOf = (body: CurvedBody): number =>
  Math.max(4 * body.resolution, body.looseness, 1e-12 * body.magnitude);

/** How far a point can move along tangent surfaces, and be off neither. */
const slackOf = (accuracy: number, size: number): number => accuracy + 4 * Math.sqrt(accuracy * size);

/** Throws unless an edge lies on a face's surface and ends at its vertices. */
export function checkEdge(edge: Edge, face: Face, accuracy: number, size: number): void {
  for (const point of [edge.start.point, edge.at(0.1847), edge.at(OFF_CENTRE), edge.at(0.7591), edge.end.point]) {
    if (!(Math.abs(face.surface.distance(point)) <= accuracy))
      throw new RefusalError('an edge leaves the surface of its face', point);
  }
  const slack = slackOf(accuracy, size);
  for (const [share, { point }] of [[0, edge.start] as const, [1, edge.end] as const]) {
    if (!(distance(edge.at(share), point) <= slack)) throw new RefusalError('an edge misses its vertex', point);
  }
}

/** What is wrong with a body; nothing if it bounds a solid. */
export function problemsOfCurved(body: CurvedBody): string[] {
  const problems: string[] = [];
  const attempt = (check: () => unknown): void => {
    try {
      check();
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      problems.push(error.message);
    }
  };
  for (const face of body.faces) attempt(() => checkLoops(face));
  for (const [edge, coedges] of body.coedges) attempt(() => wedgesAt(edge, coedges));
  if (problems.length > 0) return problems;
  attempt(() => {
    const [accuracy, size] = [accuracyOf(body), diagonalOf(body.box)];
    for (const [edge, coedges] of body.coedges)
      for (const { face } of coedges) attempt(() => checkEdge(edge, face, accuracy, size));
    for (const face of body.faces) attempt(() => checkSides(body, face));
    for (const edge of body.coedges.keys()) attempt(() => checkPiercing(body, edge, accuracy, size));
  });
  return problems;
}

function checkLoops({ loops }: Face): void {
  for (const loop of loops) {
    loop.forEach((coedge, i) => {
      if (headOf(coedge) !== tailOf(loop[(i + 1) % loop.length]))
        throw new RefusalError('a loop is open', headOf(coedge).point);
    });
  }
}

export function checkPiercing(body: CurvedBody, edge: Edge, accuracy: number, size: number): void {
  for (const face of body.facesWhere((box) => boundsOverlap(edge.box, box))) {
    const { surface } = face;
    if (body.coedges.get(edge)?.some((coedge) => coedge.face.surface === surface)) continue;
    for (const { t, kind } of contactsOf(edge.curve, [edge.t0, edge.t1], surface, accuracy)) {
      const point = edge.curve.point(t);
      if (kind !== 'crossing' || !isOnFace(face, point, accuracy) || isNearEdge(face, point, slackOf(accuracy, size)))
        continue;
      throw new RefusalError('an edge crosses a face', point);
    }
  }
}

/** Beside each loop there must be face, and outside the face empty space: so no shell is inside out, doubled or crossed. */
export function checkSides(body: CurvedBody, face: Face, loops: Iterable<number> = face.loops.keys()): void {
  const { region } = face;
  for (const loop of loops) {
    if (region.windingAt(region.sample(loop)) !== 1)
      throw new RefusalError('the loops of a face overlap', region.samplePoint(loop));
  }
  const rounding = 2e-15 * body.magnitude;
  const margin = body.resolution + 10 * rounding;
  const isClear = (point: Vec3): boolean =>
    !body.facesNear(point, margin).some((other) => other !== face && isOnFace(other, point, margin));
  const samples = [0, 1, 2].map((attempt) => region.samplePoint(0, attempt));
  const point = samples.find(isClear);
  if (point && windingNumber(body, point, face) !== 0)
    throw new RefusalError('a face has material on its outside', point);
  // A sliver may lie within the tolerance of its neighbours all over, but not on them.
  const isDoubled = (other: Face): boolean =>
    other !== face && samples.every((each) => isOnFace(other, each, rounding) && other.region.contains(each));
  if (!point && body.facesNear(samples[0], margin).some(isDoubled))
    throw new RefusalError('two faces coincide', samples[0]);
}
