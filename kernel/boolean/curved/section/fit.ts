import {
  ChebyshevCurve,
  errorOfPiece,
  pieceThrough,
  pointOfPiece,
  type ChebyshevPiece,
} from '../../../geometry/chebyshev-curve.js';
import { dropOnto } from '../../../geometry/face-surface.js';
import { RefusalError } from '../../../math/errors.js';
import { NODES, SERIES_DEGREE, truncate } from '../../../math/series.js';
import { addScaled, distance, dot, lerp, normalize, sub, type Vec3 } from '../../../math/vec3.js';
import { between, type TracedPoint } from './march.js';
import type { SurfacePair } from './pair.js';

/** The cosine of the most that one piece may turn. */
const TURNING = Math.cos(0.65);

/** Between nodes, where an interpolant is at its worst. */
const CHECKS = [-0.995, -0.88, -0.47, 0.098, 0.63, 0.957];

/** A stretch that has been halved this often is as short as rounding. */
const MOST_HALVINGS = 40;

/** The share of a surface's bend by which a piece may miss it: the bend has a kink at each pin. */
const BEND_ERROR = 0.02;

/** Polynomial pieces through the points of a branch, which stay on both surfaces to near rounding. */
export function fitBranch(pair: SurfacePair, points: readonly TracedPoint[], closed: boolean): ChebyshevCurve {
  const pieces: ChebyshevPiece[] = [];
  const heading = (i: number): Vec3 => normalize(sub(points[i + 1].point, points[i].point));
  const isHairpin = (i: number): boolean =>
    Boolean(points[i + 1].leap) && points[i].strength > 0 && points[i + 1].strength > 0;
  for (let from = 0, to = 1; from < points.length - 1; from = to++) {
    const first = heading(from);
    while (to < points.length - 1 && !isHairpin(from) && !isHairpin(to) && dot(first, heading(to)) > TURNING) to++;
    fitStretch(pair, points.slice(from, to + 1), pieces, 0);
  }
  return new ChebyshevCurve(pieces, closed);
}

/** The straight way between two points of a contact, laid on the first surface. */
export function bridgeBetween(pair: SurfacePair, from: Vec3, to: Vec3): ChebyshevPiece {
  return pieceThrough(
    NODES.map((x) => dropOnto(pair.a, lerp(from, to, (x + 1) / 2))),
    pair.noise,
  );
}

function fitStretch(pair: SurfacePair, points: readonly TracedPoint[], pieces: ChebyshevPiece[], depth: number): void {
  const [first, last] = [points[0], points[points.length - 1]];
  const middle = lerp(first.point, last.point, 0.5);
  if (points.length === 2 && last.leap) {
    pieces.push(bridgeBetween(pair, first.point, last.point));
    return;
  }
  const piece = fitPiece(pair, points, depth);
  if (piece) {
    pieces.push(piece);
    return;
  }
  if (points.length === 2) {
    const inserted = pair.settle(between(first, last, 0.5), sub(last.point, first.point));
    if (!inserted || depth > MOST_HALVINGS) throw new RefusalError('an intersection curve cannot be fitted', middle);
    points = [first, inserted, last];
  }
  let split = 1;
  for (let i = 2; i < points.length - 1; i++) {
    if (distance(points[i].point, middle) < distance(points[split].point, middle)) split = i;
  }
  fitStretch(pair, points.slice(0, split + 1), pieces, depth + 1);
  fitStretch(pair, points.slice(split), pieces, depth + 1);
}

/** A piece whose parameter is the distance along its chord. */
function fitPiece(pair: SurfacePair, points: readonly TracedPoint[], depth: number): ChebyshevPiece | undefined {
  const [start, end] = [points[0].point, points[points.length - 1].point];
  const chord = sub(end, start);
  const shareOf = (point: Vec3): number => dot(sub(point, start), chord) / dot(chord, chord);
  const shares = points.map(({ point }) => shareOf(point));
  const samples = [start];
  let weakest = 1;
  for (let i = 1, k = 1; i < SERIES_DEGREE; i++) {
    const share = (NODES[i] + 1) / 2;
    while (k < points.length - 1 && shares[k] < share) k++;
    const guess = between(points[k - 1], points[k], (share - shares[k - 1]) / (shares[k] - shares[k - 1]));
    const found = pair.settle(addScaled(guess, chord, share - shareOf(guess)), chord);
    const guide = points[k].strength > 0 ? points[k] : points[k - 1];
    if (!found || !(dot(found.tangent, guide.tangent) > 0)) return undefined;
    samples.push(found.point);
    weakest = Math.min(weakest, found.strength);
  }
  samples.push(end);
  const accuracy = pair.accuracy + BEND_ERROR * pair.bend;
  const blur = pair.noise / weakest;
  const piece = pieceThrough(samples, pair.noise);
  if (depth < 3 && errorOfPiece(piece) > accuracy / Math.sqrt(weakest) + 8 * blur) return undefined;
  const fits = (candidate: ChebyshevPiece): boolean =>
    CHECKS.every((x) => {
      const point = pointOfPiece(candidate, x);
      return Math.abs(pair.a.distance(point)) <= accuracy && Math.abs(pair.gap(point)) <= accuracy;
    });
  if (fits(piece)) return piece;
  const smooth = blur > accuracy / 4 ? smoothed(pair, piece, blur, start, end) : undefined;
  return smooth && fits(smooth) ? smooth : undefined;
}

/**
 * Where surfaces meet at a small angle, rounding scatters the points sideways, and a polynomial through them leaves the
 * surfaces in between. So the scatter is filtered out, and the smooth curve that remains is laid back on the surface.
 */
function smoothed(pair: SurfacePair, piece: ChebyshevPiece, blur: number, start: Vec3, end: Vec3): ChebyshevPiece {
  const low = piece.map((series) => truncate(series.slice(0, SERIES_DEGREE - 3), 2 * blur));
  const [lead, trail] = [sub(start, pointOfPiece(low, -1)), sub(end, pointOfPiece(low, 1))];
  const points = NODES.map((x) =>
    dropOnto(pair.a, addScaled(addScaled(pointOfPiece(low, x), lead, (1 - x) / 2), trail, (1 + x) / 2)),
  );
  return pieceThrough(points, pair.noise);
}
