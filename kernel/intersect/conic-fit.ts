/** Recognises a traced branch as a line or a conic, with a proved bound on the distance between the two. */
import { Ellipse, Hyperbola, Line, Parabola } from '../geometry/conics.js';
import { Frame } from '../geometry/frame.js';
import type { Curve, NurbsCurve } from '../geometry/nurbs-curve.js';
import { ROUNDOFF } from '../math/bernstein.js';
import { boundOf } from '../math/chebyshev.js';
import { addScaled, cross, distance, dot, norm, normalize, scale, sub, type Vec3 } from '../math/vec3.js';

interface Candidate {
  curve: Curve;
  /** Polynomials of degree 2 or less in the point, whose sizes add up to no less than its distance from the curve. */
  offsets(point: Vec3): number[];
}

/** `points` lie on the true branch, in order, with its two ends first and last. */
export function closedForm(
  traced: NurbsCurve,
  points: Vec3[],
  closed: boolean,
  within: number,
): { curve: Curve; error: number } | undefined {
  const pieces = traced.beziers();
  for (const propose of closed ? [conicThrough] : [lineThrough, conicThrough]) {
    const candidate = propose(points, closed);
    if (!candidate || !points.every((point) => candidate.offsets(point).every((x) => Math.abs(x) <= within))) continue;
    const errors = pieces.map(({ domain: [from, to], degree }, i) => {
      const offsetsAt = (t: number): number[] => candidate.offsets(pieces[i].point(from + t * (to - from)));
      return Math.SQRT2 * boundOf(2 * degree, (t) => Math.hypot(...offsetsAt(t)));
    });
    const error = Math.max(...errors) + 200 * ROUNDOFF * Math.max(...points.map(norm));
    if (error <= within) return { curve: candidate.curve, error };
  }
  return undefined;
}

function lineThrough(points: Vec3[]): Candidate | undefined {
  const [from, to] = [points[0], points[points.length - 1]];
  if (distance(from, to) === 0) return undefined;
  const frame = Frame.about(from, sub(to, from));
  return {
    curve: new Line(from, frame.z, [0, distance(from, to)]),
    offsets: (point) => frame.local(point).slice(0, 2),
  };
}

/** The x that makes |A x − b| least, by Gram and Schmidt; `columns` holds A's and then b. */
function leastSquares(columns: number[][]): number[] {
  const inner = (a: number[], b: number[]): number => a.reduce((sum, x, i) => sum + x * b[i], 0);
  const n = columns.length - 1;
  const shares = columns.slice(0, n).map((_, i) =>
    columns.map((column, j) => {
      if (j <= i) return 0;
      const share = inner(columns[i], column) / inner(columns[i], columns[i]);
      columns[j] = column.map((x, k) => x - share * columns[i][k]);
      return share;
    }),
  );
  const x = new Array<number>(n).fill(0);
  for (let i = n - 1; i >= 0; i--) x[i] = shares[i][n] - inner(x, shares[i]);
  return x;
}

function conicThrough(points: Vec3[], closed: boolean): Candidate | undefined {
  const mean = scale(
    points.reduce((sum, point) => addScaled(sum, point, 1)),
    1 / points.length,
  );
  const spokes = points.map((point) => sub(point, mean));
  const area = spokes.reduce<Vec3>(
    (sum, spoke, i) => addScaled(sum, cross(spoke, spokes[(i + 1) % spokes.length]), 1),
    [0, 0, 0],
  );
  if (!(norm(area) > 0)) return undefined;
  const plane = Frame.about(mean, area);
  const flat = points.map((point) => plane.local(point));
  // The mean is inside the conic, so it is a x² + b xy + c y² + d x + e y = 1.
  const terms = flat.slice(1, -1).map(([x, y]) => [x * x, x * y, y * y, x, y, 1]);
  const [a, b, c, d, e] = leastSquares(terms[0].map((_, k) => terms.map((row) => row[k])));
  const turn = Math.atan2(b, a - c) / 2;
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  // Along these axes it is p x² + q y² + r x + s y = 1, with p ≥ q.
  const axes = new Frame(mean, plane.vector(cos, sin), plane.vector(-sin, cos), plane.z);
  const [p, q] = [1, -1].map((sign) => (a + c + sign * Math.hypot(a - c, b)) / 2);
  const [r, s] = [d * cos + e * sin, e * cos - d * sin];
  if (!(p > 0)) return undefined;
  if (Math.abs(q) < 1e-9 * p) return closed ? undefined : parabola(axes, p, r, s, points);
  const centre = axes.point(-r / (2 * p), -s / (2 * q));
  const level = 1 + (r * r) / (4 * p) + (s * s) / (4 * q);
  const [across, along] = [
    scale(axes.x, Math.sqrt(Math.abs(level / p))),
    scale(axes.y, Math.sqrt(Math.abs(level / q))),
  ];
  if (q > 0) return ellipse(centre, across, along, points, closed);
  return level < 0 && !closed ? hyperbola(centre, along, across, points) : undefined;
}

/** The coordinates along two square vectors, in units of their lengths, and the height over their plane. */
function coordinates(origin: Vec3, a: Vec3, b: Vec3): (point: Vec3) => Vec3 {
  const normal = normalize(cross(a, b));
  return (point) => {
    const offset = sub(point, origin);
    return [dot(offset, a) / dot(a, a), dot(offset, b) / dot(b, b), dot(offset, normal)];
  };
}

function ellipse(centre: Vec3, a: Vec3, b: Vec3, points: Vec3[], closed: boolean): Candidate | undefined {
  const round = Math.abs(norm(a) - norm(b)) < 1e-9 * norm(a);
  const radius = (norm(a) + norm(b)) / 2;
  const [x, y] = round ? [scale(normalize(a), radius), scale(normalize(b), radius)] : [a, b];
  const local = coordinates(centre, x, y);
  const [from, to] = [points[0], points[points.length - 1]].map(local).map(([cos, sin]) => Math.atan2(sin, cos));
  const sweep = closed ? 2 * Math.PI : (to - from + 2 * Math.PI) % (2 * Math.PI);
  if (!(sweep > 1e-9)) return undefined;
  return {
    curve: Ellipse.fromConjugates(centre, x, y, [from, from + sweep]),
    offsets(point) {
      const [cos, sin, height] = local(point);
      return [(cos * cos + sin * sin - 1) * Math.max(norm(x), norm(y)), height];
    },
  };
}

function hyperbola(centre: Vec3, axis: Vec3, across: Vec3, points: Vec3[]): Candidate | undefined {
  const [first, last] = [points[0], points[points.length - 1]];
  const a = scale(axis, Math.sign(dot(axis, sub(first, centre))));
  const b = scale(across, Math.sign(dot(across, sub(last, first))));
  if (!(norm(cross(a, b)) > 0)) return undefined;
  const local = coordinates(centre, a, b);
  return {
    curve: new Hyperbola(centre, a, b, [Math.asinh(local(first)[1]), Math.asinh(local(last)[1])]),
    offsets(point) {
      const [cosh, sinh, height] = local(point);
      return [(cosh * cosh - sinh * sinh - 1) * norm(a), height];
    },
  };
}

/** p x² + r x + s y = 1 along the axes. */
function parabola(axes: Frame, p: number, r: number, s: number, points: Vec3[]): Candidate | undefined {
  const [first, last] = [points[0], points[points.length - 1]];
  const vertex = axes.point(-r / (2 * p), (1 + (r * r) / (4 * p)) / s);
  const [a, b] = [scale(axes.x, Math.sign(dot(axes.x, sub(last, first)))), scale(axes.y, -p / s)];
  if (!(norm(cross(a, b)) > 0 && Number.isFinite(norm(vertex)))) return undefined;
  const local = coordinates(vertex, a, b);
  return {
    curve: new Parabola(vertex, a, b, [local(first)[0], local(last)[0]]),
    offsets(point) {
      const [t, square, height] = local(point);
      return [(square - t * t) * norm(b), height];
    },
  };
}
