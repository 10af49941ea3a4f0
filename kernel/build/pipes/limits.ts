/** The largest radius of a pipe that does not meet itself (Maekawa et al., in Patrikalakis 2003, lecture 8). */
import { valleyFloor, rootBetween } from '../../math/univariate.js';
import { ascending, stepsOver } from '../../geometry/bending/spans.js';
import { boxAround, grown, overlaps } from '../../geometry/boxes/box.js';
import { projectOnCurve } from '../../geometry/closest.js';
import { curvatureAt } from '../../geometry/curve.js';
import type { Curve } from '../../geometry/nurbs-curve.js';
import { cross, distance, dot, norm, sub } from '../../math/vec3.js';
import { Spine, stationOn, type Leg, type SpinePoint } from './spine.js';

export interface PipeLimit {
  /** Any smaller radius is safe. Infinite for a straight spine. */
  readonly radius: number;
  /** What happens at that radius: the pipe folds at its tightest bend, or two distant parts of it touch. */
  readonly kind: 'local' | 'body-body' | 'end-body' | 'end-end';
  /** The spine's parameters at the two sections that meet; for `local`, twice that of the bend. */
  readonly at: readonly [number, number];
}

/** The largest safe radius of a pipe with flat ends, and what sets it. */
export function pipeLimit(spine: Curve): PipeLimit {
  return limitOf(new Spine(spine));
}

/** The most that one leg may turn while contacts are sought, in radians. */
const LEG_TURN = 0.2;

export function limitOf(spine: Spine): PipeLimit {
  let limit = localLimit(spine);
  const offer = (other: PipeLimit): void => void (other.radius < limit.radius * (1 - 1e-12) && (limit = other));
  const legs = spine.legs(({ length, curvature }) => length * curvature <= LEG_TURN);
  // A bound on how far the tangent has turned by the start of each leg, and by the end.
  const turned = [0];
  for (const { length, curvature } of legs) turned.push(turned[turned.length - 1] + 1.01 * length * curvature);
  const whole = turned[legs.length];
  if (whole > 1.5) {
    const length = legs.reduce((sum, leg) => sum + leg.length, 0);
    const boxes = legs.map((leg) =>
      grown(boxAround([leg.start.point, leg.end.point]), Math.min(limit.radius, length) + heightOf(leg)),
    );
    overlaps(boxes, boxes).forEach((others, i) => {
      for (const j of others.filter((other) => other > i)) {
        // A chord at right angles to both tangents needs half a turn between its ends, whichever way one goes.
        const turn = Math.min(turned[j + 1] - turned[i], spine.closed ? whole - turned[j] + turned[i + 1] : Infinity);
        const contact = turn > 3 && mayTouch(legs[i], legs[j], limit.radius) && bodyContact(legs[i], legs[j]);
        if (contact) offer(contact);
      }
    });
    const [first, last] = [legs[0].start, legs[legs.length - 1].end];
    for (const [i, leg] of spine.closed ? [] : legs.entries()) {
      if (turned[i + 1] > 1.5 && i > 0) endContacts(first, last, leg, limit.radius).forEach(offer);
      if (whole - turned[i] > 1.5 && i < legs.length - 1) endContacts(last, first, leg, limit.radius).forEach(offer);
    }
  }
  const [s, t] = limit.at.map((at) => spine.curve.fromNurbsParameter(at));
  return { ...limit, at: s < t ? [s, t] : [t, s] };
}

function localLimit({ spans }: Spine): PipeLimit {
  const bends = spans.flatMap((span) => span.curvatureTurns().map((t) => ({ t, size: curvatureAt(span.bezier, t) })));
  const { t, size } = bends.reduce((a, b) => (b.size > a.size ? b : a));
  const { min, max } = boxAround(spans.flatMap(({ bezier }) => bezier.points));
  return { radius: size * distance(min, max) > 1e-12 ? 1 / size : Infinity, kind: 'local', at: [t, t] };
}

const heightOf = ({ length, curvature }: Leg): number => (length * length * curvature) / 4;

/** False if the legs are too far apart, or if all of one lies clearly ahead of or behind the other. */
function mayTouch(a: Leg, b: Leg, radius: number): boolean {
  const gap = distance(a.start.point, b.start.point);
  if (gap - a.length - b.length > 2 * radius) return false;
  const faces = (own: Leg, other: Leg): boolean => {
    const ahead = [own.start, own.end].flatMap(({ point, tangent }) =>
      [other.start, other.end].map((end) => dot(sub(end.point, point), tangent)),
    );
    const reach = gap + a.length + b.length;
    const margin = heightOf(other) + reach * ((own.length * own.curvature) ** 2 + 1e-9);
    return Math.min(...ahead) <= margin && Math.max(...ahead) >= -margin;
  };
  return faces(a, b) && faces(b, a);
}

/** Where two legs come nearest, if the chord there is at right angles to both. */
function bodyContact(a: Leg, b: Leg): PipeLimit | undefined {
  const other = b.span.bezier.trimmed([b.start.t, b.end.t]);
  let foot = (b.start.t + b.end.t) / 2;
  const gapAt = (s: number): number => {
    const nearest = projectOnCurve(other, a.span.bezier.point(s), foot);
    foot = nearest.t;
    return nearest.distance;
  };
  // The gap stops shrinking where the chord is at right angles to the first leg.
  const lean = (s: number): number => {
    gapAt(s);
    const { point, tangent } = stationOn(a.span, s);
    return dot(sub(point, other.point(foot)), tangent);
  };
  const cuts = stepsOver(a.start.t, a.end.t, 2);
  const leans = cuts.map(lean);
  const roots = [0, 1].flatMap((k) =>
    leans[k] < 0 && leans[k + 1] > 0 ? [rootBetween(lean, cuts[k], cuts[k + 1])] : [],
  );
  const contacts = [...roots, ...cuts].flatMap((s): PipeLimit[] => {
    const gap = gapAt(s);
    const [p, q] = [stationOn(a.span, s), stationOn(b.span, foot)];
    const slack = 1e-11 * (gap + a.length + b.length + norm(p.point));
    const square = [p, q].every(({ tangent }) => Math.abs(dot(sub(p.point, q.point), tangent)) <= slack);
    return square ? [{ radius: gap / 2, kind: 'body-body', at: [s, foot] }] : [];
  });
  return contacts.sort((p, q) => p.radius - q.radius).at(0);
}

/** The least radius at which the discs at two stations share a point, which lies on the line where their planes meet. */
function meetingRadius(p: SpinePoint, q: SpinePoint): number {
  const chord = sub(q.point, p.point);
  const line = cross(p.tangent, q.tangent);
  const sine = norm(line);
  // Discs in one plane touch as bodies do.
  if (sine < 1e-7) return Infinity;
  const [a, b, along] = [q.tangent, p.tangent, line].map((way) => Math.abs(dot(chord, way)) / sine);
  const x = along > 0 ? Math.min(along, Math.max(0, (b * b + along * along - a * a) / (2 * along))) : 0;
  return Math.max(Math.hypot(a, x), Math.hypot(b, along - x));
}

/** Where the flat `end` first meets the sections of one leg. */
function endContacts(end: SpinePoint, otherEnd: SpinePoint, leg: Leg, radius: number): PipeLimit[] {
  if (distance(end.point, leg.start.point) - leg.length > 2 * radius) return [];
  const at = (t: number): SpinePoint => stationOn(leg.span, t);
  const steps = stepsOver(leg.start.t, leg.end.t, 4);
  // The valley can be very narrow, but lies by a place where a centre is in the other's plane, or as far out of it.
  const narrows = [
    [1, 0],
    [0, 1],
    [1, 1],
    [1, -1],
  ].flatMap(([own, other]) => {
    const f = (t: number): number => {
      const { point, tangent } = at(t);
      return own * dot(sub(point, end.point), end.tangent) + other * dot(sub(point, end.point), tangent);
    };
    const values = steps.map(f);
    return steps.slice(1).flatMap((t, k) => (values[k] * values[k + 1] < 0 ? [rootBetween(f, steps[k], t)] : []));
  });
  const places = ascending([...steps, ...narrows]);
  const radiusAt = (t: number): number => meetingRadius(end, at(t));
  const radii = places.map(radiusAt);
  return places.flatMap((place, k) => {
    if (radii[k] > radii[k - 1] || radii[k] > radii[k + 1] || radii[k] > 4 * radius + leg.length) return [];
    const refined = [places[k - 1], places[k + 1]].flatMap((to) =>
      to === undefined ? [] : [valleyFloor(radiusAt, place, to, 40)],
    );
    return [place, ...refined].map((t) => ({
      radius: radiusAt(t),
      kind: t === otherEnd.t ? 'end-end' : 'end-body',
      at: [end.t, t],
    }));
  });
}
