import { diagonalOf } from '../geometry/boxes/box.js';
import { Line } from '../geometry/conics.js';
import { contactsOf } from '../intersect/contacts.js';
import { InputError, requireFinite } from '../math/errors.js';
import { distance, lerp, normalize, sub, type Vec3 } from '../math/vec3.js';
import { RELATIVE_TOLERANCE } from '../polyhedra/precision.js';
import { breaksInPolyhedron, classifyInPolyhedron, type Membership } from '../polyhedra/query/membership.js';
import type { CurvedBody } from '../topology/body.js';
import type { Solid } from '../topology/solid.js';
import { classifyPointCurved, clipLine } from './curved/membership.js';
import { leastAccuracyOf } from './curved/validate.js';
import { boundingBox, isEmpty } from './extent.js';
import { toleranceOf } from './measure.js';

export interface MembershipOptions {
  /** What is this near to the boundary is on it. By default as for a Boolean. For a polyhedron, 0 is exact. */
  readonly tolerance?: number;
}

/** A stretch of a segment, from `start` to `end`. */
export interface SegmentPiece {
  readonly start: Vec3;
  readonly end: Vec3;
  readonly membership: Membership;
}

export function classifyPoint(solid: Solid, point: Vec3, options: MembershipOptions = {}): Membership {
  requireFinite('point', point[0], point[1], point[2]);
  return classifyPoints(solid, [point], options)[0];
}

/** Much quicker than asking for each by itself. */
export function classifyPoints(solid: Solid, points: readonly Vec3[], options: MembershipOptions = {}): Membership[] {
  points.forEach(([x, y, z], i) => requireFinite(`points[${i}]`, x, y, z));
  const { body } = solid;
  const tolerance = toleranceFor(solid, options);
  if (isEmpty(solid)) return points.map(() => 'out');
  if (body.kind === 'planar')
    return classifyInPolyhedron(tolerance > 0 ? body.polyhedron : body.exactForm, points, tolerance);
  const names = { inside: 'in', boundary: 'on', outside: 'out' } as const;
  return points.map((point) => names[classifyPointCurved(body, point, tolerance)]);
}

/** The segment in pieces, in order. A point at which it only crosses or touches the boundary is not a piece. */
export function classifySegment(solid: Solid, from: Vec3, to: Vec3, options: MembershipOptions = {}): SegmentPiece[] {
  requireFinite('from', from[0], from[1], from[2]);
  requireFinite('to', to[0], to[1], to[2]);
  const length = distance(from, to);
  if (length === 0) throw new InputError('to', 'must differ from the start of the segment');
  const { body } = solid;
  // The places of the breaks, and the samples between them, are rounded.
  const tolerance = Math.max(toleranceFor(solid, options), accuracyEverywhere(solid));
  const found =
    body.kind === 'planar'
      ? breaksInPolyhedron(body.polyhedron, from, to, tolerance)
      : breaksInCurved(body, from, to, tolerance);
  const breaks = thinned(found, (2 * tolerance) / length);
  const middles = breaks.slice(1).map((end, i) => lerp(from, to, (breaks[i] + end) / 2));
  const memberships = classifyPoints(solid, middles, { tolerance });
  const firsts = [...memberships.keys()].filter((i) => memberships[i] !== memberships[i - 1]);
  const starts = firsts.map((i) => lerp(from, to, breaks[i]));
  return firsts.map((i, piece) => ({ start: starts[piece], end: starts[piece + 1] ?? to, membership: memberships[i] }));
}

/** From 0 to 1 in order, without those that are within `gap` of another. */
function thinned(fractions: number[], gap: number): number[] {
  const kept = [0];
  for (const t of fractions.sort((a, b) => a - b)) if (t - kept[kept.length - 1] > gap && 1 - t > gap) kept.push(t);
  return [...kept, 1];
}

function breaksInCurved({ faces }: CurvedBody, from: Vec3, to: Vec3, tolerance: number): number[] {
  const [line, length] = [new Line(from, normalize(sub(to, from))), distance(from, to)];
  return faces.flatMap(({ box, surface }) => {
    const [enter, leave] = clipLine(line, box, tolerance + 1e-3 * diagonalOf(box));
    const range = [Math.max(enter, 0), Math.min(leave, length)] as const;
    return range[0] < range[1] ? contactsOf(line, range, surface, tolerance).map(({ t }) => t / length) : [];
  });
}

/** Loose edges and vertices have balls and tubes of their own, which blur nothing elsewhere. */
const accuracyEverywhere = (solid: Solid): number =>
  solid.body.kind === 'curved' ? leastAccuracyOf(solid.body) : toleranceOf(solid);

export function toleranceFor(solid: Solid, { tolerance }: MembershipOptions): number {
  if (tolerance === undefined) {
    const { body } = solid;
    const size =
      body.kind === 'planar' && !isEmpty(solid) ? body.polyhedron.precision.size : diagonalOf(boundingBox(solid));
    return Math.max(RELATIVE_TOLERANCE * size, accuracyEverywhere(solid));
  }
  requireFinite('tolerance', tolerance);
  if (tolerance < 0) throw new InputError('tolerance', `must be at least 0, but is ${tolerance}`);
  return tolerance;
}
