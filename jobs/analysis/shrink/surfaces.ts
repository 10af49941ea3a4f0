import type { NurbsPatch, Point, Surface, SurfaceCase } from '../../../corpus/format/index.js';
import { without, type Candidate } from './pass.js';

type Patch = Extract<Surface, { type: 'nurbs' }>;

/** A control point times its weight, then the weight. */
type Weighted = number[];

const transposed = <T>(grid: readonly (readonly T[])[]): T[][] => grid[0].map((_, j) => grid.map((row) => row[j]));

/** The same surface with u and v exchanged, so that what follows need only know of u. */
function swapped(patch: Patch): Patch {
  const { points, weights, degree, knots } = patch;
  const other: NurbsPatch = { points: transposed(points) };
  if (weights) other.weights = transposed(weights);
  if (degree && knots) Object.assign(other, { degree: degree.toReversed(), knots: knots.toReversed() });
  return { ...patch, ...other };
}

/** Boehm's algorithm along u. */
function insertKnot(rows: Weighted[][], knots: readonly number[], degree: number, knot: number): Weighted[][] {
  const span = knots.findLastIndex((other) => other <= knot);
  return Array.from({ length: rows.length + 1 }, (_, i) => {
    if (i <= span - degree) return rows[i];
    if (i > span || knots[i] === knot) return rows[i - 1];
    const share = (knot - knots[i]) / (knots[i + degree] - knots[i]);
    return rows[i].map((point, j) => point.map((x, axis) => share * x + (1 - share) * rows[i - 1][j][axis]));
  });
}

/** The two parts on either side of an inner knot. They keep the surface's shape, and so what went wrong on it. */
export function splitAtKnot(patch: Patch, knot: number): Patch[] {
  if (!patch.degree || !patch.knots) return [];
  const [[degree], [, across]] = [patch.degree, patch.knots];
  let knots = patch.knots[0];
  let rows = patch.points.map((row, i) => row.map((p, j) => [...p, 1].map((x) => x * (patch.weights?.[i][j] ?? 1))));
  while (knots.filter((other) => other === knot).length < degree) {
    rows = insertKnot(rows, knots, degree, knot);
    knots = knots.toSpliced(knots.indexOf(knot), 0, knot);
  }
  const part = (net: Weighted[][], along: number[]): Patch => ({
    ...patch,
    points: net.map((row) => row.map(([x, y, z, w]): Point => (patch.weights ? [x / w, y / w, z / w] : [x, y, z]))),
    ...(patch.weights && { weights: net.map((row) => row.map((point) => point[3])) }),
    knots: [along, across],
  });
  const first = knots.indexOf(knot);
  return [
    part(rows.slice(0, first), [...knots.slice(0, first + degree), knot]),
    part(rows.slice(first - 1), [knot, ...knots.slice(first)]),
  ];
}

function* smallerAlongU(patch: Patch): Iterable<Patch> {
  const { points, weights, degree, knots } = patch;
  if (degree && knots) {
    const [start, end] = [knots[0][degree[0]], knots[0][points.length]];
    for (const knot of new Set(knots[0].filter((each) => each > start && each < end))) yield* splitAtKnot(patch, knot);
  } else if (points.length > 2) {
    for (const row of points.keys()) {
      yield { ...patch, points: points.toSpliced(row, 1), ...(weights && { weights: weights.toSpliced(row, 1) }) };
    }
  }
}

function planeThrough({ points, transform }: Patch): Surface {
  const point = points[0][0];
  const [u, v] = [points[points.length - 1][0], points[0][points[0].length - 1]].map((corner) =>
    corner.map((x, axis) => x - point[axis]),
  );
  const normal: Point = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  return { type: 'plane', point, normal, ...(transform && { transform }) };
}

function* plainerSurfaces(surface: Surface): Iterable<Surface> {
  if (surface.type === 'cone') {
    const { radius1, radius2, ...rest } = surface;
    for (const radius of [radius1, radius2]) yield { ...rest, type: 'cylinder', radius };
  }
  if (surface.type !== 'nurbs') return;
  yield planeThrough(surface);
  if (surface.weights) yield without(surface, 'weights');
  if (surface.knots) yield without(surface, 'knots', 'degree');
  yield* smallerAlongU(surface);
  for (const smaller of smallerAlongU(swapped(surface))) yield swapped(smaller);
}

export function* simplifySurfaces(subject: SurfaceCase): Iterable<Candidate> {
  for (const [side, surface] of subject.intersect.entries()) {
    for (const other of plainerSurfaces(surface)) {
      yield () => ({ ...subject, intersect: subject.intersect.with(side, other) });
    }
  }
}
