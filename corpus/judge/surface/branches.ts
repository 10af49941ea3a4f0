/** Whether an answer's curves are the true branches: each followed without a jump, to its end, and only once. */
import type { Point } from '../../format/index.js';
import { along, dot, minus } from '../space/vectors.js';
import { bulgeAt, distanceToChord, figure, isAtEdge, isFar, shareAlong } from './drawing.js';
import type { Drawing, Fault, Segment, Station } from './drawing.js';
import { distance } from './sheet.js';
import { headingOf, type Crossing, type Gap, type Probe, type Witnesses } from './witnesses.js';

/** How far a curve may be from a chord, for each unit of the chord's length: that of an arc of about 60°. */
const SAG = 0.14;

export function jump({ segments }: Drawing, gap: Gap, tolerance: number): Fault | undefined {
  for (const segment of segments) {
    const { from, to, length } = segment;
    const chord = minus(to.point, from.point);
    const middle = along(from.point, chord, 0.5);
    const allowed = SAG * length + tolerance;
    const stray = Math.max(
      ...[gap.first, gap.second].map((sheet, k) => sheet.foot(middle, allowed, from.feet[k].uv).distance),
    );
    if (stray > allowed) {
      return {
        check: 'jump',
        reason: `a step of ${figure(length)} leaves the surfaces by ${figure(stray)}`,
        witness: middle,
      };
    }
    if (!from.way || !to.way || length < 20 * tolerance) continue;
    const [before, after] = [dot(from.way, chord) / length, dot(to.way, chord) / length];
    const sideways = Math.max(Math.abs(before), Math.abs(after)) < 0.7;
    // The true direction turns round only at a point of contact; neighbouring branches run opposite ways.
    if ((sideways || before * after < 0) && !passesContact(segment, gap, tolerance)) {
      return { check: 'jump', reason: `a step of ${figure(length)} goes from one branch to another`, witness: middle };
    }
  }
  return undefined;
}

function passesContact({ from, to, length }: Segment, gap: Gap, tolerance: number): boolean {
  const middle = gap.first.foot(along(from.point, minus(to.point, from.point), 0.5), length, from.feet[0].uv);
  const { du, dv } = gap.first.at(...middle.uv);
  const contact = gap.criticalNear(gap.probe(middle.uv, from.feet[1]), [
    length / Math.hypot(...du),
    length / Math.hypot(...dv),
  ]);
  return contact !== undefined && Math.abs(contact.gap) <= tolerance;
}

export function looseEnd(
  free: readonly Station[],
  { shared }: Drawing,
  gap: Gap,
  tolerance: number,
): Fault | undefined {
  const loose = shared.length === 0 && free.find(({ way, feet }) => way && !isAtEdge(gap, feet, 20 * tolerance));
  return loose
    ? { check: 'ends', reason: 'a curve stops where the surfaces still cross', witness: loose.point }
    : undefined;
}

export function doubled({ curves, segments, touches }: Drawing, tolerance: number): Fault | undefined {
  const runsThrough = (segment: Segment, { point, way }: Station): boolean => {
    if (isFar(segment, point, tolerance)) return false;
    const { from, to, length } = segment;
    if (!way || !from.way || !to.way) return distanceToChord(segment, point) <= tolerance / 10;
    return (
      dot(way, from.way) > 0.5 &&
      distance(point, bulgeAt(segment, shareAlong(segment, point))) <= tolerance + 1e-4 * length
    );
  };
  for (const [curve, stations] of curves.entries()) {
    let run: Station[] = [];
    for (const [index, station] of stations.entries()) {
      const isNeighbour = (other: Segment): boolean => other.curve === curve && Math.abs(other.index + 0.5 - index) < 2;
      const covered = segments.some((other) => runsThrough(other, station) && !isNeighbour(other));
      run = covered ? [...run, station] : [];
      const long = run.length >= 3 && run.some(({ point }) => distance(point, run[0].point) > 100 * tolerance);
      if (long)
        return { check: 'doubled', reason: 'a stretch of the intersection is given twice', witness: run[1].point };
    }
  }
  const twice = touches.find(({ point }, i) =>
    touches.slice(0, i).some((other) => distance(other.point, point) <= tolerance),
  );
  return twice && { check: 'doubled', reason: 'a point of the intersection is given twice', witness: twice.point };
}

/** `beyond` tells whether the surfaces cross there by more than the tolerance, so that no right answer can leave it out. */
export function missing(
  witnesses: Witnesses,
  drawing: Drawing,
  gap: Gap,
  tolerance: number,
): (Fault & { beyond: boolean }) | undefined {
  if (witnesses.overlap && drawing.shared.length === 0) {
    return {
      check: 'missing',
      reason: 'the surfaces share a region, and the answer has none',
      witness: witnesses.overlap,
      beyond: true,
    };
  }
  let excused: Point | undefined;
  for (const crossing of witnesses.crossings) {
    const { point, normal, foot } = crossing.root;
    const { way } = headingOf(normal, foot.normal);
    if (passesNear(drawing, point, tolerance, way)) continue;
    const blur = blurOf(crossing, gap, tolerance);
    if (blur === undefined) excused ??= point;
    else if (!passesNear(drawing, point, blur, way)) {
      return {
        check: 'missing',
        reason: 'the surfaces cross where the answer has no curve',
        witness: point,
        beyond: true,
      };
    }
  }
  const reach = 2 * tolerance ** 0.25 * gap.first.size ** 0.75;
  const isGiven = (point: Point): boolean =>
    drawing.shared.length > 0 ||
    passesNear(drawing, point, reach) ||
    drawing.touches.some((touch) => distance(touch.point, point) <= reach);
  const witness = excused ?? witnesses.touches.find((point) => !isGiven(point));
  const reason = 'the answer has no curve or point where the surfaces meet by less than the tolerance';
  return witness && { check: 'missing', reason, witness, beyond: false };
}

/** A neighbouring branch may be nearer than a chord is, but it runs the other way. */
function passesNear({ segments }: Drawing, point: Point, reach: number, way?: Point): boolean {
  return segments.some(
    (segment) =>
      !isFar(segment, point, reach) &&
      distanceToChord(segment, point) <= SAG * segment.length + reach &&
      [segment.from, segment.to].some((end) => !way || !end.way || dot(way, end.way) > 0),
  );
}

/** How far a crossing can move when the surfaces move by the tolerance; undefined when it can vanish. */
function blurOf({ root, ends }: Crossing, gap: Gap, tolerance: number): number | undefined {
  if (ends.some((end) => Math.abs(end.gap) <= 2 * tolerance)) return undefined;
  const edges = ends.map((end) =>
    gap.rootOf(root, end, (probe: Probe) => Math.abs(probe.gap) - 2 * tolerance, tolerance / 2),
  );
  const blur = tolerance + Math.max(...edges.map(({ point }) => distance(point, root.point)));
  return gap.first.edgeDistance(root.uv) > blur && gap.second.edgeDistance(root.foot.uv) > blur ? blur : undefined;
}
