import { Frame } from '../../geometry/frame.js';
import { NurbsSurface } from '../../geometry/nurbs-surface.js';
import { RefusalError } from '../../math/errors.js';
import { Transform } from '../../math/transform.js';
import type { Vec3 } from '../../math/vec3.js';
import { Plane, Round, Ruled } from '../../topology/curved/analytic.js';
import { CurvedBody, Face, memoised } from '../../topology/curved/body.js';
import type { Carrier } from '../../topology/curved/carrier.js';
import { Edge, type Vertex } from '../../topology/curved/edge.js';
import { Patch } from '../../topology/curved/patch.js';
import { ConicPath, LinePath, SeriesPath, type Path, type Piece } from '../../topology/curved/paths.js';
import { Stretched } from '../../topology/curved/stretched.js';

type FrameRecord = [origin: Vec3, x: Vec3, y: Vec3, z: Vec3];

type SurfaceRecord =
  | { type: 'plane'; frame: FrameRecord }
  | { type: 'ruled'; frame: FrameRecord; radius: number; sin: number; cos: number }
  | { type: 'round'; frame: FrameRecord; major: number; minor: number }
  | { type: 'patch'; degree: NurbsSurface['degree']; knots: NurbsSurface['knots']; net: number[] }
  | { type: 'stretched'; base: SurfaceRecord; map: readonly number[] };

type CurveRecord =
  | { type: 'line'; origin: Vec3; direction: Vec3 }
  | { type: 'conic'; centre: Vec3; x: Vec3; y: Vec3 }
  | { type: 'series'; pieces: readonly Piece[]; closed: boolean };

/** What several elements share is listed once, and named by its index. */
export interface CurvedRecord {
  kind: 'curved';
  tolerance: number;
  contacts: readonly Vec3[];
  vertices: Vec3[];
  curves: CurveRecord[];
  surfaces: SurfaceRecord[];
  edges: { curve: number; from: number; to: number; start: number; end: number }[];
  /** A loop lists edges, with the bitwise complement of the index for one that it runs against. */
  faces: { surface: number; flipped: boolean; loops: number[][] }[];
}

export function saveCurved({ faces, tolerance, contacts }: CurvedBody): CurvedRecord {
  const record: CurvedRecord = {
    kind: 'curved',
    tolerance,
    contacts,
    vertices: [],
    curves: [],
    surfaces: [],
    edges: [],
    faces: [],
  };
  const vertexOf = memoised(({ point }: Vertex) => record.vertices.push(point) - 1);
  const curveOf = memoised((path: Path) => record.curves.push(saveCurve(path)) - 1);
  const surfaceOf = memoised((carrier: Carrier) => record.surfaces.push(saveSurface(carrier)) - 1);
  const edgeOf = memoised(
    ({ path, t0, t1, start, end }: Edge) =>
      record.edges.push({ curve: curveOf(path), from: t0, to: t1, start: vertexOf(start), end: vertexOf(end) }) - 1,
  );
  record.faces = faces.map(({ carrier, flipped, loops }) => ({
    surface: surfaceOf(carrier),
    flipped,
    loops: loops.map((loop) => loop.map(({ edge, forward }) => (forward ? edgeOf(edge) : ~edgeOf(edge)))),
  }));
  return record;
}

export function loadCurved(record: CurvedRecord): CurvedBody {
  const vertices = record.vertices.map((point) => ({ point }));
  const [curves, surfaces] = [record.curves.map(loadCurve), record.surfaces.map(loadSurface)];
  const edges = record.edges.map(
    ({ curve, from, to, start, end }) => new Edge(curves[curve], from, to, vertices[start], vertices[end]),
  );
  const useOf = (index: number) => ({ edge: edges[Math.max(index, ~index)], forward: index >= 0 });
  const faces = record.faces.map(
    ({ surface, flipped, loops }) =>
      new Face(
        surfaces[surface],
        flipped,
        loops.map((loop) => loop.map(useOf)),
      ),
  );
  return new CurvedBody(faces, record.tolerance, record.contacts);
}

function saveCurve(path: Path): CurveRecord {
  switch (path.kind) {
    case 'line':
      return { type: 'line', origin: path.origin, direction: path.direction };
    case 'conic':
      return { type: 'conic', centre: path.centre, x: path.x, y: path.y };
    case 'series':
      return { type: 'series', pieces: path.pieces, closed: path.closed };
  }
}

function loadCurve(record: CurveRecord): Path {
  switch (record.type) {
    case 'line':
      return new LinePath(record.origin, record.direction);
    case 'conic':
      return new ConicPath(record.centre, record.x, record.y);
    case 'series':
      return new SeriesPath(record.pieces, record.closed);
  }
}

function saveSurface(carrier: Carrier): SurfaceRecord {
  if (carrier instanceof Stretched)
    return { type: 'stretched', base: saveSurface(carrier.base), map: carrier.map.rows };
  if (carrier instanceof Patch) {
    const { degree, knots, net } = carrier.surface;
    return { type: 'patch', degree, knots, net: [...net] };
  }
  const frameOf = ({ origin, x, y, z }: Frame): FrameRecord => [origin, x, y, z];
  if (carrier instanceof Plane) return { type: 'plane', frame: frameOf(carrier.frame) };
  if (carrier instanceof Round)
    return { type: 'round', frame: frameOf(carrier.frame), major: carrier.major, minor: carrier.minor };
  if (!(carrier instanceof Ruled)) throw new RefusalError(`a ${carrier.kind} surface cannot be saved`);
  return { type: 'ruled', frame: frameOf(carrier.frame), radius: carrier.radius, sin: carrier.sin, cos: carrier.cos };
}

function loadSurface(record: SurfaceRecord): Carrier {
  switch (record.type) {
    case 'plane':
      return new Plane(new Frame(...record.frame));
    case 'ruled':
      return new Ruled(new Frame(...record.frame), record.radius, record.sin, record.cos);
    case 'round':
      return new Round(new Frame(...record.frame), record.major, record.minor);
    case 'patch':
      return new Patch(new NurbsSurface(record.degree, record.knots, new Float64Array(record.net)));
    case 'stretched':
      return new Stretched(loadSurface(record.base), Transform.matrix(record.map));
  }
}
