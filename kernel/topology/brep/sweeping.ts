import { ruledSurface } from '../../geometry/analytic/index.js';
import { faceSurfaceOf } from '../../geometry/canonical.js';
import { Ellipse, Line } from '../../geometry/conics.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import { Frame } from '../../geometry/frame.js';
import { ExtrusionSurface } from '../../geometry/swept.js';
import { OFF_CENTRE } from '../../math/sampling.js';
import { Transform } from '../../math/transform.js';
import { add, cross, dot, norm, scale, type Vec3 } from '../../math/vec3.js';
import { FIT, reversedCurve } from './curves.js';
import type { BrepEdge, BrepFace, BrepHalfEdge, BrepLoop } from './elements.js';
import type { EulerOperators } from './euler.js';
import { refuse } from './store.js';

export function sweepFace(brep: EulerOperators, face: BrepFace, offset: Vec3): BrepFace[] {
  if (face.loops.length === 0) refuse(face, 'has no edges');
  const { surface, sense } = face;
  const walls = face.loops.flatMap((loop) => {
    const { edge } = loop.first;
    if (!edge) refuse(loop, 'is a lone vertex');
    if (loop.first.next !== loop.first) return sweepLoop(brep, loop, offset);
    if (edge.curve.kind === 'line') refuse(loop, 'has only one edge');
    return sweepClosedEdge(brep, loop, edge, offset);
  });
  if (surface.kind !== 'plane') brep.setSurface(face, surface.image(Transform.translation(offset)), sense);
  return walls;
}

function sweepLoop(brep: EulerOperators, loop: BrepLoop, offset: Vec3, shared?: FaceSurface): BrepFace[] {
  const sides = loop.halfEdges();
  const move = Transform.translation(offset);
  const wasCurved = loop.face.surface.kind !== 'plane';
  const tips = sides.map((h) =>
    brep.mev(h, add(h.origin.point, offset), h, wasCurved ? new Line(h.origin.point, offset) : undefined),
  );
  let firstTop: BrepHalfEdge | undefined;
  return sides.map(({ edge, sense }, i) => {
    const isCurved = edge && edge.curve.kind !== 'line';
    const top = isCurved || wasCurved ? edge?.trimmedCurve().transform(move) : undefined;
    const closing = brep.mef(tips[i], tips[i + 1] ?? firstTop, top && (sense ? top : reversedCurve(top)));
    firstTop ??= closing.twin;
    if (isCurved) {
      const wall = shared ?? wallOf(edge, offset);
      const t = edge.parameterAt(OFF_CENTRE);
      const outward = cross(edge.curve.velocity(t), scale(offset, sense ? 1 : -1));
      brep.setSurface(closing.face, wall, dot(wall.normal(edge.curve.point(t)), outward) > 0);
    } else if (wasCurved) brep.setSurface(closing.face, undefined);
    return closing.face;
  });
}

/** The edge is swept in two halves, which are then made one again, with no seam. */
function sweepClosedEdge(brep: EulerOperators, loop: BrepLoop, edge: BrepEdge, offset: Vec3): BrepFace[] {
  const surface = wallOf(edge, offset);
  const second = brep.semv(edge, edge.at(0.5));
  const [wall, other] = sweepLoop(brep, loop, offset, surface);
  const [spare, seam] = [second.origin, second.destination].map(
    (vertex) => other.halfEdges().filter((h) => h.twin.face === wall && [h.origin, h.destination].includes(vertex))[0],
  );
  const [top] = [spare.origin, spare.destination].filter((vertex) => vertex !== second.origin);
  brep.kef(spare);
  brep.jekv(second);
  brep.jekv([...top.outgoing][0]);
  brep.kemr(seam);
  return [wall];
}

function wallOf(edge: BrepEdge, offset: Vec3): FaceSurface {
  const { curve } = edge;
  if (!(curve instanceof Ellipse)) return faceSurfaceOf(new ExtrusionSurface(edge.trimmedCurve(), offset), 0).surface;
  const { frame, radiusX, radiusY } = curve;
  if (!(Math.abs(dot(frame.z, offset)) > FIT * norm(offset))) refuse(edge, 'would be swept within its own plane');
  const columns = [
    scale(frame.x, radiusX),
    scale(frame.y, radiusY),
    scale(offset, radiusX / norm(offset)),
    frame.origin,
  ];
  const map = Transform.matrix([0, 1, 2].flatMap((row) => columns.map((column) => column[row])));
  return ruledSurface(Frame.world, 1).image(map);
}
