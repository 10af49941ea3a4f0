import { PlaneSurface, roundSurface, ruledSurface } from '../../geometry/analytic/index.js';
import { ChebyshevCurve, type ChebyshevPiece } from '../../geometry/chebyshev-curve.js';
import { Ellipse, Line } from '../../geometry/conics.js';
import type { EdgeCurve } from '../../geometry/edge-curve.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import { Frame } from '../../geometry/frame.js';
import { NurbsFaceSurface } from '../../geometry/nurbs-face-surface.js';
import { NurbsSurface } from '../../geometry/nurbs-surface.js';
import { StretchedSurface } from '../../geometry/stretched.js';
import { Transform } from '../../math/transform.js';
import type { Vec3 } from '../../math/vec3.js';
import { CurvedBody } from '../../topology/body.js';
import { Edge, Vertex } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import { withFittedTolerances } from '../../topology/tolerances.js';
import { loadLoops, type FrameRecord } from './curved.js';

/* Curved solids as version 1 of the format holds them, with one tolerance for the whole body. */

type FirstSurfaceRecord =
  | { type: 'plane'; frame: FrameRecord }
  | { type: 'ruled'; frame: FrameRecord; radius: number; sin: number; cos: number }
  | { type: 'round'; frame: FrameRecord; major: number; minor: number }
  | { type: 'patch'; degree: NurbsSurface['degree']; knots: NurbsSurface['knots']; net: number[] }
  | { type: 'stretched'; base: FirstSurfaceRecord; map: readonly number[] };

type FirstCurveRecord =
  | { type: 'line'; origin: Vec3; direction: Vec3 }
  | { type: 'conic'; centre: Vec3; x: Vec3; y: Vec3 }
  | { type: 'series'; pieces: readonly ChebyshevPiece[]; closed: boolean };

export interface FirstCurvedRecord {
  kind: 'curved';
  tolerance: number;
  contacts: readonly Vec3[];
  vertices: Vec3[];
  curves: FirstCurveRecord[];
  surfaces: FirstSurfaceRecord[];
  edges: { curve: number; from: number; to: number; start: number; end: number }[];
  faces: { surface: number; flipped: boolean; loops: number[][] }[];
}

/** Each edge and vertex gets the tolerance that it is measured to need. */
export function loadFirstCurved(record: FirstCurvedRecord): CurvedBody {
  const vertices = record.vertices.map((point) => new Vertex(point));
  const [curves, surfaces] = [record.curves.map(curveOf), record.surfaces.map(surfaceOf)];
  const edges = record.edges.map(({ curve: index, from, to, start, end }) => {
    // An ellipse on its own axes starts at another point than it did on conjugate radii.
    const shift = curves[index] instanceof Ellipse ? curves[index].domain[0] : 0;
    return new Edge(curves[index], from + shift, to + shift, vertices[start], vertices[end]);
  });
  const faces = record.faces.map(
    ({ surface, flipped, loops }) => new Face(surfaces[surface], !flipped, loadLoops(loops, edges)),
  );
  return new CurvedBody(withFittedTolerances(faces), record.tolerance, record.contacts);
}

function curveOf(record: FirstCurveRecord): EdgeCurve {
  if (record.type === 'line') return new Line(record.origin, record.direction);
  if (record.type === 'series') return new ChebyshevCurve(record.pieces, record.closed);
  return Ellipse.fromConjugates(record.centre, record.x, record.y);
}

function surfaceOf(record: FirstSurfaceRecord): FaceSurface {
  if (record.type === 'stretched') return new StretchedSurface(surfaceOf(record.base), Transform.matrix(record.map));
  if (record.type === 'patch')
    return NurbsFaceSurface.from(new NurbsSurface(record.degree, record.knots, new Float64Array(record.net)));
  const frame = new Frame(...record.frame);
  if (record.type === 'plane') return new PlaneSurface(frame);
  if (record.type === 'round') return roundSurface(frame, record.major, record.minor);
  return ruledSurface(frame, record.radius, record.sin / record.cos);
}
