import {
  curveFitPayload,
  surfaceFitPayload,
  type CurveFitPayload,
  type FitCase,
  type SurfaceFitPayload,
} from '../../format/geometry/fit-case.js';
import type { Point } from '../../format/index.js';
import type { Reference } from '../reference.js';
import { figure } from '../solid/truth.js';
import { boxOfPoints, distanceToBox } from '../space/box.js';
import { along, cross, minus, norm, normalize, times } from '../space/vectors.js';
import { extentOf, payloadOf, referenceOf, reject, some, type Findings } from './findings.js';
import { evenly, gap, most } from './search.js';
import { Curve, Patch, type Basis } from './splines.js';

type Job = FitCase['fit'];

/** A weighted sum of control points. */
type Sum = readonly { index: number; weight: number }[];

export function judgeFit({ fit: job }: FitCase): Reference {
  const { points = [], grid, accuracy = 0 } = job;
  return referenceOf(extentOf(grid?.flat() ?? points), accuracy, (answer, findings) => {
    if (grid) checkSurface(job, grid, payloadOf(surfaceFitPayload, answer), findings);
    else checkCurve(job, points, payloadOf(curveFitPayload, answer), findings);
  });
}

const lengthOf = (points: readonly Point[]): number =>
  points.slice(1).reduce((sum, point, i) => sum + gap(point, points[i]), 0);

function checkCurve(job: Job, points: readonly Point[], payload: CurveFitPayload, findings: Findings): void {
  const { parameters, faired, plot } = payload;
  const curve = new Curve(payload.curve);
  const inOrder = parameters.every((t, i) => t >= (parameters[i - 1] ?? curve.from) && t <= curve.to);
  if (parameters.length !== points.length || !inOrder)
    reject('order', 'there must be a parameter for each point, in order', undefined, 'invalid');
  const path = job.closed ? [...points, points[0]] : points;
  findings.off('ends', 'the curve misses the first point', gap(curve.point(curve.from), path[0]), path[0], 0);
  findings.off(
    'ends',
    'the curve misses the last point',
    gap(curve.point(curve.to), path[path.length - 1]),
    path[path.length - 1],
    0,
  );
  const misses = points.map((point, i) => minus(point, curve.point(parameters[i])));
  const controls = payload.curve.points;
  if (job.controlPoints === undefined) {
    misses.forEach((miss, i) => findings.off('points', `the curve misses point ${i}`, norm(miss), points[i]));
    checkTame(
      path,
      curve.basis.samples(4).map((t) => curve.point(t)),
      controls.length,
      findings,
    );
  } else {
    if (controls.length !== job.controlPoints)
      reject('count', `there are ${controls.length} control points, not ${job.controlPoints}`);
    checkLeastSquares(
      parameters.map((t) => sumAt(curve.basis, t)),
      misses,
      controls,
      [0, controls.length - 1],
      findings,
    );
  }
  if (job.closed) checkSeam(curve);
  if (job.fair === undefined) return plot && checkPlot(curve, plot, findings);
  if (!faired || `${faired.knots}` !== `${payload.curve.knots}`)
    reject('fairing', 'there is no faired curve with the same knots');
  checkFairing(controls, faired.points, jumpsOf(curve.basis), [0, controls.length - 1], job.fair, findings);
  if (plot) checkPlot(new Curve(faired), plot, findings);
}

/** Between the points the curve must not swing wide, and if they lie on a line it must too. */
function checkTame(points: readonly Point[], samples: readonly Point[], controls: number, findings: Findings): void {
  const { size, rounding } = findings.extent;
  if (controls > points.length + 2) reject('count', `there are ${controls} control points for ${points.length} points`);
  if (lengthOf(samples) > 3 * lengthOf(points))
    reject('swing', `the curve is ${figure(lengthOf(samples) / lengthOf(points))} times as long as the polyline`);
  const way = normalize(
    minus(
      points.reduce((a, b) => (gap(b, points[0]) > gap(a, points[0]) ? b : a)),
      points[0],
    ),
  );
  const aside = (point: Point) => norm(cross(minus(point, points[0]), way));
  const shortest = -most(points.slice(1).map((point, i) => -(gap(point, points[i]) || size)));
  if (most(points.map(aside)) > rounding / 64) return;
  // Rounding tilts a short step, and the tilt carries into the long steps beside it.
  const stray = samples.find((point) => aside(point) > findings.tolerance + (rounding * size) / shortest);
  if (stray) reject('collinear', `the points lie on a line, which the curve leaves by ${figure(aside(stray))}`, stray);
}

function checkSeam(curve: Curve): void {
  const [start, end] = [curve.jet(curve.from), curve.jet(curve.to)];
  const { breaks } = curve.basis;
  const blur =
    (1e-13 * (norm(start[0]) + norm(start[1]))) / Math.min(breaks[1] - breaks[0], curve.to - breaks[breaks.length - 2]);
  if (gap(start[1], end[1]) > 1e-9 * norm(start[1]) + blur)
    reject('seam', 'the closed curve has a corner where it closes', start[0]);
}

function sumAt(basis: Basis, t: number): Sum {
  const first = basis.load(t);
  return Array.from(basis.rows[0], (weight, i) => ({ index: first + i, weight }));
}

const product = (a: Sum, b: Sum, columns: number): Sum =>
  a.flatMap((p) => b.map((q) => ({ index: p.index * columns + q.index, weight: p.weight * q.weight })));

/** At a least-squares optimum the misses cancel under the weight of each free control point. */
function checkLeastSquares(
  sums: readonly Sum[],
  misses: readonly Point[],
  controls: readonly Point[],
  held: number[],
  findings: Findings,
): void {
  const pulls = controls.map((): Point => [0, 0, 0]);
  sums.forEach((sum, i) => sum.forEach(({ index, weight }) => (pulls[index] = along(pulls[index], misses[i], weight))));
  const allowed = 1e-9 * extentOf(controls).size + misses.length * findings.extent.rounding;
  const loose = pulls.findIndex((pull, index) => !held.includes(index) && norm(pull) > allowed);
  if (loose >= 0)
    reject(
      'least-squares',
      `moving control point ${loose} would fit better: the misses pull on it by ${figure(norm(pulls[loose]))}`,
      controls[loose],
    );
}

/**
 * For each simple knot, the jump of the highest derivative as a sum of unit length. It is the one sum over those control
 * points that vanishes for every polynomial, and its weights are those of divided differences.
 */
function jumpsOf({ knots, degree, count }: Basis): Sum[] {
  const simple = knots.flatMap((knot, k) =>
    k > degree && k < count && knot > knots[k - 1] && knot < knots[k + 1] ? [k] : [],
  );
  return simple.map((k) => {
    const weights = Array.from({ length: degree + 2 }, (_, i) => {
      const own = knots.slice(k - degree - 1 + i, k + 1 + i);
      return own.reduce(
        (weight, knot) => (knot === knots[k] ? weight : weight / (knots[k] - knot)),
        own[degree + 1] - own[0],
      );
    });
    return weights.map((weight, i) => ({ index: k - degree - 1 + i, weight: weight / Math.hypot(...weights) }));
  });
}

/** The result must stay within the bound, and be about as fair as moving one point at a time makes it. */
function checkFairing(
  before: readonly Point[],
  after: readonly Point[],
  jumps: Sum[],
  held: number[],
  movement: number,
  findings: Findings,
): void {
  const { rounding } = findings.extent;
  before.forEach((point, i) => {
    const allowed = held.includes(i) ? 0 : movement;
    if (gap(point, after[i]) > allowed + rounding)
      reject(
        'movement',
        `control point ${i} moved by ${figure(gap(point, after[i]))}, where ${figure(allowed)} is allowed`,
        point,
      );
  });
  const valueOf = (sum: Sum, points: readonly Point[]) =>
    sum.reduce<Point>((total, { index, weight }) => along(total, minus(points[index], before[0]), weight), [0, 0, 0]);
  const roughness = (points: readonly Point[]) =>
    Math.sqrt(jumps.reduce((total, sum) => total + norm(valueOf(sum, points)) ** 2, 0));
  const sumsAt = before.map((): { sum: Sum; weight: number }[] => []);
  for (const sum of jumps) for (const { index, weight } of sum) sumsAt[index].push({ sum, weight });
  const rival = [...before];
  for (let sweep = 0; sweep < 4; sweep++) {
    sumsAt.forEach((sums, i) => {
      const stiffness = sums.reduce((total, { weight }) => total + weight * weight, 0);
      // A point with almost no say in any jump would be thrown about for nothing.
      if (held.includes(i) || stiffness < 1e-2) return;
      const move = sums.reduce(
        (total, { sum, weight }) => along(total, valueOf(sum, rival), -weight / stiffness),
        minus(rival[i], before[i]),
      );
      rival[i] = along(before[i], times(move, Math.min(1, movement / norm(move))), 1);
    });
  }
  const [start, found, reached] = [before, after, rival].map(roughness);
  if (found > reached + 0.05 * (start - reached) + rounding * Math.sqrt(jumps.length)) {
    reject(
      'fairing',
      `the roughness fell from ${figure(start)} to ${figure(found)}, but ${figure(reached)} is within reach`,
    );
  }
}

function checkPlot(curve: Curve, plot: NonNullable<CurveFitPayload['plot']>, findings: Findings): void {
  const { points } = curve.spline;
  const level = points.every((point) => point[2] === points[0][2]);
  if (plot[0]?.t !== curve.from || plot.at(-1)?.t !== curve.to) reject('plot', 'the plot does not run from end to end');
  for (const { t, curvature } of some(plot, 80)) {
    const misses = [false, true].map((below) => {
      const bend = curve.bend(t, below);
      const [, speed, pull] = curve.jet(t, below).map(norm);
      // What the rounding of the control points does to each derivative, and so to the curvature.
      curve.basis.load(t, below);
      const [, first, second] = curve.basis.rows.map((row) => findings.extent.rounding * most([...row].map(Math.abs)));
      const blur = (second + (first * pull) / speed) / speed ** 2;
      const miss = Math.abs(norm(bend) - Math.abs(curvature));
      return (level ? Math.abs(bend[2] - curvature) : miss) - 1e-6 * norm(bend) - blur;
    });
    if (Math.min(...misses) > 0) reject('plot', `the curvature at t = ${t} is not ${curvature}`, curve.point(t));
  }
}

function checkSurface(job: Job, grid: readonly Point[][], payload: SurfaceFitPayload, findings: Findings): void {
  const { surface, faired } = payload;
  const patch = new Patch(surface);
  const [points, parameters, controls] = [grid.flat(), payload.parameters.flat(), surface.points.flat()];
  const [low, high] = [patch.place(0, 0), patch.place(1, 1)];
  if (
    parameters.length !== points.length ||
    !parameters.every((uv) => uv.every((t, k) => t >= low[k] && t <= high[k]))
  ) {
    reject('order', 'there must be parameters within the domain for each point', undefined, 'invalid');
  }
  const misses = points.map((point, i) => minus(point, patch.point(...parameters[i])));
  const [rows, columns] = [patch.u.count, patch.v.count];
  if (job.controlPoints === undefined) {
    misses.forEach((miss, i) => findings.off('points', 'the surface misses a point', norm(miss), points[i]));
    if (controls.length > (grid.length + 2) * (grid[0].length + 2))
      reject('count', `there are ${controls.length} control points for ${points.length} points`);
    const box = boxOfPoints(points);
    const samples = evenly(12).flatMap((a) => evenly(12).map((b) => patch.point(...patch.place(a, b))));
    const wild = samples.find((point) => distanceToBox(box, ...point) > findings.extent.size);
    if (wild) reject('swing', 'the surface strays farther from the points than they are wide', wild);
  } else {
    if (`${[rows, columns]}` !== `${job.controlPoints}`)
      reject('count', `there are ${rows} × ${columns} control points`);
    checkLeastSquares(
      parameters.map(([u, v]) => product(sumAt(patch.u, u), sumAt(patch.v, v), columns)),
      misses,
      controls,
      [],
      findings,
    );
  }
  if (job.fair === undefined) return;
  if (!faired || `${faired.knots}` !== `${surface.knots}`)
    reject('fairing', 'there is no faired surface with the same knots');
  const each = (count: number): Sum[] => Array.from({ length: count }, (_, index) => [{ index, weight: 1 }]);
  const jumps = [
    ...jumpsOf(patch.u).flatMap((jump) => each(columns).map((one) => product(jump, one, columns))),
    ...jumpsOf(patch.v).flatMap((jump) => each(rows).map((one) => product(one, jump, columns))),
  ];
  checkFairing(
    controls,
    faired.points.flat(),
    jumps,
    [0, columns - 1, (rows - 1) * columns, rows * columns - 1],
    job.fair,
    findings,
  );
}
