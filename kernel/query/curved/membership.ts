import type { Bounds } from '../../geometry/bounds.js';
import { diagonalOf, inBox } from '../../geometry/boxes/box.js';
import { Line } from '../../geometry/conics.js';
import type { Range } from '../../geometry/curve.js';
import { contactsOf, steepness } from '../../intersect/contacts.js';
import { RefusalError } from '../../math/errors.js';
import { distance, normalize, type Vec3 } from '../../math/vec3.js';
import type { CurvedBody } from '../../topology/body.js';
import { tailOf, type Edge, type Vertex } from '../../topology/edge.js';
import type { Face } from '../../topology/face.js';

const RAYS = (
  [
    [0.3719, 0.5347, 0.7589],
    [-0.7127, 0.6211, -0.3259],
    [0.4933, -0.8179, 0.2963],
    [-0.2381, -0.4157, -0.8779],
    [0.8863, 0.2293, -0.4021],
    [-0.5591, -0.3067, 0.7703],
    [0.1531, 0.9343, -0.3217],
  ] as const
).map(normalize);

export function isNearEdge(face: Face, point: Vec3, tolerance: number): boolean {
  return isInTubes(face, point, () => tolerance);
}

/** Whether a point is in the tube of one of a face's edges or the ball of a vertex, each as wide as `radiusOf` makes it. */
export function isInTubes({ loops }: Face, point: Vec3, radiusOf: (tolerance: number) => number): boolean {
  const inBall = (vertex: Vertex): boolean => distance(vertex.point, point) <= radiusOf(vertex.tolerance);
  const inTube = (edge: Edge, radius: number): boolean =>
    inBox(edge.box, point, radius) && edge.distanceTo(point) <= radius;
  return loops.some((loop) =>
    loop.some((coedge) => inTube(coedge.edge, radiusOf(coedge.edge.tolerance)) || inBall(tailOf(coedge))),
  );
}

export function isOnFace(face: Face, point: Vec3, tolerance: number): boolean {
  if (!inBox(face.box, point, tolerance) || Math.abs(face.surface.distance(point)) > tolerance) return false;
  return face.region.contains(point) || isNearEdge(face, point, tolerance);
}

export function classifyPointCurved(
  body: CurvedBody,
  point: Vec3,
  tolerance: number,
): 'inside' | 'outside' | 'boundary' {
  const margin = Math.max(tolerance, 2 * roundingOf(body));
  const holds = (face: Face): boolean =>
    isOnFace(face, point, margin) ||
    (face.looseness > margin && isInTubes(face, point, (own) => Math.max(own, margin)));
  if (body.facesNear(point, Math.max(margin, body.looseness)).some(holds)) return 'boundary';
  return windingNumber(body, point) > 0 ? 'inside' : 'outside';
}

/** Of a computed point, as a share of the largest coordinate. */
const ROUNDING = 1e-14;

/** How far an edge that states no tolerance may be from its faces, as a share of the same. */
export const CURVE_ROUNDING = 1e-12;

/** A ray is followed this share of a face's box beyond it, so that no contact falls on the end of its range. */
const BOX_ROOM = 1e-3;

const roundingOf = (body: CurvedBody): number => ROUNDING * body.magnitude;

/** 1 inside a valid body and 0 outside. A point on the face `from` counts as just outside that face. */
export function windingNumber(body: CurvedBody, point: Vec3, from?: Face): number {
  if (!inBox(body.box, point, roundingOf(body))) return 0;
  for (const direction of RAYS) {
    const winding = windingAlong(body, new Line(point, direction), from);
    if (winding !== undefined) return winding;
  }
  throw new RefusalError('no ray tells whether a point is inside', point);
}

/** Undefined if the ray grazes a face or passes near an edge. */
function windingAlong(body: CurvedBody, ray: Line, from?: Face): number | undefined {
  const rounding = roundingOf(body);
  const margin = Math.max(4 * (rounding + body.resolution), CURVE_ROUNDING * body.magnitude);
  let winding = from && steepness(ray, 0, from.surface) < 0 === from.sense ? -1 : 0;
  const within = (box: Bounds): Range => {
    const [enter, leave] = clipLine(ray, box, margin + body.looseness + BOX_ROOM * diagonalOf(box));
    return [Math.max(enter, 0), leave];
  };
  const isHit = (box: Bounds): boolean => {
    const range = within(box);
    return range[0] < range[1];
  };
  for (const face of body.facesWhere(isHit)) {
    for (const { t, kind } of contactsOf(ray, within(face.box), face.surface, rounding)) {
      const point = ray.point(t);
      if (kind === 'along') return undefined;
      if ((face === from && t === 0) || !inBox(face.box, point, margin + face.looseness)) continue;
      // A ray that slips through the gap in a tube meets the surface the further from it, the flatter it comes in.
      const slope = steepness(ray, t, face.surface);
      const radiusOf = (own: number): number => Math.min(margin + (own && (2 * own) / Math.abs(slope)), t / 4);
      if (isInTubes(face, point, radiusOf)) return undefined;
      if (!face.region.contains(point)) continue;
      if (kind !== 'crossing') return undefined;
      winding += slope > 0 === face.sense ? 1 : -1;
    }
  }
  return winding;
}

/** The parameters between which a line is in a grown box; the first is the greater if it misses. */
export function clipLine({ origin, direction }: Line, box: Bounds, margin: number): Range {
  let [enter, leave] = [-Infinity, Infinity];
  for (let k = 0; k < 3; k++) {
    const [a, b] = [(box.min[k] - margin - origin[k]) / direction[k], (box.max[k] + margin - origin[k]) / direction[k]];
    enter = Math.max(enter, Math.min(a, b));
    leave = Math.min(leave, Math.max(a, b));
  }
  return [enter, leave];
}
