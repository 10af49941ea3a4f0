import { TURN } from '../../geometry/arcs.js';
import { Circle } from '../../geometry/conics.js';
import { Frame } from '../../geometry/frame.js';
import { normalize, scale, type Vec2 } from '../../math/vec3.js';
import { Edge, type Vertex } from '../../topology/edge.js';

/**
 * A corner of a profile. A third number, the bulge, makes the side to the next corner an arc: it is the tangent of a quarter
 * of the arc's angle, positive for counter-clockwise, so 1 is a half circle.
 */
export type ProfilePoint = Vec2 | readonly [x: number, y: number, bulge: number];

export type ArcProfile = readonly (readonly ProfilePoint[])[];

/** How far rounding can move an arc that was worked out from its bulge, as a share of its radius. */
export const ARC_ROUNDING = 1e-12;

export interface CircularArc {
  readonly centre: Vec2;
  readonly radius: number;
  /** In radians, positive for counter-clockwise. */
  readonly sweep: number;
}

/** A side of a profile, with the material on its left. */
export interface Side {
  readonly from: Vec2;
  readonly to: Vec2;
  readonly arc?: CircularArc;
}

/** Lengths that differ by less than this share of a side are one. */
const ROUNDING = 1e-12;

export const hasArcs = (profile: ArcProfile): boolean =>
  profile.some((ring) => ring.some((point) => Boolean(point[2])));

/** The rings as maximal sides, the first counter-clockwise and the rest clockwise. */
export function outlineOf(profile: ArcProfile): Side[][] {
  return profile.map((ring, index) => {
    const sides = sidesOf(ring);
    const turned = signedArea(sides) > 0 === (index === 0) ? sides : sides.map(reversed).reverse();
    return mergeSides(turned);
  });
}

export function sidesOf(ring: readonly ProfilePoint[]): Side[] {
  return ring.flatMap(([x, y, bulge], i): Side[] => {
    const [p, q] = ring[(i + 1) % ring.length];
    if (p === x && q === y) return [];
    if (!bulge) return [{ from: [x, y], to: [p, q] }];
    const offset = (1 / bulge - bulge) / 4;
    const centre: Vec2 = [(x + p) / 2 - offset * (q - y), (y + q) / 2 + offset * (p - x)];
    const arc = { centre, radius: Math.hypot(x - centre[0], y - centre[1]), sweep: 4 * Math.atan(bulge) };
    return [{ from: [x, y], to: [p, q], arc }];
  });
}

/** The side as an edge in the xy plane of a frame. */
export function edgeOfSide({ from, arc }: Side, frame: Frame, start: Vertex, end: Vertex): Edge {
  if (!arc) return Edge.straight(start, end);
  const [x, y] = [from[0] - arc.centre[0], from[1] - arc.centre[1]];
  const way = Math.sign(arc.sweep);
  const [towards, ahead] = [frame.vector(x, y), frame.vector(-way * y, way * x)].map(normalize);
  const curve = new Circle(
    new Frame(frame.point(...arc.centre), towards, ahead, scale(frame.z, way)),
    Math.hypot(x, y),
  );
  return new Edge(curve, 0, Math.abs(arc.sweep), start, end);
}

export function signedArea(sides: readonly Side[]): number {
  let twice = 0;
  for (const { from, to, arc } of sides) {
    const [x, y] = sides[0].from;
    twice += (from[0] - x) * (to[1] - y) - (to[0] - x) * (from[1] - y);
    if (arc) twice += arc.radius ** 2 * (arc.sweep - Math.sin(arc.sweep));
  }
  return twice / 2;
}

const reversed = ({ from, to, arc }: Side): Side => ({ from: to, to: from, arc: arc && { ...arc, sweep: -arc.sweep } });

function mergeSides(sides: readonly Side[]): Side[] {
  const merged: Side[] = [];
  for (const side of sides) {
    const whole = merged.length > 0 ? joined(merged[merged.length - 1], side) : undefined;
    if (whole) merged[merged.length - 1] = whole;
    else merged.push(side);
  }
  const wrapped = merged.length > 1 ? joined(merged[merged.length - 1], merged[0]) : undefined;
  const result = wrapped ? [wrapped, ...merged.slice(1, -1)] : merged;
  const { arc } = result[0];
  return result.length === 1 && arc ? [{ ...result[0], arc: { ...arc, sweep: Math.sign(arc.sweep) * TURN } }] : result;
}

function joined(a: Side, b: Side): Side | undefined {
  if (a.arc && b.arc) {
    const apart = Math.hypot(a.arc.centre[0] - b.arc.centre[0], a.arc.centre[1] - b.arc.centre[1]);
    if (apart > ROUNDING * a.arc.radius || a.arc.sweep * b.arc.sweep < 0) return undefined;
    return { from: a.from, to: b.to, arc: { ...a.arc, sweep: a.arc.sweep + b.arc.sweep } };
  }
  if (a.arc || b.arc) return undefined;
  const [p, q, r, s] = [a.to[0] - a.from[0], a.to[1] - a.from[1], b.to[0] - b.from[0], b.to[1] - b.from[1]];
  return Math.abs(p * s - q * r) <= ROUNDING * (p * r + q * s) ? { from: a.from, to: b.to } : undefined;
}
