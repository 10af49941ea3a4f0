import { add, addScaled, lerp, sub, type Vec3 } from '../../math/vec3.js';

/** The control points of a cubic Bézier curve. */
export type Cubic = readonly [Vec3, Vec3, Vec3, Vec3];

function blossom([p, q, r, s]: Cubic, a: number, b: number, c: number): Vec3 {
  if (a === 1 && b === 1 && c === 1) return s;
  const middle = lerp(q, r, a);
  return lerp(lerp(lerp(p, q, a), middle, b), lerp(middle, lerp(r, s, a), b), c);
}

export const pointOnCubic = (cubic: Cubic, t: number): Vec3 => blossom(cubic, t, t, t);

/** A third of the derivative. */
export const handleAt = (cubic: Cubic, t: number): Vec3 => sub(blossom(cubic, t, t, 1), blossom(cubic, t, t, 0));

/** The part from one parameter to another, which may be lower. */
export function partOfCubic(cubic: Cubic, from: number, to: number): Cubic {
  return [
    pointOnCubic(cubic, from),
    blossom(cubic, from, from, to),
    blossom(cubic, from, to, to),
    pointOnCubic(cubic, to),
  ];
}

export const backwards = ([p, q, r, s]: Cubic): Cubic => [s, r, q, p];

export const straight = (from: Vec3, to: Vec3): Cubic => [from, lerp(from, to, 1 / 3), lerp(from, to, 2 / 3), to];

/** With its ends moved, and each handle carried along, so that both end tangents stay. */
export function anchored([p, q, r, s]: Cubic, from: Vec3, to: Vec3): Cubic {
  return [from, add(q, sub(from, p)), add(r, sub(to, s)), to];
}

/** One curve for two that follow each other, with the same end tangents. It is exact for two parts of one cubic. */
export function joined([p, q, r, joint]: Cubic, [, s, t, end]: Cubic): Cubic {
  const [arriving, leaving] = [Math.hypot(...sub(joint, r)), Math.hypot(...sub(s, joint))];
  const share = arriving / (arriving + leaving);
  return [p, addScaled(p, sub(q, p), 1 / share), addScaled(end, sub(t, end), 1 / (1 - share)), end];
}
