import {
  PlaneSurface,
  RoundRevolution,
  roundSurface,
  RuledRevolution,
  ruledSurface,
} from '../../geometry/analytic/index.js';
import { ChebyshevCurve, type ChebyshevPiece } from '../../geometry/chebyshev-curve.js';
import { Circle, Ellipse, Line } from '../../geometry/conics.js';
import type { EdgeCurve } from '../../geometry/edge-curve.js';
import type { FaceSurface } from '../../geometry/face-surface.js';
import { Frame } from '../../geometry/frame.js';
import { NurbsFaceSurface, type Closure } from '../../geometry/nurbs-face-surface.js';
import { NurbsSurface } from '../../geometry/nurbs-surface.js';
import { StretchedSurface } from '../../geometry/stretched.js';
import { memoised } from '../../math/collections.js';
import { RefusalError } from '../../math/errors.js';
import { Transform } from '../../math/transform.js';
import type { Vec3 } from '../../math/vec3.js';
import { CurvedBody } from '../../topology/body.js';
import { Edge, Vertex, type Loop } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';

export type FrameRecord = [origin: Vec3, x: Vec3, y: Vec3, z: Vec3];

type SurfaceRecord =
  | { type: 'plane'; frame: FrameRecord }
  | { type: 'ruled'; frame: FrameRecord; radius: number; slope: number }
  | { type: 'round'; frame: FrameRecord; major: number; minor: number }
  | { type: 'nurbs'; degree: NurbsSurface['degree']; knots: NurbsSurface['knots']; net: number[]; closure: Closure }
  | { type: 'stretched'; base: SurfaceRecord; map: readonly number[] };

type CurveRecord =
  | { type: 'line'; origin: Vec3; direction: Vec3 }
  | { type: 'ellipse'; frame: FrameRecord; radii: [x: number, y: number] }
  | { type: 'chebyshev'; pieces: readonly ChebyshevPiece[]; closed: boolean };

/** What several elements share is listed once, and named by its index. */
export interface CurvedRecord {
  kind: 'curved';
  resolution: number;
  contacts: readonly Vec3[];
  vertices: { point: Vec3; tolerance: number }[];
  curves: CurveRecord[];
  surfaces: SurfaceRecord[];
  edges: { curve: number; from: number; to: number; start: number; end: number; tolerance: number }[];
  faces: { surface: number; sense: boolean; loops: number[][] }[];
}

export function saveCurved({ faces, edges, resolution, contacts }: CurvedBody): CurvedRecord {
  const record: CurvedRecord = {
    kind: 'curved',
    resolution,
    contacts,
    vertices: [],
    curves: [],
    surfaces: [],
    edges: [],
    faces: [],
  };
  const vertexOf = memoised(({ point, tolerance }: Vertex) => record.vertices.push({ point, tolerance }) - 1);
  const curveOf = memoised((curve: EdgeCurve) => record.curves.push(saveCurve(curve)) - 1);
  const surfaceOf = memoised((surface: FaceSurface) => record.surfaces.push(saveSurface(surface)) - 1);
  const edgeOf = memoised(({ curve, t0: from, t1: to, start, end, tolerance }: Edge) => {
    const ends = { start: vertexOf(start), end: vertexOf(end) };
    return record.edges.push({ curve: curveOf(curve), from, to, ...ends, tolerance }) - 1;
  });
  for (const edge of edges) edgeOf(edge);
  record.faces = faces.map(({ surface, sense, loops }) => ({
    surface: surfaceOf(surface),
    sense,
    loops: loops.map((loop) => loop.map((coedge) => (coedge.sense ? edgeOf(coedge.edge) : ~edgeOf(coedge.edge)))),
  }));
  return record;
}

export function loadCurved(record: CurvedRecord): CurvedBody {
  const vertices = record.vertices.map(({ point, tolerance }) => new Vertex(point, tolerance));
  const [curves, surfaces] = [record.curves.map(loadCurve), record.surfaces.map(loadSurface)];
  const edges = record.edges.map(
    ({ curve, from, to, start, end, tolerance }) =>
      new Edge(curves[curve], from, to, vertices[start], vertices[end], tolerance),
  );
  const faces = record.faces.map(
    ({ surface, sense, loops }) => new Face(surfaces[surface], sense, loadLoops(loops, edges)),
  );
  return new CurvedBody(faces, record.resolution, record.contacts, edges);
}

/** A loop lists edges, with the bitwise complement of the index for one that it runs against. */
export function loadLoops(loops: readonly number[][], edges: readonly Edge[]): Loop[] {
  return loops.map((loop) => loop.map((index) => ({ edge: edges[Math.max(index, ~index)], sense: index >= 0 })));
}

const saveFrame = ({ origin, x, y, z }: Frame): FrameRecord => [origin, x, y, z];

function saveCurve(curve: EdgeCurve): CurveRecord {
  if (curve instanceof Line) return { type: 'line', origin: curve.origin, direction: curve.direction };
  if (curve instanceof ChebyshevCurve) return { type: 'chebyshev', pieces: curve.pieces, closed: curve.closed };
  return { type: 'ellipse', frame: saveFrame(curve.frame), radii: [curve.radiusX, curve.radiusY] };
}

function loadCurve(record: CurveRecord): EdgeCurve {
  if (record.type === 'line') return new Line(record.origin, record.direction);
  if (record.type === 'chebyshev') return new ChebyshevCurve(record.pieces, record.closed);
  const [frame, [x, y]] = [new Frame(...record.frame), record.radii];
  return x === y ? new Circle(frame, x) : new Ellipse(frame, x, y);
}

function saveSurface(surface: FaceSurface): SurfaceRecord {
  if (surface instanceof StretchedSurface)
    return { type: 'stretched', base: saveSurface(surface.base), map: surface.map.rows };
  if (surface instanceof NurbsFaceSurface) {
    const { degree, knots, net, closure } = surface;
    return { type: 'nurbs', degree, knots, net: [...net], closure };
  }
  if (surface instanceof PlaneSurface) return { type: 'plane', frame: saveFrame(surface.frame) };
  if (surface instanceof RoundRevolution)
    return { type: 'round', frame: saveFrame(surface.frame), major: surface.major, minor: surface.minor };
  if (!(surface instanceof RuledRevolution)) throw new RefusalError(`a ${surface.kind} surface cannot be saved`);
  return { type: 'ruled', frame: saveFrame(surface.frame), radius: surface.radius, slope: surface.slope };
}

function loadSurface(record: SurfaceRecord): FaceSurface {
  switch (record.type) {
    case 'plane':
      return new PlaneSurface(new Frame(...record.frame));
    case 'ruled':
      return ruledSurface(new Frame(...record.frame), record.radius, record.slope);
    case 'round':
      return roundSurface(new Frame(...record.frame), record.major, record.minor);
    case 'nurbs': {
      const { degree, knots, net, closure } = record;
      return new NurbsFaceSurface(new NurbsSurface(degree, knots, new Float64Array(net)), closure);
    }
    case 'stretched':
      return new StretchedSurface(loadSurface(record.base), Transform.matrix(record.map));
  }
}
