import { boxMagnitude, indices, overlappingPairs } from '../math/box-pairs.js';
import { InputError } from '../math/errors.js';
import { PairTable } from '../math/pair-table.js';
import type { Vec2 } from '../math/vec3.js';
import { FaceView } from '../polyhedra/face-view.js';
import { Loops, LoopTracer, type HalfEdges } from '../polyhedra/loop-tracer.js';
import { nestLoops } from '../polyhedra/nesting.js';
import { roundingAt } from '../polyhedra/precision.js';
import { Contradiction } from '../polyhedra/space.js';
import { TolerantSpace } from '../polyhedra/tolerant-space.js';
import { orientedRings, type Profile } from './profile.js';
import { weld } from './weld.js';

/** An outline and then its holes, each with the region on its left. */
export type Region = readonly (readonly Vec2[])[];

/** The connected parts of a profile. A hole that touches another ring joins up with it, and may cut the profile apart. */
export function regionsOf(profile: Profile): Region[] {
  const rings = orientedRings(profile);
  if (rings.length === 1) return [rings];
  const coordinates: number[] = [];
  const loops = splitAtTouches(rings).map((ring) => ring.map(([x, y]) => coordinates.push(x, y, 0) / 3 - 1));
  const flat = weld(coordinates, [loops]);
  const view = new FaceView(new TolerantSpace(flat, 0)).lookAlong(2);
  const edges = unsharedSides(flat.loopsOf(0));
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

function unsharedSides(loops: readonly number[][]): HalfEdges {
  const sides = new PairTable();
  for (const loop of loops) loop.forEach((from, i) => sides.add(from, loop[(i + 1) % loop.length]));
  const unshared = (_: number, side: number): boolean => sides.find(sides.second[side], sides.first[side]) < 0;
  return { from: sides.first.filter(unshared), to: sides.second.filter(unshared) };
}

/** The same rings, with a corner added wherever one touches the middle of another's side. */
function splitAtTouches(rings: readonly (readonly Vec2[])[]): Vec2[][] {
  const sides = rings.flatMap((ring) => ring.map((from, i) => ({ from, to: ring[(i + 1) % ring.length], ring })));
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
    const { from: point, ring: other } = sides[pairs[i + 1]];
    // A ring that comes this near itself is a sliver, and is left as it is.
    if (ring === other) continue;
    const [dx, dy, px, py] = [to[0] - from[0], to[1] - from[1], point[0] - from[0], point[1] - from[1]];
    const length = Math.hypot(dx, dy);
    const along = (px * dx + py * dy) / length;
    const onSide = Math.abs(px * dy - py * dx) <= margin * length && along > 8 * margin && along < length - 8 * margin;
    if (onSide) touches[pairs[i]].push({ point, along });
  }
  let side = 0;
  return rings.map((ring) =>
    ring.flatMap((from) => [from, ...touches[side++].sort((a, b) => a.along - b.along).map(({ point }) => point)]),
  );
}
