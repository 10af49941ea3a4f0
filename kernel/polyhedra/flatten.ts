import { orient3d } from 'robust-predicates';
import { join, LazyExact, negated, scaledDoubles, type Homogeneous } from '../math/exact.js';
import { FaceView } from './face-view.js';
import { PolygonList } from './from-polygons.js';
import type { Polyhedron } from './polyhedron.js';
import { Contradiction } from './space.js';
import { TolerantSpace } from './tolerant-space.js';
import { Triangulator } from './triangulator.js';

/** Three vertices of a face that are not in line. */
type Witness = readonly [number, number, number];

/**
 * The same polygons, with those that are not flat to the tolerance cut into triangles, and those with no width left out.
 * Leaving one out makes a T-junction, which normalising mends.
 */
export function flattenWithin(polygons: Polyhedron, tolerance: number, rounding: number): Polyhedron {
  const space = new TolerantSpace(polygons, tolerance);
  const triangulator = new Triangulator(space);
  return rebuilt(polygons, (face, loops) => {
    if (widthOf(polygons, loops[0]) <= rounding) return [];
    if (loops.every((loop) => loop.every((vertex) => space.side(vertex, face) === 0))) return [loops];
    return trianglesOf(triangulator, face);
  });
}

/**
 * The same polygons, taking their doubles as exact: each that is not exactly flat is cut into triangles, and every face
 * gets an exact plane. Sheets that touched up to rounding may cross afterwards, so the caller must know or check.
 */
export function flattenExactly(polygons: Polyhedron): Polyhedron {
  const space = new TolerantSpace(polygons, 0);
  const triangulator = new Triangulator(space);
  const view = new FaceView(space);
  const witnesses: Witness[] = [];
  const flat = rebuilt(polygons, (face, loops) => {
    const witness = findWitness(view, loops[0]);
    if (!witness) return [];
    const whole = loops.every((loop) => loop.every((vertex) => inPlane(polygons.positions, witness, vertex)));
    const faces = whole ? [loops] : trianglesOf(triangulator, face);
    for (const [outline] of faces) witnesses.push(whole ? witness : [outline[0], outline[1], outline[2]]);
    return faces;
  });
  const points = Array.from({ length: flat.vertexCount }, (_, vertex) => LazyExact.given(...flat.point(vertex)));
  const planes = witnesses.map((witness, face) => planeOf(flat, points, face, witness));
  // A sliver's fitted plane is noise; the view of an exact polyhedron must be near its exact planes.
  if (flat.precision.detail < 1e-6 * flat.precision.size) {
    planes.forEach(({ rounded: [a, b, c, d] }, face) => flat.planes.set([a, b, c, -d], 4 * face));
  }
  return flat.with({ exact: { points, planes, error: 0 } });
}

/**
 * The same polygons, cut into triangles on their own vertices. One whose outline crosses itself or has no area becomes
 * a fan, which still closes up with its neighbours.
 */
export function triangulated(polygons: Polyhedron): Polyhedron {
  const triangulator = new Triangulator(new TolerantSpace(polygons, 0));
  return rebuilt(polygons, (face, loops) => {
    try {
      const triangles = trianglesOf(triangulator, face);
      if (triangles.length >= loops[0].length - 2) return triangles;
    } catch (error) {
      if (!(error instanceof Contradiction)) throw error;
    }
    const apex = loops[0][0];
    const fan = loops.flatMap((loop) => loop.map((from, i) => [[apex, from, loop[(i + 1) % loop.length]]]));
    return fan.filter(([triangle]) => new Set(triangle).size === 3);
  });
}

function rebuilt(polygons: Polyhedron, replace: (face: number, loops: number[][]) => number[][][]): Polyhedron {
  const list = new PolygonList();
  const sources: number[] = [];
  for (let face = 0; face < polygons.faceCount; face++) {
    for (const loops of replace(face, polygons.loopsOf(face))) {
      list.addFace(loops);
      sources.push(polygons.sources[face]);
    }
  }
  const result = list.build(polygons.positions);
  const precision = { ...polygons.precision, detail: result.precision.detail };
  return result.with({ sources: new Int32Array(sources), precision });
}

function trianglesOf(triangulator: Triangulator, face: number): number[][][] {
  const triangles: number[] = [];
  triangulator.face(face, triangles);
  return Array.from({ length: triangles.length / 3 }, (_, t) => [triangles.slice(3 * t, 3 * t + 3)]);
}

/** The furthest that a loop strays from the line through its first vertex and the one furthest from that. */
function widthOf({ positions: p }: Polyhedron, loop: readonly number[]): number {
  const o = 3 * loop[0];
  let [ex, ey, ez, reach] = [0, 0, 0, 0];
  for (const vertex of loop) {
    const [x, y, z] = [p[3 * vertex] - p[o], p[3 * vertex + 1] - p[o + 1], p[3 * vertex + 2] - p[o + 2]];
    if (x * x + y * y + z * z > reach) [ex, ey, ez, reach] = [x, y, z, x * x + y * y + z * z];
  }
  let widest = 0;
  for (const vertex of loop) {
    const [x, y, z] = [p[3 * vertex] - p[o], p[3 * vertex + 1] - p[o + 1], p[3 * vertex + 2] - p[o + 2]];
    widest = Math.max(widest, (ey * z - ez * y) ** 2 + (ez * x - ex * z) ** 2 + (ex * y - ey * x) ** 2);
  }
  return reach > 0 ? Math.sqrt(widest / reach) : 0;
}

function findWitness(view: FaceView, loop: readonly number[]): Witness | undefined {
  for (let i = 2; i < loop.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      if (view.lookAlong(axis).orient(loop[0], loop[i - 1], loop[i]) !== 0) return [loop[0], loop[i - 1], loop[i]];
    }
  }
  return undefined;
}

function inPlane(p: Float64Array, [a, b, c]: Witness, vertex: number): boolean {
  return orientVertices(p, a, b, c, vertex) === 0;
}

/** Exactly: 1 if the fourth vertex is behind the triangle of the first three, -1 if in front, and 0 in its plane. */
export function orientVertices(p: Float64Array, i: number, j: number, k: number, l: number): number {
  if (i === k || i === l || j === k || j === l || k === l) return 0;
  const [a, b, c, d] = [3 * i, 3 * j, 3 * k, 3 * l];
  // prettier-ignore
  const volume = orient3d(p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2], p[d], p[d + 1], p[d + 2]);
  return volume > 0 ? 1 : volume < 0 ? -1 : 0;
}

function planeOf(flat: Polyhedron, points: readonly LazyExact[], face: number, [a, b, c]: Witness): LazyExact {
  return LazyExact.plane((): Homogeneous => {
    const plane = join(points[a].value, points[b].value, points[c].value);
    const [outline] = flat.loopsOf(face);
    if (outline.length === 3) return plane;
    // The witness may be a reflex corner, so the outline's own turning decides which way the plane faces.
    const sizes = scaledDoubles(plane.slice(0, 3)).map(Math.abs);
    const axis = sizes.indexOf(Math.max(...sizes));
    const view = new FaceView(new TolerantSpace(flat, 0)).lookAlong(axis, plane[axis] < 0n);
    return view.isOutline(outline) ? plane : negated(plane);
  });
}
