import type { CurveSegment } from '../../../geometry/edge-curve.js';
import { dropOnto } from '../../../geometry/face-surface.js';
import {
  addScaled,
  cross,
  distance,
  dot,
  norm,
  normalize,
  perpendicular,
  scale,
  sub,
  type Vec3,
} from '../../../math/vec3.js';
import { fitBranch } from './fit.js';
import { SurfacePair, type SectionPoint } from './pair.js';

/** The cosine of the most that a curve of tangency may turn in one step. */
const TURNING = Math.cos(0.15);

/** The longest step, as a share of the size and of the least radius. */
const LONGEST = 0.15;

/** A step this short, as a share of the size, has found where the tangency ends. */
const SHORTEST = 1e-9;

/** Surfaces are tangent along a curve only if they part at least this many times as fast across it as along it. */
const LEAST_CONTRAST = 10;

/**
 * Two surfaces that are tangent along a curve. The gap between them has a valley there, or a ridge, which is found from
 * their normals alone and so as sharply as any crossing.
 */
class TangentPair extends SurfacePair {
  override readonly accuracy = this.tolerance;

  /** Newton's method across the valley. The tangent that it gives points the way of `direction`. */
  override settle(start: Vec3, direction: Vec3): SectionPoint | undefined {
    let point = dropOnto(this.a, start);
    for (let round = 0, previous = Infinity; round < 12; round++) {
      const normal = this.a.normal(point);
      const across = normalize(cross(normal, direction));
      const parting = this.parting(point, across);
      const step = -dot(this.b.normal(point), across) / dot(parting, across);
      if (Math.abs(step) <= this.resolution || (Math.abs(step) > previous / 2 && previous < SHORTEST * this.size)) {
        const tangent = normalize(cross(parting, normal));
        const isTangent = Math.abs(this.b.distance(point)) <= this.tolerance;
        return isTangent
          ? { point, tangent: scale(tangent, Math.sign(dot(tangent, direction))), strength: 1 }
          : undefined;
      }
      if (!(Math.abs(step) < Math.min(previous, this.size))) return undefined;
      [point, previous] = [dropOnto(this.a, addScaled(point, across, step)), Math.abs(step)];
    }
    return undefined;
  }

  /** The direction in which the surfaces do not part, if there is just one. */
  valleyAt(point: Vec3): Vec3 | undefined {
    const normal = this.a.normal(point);
    const x = perpendicular(normal);
    const [first, second] = [x, cross(normal, x)].map((direction) => this.parting(point, direction));
    const steepest = norm(first) > norm(second) ? first : second;
    const along = normalize(cross(steepest, normal));
    return LEAST_CONTRAST * norm(this.parting(point, along)) < norm(steepest) ? along : undefined;
  }
}

/** The curve of tangency through a point, as far as it goes within the pair's box. */
export function traceTangency({ a, b, box, tolerance, magnitude }: SurfacePair, seed: Vec3): CurveSegment | undefined {
  const pair = new TangentPair(a, b, box, tolerance, magnitude);
  const direction = pair.valleyAt(seed);
  const start = direction && pair.settle(seed, direction);
  if (!start) return undefined;
  const ahead = follow(pair, start, 1);
  const closed = ahead.at(-1) === start;
  const points = [...(closed ? [] : follow(pair, start, -1).reverse()), start, ...ahead];
  if (!closed && pair.together(points[0].point, points[points.length - 1].point)) return undefined;
  const curve = fitBranch(pair, points, closed);
  return { curve, range: curve.domain };
}

/** The points after the start, all with tangents that run as the start's does. */
function follow(pair: TangentPair, start: SectionPoint, way: number): SectionPoint[] {
  const points: SectionPoint[] = [];
  let [here, stride] = [start, Infinity];
  while (stride > SHORTEST * pair.size && pair.covers(here.point)) {
    stride = Math.min(stride, LONGEST * Math.min(pair.size, pair.radiusAt(here.point)));
    const toStart = sub(start.point, here.point);
    if (points.length > 1 && norm(toStart) < 1.5 * stride && way * dot(normalize(toStart), here.tangent) > TURNING)
      return [...points, start];
    const guess = addScaled(here.point, here.tangent, way * stride);
    const next = pair.settle(guess, here.tangent);
    if (next && dot(next.tangent, here.tangent) > TURNING && distance(next.point, guess) < LONGEST * stride) {
      points.push((here = next));
      stride *= 1.5;
    } else stride /= 4;
  }
  return points;
}
