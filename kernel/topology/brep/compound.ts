import { InputError } from '../../math/errors.js';
import { add, distance, type Vec3 } from '../../math/vec3.js';
import type { Face, HalfEdge, Loop } from './elements.js';
import type { EulerOperators } from './euler.js';
import { signedVolume } from './geometry.js';
import { refuse } from './store.js';

/* Modelling steps that are sequences of Euler operators (Magalhães, Siqueira and Oliveira 1994). */

/** Draws a closed path from the lone vertex of `start`, and returns the face that has it counter-clockwise. */
function closePath(brep: EulerOperators, start: HalfEdge, points: readonly Vec3[]): Face {
  if (points.length < 3) throw new InputError('points', `needs at least 3 points, but has ${points.length}`);
  const last = points.slice(1).reduce((tip, point) => brep.mev(tip, point), start);
  return brep.mef(start, last).face;
}

export function lamina(brep: EulerOperators, points: readonly Vec3[]): Face {
  if (points.length === 0) throw new InputError('points', 'is empty');
  return closePath(brep, brep.mvfs(points[0]), points);
}

export function inscribe(brep: EulerOperators, face: Face, points: readonly Vec3[]): Face {
  if (points.length === 0) throw new InputError('points', 'is empty');
  const ring = brep.kemr(brep.mev(face.outer.first, points[0]).twin);
  return closePath(brep, ring.first, points);
}

export function sweepFace(brep: EulerOperators, face: Face, offset: Vec3): Face[] {
  return face.loops.flatMap((loop) => {
    if (!loop.first.edge) refuse(loop, 'is a lone vertex');
    const tips = loop.halfEdges().map((h) => brep.mev(h, add(h.origin.point, offset)));
    if (tips.length === 1) refuse(loop, 'has only one edge');
    const first = brep.mef(tips[0], tips[1]);
    const rest = tips.slice(1).map((tip, index) => brep.mef(tip, tips[index + 2] ?? first.twin));
    return [first, ...rest].map((h) => h.face);
  });
}

export function glueFaces(brep: EulerOperators, a: Face, b: Face, tolerance: number): void {
  if (a === b) refuse(b, 'cannot be glued to itself');
  if (a.loops.length !== b.loops.length) refuse(b, `does not have as many loops as ${a}`);
  const pairs = a.loops.map((loop) => {
    const candidates = loop.isOuter ? [b.outer] : b.rings;
    const opposite = candidates.flatMap((other) => other.halfEdges()).find((h) => retraces(loop, h, tolerance));
    return [loop.first, opposite ?? refuse(b, `has no loop that retraces ${loop} of ${a}`)];
  });
  for (const ring of [...a.rings, ...b.rings]) brep.mfkrh(ring);
  const seams = pairs.map(([first, opposite]) => glueLoops(brep, first, opposite));
  // Two pockets glued mouth to mouth close into a cavity.
  for (const seam of seams) {
    const [host, { shell }] = [seams[0].face.shell.solid, seam.face];
    if (shell.solid !== host && signedVolume(shell) < 0) brep.mcks(host, shell.solid);
  }
}

/** Whether the loop of `start`, walked backwards from there, visits the points of `loop`. */
function retraces(loop: Loop, start: HalfEdge, tolerance: number): boolean {
  let other = start;
  for (let h = loop.first; distance(h.origin.point, other.origin.point) <= tolerance;) {
    [h, other] = [h.next, other.previous];
    if (h === loop.first || other === start) return h === loop.first && other === start;
  }
  return false;
}

/** Zips two single-loop faces together from a common corner. The edges of the first remain. */
function glueLoops(brep: EulerOperators, first: HalfEdge, opposite: HalfEdge): HalfEdge {
  const kept = first.loop.halfEdges();
  brep.kfmrh(first.face, opposite.face);
  brep.kev(brep.mekr(first, opposite).twin);
  for (const h of kept) {
    const doubled = h.previous;
    if (h.next !== doubled) brep.kev(brep.mef(doubled, h.next).twin);
    brep.kef(doubled);
  }
  return first;
}
