/** A polyhedron back to CSG: its faces' planes cut space into convex cells, each in or out (Shapiro and Vossler, in Pasko et al.). */
import { magnitudeOf } from '../../geometry/boxes/box.js';
import { cross, distance, dot, lerp, norm, normalize, sub, type Vec3 } from '../../math/vec3.js';
import type { Solid } from '../../topology/solid.js';
import { hullOf, type CsgHalfSpace } from './csg.js';
import { polygonsOf } from '../../topology/polygons.js';

export type HalfSpaceTree =
  CsgHalfSpace | { readonly operation: 'union' | 'intersection'; readonly of: readonly HalfSpaceTree[] };

/** A convex part of a face. */
interface Fragment {
  readonly points: readonly Vec3[];
  readonly plane: CsgHalfSpace;
}

const NOTHING: HalfSpaceTree = { operation: 'union', of: [] };
const EVERYTHING: HalfSpaceTree = { operation: 'intersection', of: [] };

/**
 * Unions and intersections of the half-spaces behind a polyhedron's faces, and of their complements, that make the same
 * solid. A convex one gives one intersection. The tree is small but not minimal, and the work is at worst quadratic.
 */
export function toHalfSpaces(solid: Solid): HalfSpaceTree {
  const { vertices, faces } = polygonsOf(solid);
  const planes = faces.map(({ loops, normal }) => ({ normal, offset: dot(normal, vertices[loops[0][0]]) }));
  const facesAt = new Map<string, number[]>();
  faces.forEach(({ loops }, face) => {
    for (const key of loops.flat().map((vertex) => `${vertices[vertex]}`))
      facesAt.set(key, [...(facesAt.get(key) ?? []), face]);
  });
  const { triangles, bounds } = hullOf(solid);
  const thickness = 1e-11 * distance(bounds.min, bounds.max) + 64 * Number.EPSILON * magnitudeOf(bounds);
  const fragments = triangles.flatMap((points): Fragment[] => {
    const [a, b, c] = points;
    const across = cross(sub(b, a), sub(c, a));
    if (norm(across) <= thickness * Math.max(distance(a, b), distance(a, c))) return [];
    const [first, ...others] = points.map((point) => facesAt.get(`${point}`) ?? []);
    const lean = (face: number): number => dot(planes[face].normal, across);
    const [face] = first
      .filter((each) => others.every((list) => list.includes(each)))
      .sort((p, q) => lean(q) - lean(p));
    return [{ points, plane: planes[face] ?? { normal: normalize(across), offset: dot(normalize(across), a) } }];
  });
  return partition(fragments, NOTHING, thickness);
}

function joined(operation: 'union' | 'intersection', parts: readonly HalfSpaceTree[]): HalfSpaceTree {
  const of = parts.flatMap((part) => ('operation' in part && part.operation === operation ? part.of : [part]));
  if (of.some((part) => 'operation' in part && part.of.length === 0))
    return operation === 'union' ? EVERYTHING : NOTHING;
  return of.length === 1 ? of[0] : { operation, of };
}

/** The solid within the cell that holds these fragments. A cell with none is `bare`: full behind a face, empty in front. */
function partition(fragments: readonly Fragment[], bare: HalfSpaceTree, thickness: number): HalfSpaceTree {
  const walls: HalfSpaceTree[] = [];
  let [rest, core] = [fragments, bare];
  while (rest.length > 0) {
    const plane = bestPlane(rest, thickness);
    const [behind, ahead] = divide(rest, plane, thickness);
    if (ahead.length > 0) {
      const [inner, outer] = [partition(behind, EVERYTHING, thickness), partition(ahead, NOTHING, thickness)];
      const beyond: CsgHalfSpace = { normal: sub([0, 0, 0], plane.normal), offset: -plane.offset };
      const outside = behind.length === 0 ? outer : joined('intersection', [beyond, outer]);
      core = joined('union', [joined('intersection', [plane, inner]), outside]);
      break;
    }
    walls.push(plane);
    [rest, core] = [behind, EVERYTHING];
  }
  return joined('intersection', [...walls, core]);
}

const heightOver = ({ normal, offset }: CsgHalfSpace, point: Vec3): number => dot(normal, point) - offset;

/** Of a few candidates, one with nothing in front of it; or else the one that cuts fewest and parts the rest most evenly. */
function bestPlane(fragments: readonly Fragment[], thickness: number): CsgHalfSpace {
  let best = { plane: fragments[0].plane, cost: Infinity };
  for (let i = 0; i < fragments.length; i += Math.ceil(fragments.length / 6)) {
    const { plane } = fragments[i];
    const ahead = fragments.filter(({ points }) => points.some((point) => heightOver(plane, point) > thickness)).length;
    if (ahead === 0) return plane;
    const behind = fragments.filter(({ points }) =>
      points.some((point) => heightOver(plane, point) < -thickness),
    ).length;
    const cost = 4 * (ahead + behind) + Math.abs(ahead - behind);
    if (cost < best.cost) best = { plane, cost };
  }
  return best.plane;
}

/** Fragments that lie in the plane are used up by it. */
function divide(fragments: readonly Fragment[], plane: CsgHalfSpace, thickness: number): Fragment[][] {
  const sides: Fragment[][] = [[], []];
  for (const fragment of fragments) {
    if (fragment.plane === plane) continue;
    const { points } = fragment;
    const heights = points
      .map((point) => heightOver(plane, point))
      .map((height) => (Math.abs(height) <= thickness ? 0 : height));
    [-1, 1].forEach((sign, side) => {
      if (!heights.some((height) => sign * height > 0)) return;
      if (heights.every((height) => sign * height >= 0)) return void sides[side].push(fragment);
      const part = points.flatMap((point, i) => {
        const next = (i + 1) % points.length;
        const cut =
          heights[i] * heights[next] < 0 ? [lerp(point, points[next], heights[i] / (heights[i] - heights[next]))] : [];
        return sign * heights[i] >= 0 ? [point, ...cut] : cut;
      });
      sides[side].push({ points: part, plane: fragment.plane });
    });
  }
  return sides;
}
