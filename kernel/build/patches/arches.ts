/** The tangent planes and handles of the curves that the kernel chooses itself. */
import { angleBetween } from '../../geometry/bending/spans.js';
import { add, addScaled, cross, dot, norm, normalize, scale, sub, type Vec3 } from '../../math/vec3.js';
import type { BrepVertex } from '../../topology/brep/index.js';
import type { Cubic } from './cubic.js';
import type { Runs } from './runs.js';

/** The least cosine between a vertex's normal and that of a convex corner there, which would turn reflex at 0. */
const LEAST_FACING = 0.05;

/** The normals of the faces round a vertex, each weighted by its angle there, and drawn towards any that it would not face. */
export function meanNormal(vertex: BrepVertex, runs: Runs): Vec3 | undefined {
  const corners = [...vertex.outgoing].map((h) => {
    const [ahead, behind] = [h, h.previous.twin].map((each) => sub(runs.runOf(each).curve[3], vertex.point));
    return { normal: h.face.normal, angle: angleBetween(ahead, behind), turn: cross(ahead, behind) };
  });
  const sum = corners.map(({ normal, angle }) => scale(normal, angle)).reduce(add, [0, 0, 0]);
  if (!(norm(sum) > 1e-9)) return undefined;
  const convex = corners.filter(({ normal, turn }) => dot(normal, turn) > 0).map(({ turn }) => normalize(turn));
  let mean = normalize(sum);
  for (let round = 0; round < 100; round++) {
    const averted = convex.find((turn) => dot(turn, mean) < LEAST_FACING);
    if (!averted) return mean;
    mean = normalize(addScaled(mean, averted, 2 * LEAST_FACING - dot(averted, mean)));
  }
  return normalize(sum);
}

/**
 * A handle, turned about the normal if need be until it points well inside the corner that runs counter-clockwise from
 * one tangent to another. On a face that is much bent, the shadow of a chord may point out of it.
 */
export function turnedInto(handle: Vec3, from: Vec3, to: Vec3, normal: Vec3): Vec3 {
  const angleOf = (a: Vec3, b: Vec3): number => Math.atan2(dot(cross(a, b), normal), dot(a, b));
  const turned = (a: Vec3, by: number): Vec3 => addScaled(scale(a, Math.cos(by)), cross(normal, a), Math.sin(by));
  const half = ((angleOf(from, to) + 2 * Math.PI) % (2 * Math.PI)) / 2;
  const off = angleOf(turned(from, half), handle);
  const excess = Math.abs(off) - 0.8 * half;
  return excess > 0 ? turned(handle, -Math.sign(off) * excess) : handle;
}

/** The curve that leaves each end in the plane of its normal, if it has one. It is near a circular arc where one fits. */
export function archBetween(from: Vec3, to: Vec3, fromNormal?: Vec3, toNormal?: Vec3): Cubic {
  const handle = (point: Vec3, chord: Vec3, normal?: Vec3): Vec3 => {
    const along = normal ? addScaled(chord, normal, -dot(chord, normal)) : chord;
    const cosine = norm(along) / norm(chord);
    if (!(cosine > 1e-6)) return addScaled(point, chord, 1 / 3);
    return addScaled(point, along, 2 / (3 * cosine * (1 + cosine)));
  };
  return [from, handle(from, sub(to, from), fromNormal), handle(to, sub(from, to), toNormal), to];
}
