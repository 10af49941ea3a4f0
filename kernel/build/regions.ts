import { orient2d } from 'robust-predicates';
import { boxMagnitude, indices, overlappingPairs, selfOverlappingPairs } from '../math/box-pairs.js';
import { InputError } from '../math/errors.js';
import { PairTable } from '../math/pair-table.js';
import { distance, lerp, type Vec2, type Vec3 } from '../math/vec3.js';
import { FaceView } from '../polyhedra/face-view.js';
import { Loops, LoopTracer, type HalfEdges } from '../polyhedra/loop-tracer.js';
import { nestLoops } from '../polyhedra/nesting.js';
import { boxesOfLoops, type Polyhedron } from '../polyhedra/polyhedron.js';
import { RELATIVE_TOLERANCE, roundingAt } from '../polyhedra/precision.js';
import { Contradiction } from '../polyhedra/space.js';
import { TolerantSpace } from '../polyhedra/tolerant-space.js';
import { orientedRings, type Profile } from './profile.js';
import { weld } from './weld.js';

/** An outline and then its holes, each with the region on its left. */
export type OrientedProfile = readonly (readonly Vec2[])[];

/** The connected parts of a profile. Rings join up where they touch themselves or each other, which may cut it apart. */
export function regionsOf(profile: Profile): OrientedProfile[] {
  const rings = orientedRings(profile);
  const coordinates: number[] = [];
  const loops = splitAtTouches(rings).map((ring) => ring.map(([x, y]) => coordinates.push(x, y, 0) / 3 - 1));
  const flat = weld(coordinates, [loops]);
  const view = new FaceView(new TolerantSpace(flat, 0)).lookAlong(2);
  const edges = unsharedSides(flat.loopsOf(0));
  requireNoCrossing(flat, edges);
  if (rings.length === 1 && flat.vertexCount === loops[0].length) return [rings];
  try {
    const traced = new Loops();
    new LoopTracer(view).trace(edges, 0, edges.from.length, traced);
    const faces = nestLoops(
      view,
      Array.from({ length: traced.count }, (_, loop) => traced.vertices(loop, edges)),
    );
    return faces.map((face) =>
      face.map((loop) => loop.map((v): Vec2 => [flat.positions[3 * v], flat.positions[3 * v + 1]])),
    );
  } catch (error) {
    if (!(error instanceof Contradiction)) throw error;
    throw new InputError('profile', `the rings cross or overlap near (${error.at[0]}, ${error.at[1]})`);
  }
}

const heightAbove = (a: Vec3, b: Vec3, [x, y]: Vec3): number => orient2d(a[0], a[1], b[0], b[1], x, y) / distance(a, b);

/** Sides that cross by less than the tolerance are left to be taken as touching. */
function requireNoCrossing(flat: Polyhedron, { from, to }: HalfEdges): void {
  const tolerance = RELATIVE_TOLERANCE * flat.precision.size;
  const straddle = (a: number, b: number): boolean => Math.min(a, b) < -tolerance && Math.max(a, b) > tolerance;
  const sides = from.map((start, i) => [start, to[i]]);
  const pairs = selfOverlappingPairs(boxesOfLoops(flat.positions, sides), 0);
  for (let i = 0; i < pairs.length; i += 2) {
    const [[a, b], [c, d]] = [sides[pairs[i]], sides[pairs[i + 1]]];
    const [p, q, r, s] = [a, b, c, d].map((vertex) => flat.point(vertex));
    const [before, after] = [heightAbove(r, s, p), heightAbove(r, s, q)];
    if (!straddle(before, after) || !straddle(heightAbove(p, q, r), heightAbove(p, q, s))) continue;
    const [x, y] = lerp(p, q, before / (before - after));
    throw new InputError('profile', `the rings cross at (${x}, ${y})`);
  }
}

function unsharedSides(loops: readonly number[][]): HalfEdges {
  const sides = new PairTable();
  for (const loop of loops) loop.forEach((from, i) => sides.add(from, loop[(i + 1) % loop.length]));
  const unshared = (_: number, side: number): boolean => sides.find(sides.second[side], sides.first[side]) < 0;
  return { from: sides.first.filter(unshared), to: sides.second.filter(unshared) };
}

/** The same rings, with a corner added wherever one touches the middle of a side. */
function splitAtTouches(rings: readonly (readonly Vec2[])[]): Vec2[][] {
  const sides = rings.flatMap((ring) =>
    ring.map((from, i) => ({ before: ring.at(i - 1) as Vec2, from, to: ring[(i + 1) % ring.length], ring })),
  );
  const sideBoxes = new Float64Array(6 * sides.length);
  const cornerBoxes = new Float64Array(6 * sides.length);
  let margin = 0;
  sides.forEach(({ from: [x, y], to: [u, v] }, i) => {
    sideBoxes.set([Math.min(x, u), Math.min(y, v), 0, Math.max(x, u), Math.max(y, v), 0], 6 * i);
    cornerBoxes.set([x, y, 0, x, y, 0], 6 * i);
    margin = Math.max(margin, roundingAt(boxMagnitude(cornerBoxes, 6 * i)) / 8);
  });
  const all = (boxes: Float64Array) => ({ boxes, ids: indices(0, sides.length) });
  const pairs = overlappingPairs(all(sideBoxes), all(cornerBoxes), margin);
  const touches = sides.map((): { point: Vec2; along: number }[] => []);
  for (let i = 0; i < pairs.length; i += 2) {
    const { from, to, ring } = sides[pairs[i]];
    const { before, from: point, to: after, ring: other } = sides[pairs[i + 1]];
    const [dx, dy, px, py] = [to[0] - from[0], to[1] - from[1], point[0] - from[0], point[1] - from[1]];
    const length = Math.hypot(dx, dy);
    const along = (px * dx + py * dy) / length;
    const isNear = ([x, y]: Vec2): boolean => Math.abs((x - from[0]) * dy - (y - from[1]) * dx) <= margin * length;
    if (!isNear(point) || along <= 8 * margin || along >= length - 8 * margin) continue;
    // A ring that runs this near alongside itself is a sliver, and is left as it is unless it truly touches.
    const isSliver = ring === other && (isNear(before) || isNear(after)) && orient2d(...from, ...to, ...point) !== 0;
    if (!isSliver) touches[pairs[i]].push({ point, along });
  }
  let side = 0;
  return rings.map((ring) =>
    ring.flatMap((from) => [from, ...touches[side++].sort((a, b) => a.along - b.along).map(({ point }) => point)]),
  );
}
