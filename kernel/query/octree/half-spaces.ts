/** A polyhedron back to CSG: its faces' planes cut space into convex cells, each in or out (Shapiro and Vossler, in Pasko et al.). */
import type { OrientedPlane } from '../../build/half-space.js';
import { centreOf, grown, magnitudeOf } from '../../geometry/boxes/box.js';
import {
  AXES,
  addScaled,
  cross,
  distance,
  dot,
  lerp,
  norm,
  normalize,
  perpendicular,
  scale,
  sub,
  type Vec3,
} from '../../math/vec3.js';
import { polygonsOf } from '../../topology/polygons.js';
import type { Solid } from '../../topology/solid.js';
import { hullOf } from './csg.js';
import type { Hull } from './mesh.js';

export type HalfSpaceTree =
  OrientedPlane | { readonly operation: 'union' | 'intersection'; readonly of: readonly HalfSpaceTree[] };

/** A convex part of a face. */
interface Fragment {
  readonly points: readonly Vec3[];
  readonly plane: OrientedPlane;
}

interface Space {
  readonly hull: Hull;
  readonly centre: Vec3;
  readonly size: number;
  /** Points within this distance of a plane are on it. */
  readonly thickness: number;
}

const NOTHING: HalfSpaceTree = { operation: 'union', of: [] };
const EVERYTHING: HalfSpaceTree = { operation: 'intersection', of: [] };

/**
 * Unions and intersections of the half-spaces behind a polyhedron's faces, and of their complements, that make the same
 * solid. A convex one gives one intersection. The tree is small but not minimal, and the work is at worst quadratic.
 */
export function toHalfSpaces(solid: Solid): HalfSpaceTree {
  const { vertices, faces } = polygonsOf(solid);
  const planes = faces.map(({ loops, normal }) => ({ normal, point: vertices[loops[0][0]] }));
  const facesAt = new Map<string, number[]>();
  faces.forEach(({ loops }, face) => {
    for (const key of loops.flat().map((vertex) => `${vertices[vertex]}`))
      facesAt.set(key, [...(facesAt.get(key) ?? []), face]);
  });
  const { triangles, bounds } = hullOf(solid);
  const rounding = 64 * Number.EPSILON * magnitudeOf(bounds);
  const thickness = 1e-11 * distance(bounds.min, bounds.max) + rounding;
  const fragments = triangles.flatMap((points): Fragment[] => {
    const [a, b, c] = points;
    const across = cross(sub(b, a), sub(c, a));
    if (norm(across) <= thickness * Math.max(distance(a, b), distance(a, c))) return [];
    const [first, ...others] = points.map((point) => facesAt.get(`${point}`) ?? []);
    const lean = (face: number): number => dot(planes[face].normal, across);
    const [face] = first
      .filter((each) => others.every((list) => list.includes(each)))
      .sort((p, q) => lean(q) - lean(p));
    // Merging may have moved a vertex off its face's plane, and at a knife edge the planes then meet far beyond it.
    const isInPlane = planes[face] && points.every((point) => Math.abs(heightOver(planes[face], point)) <= rounding);
    return [{ points, plane: isInPlane ? planes[face] : { normal: normalize(across), point: a } }];
  });
  if (fragments.length === 0) return NOTHING;
  const size = distance(bounds.min, bounds.max);
  const room = grown(bounds, size / 4);
  const walls = AXES.flatMap((normal) => [{ normal, point: room.max }, opposite({ normal, point: room.min })]);
  const space: Space = { hull: hullOf(solid), centre: centreOf(bounds), size, thickness };
  return partition(
    space,
    fragments,
    walls.flatMap((wall) => faceOf(space, wall, walls)),
  );
}

function joined(operation: 'union' | 'intersection', parts: readonly HalfSpaceTree[]): HalfSpaceTree {
  const of = parts.flatMap((part) => ('operation' in part && part.operation === operation ? part.of : [part]));
  if (of.some((part) => 'operation' in part && part.of.length === 0))
    return operation === 'union' ? EVERYTHING : NOTHING;
  if (of.length === 0) return operation === 'union' ? NOTHING : EVERYTHING;
  return of.length === 1 ? of[0] : { operation, of };
}

const opposite = ({ normal, point }: OrientedPlane): OrientedPlane => ({ normal: sub([0, 0, 0], normal), point });

/** The solid within a convex cell, which is given by its faces and holds these fragments of the boundary. */
function partition(space: Space, fragments: readonly Fragment[], cell: readonly Fragment[]): HalfSpaceTree {
  const walls: HalfSpaceTree[] = [];
  let [rest, room] = [fragments, cell];
  while (rest.length > 0) {
    const plane = bestPlane(rest, space.thickness);
    const [behind, ahead] = divide(rest, plane, space.thickness);
    const [low, high] = divide(room, plane, 0);
    const cut = faceOf(
      space,
      plane,
      room.map((face) => face.plane),
    );
    const beyond = opposite(plane);
    const outer = partition(space, ahead, [...high, ...cut.map(({ points }) => ({ points, plane: beyond }))]);
    [rest, room] = [behind, [...low, ...cut]];
    if (outer === NOTHING) {
      walls.push(plane);
      continue;
    }
    const inner = partition(space, rest, room);
    const sides = [
      outer === EVERYTHING ? inner : joined('intersection', [plane, inner]),
      inner === EVERYTHING && outer !== EVERYTHING ? outer : joined('intersection', [beyond, outer]),
    ];
    return joined('intersection', [...walls, joined('union', sides)]);
  }
  // The side of the last face would tell, were it not that rounding leaves slivers of faces in the wrong cells.
  return room.length > 1 && space.hull.holds(middleOf(room)) ? joined('intersection', walls) : NOTHING;
}

/** The part of a plane that is behind all the others, if there is any. */
function faceOf({ centre, size }: Space, plane: OrientedPlane, others: readonly OrientedPlane[]): Fragment[] {
  const foot = addScaled(centre, plane.normal, -heightOver(plane, centre));
  const u = perpendicular(plane.normal);
  const v = cross(plane.normal, u);
  const points = [u, v, scale(u, -1), scale(v, -1)].map((way) => addScaled(foot, way, 2 * size));
  return others.reduce((face: Fragment[], other) => divide(face, other, 0)[0], [{ points, plane }]);
}

/** A point well inside a convex cell: the mean of its faces, by area. */
function middleOf(faces: readonly Fragment[]): Vec3 {
  let [middle, total] = [faces[0].points[0], 0];
  for (const { points } of faces) {
    for (let i = 2; i < points.length; i++) {
      const area = norm(cross(sub(points[i - 1], points[0]), sub(points[i], points[0])));
      if (area > 0)
        middle = lerp(middle, lerp(points[0], lerp(points[i - 1], points[i], 0.4871), 0.6513), area / (total += area));
    }
  }
  return middle;
}

const heightOver = ({ normal, point }: OrientedPlane, [x, y, z]: Vec3): number =>
  normal[0] * (x - point[0]) + normal[1] * (y - point[1]) + normal[2] * (z - point[2]);

/** Of a few candidates, one with nothing in front of it; or else the one that cuts fewest and parts the rest most evenly. */
function bestPlane(fragments: readonly Fragment[], thickness: number): OrientedPlane {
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
function divide(fragments: readonly Fragment[], plane: OrientedPlane, thickness: number): Fragment[][] {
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
