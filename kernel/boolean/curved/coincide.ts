import { diagonalOf } from '../../geometry/boxes/box.js';
import { dropOnto, type FaceSurface } from '../../geometry/face-surface.js';
import { NurbsFaceSurface } from '../../geometry/nurbs-face-surface.js';
import { Partition } from '../../math/partition.js';
import { OFF_CENTRE, steps } from '../../math/sampling.js';
import { addScaled, dot, normalize, type Vec3 } from '../../math/vec3.js';
import { Face } from '../../topology/face.js';
import type { Graph, Sheet } from './graph.js';

const SHARES = [0, 1, 0.2113, OFF_CENTRE, 0.7591];

/** Gives faces that lie on one surface, within the tolerance, the surface of the largest of them. */
export function shareSurfaces(graph: Graph): void {
  const classes = new Partition<Sheet>();
  const sizeOf = (sheet: Sheet): number => diagonalOf(sheet.face.box);
  const shared = new Set<Sheet>();
  for (const [a, b] of graph.pairs) {
    const [large, small] = sizeOf(a) >= sizeOf(b) ? [a, b] : [b, a];
    if (!liesOn(small.face, large.surface, graph.tolerance)) continue;
    classes.join(a, b);
    shared.add(a).add(b);
  }
  for (const sheets of classes.classes(shared)) {
    const { surface } = sheets.reduce((largest, sheet) => (sizeOf(sheet) > sizeOf(largest) ? sheet : largest));
    for (const sheet of sheets) {
      if (sheet.surface === surface) continue;
      const point = sheet.face.region.samplePoint(0);
      sheet.sense = dot(sheet.face.outwardNormal(point), surface.normal(point)) > 0;
      sheet.surface = surface;
    }
  }
  for (const [a, b] of graph.pairs) {
    if (a.surface !== b.surface && !overlaps(a, b, graph.tolerance) && !overlaps(b, a, graph.tolerance)) continue;
    a.twins.push(b);
    b.twins.push(a);
  }
}

/** A patch ends at its sides, so it may share only a part of its surface with another face. Each then keeps its surface. */
function overlaps({ surface: patch }: Sheet, { surface }: Sheet, tolerance: number): boolean {
  if (!(patch instanceof NurbsFaceSurface)) return false;
  const [us, vs] = [patch.domain.u, patch.domain.v].map(([low, high]) => steps(low, high, (high - low) / 11));
  const points = us.flatMap((u) => vs.map((v) => patch.jet(u, v).point));
  const isOver = (point: Vec3): boolean =>
    !(surface instanceof NurbsFaceSurface) || (surface.clearance(point) === 0 && surface.covers(point));
  const over = points.filter(isOver);
  if (over.length === 0 || over.some((point) => Math.abs(surface.distance(point)) > tolerance)) return false;
  const inner = over.filter((point) => patch.radiusAt(point) > tolerance);
  return inner.length > 0 && inner.every((point) => agreesAround(patch, surface, point, tolerance));
}

/** Tells a shared area from a shared side. */
function agreesAround(patch: NurbsFaceSurface, surface: FaceSurface, point: Vec3, tolerance: number): boolean {
  const { du, dv } = patch.jet(...patch.uv(point));
  return [du, dv].every((direction) => {
    const beside = dropOnto(patch, addScaled(point, normalize(direction), 0.01 * patch.radiusAt(point)));
    return Math.abs(surface.distance(beside)) <= tolerance;
  });
}

/** Low degree makes a grid over the face decisive: surfaces that agree on it agree between. */
export function liesOn(face: Face, surface: FaceSurface, tolerance: number): boolean {
  if (face.surface === surface) return true;
  if (face.surface.implicitDegree !== surface.implicitDegree) return false;
  if (surface instanceof NurbsFaceSurface && !face.loops.flat().every(({ edge }) => surface.covers(edge.start.point)))
    return false;
  const corner = face.loops.at(0)?.[0].edge.start.point;
  if (corner && Math.abs(surface.distance(corner)) > 2 * tolerance) return false;
  const { region } = face;
  const [[u0, u1], [v0, v1]] = region.window();
  return SHARES.every((s) =>
    SHARES.every(
      (t) => Math.abs(surface.distance(region.chart.jet(u0 + s * (u1 - u0), v0 + t * (v1 - v0)).point)) <= tolerance,
    ),
  );
}
