import { dropOnto } from '../geometry/face-surface.js';
import { RefusalError } from '../math/errors.js';
import { Partition } from '../math/partition.js';
import { OFF_CENTRE, TRIAL_FRACTIONS } from '../math/sampling.js';
import { addScaled, cross, distance, dot, normalize, perpendicular, sub } from '../math/vec3.js';
import type { CurvedBody, FaceCoedge } from './body.js';
import type { Edge } from './edge.js';
import { Face } from './face.js';

/** The closed surfaces of a body. Each bounds one connected piece of the interior, from outside or as a cavity. */
export function shellsOf(body: CurvedBody): Face[][] {
  const shells = new Partition<Face>();
  for (const [edge, coedges] of body.coedges) for (const [a, b] of wedgesAt(edge, coedges)) shells.join(a.face, b.face);
  return shells.classes(body.faces);
}

/** The uses of an edge in pairs, backward then sense, with material between the two of a pair. */
export function wedgesAt(edge: Edge, coedges: readonly FaceCoedge[]): [FaceCoedge, FaceCoedge][] {
  const ring = coedges.length > 2 ? sortedAbout(edge, coedges) : coedges;
  const wedges: [FaceCoedge, FaceCoedge][] = [];
  ring.forEach((coedge, i) => {
    const next = ring[(i + 1) % ring.length];
    if (next.sense === coedge.sense) throw new RefusalError('the faces at an edge do not close up', edge.at(0.5));
    if (next.sense) wedges.push([coedge, next]);
  });
  return wedges;
}

/** A step of this share of the radius of curvature parts tangent faces by a millionth of it, far above rounding. */
const STRIDE = 1e-3;

/** Counter-clockwise about the edge. A short step into each face, along its surface, parts faces that are tangent. */
function sortedAbout(edge: Edge, coedges: readonly FaceCoedge[]): FaceCoedge[] {
  const t = edge.parameterAt(OFF_CENTRE);
  const [point, tangent] = [edge.curve.point(t), normalize(edge.curve.velocity(t))];
  const radius = Math.min(...coedges.map(({ face }) => face.surface.radiusAt(point)));
  const stride = radius === Infinity ? distance(point, edge.start.point) : STRIDE * radius;
  const first = perpendicular(tangent);
  const x = normalize(addScaled(first, cross(tangent, first), TRIAL_FRACTIONS[1]));
  const y = cross(tangent, x);
  const angleOf = ({ face, sense }: FaceCoedge): number => {
    const inward = cross(face.outwardNormal(point), tangent);
    const ahead = dropOnto(face.surface, addScaled(point, inward, sense ? stride : -stride));
    const offset = sub(ahead, dropOnto(face.surface, point));
    return Math.atan2(dot(offset, y), dot(offset, x));
  };
  return coedges
    .map((coedge) => ({ coedge, angle: angleOf(coedge) }))
    .sort((a, b) => a.angle - b.angle)
    .map(({ coedge }) => coedge);
}
