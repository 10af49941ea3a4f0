import { RoundRevolution, RuledRevolution } from '../../geometry/analytic/index.js';
import { faceSurfaceOf } from '../../geometry/canonical.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import type { Curve } from '../../geometry/nurbs-curve.js';
import { NurbsFaceSurface } from '../../geometry/nurbs-face-surface.js';
import type { Surface } from '../../geometry/nurbs-surface.js';
import { StretchedSurface } from '../../geometry/stretched.js';
import { Transform } from '../../math/transform.js';
import { handlesOf } from '../chart-area.js';
import { straightBetween, segmentOf } from './curves.js';
import type { BrepEdge, BrepFace } from './elements.js';
import { FLAT, refuse, type Store } from './store.js';

/* The operators that give an edge another curve, or a face another surface. `Brep` documents them. */

export function setCurve(store: Store, edge: BrepEdge, curve: Curve | undefined): void {
  const { start, end } = edge;
  store.reshape(edge, curve ? segmentOf(curve, start, end, store.accuracy) : straightBetween(start.point, end.point));
}

export function setSurface(store: Store, face: BrepFace, given: Surface | undefined, sense: boolean): void {
  const sided = given && given.kind !== 'plane' ? sidedSurfaceOf(given) : undefined;
  store.journal.set(face, 'givenSurface', sided?.surface ?? FLAT.givenSurface);
  store.journal.set(face, 'sense', !sided || sided.sense === sense);
  if (face.loops.length === 0 && !face.canBeWhole) refuse(face, 'has no loop, so its surface must be closed');
  const handles = handlesOf(face);
  store.journal.set(face.shell, 'genus', face.shell.genus + handles - face.genus);
  store.journal.set(face, 'genus', handles);
}

function sidedSurfaceOf(given: Surface): { surface: FaceSurface; sense: boolean } {
  if (given instanceof NurbsFaceSurface || given instanceof StretchedSurface) return { surface: given, sense: true };
  // Its image is the whole surface, in a right-handed frame.
  if (given instanceof RuledRevolution || given instanceof RoundRevolution)
    return { surface: given.image(Transform.identity), sense: true };
  return faceSurfaceOf(given, 0);
}
