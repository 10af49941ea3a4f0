import { gaussIntegral } from '../math/gauss.js';
import { addScaled, AXES, cross, dot, scale, sub, type Vec3 } from '../math/vec3.js';
import { headOf, tailOf, type Edge, type Loop } from './edge.js';

/** Normal to a loop by the right-hand rule, and as long as the area of its shadow is large. */
export function areaVectorOf(loop: Loop): Vec3 {
  let twice: Vec3 = [0, 0, 0];
  for (const coedge of loop) {
    const apex = tailOf(loop[0]).point;
    twice =
      coedge.edge.curve.kind === 'line'
        ? addScaled(twice, cross(sub(tailOf(coedge).point, apex), sub(headOf(coedge).point, apex)), 1)
        : addScaled(twice, twiceSwept(coedge.edge, apex), coedge.sense ? 1 : -1);
  }
  return scale(twice, 0.5);
}

function twiceSwept({ curve, t0, t1 }: Edge, apex: Vec3): Vec3 {
  const breaks = curve.subdivision(t0, t1);
  const [x, y, z] = AXES.map((axis) => {
    const rate = (t: number): number => dot(axis, cross(sub(curve.point(t), apex), curve.velocity(t)));
    return breaks.slice(1).reduce((sum, end, i) => sum + gaussIntegral(rate, breaks[i], end), 0);
  });
  return [x, y, z];
}
