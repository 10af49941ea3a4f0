import { InputError } from '../../math/errors.js';
import { INNER_FRACTIONS } from '../../math/sampling.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import { allowanceAt } from './curves.js';
import type { BrepFace, BrepHalfEdge, BrepLoop } from './elements.js';
import type { EulerOperators } from './euler.js';
import { signedVolume } from './geometry.js';
import { refuse } from './store.js';

/* Modelling steps that are sequences of Euler operators (Magalhães, Siqueira and Oliveira 1994). */

/** Draws a closed path from the lone vertex of `start`, and returns the face that has it counter-clockwise. */
function closePath(brep: EulerOperators, start: BrepHalfEdge, points: readonly Vec3[]): BrepFace {
  if (points.length < 3) throw new InputError('points', `needs at least 3 points, but has ${points.length}`);
  const last = points.slice(1).reduce((tip, point) => brep.mev(tip, point), start);
  return brep.mef(start, last).face;
}

export function lamina(brep: EulerOperators, points: readonly Vec3[]): BrepFace {
  if (points.length === 0) throw new InputError('points', 'is empty');
  return closePath(brep, brep.mvfs(points[0]), points);
}

export function inscribe(brep: EulerOperators, face: BrepFace, points: readonly Vec3[]): BrepFace {
  if (points.length === 0) throw new InputError('points', 'is empty');
  if (face.surface.kind !== 'plane') return closePath(brep, brep.mvr(face, points[0]), points);
  const ring = brep.kemr(brep.mev(face.outer.first, points[0]).twin);
  return closePath(brep, ring.first, points);
}

export function glueFaces(brep: EulerOperators, a: BrepFace, b: BrepFace, tolerance: number): void {
  if (a === b) refuse(b, 'cannot be glued to itself');
  if (a.loops.length === 0) refuse(a, 'has no loop');
  if (a.loops.length !== b.loops.length) refuse(b, `does not have as many loops as ${a}`);
  const pairs = a.loops.map((loop) => {
    const candidates = a.surface.kind !== 'plane' ? b.loops : loop.isOuter ? [b.outer] : b.rings;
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

/** Whether the loop of `start`, walked backwards from there, follows `loop`. */
function retraces(loop: BrepLoop, start: BrepHalfEdge, tolerance: number): boolean {
  let other = start;
  for (let h = loop.first; distance(h.origin.point, other.origin.point) <= tolerance;) {
    if (!runTogether(h, other.previous, tolerance)) return false;
    [h, other] = [h.next, other.previous];
    if (h === loop.first || other === start) return h === loop.first && other === start;
  }
  return false;
}

/** For half-edges whose ends coincide. */
function runTogether({ edge }: BrepHalfEdge, { edge: other }: BrepHalfEdge, tolerance: number): boolean {
  if (!edge || !other || (edge.curve.kind === 'line' && other.curve.kind === 'line')) return true;
  const allowed = tolerance + edge.tolerance + other.tolerance + allowanceAt(edge.start.point, edge.length);
  return INNER_FRACTIONS.every((share) => other.distanceTo(edge.at(share)) <= allowed);
}

/** Zips two single-loop faces together from a common corner. The edges of the first remain. */
function glueLoops(brep: EulerOperators, first: BrepHalfEdge, opposite: BrepHalfEdge): BrepHalfEdge {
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
