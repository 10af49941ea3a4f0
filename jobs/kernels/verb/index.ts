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
    Eval: { rationalCurvePoint(curve: CurveData, t: number): number[] };
  };
}

/** What `verb.geom.Intersect.surfaces` uses when it is given none. */
const DEFAULT_TOLERANCE = 1e-3;

/** verb has a knot for each point that it found. Points between them show how far its curve strays there. */
function pointsOf({ eval: { Eval } }: Library, curve: CurveData): Point[] {
  const knots = [...new Set(curve.knots)];
  const parameters = knots.flatMap((t, i) =>
    i === 0 ? [t] : [1 / 3, 2 / 3, 1].map((share) => knots[i - 1] + share * (t - knots[i - 1])),
  );
  return parameters.map((t) => Eval.rationalCurvePoint(curve, t)).map(([x, y, z]) => [x, y, z]);
}

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

export async function load({ packageFolder }: AdapterContext): Promise<Evaluate> {
  // The package's CommonJS build does not load under Node.
  const { default: verb } = (await import(pathToFileURL(join(packageFolder, 'build/js/verb.es.js')).href)) as {
    default: Library;
  };
  return (subject) => {
    if (!isKind(subject, 'surface')) return { status: 'unsupported', reason: `no ${kindOf(subject)} cases` };
    const surfaces = surfaceDataOf(subject.intersect);
    if (!surfaces) return { status: 'unsupported', reason: 'no endless curves' };
    const tolerance = subject.tolerance || DEFAULT_TOLERANCE;
    const clock = new Stopwatch();
    const lines = clock
      .time(() => verb.eval.Intersect.surfaces(...surfaces, tolerance))
      .map((curve) => pointsOf(verb, curve));
    const isClosed = (points: Point[]): boolean => distance(points[0], points[points.length - 1]) <= tolerance;
    const curves = lines.map((points) => ({ points: isClosed(points) ? [...points.slice(0, -1), points[0]] : points }));
    const length = curves
      .flatMap(({ points }) => points.slice(1).map((point, i) => distance(points[i], point)))
      .reduce((a, b) => a + b, 0);
    const payload: SurfacePayload = { version: 1, curves };
    // verb says nothing of how its curves connect: the judge counts them.
    return { status: 'ok', tolerance, measures: { length }, ms: clock.ms, payload };
  };
}
