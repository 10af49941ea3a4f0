/** Inside the ball of a singular point, whatever was traced gives way to arms from that point. */
import { Bernstein } from '../../math/bernstein.js';
import { distance, dot, lerp, type Vec3 } from '../../math/vec3.js';
import { ARC_DEGREE, controlPoint, fit, coefficientRange, partOfArc, partsWithin, reversedArc } from './arc.js';
import { sampleOf, spanOf, unprovedArc, type IntersectionArc, type SingularBall } from './arc.js';
import { PARAMETERS, pointOf, type Sample } from './pair.js';

/** Replaces balls that overlap by one round them all, centred on a pole if it holds one. */
export function merged(spots: readonly SingularBall[], poles: readonly Vec3[]): SingularBall[] {
  const groups: { members: SingularBall[]; ball: SingularBall }[] = [];
  for (const spot of spots) {
    let group = { members: [spot], ball: enclosing([spot], poles) };
    for (let i = groups.length - 1; i >= 0; i--) {
      if (distance(groups[i].ball.point, group.ball.point) > groups[i].ball.radius + group.ball.radius) continue;
      const members = [...groups.splice(i, 1)[0].members, ...group.members];
      group = { members, ball: enclosing(members, poles) };
      i = groups.length;
    }
    groups.push(group);
  }
  return groups.map(({ ball }) => ball);
}

/** The centre keeps off the crossings if it can: an arm to a point of one crossing would jump there from the other. */
function enclosing(spots: readonly SingularBall[], poles: readonly Vec3[]): SingularBall {
  const choices = [spots.filter(({ located }) => located), spots.filter(({ onContact }) => onContact)];
  const best = choices.find(({ length }) => length > 0) ?? spots;
  const mean = best.reduce<Vec3>((sum, { point }, i) => lerp(sum, point, 1 / (i + 1)), [0, 0, 0]);
  const central = best.reduce((a, b) => (distance(b.point, mean) < distance(a.point, mean) ? b : a));
  const pole = poles.find((at) => spots.some(({ point, radius }) => distance(point, at) <= radius));
  const point = pole ?? central.point;
  return { ...central, point, radius: Math.max(...spots.map((spot) => distance(spot.point, point) + spot.radius)) };
}

/** Cuts the balls out of the arcs, and joins each cut end to the middle of its ball. */
export function radiate(
  whole: IntersectionArc[],
  spots: readonly SingularBall[],
): { arcs: IntersectionArc[]; anchors: Map<number, SingularBall> } {
  let outer = whole;
  const arms: { arc: IntersectionArc; end: number; spot: SingularBall }[] = [];
  for (const spot of spots) {
    outer = outer.flatMap((arc) => {
      if (distance(controlPoint(arc, 0), spot.point) > spot.radius + spanOf(arc)) return [arc];
      return partsOutside(arc, spot).map((range) => {
        const part = partOfArc(arc, ...range);
        if (range[0] > 0) arms.push({ arc: reversedArc(armOf(part, 0, spot)), end: 0, spot });
        if (range[1] < 1) arms.push({ arc: armOf(part, 1, spot), end: 1, spot });
        return part;
      });
    });
  }
  const anchors = new Map(arms.map(({ end, spot }, i) => [2 * i + end, spot]));
  return { arcs: [...arms.map(({ arc }) => arc), ...outer], anchors };
}

/** A long arc is halved first: beside its own squared length, a tiny ball's would be lost in the rounding. */
function partsOutside(arc: IntersectionArc, spot: SingularBall): [number, number][] {
  const span = spanOf(arc);
  if (distance(controlPoint(arc, 0), spot.point) > spot.radius + span) return [[0, 1]];
  if (span > 1000 * spot.radius) {
    const [first, second] = [0, 1].map((half) =>
      partsOutside(partOfArc(arc, half / 2, (half + 1) / 2), spot).map(([from, to]): [number, number] => [
        (half + from) / 2,
        (half + to) / 2,
      ]),
    );
    const last = first.at(-1);
    return last?.[1] === 0.5 && second[0]?.[0] === 0.5
      ? [...first.slice(0, -1), [last[0], second[0][1]], ...second.slice(1)]
      : [...first, ...second];
  }
  const offsets = spot.point.map(
    (x, c) =>
      new Bernstein(
        [ARC_DEGREE],
        arc.channels[c].map((value) => value - x),
      ),
  );
  const square = offsets.map((offset) => offset.times(offset)).reduce((a, b) => a.plus(b));
  return partsWithin([square.coefficients.map((value) => spot.radius ** 2 - value)]);
}

/** The arc from an end of `arc` to the middle of a ball, straight in the first patch's parameters. */
function armOf(arc: IntersectionArc, end: number, spot: SingularBall): IntersectionArc {
  const { pair } = arc;
  const start = sampleOf(arc, end);
  const target = pair.a.project(spot.point, [start[3], start[4]], 0.5);
  const between = (t: number): Sample => [
    0,
    0,
    0,
    start[3] + t * (target[0] - start[3]),
    start[4] + t * (target[1] - start[4]),
    start[5],
    start[6],
  ];
  const fitted = fit((t) => {
    const sample = between(t);
    pair.complete(sample);
    return sample;
  }, 0);
  const arm = unprovedArc(pair, fitted?.channels ?? start.map((x) => new Float64Array(ARC_DEGREE + 1).fill(x)));
  const fenced = pair.fences.some(({ normal, offset }) => dot(normal, controlPoint(arm, ARC_DEGREE)) > offset);
  // No point of the arm is farther from the surfaces than from its start, which is on them.
  const bound = Math.min(
    fenced ? Infinity : arm.bound + overshoot(arm, false),
    arc.bound + spanOf(arm) + distance(controlPoint(arm, 0), pointOf(start)),
  );
  return { ...arm, bound, band: arc.band, isArm: true };
}

/** A bound on how far an arc runs beyond its patches, where they are no longer the surfaces. */
export function overshoot({ pair, channels }: IntersectionArc, clipped: boolean): number {
  let sum = 0;
  for (const [index, patch] of [pair.a, pair.b].entries()) {
    const hulls = [0, 1].map((k) => coefficientRange(channels[PARAMETERS + 2 * index + k]));
    if (!patch) continue;
    const beyond = hulls.map(([low, high], k) =>
      Math.min(Math.max(0, -low, high - 1), clipped ? -patch.from.own[2 * k] : Infinity),
    );
    if (beyond[0] + beyond[1] === 0) continue;
    const box = hulls.flatMap(([low, high]) => [Math.min(low - 1e-3, 1), Math.max(high + 1e-3, 0)]);
    const net = patch.part(box, 0);
    for (const k of [0, 1]) sum += (beyond[k] * net.speed(k)) / (box[2 * k + 1] - box[2 * k]);
  }
  return sum;
}
