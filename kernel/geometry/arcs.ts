/** Circular arcs as rational quadratics: the common ground of conics and surfaces of revolution. */
import { sinCosDegrees } from '../math/angles.js';
import { InputError } from '../math/errors.js';
import { stepCount } from '../math/sampling.js';
import { requireRange, type Range } from './curve.js';

export const TURN = 2 * Math.PI;

export const FULL_TURN: Range = [0, TURN];

/** In radians: the rounding of the ends of a range that is a full turn. */
const TURN_ROUNDING = 1e-12;

export function requireAngles(parameter: string, range: Range): void {
  requireRange(parameter, range);
  if (range[1] - range[0] > 2 * Math.PI + TURN_ROUNDING)
    throw new InputError(parameter, 'must span at most a full turn');
}

/** Derivative `order` of (cos, sin). */
export function turning(angle: number, order: number): [cos: number, sin: number] {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const sign = order & 2 ? -1 : 1;
  return order & 1 ? [-sign * sin, sign * cos] : [sign * cos, sign * sin];
}

const spanCount = ([from, to]: Range): number => stepCount(to - from, Math.PI / 2);

/** An arc of the unit circle in spans of at most a quarter turn: its knots, and (wx, wy, w) for each control point. */
export function unitArc(range: Range): { knots: number[]; controls: [number, number, number][] } {
  const [from, to] = range;
  const spans = spanCount(range);
  const angle = (half: number): number => (half === 2 * spans ? to : from + ((to - from) * half) / (2 * spans));
  const degrees = (radians: number): number => (radians / Math.PI) * 180;
  const weight = sinCosDegrees(degrees(to - from) / (2 * spans))[1];
  const controls = Array.from({ length: 2 * spans + 1 }, (_, half): [number, number, number] => {
    const [sin, cos] = sinCosDegrees(degrees(angle(half)));
    return [cos, sin, half % 2 ? weight : 1];
  });
  const joints = Array.from({ length: spans + 1 }, (_, span) => angle(2 * span));
  return { knots: [from, ...joints.flatMap((joint) => [joint, joint]), to], controls };
}

/** The angle of the point that `unitArc(range)` has at parameter `t`. */
export function angleOnArc(range: Range, t: number): number {
  const [from, to] = range;
  if (t === from || t === to) return t;
  const spans = spanCount(range);
  const half = (to - from) / (2 * spans);
  const middle = from + half * (2 * Math.min(spans - 1, Math.max(0, Math.floor((t - from) / (2 * half)))) + 1);
  return middle + 2 * Math.atan(((t - middle) / half) * Math.tan(half / 2));
}

/** `angle` plus whole turns: inside `range` if it can be, else next to the nearer end. */
export function wrapAngle(angle: number, [from, to]: Range): number {
  return angle + 2 * Math.PI * Math.round(((from + to) / 2 - angle) / (2 * Math.PI));
}
