import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isKind, kindOf, type Point } from '../../../corpus/format/index.js';
import type { SurfacePayload } from '../../../corpus/format/surface-answer.js';
import { Stopwatch, type AdapterContext, type Evaluate } from '../adapter.js';
import { surfaceDataOf, type SurfaceData } from './surfaces.js';

interface CurveData {
  knots: number[];
}

interface Library {
  eval: {
    Intersect: { surfaces(a: SurfaceData, b: SurfaceData, tolerance: number): CurveData[] };
    Make: { rationalInterpCurve(points: Point[], degree: number): CurveData };
    Analyze: { rationalCurveArcLength(curve: CurveData): number };
  };
}

/** verb's own default is 1e-3 at any size, which the judge would cap. This share of the smaller net is well within the cap. */
const RELATIVE_TOLERANCE = 1e-6;

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

function sizeOf({ controlPoints }: SurfaceData): number {
  const points = controlPoints.flat().map(([x, y, z, w]): Point => [x / w, y / w, z / w]);
  return points.reduce((most, point) => Math.max(most, distance(point, points[0])), 0);
}

export async function load({ packageFolder }: AdapterContext): Promise<Evaluate> {
  // The package's CommonJS build does not load under Node.
  const { default: verb } = (await import(pathToFileURL(join(packageFolder, 'build/js/verb.es.js')).href)) as {
    default: Library;
  };
  const { Intersect, Make, Analyze } = verb.eval;
  // verb's tolerance is a promise about the points that it finds, not about the splines that it then draws through them.
  const found = new WeakMap<CurveData, Point[]>();
  const interpolate = Make.rationalInterpCurve;
  Make.rationalInterpCurve = (...given) => {
    const curve = interpolate(...given);
    found.set(curve, given[0]);
    return curve;
  };
  return (subject) => {
    if (!isKind(subject, 'surface')) return { status: 'unsupported', reason: `no ${kindOf(subject)} cases` };
    const surfaces = surfaceDataOf(subject.intersect);
    if (!surfaces) return { status: 'unsupported', reason: 'no endless curves' };
    const tolerance = subject.tolerance || RELATIVE_TOLERANCE * Math.min(...surfaces.map(sizeOf));
    const clock = new Stopwatch();
    const splines = clock.time(() => Intersect.surfaces(...surfaces, tolerance));
    const curves = splines.map((spline) => {
      const points = found.get(spline) ?? [];
      const closed = distance(points[0], points[points.length - 1]) <= 10 * tolerance;
      return { points: closed ? points.with(-1, points[0]) : points };
    });
    const length = splines.reduce((sum, spline) => sum + Analyze.rationalCurveArcLength(spline), 0);
    const payload: SurfacePayload = { version: 1, curves };
    // verb says nothing of how its curves connect: the judge counts them.
    return { status: 'ok', tolerance, measures: { length }, ms: clock.ms, payload };
  };
}
