import { boundsOverlap } from '../../geometry/bounds.js';
import { diagonalOf } from '../../geometry/boxes/box.js';
import { contactsOf } from '../../intersect/contacts.js';
import { RefusalError } from '../../math/errors.js';
import { INNER_FRACTIONS, OFF_CENTRE } from '../../math/sampling.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { CurvedBody } from '../../topology/body.js';
import { headOf, tailOf, type Edge } from '../../topology/edge.js';
import type { Face } from '../../topology/face.js';
import { wedgesAt } from '../../topology/shells.js';
import { CURVE_ROUNDING, isInTubes, isOnFace, windingNumber } from './membership.js';

/** Of one point, as a share of the largest coordinate. */
const POINT_ROUNDING = 2e-15;

/** What holds wherever no edge or vertex says that it is looser: several roundings to the resolution can add up at one edge. */
export const leastAccuracyOf = (body: CurvedBody): number =>
  Math.max(4 * body.resolution, CURVE_ROUNDING * body.magnitude);

/** How far the boundary may be from where it is meant to be, at its worst. */
export const accuracyOf = (body: CurvedBody): number => Math.max(leastAccuracyOf(body), body.looseness);

/** How far a point can move along tangent surfaces, and be off neither. */
const slackOf = (accuracy: number, size: number): number => accuracy + 4 * Math.sqrt(accuracy * size);

/** Throws unless an edge lies on a face's surface and ends at its vertices, to the accuracy or their own tolerances. */
export function checkEdge(edge: Edge, face: Face, accuracy: number, size: number): void {
  const inner = INNER_FRACTIONS.map((share) => ({ point: edge.at(share), tolerance: edge.tolerance }));
  for (const { point, tolerance } of [edge.start, ...inner, edge.end]) {
    if (!(Math.abs(face.surface.distance(point)) <= Math.max(accuracy, tolerance)))
      throw new RefusalError('an edge leaves the surface of its face', point);
  }
  [edge.start, edge.end].forEach(({ point, tolerance }, share) => {
    if (!(distance(edge.at(share), point) <= Math.max(slackOf(accuracy, size), tolerance)))
      throw new RefusalError('an edge misses its vertex', point);
  });
}

const knownProblems = new WeakMap<CurvedBody, readonly string[]>();

/** What is wrong with a body; nothing if it bounds a solid. */
export function problemsOfCurved(body: CurvedBody): string[] {
  const problems = knownProblems.get(body) ?? faultsOfCurved(body).map(({ message }) => message);
  knownProblems.set(body, problems);
  return [...problems];
}

/** The same, each with a face that it was found at. */
export function faultsOfCurved(body: CurvedBody): { face: Face; message: string }[] {
  const faults: { face: Face; message: string }[] = [];
  const attempt = (face: Face, check: () => unknown): void => {
    try {
      check();
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      faults.push({ face, message: error.message });
    }
  };
  for (const face of body.faces) attempt(face, () => checkLoops(face));
  for (const [edge, coedges] of body.coedges) attempt(coedges[0].face, () => wedgesAt(edge, coedges));
  if (faults.length > 0) return faults;
  attempt(body.faces[0], () => {
    const [accuracy, size] = [leastAccuracyOf(body), diagonalOf(body.box)];
    for (const [edge, coedges] of body.coedges)
      for (const { face } of coedges) attempt(face, () => checkEdge(edge, face, accuracy, size));
    for (const face of body.faces) attempt(face, () => checkSides(body, face));
    for (const [edge, [{ face }]] of body.coedges) attempt(face, () => checkPiercing(body, edge, accuracy, size));
  });
  return faults;
}

function checkLoops({ loops }: Face): void {
  for (const loop of loops) {
    loop.forEach((coedge, i) => {
      if (headOf(coedge) !== tailOf(loop[(i + 1) % loop.length]))
        throw new RefusalError('a loop is open', headOf(coedge).point);
    });
  }
}

/** An edge may dip into a face by its own tolerance, and cut a corner of it by that of the face's edges. */
export function checkPiercing(body: CurvedBody, edge: Edge, accuracy: number, size: number): void {
  const depth = Math.max(accuracy, edge.tolerance, edge.start.tolerance, edge.end.tolerance);
  for (const face of body.facesWhere((box) => boundsOverlap(edge.box, box))) {
    const { surface } = face;
    if (body.coedges.get(edge)?.some((coedge) => coedge.face.surface === surface)) continue;
    for (const { t, kind } of contactsOf(edge.curve, [edge.t0, edge.t1], surface, depth)) {
      const point = edge.curve.point(t);
      if (kind !== 'crossing' || !isOnFace(face, point, depth)) continue;
      if (isInTubes(face, point, (own) => slackOf(Math.max(depth, own), size))) continue;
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
  if (region.chart.ranges[1][0] === -Infinity && region.windingAt([OFF_CENTRE, -Infinity]) !== 0)
    throw new RefusalError('a face is open to one side', region.samplePoint(0));
  const rounding = POINT_ROUNDING * body.magnitude;
  const margin = body.resolution + face.looseness + 10 * rounding;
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
