import { RefusalError } from '../../math/errors.js';
import { addScaled, cross, distance, dot, normalize, perpendicular, sub } from '../../math/vec3.js';
import type { CurvedBody, Face, FaceUse } from './body.js';
import { dropOnto } from './carrier.js';
import type { Edge } from './edge.js';
import { Partition } from './partition.js';

/** The closed surfaces of a body. Each bounds one connected piece of the interior, from outside or as a cavity. */
export function shellsOf(body: CurvedBody): Face[][] {
  const shells = new Partition<Face>();
  for (const [edge, uses] of body.uses) for (const [a, b] of wedgesAt(edge, uses)) shells.join(a.face, b.face);
  return shells.classes(body.faces);
}

/** The uses of an edge in pairs, backward then forward, with material between the two of a pair. */
export function wedgesAt(edge: Edge, uses: readonly FaceUse[]): [FaceUse, FaceUse][] {
  const ring = uses.length > 2 ? sortedAbout(edge, uses) : uses;
  const wedges: [FaceUse, FaceUse][] = [];
  ring.forEach((use, i) => {
    const next = ring[(i + 1) % ring.length];
    if (next.forward === use.forward) throw new RefusalError('the faces at an edge do not close up', edge.at(0.5));
    if (next.forward) wedges.push([use, next]);
  });
  return wedges;
}

/** Counter-clockwise about the edge. A short step into each face, along its surface, parts faces that are tangent. */
function sortedAbout(edge: Edge, uses: readonly FaceUse[]): FaceUse[] {
  const t = edge.parameterAt(0.4637);
  const [point, tangent] = [edge.path.point(t), normalize(edge.path.velocity(t))];
  const radius = Math.min(...uses.map(({ face }) => face.carrier.radiusAt(point)));
  const stride = radius === Infinity ? distance(point, edge.start.point) : 1e-3 * radius;
  const first = perpendicular(tangent);
  const x = normalize(addScaled(first, cross(tangent, first), 0.6173));
  const y = cross(tangent, x);
  const angleOf = ({ face, forward }: FaceUse): number => {
    const inward = cross(face.outwardNormal(point), tangent);
    const ahead = dropOnto(face.carrier, addScaled(point, inward, forward ? stride : -stride));
    const offset = sub(ahead, dropOnto(face.carrier, point));
    return Math.atan2(dot(offset, y), dot(offset, x));
  };
  return uses
    .map((use) => ({ use, angle: angleOf(use) }))
    .sort((a, b) => a.angle - b.angle)
    .map(({ use }) => use);
}
