import { Frame, NurbsSurface, PlaneSurface, type Surface } from '../../geometry/public.js';
import { binomials } from '../../math/bernstein.js';
import { Transform } from '../../math/transform.js';
import type { Vec3 } from '../../math/vec3.js';
import { intersectSurfaces, measureIntersection, type IntersectOptions } from '../public.js';

export const world = Frame.world;
export const floor = (z = 0) => PlaneSurface.through([0, 0, z], [0, 0, 1]);
export const anywhere = Transform.rotation([1, 2, -1], 37).followedBy(Transform.translation([3, -1, 2]));

/** The Bernstein coefficient i of xᵏ at degree n over [−reach, reach]. */
function coefficient(k: number, n: number, i: number, reach: number) {
  const terms = [...binomials(i)].map((count, j) => count * (binomials(n - i)[k - j] ?? 0) * (-1) ** (k - j));
  return (reach ** k * terms.reduce((a, b) => a + b)) / binomials(n)[k];
}

/** z = Σ c xⁱ yʲ over a square, as one Bézier patch. */
export function heightField(terms: [c: number, i: number, j: number][], reach = 1, degree?: [number, number]) {
  const [p, q] = degree ?? [1, 2].map((k) => Math.max(1, ...terms.map((term) => term[k])));
  const at = (a: number, b: number, i: number, j: number) => coefficient(a, p, i, reach) * coefficient(b, q, j, reach);
  return NurbsSurface.bezier(
    Array.from({ length: p + 1 }, (_, i) =>
      Array.from({ length: q + 1 }, (_, j): Vec3 => [
        at(1, 0, i, j),
        at(0, 1, i, j),
        terms.reduce((z, [c, a, b]) => z + c * at(a, b, i, j), 0),
      ]),
    ),
  );
}

/** Intersects the surfaces after turning and moving both. */
export function meet(a: Surface, b: Surface, options?: IntersectOptions) {
  const result = intersectSurfaces(a.transform(anywhere), b.transform(anywhere), options);
  const { components, loops, points, nodes, length } = measureIntersection(result);
  return { ...result, counts: [components, loops, points, nodes], length };
}
