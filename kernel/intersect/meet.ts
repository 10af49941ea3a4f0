/** Where a curve comes within the tolerance of something else: at points, and along ranges. */
import { boundsOf, type Bounds } from '../geometry/bounds.js';
import { clamp, type Range } from '../geometry/curve.js';
import type { NurbsCurve } from '../geometry/nurbs-curve.js';
import { Bernstein } from '../math/bernstein.js';
import { RefusalError } from '../math/errors.js';
import { solvePolynomials, type Root } from '../math/solver.js';
import { valleyFloor } from '../math/univariate.js';
import { distance, type Vec3 } from '../math/vec3.js';
import { nearPairs, type Scales } from './scales.js';

/** One polynomial piece of the other curve or surface. */
export interface Obstacle {
  bounds: Bounds;
  /** Equations for meeting a Bézier curve, whose parameter is their first variable. */
  system(piece: NurbsCurve): Bernstein[];
  /** The distance from a point. `near` is a root of the system close by, without its first variable. */
  gap(point: Vec3, near?: number[]): number;
  /** Parameters at which a Bézier curve may pass over the obstacle's rim: all at which an overlap can end. */
  exits(piece: NurbsCurve): number[];
}

export interface Meeting {
  parameters: number[];
  overlaps: Range[];
}

export const withSlack = (f: Bernstein, slack: number): Bernstein =>
  new Bernstein(f.degrees, f.coefficients, f.error + slack);

/** Enough for isolated roots. A search that needs more is checked for an overlap before it goes on. */
const QUICK_BOXES = 250;

export function meetObstacles(curve: NurbsCurve, obstacles: readonly Obstacle[], scales: Scales): Meeting {
  const { tolerance } = scales;
  const pieces = curve.beziers();
  const hits: { t: number; gap: number; obstacle: Obstacle }[] = [];
  const ranges: Range[] = [];
  for (const [i, j] of nearPairs(
    pieces.map(boundsOf),
    obstacles.map(({ bounds }) => bounds),
    tolerance,
  )) {
    const [piece, obstacle] = [pieces[i], obstacles[j]];
    const quick = quickRoots(piece, obstacle);
    const isolated = quick?.every(({ box }) => box[0][1] - box[0][0] < 1e-3);
    const overlaps = isolated ? [] : overlapsOf(piece, obstacle, scales);
    ranges.push(...overlaps);
    for (const rest of between(piece.domain, overlaps)) {
      const part = overlaps.length > 0 ? piece.trimmed(rest) : piece;
      const roots = (part === piece && quick) || solvePolynomials(obstacle.system(part));
      hits.push(
        ...roots
          .flatMap((root) => refined(part, obstacle, root))
          .filter(({ gap }) => gap <= tolerance)
          .map((hit) => ({ ...hit, obstacle })),
      );
    }
  }
  const overlaps = joined(ranges, curve, tolerance);
  // Two hits are one if the curve does not leave the tolerance between them.
  const staysNear = (from: number, to: number, near: Obstacle[]): boolean =>
    [0.5, 0.21, 0.83].every((share) =>
      near.some((obstacle) => obstacle.gap(curve.point(from + share * (to - from))) <= 1.5 * tolerance),
    );
  const groups: (typeof hits)[] = [];
  for (const hit of hits.sort((a, b) => a.t - b.t)) {
    if (
      overlaps.some(
        (range) =>
          staysNear(clamp(hit.t, range), hit.t, [hit.obstacle]) ||
          distance(curve.point(clamp(hit.t, range)), curve.point(hit.t)) <= 4 * tolerance,
      )
    )
      continue;
    const group = groups.at(-1);
    const last = group?.at(-1);
    if (group && last && staysNear(last.t, hit.t, [last.obstacle, hit.obstacle])) group.push(hit);
    else groups.push([hit]);
  }
  const parameters = groups.map((group) => group.reduce((a, b) => (b.gap < a.gap ? b : a)).t);
  const [start, end] = curve.domain;
  const wraps = groups.length > 1 && distance(curve.point(start), curve.point(end)) <= tolerance;
  const [first, last] = [groups[0]?.[0], groups.at(-1)?.at(-1)];
  if (wraps && last && staysNear(start, first.t, [first.obstacle]) && staysNear(last.t, end, [last.obstacle]))
    parameters.pop();
  return { parameters, overlaps };
}

function quickRoots(piece: NurbsCurve, obstacle: Obstacle): Root[] | undefined {
  try {
    return solvePolynomials(obstacle.system(piece), { maxBoxes: QUICK_BOXES });
  } catch (error) {
    if (error instanceof RefusalError) return undefined;
    throw error;
  }
}

/** The nearest approaches within an enclosure. A wide one is searched in parts, as it may hold two crossings. */
function refined(piece: NurbsCurve, obstacle: Obstacle, { box, point, unique }: Root): { t: number; gap: number }[] {
  const [from, to] = piece.domain;
  const [low, high] = box[0].map((share) => clamp(from + share * (to - from), piece.domain));
  const gapAt = (t: number): number => obstacle.gap(piece.point(t), point.slice(1));
  const middle = (low + high) / 2;
  const parts = unique
    ? [[low, high]]
    : [
        [low, middle],
        [middle, high],
      ];
  const floors = parts.map(([a, b]) => valleyFloor(gapAt, a, b, 36));
  // The middle of a contact within the tolerance stands for it better than either of its two crossings.
  const centre = (floors[0] + floors[floors.length - 1]) / 2;
  const touching = !unique && gapAt(centre) <= Math.min(gapAt(low), gapAt(high)) && low > from && high < to;
  return (touching ? [centre] : floors).map((t) => ({ t, gap: gapAt(t) }));
}

/** Between two exits a polynomial curve lies on a polynomial piece all the way, or only at points. */
function overlapsOf(piece: NurbsCurve, obstacle: Obstacle, { tolerance }: Scales): Range[] {
  const cuts = [...piece.domain, ...obstacle.exits(piece)].sort((a, b) => a - b);
  const shares = [0.5, 0.07, 0.93, 0.28, 0.71, 0.39, 0.62, 0.17, 0.82];
  return cuts.slice(1).flatMap((to, i): Range[] => {
    const pointAt = (share: number): Vec3 => piece.point(cuts[i] + share * (to - cuts[i]));
    const long = distance(pointAt(0), pointAt(0.5)) > 20 * tolerance;
    return long && shares.every((share) => obstacle.gap(pointAt(share)) <= tolerance) ? [[cuts[i], to]] : [];
  });
}

/** What sorted ranges leave of `whole`. */
function between(whole: Range, ranges: readonly Range[]): Range[] {
  const ends = [whole[0], ...ranges.flat(), whole[1]];
  const parts = Array.from({ length: ranges.length + 1 }, (_, i): Range => [ends[2 * i], ends[2 * i + 1]]);
  return parts.filter(([from, to]) => to - from > 1e-9 * (whole[1] - whole[0]));
}

function joined(ranges: Range[], curve: NurbsCurve, tolerance: number): Range[] {
  const result: [number, number][] = [];
  for (const [from, to] of ranges.sort((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    const abuts =
      last &&
      [from, (from + last[1]) / 2].every((t) => distance(curve.point(last[1]), curve.point(t)) <= 100 * tolerance);
    if (last && (from <= last[1] || abuts)) last[1] = Math.max(last[1], to);
    else result.push([from, to]);
  }
  return result;
}
