/**
 * The sine and cosine of an angle in degrees. Multiples of 90° are exact, and angles that mirror each other across an
 * axis or a diagonal give the same two numbers, so that symmetric input stays symmetric.
 */
export function sinCosDegrees(degrees: number): [sin: number, cos: number] {
  const reduced = degrees % 360;
  const quarters = Math.round(reduced / 90);
  const rest = reduced - 90 * quarters;
  const diagonal = Math.abs(rest) === 45;
  const sin = diagonal ? Math.sign(rest) * Math.SQRT1_2 : Math.sin((rest * Math.PI) / 180);
  const cos = diagonal ? Math.SQRT1_2 : Math.cos((rest * Math.PI) / 180);
  // Subtracting from 0 never gives a negative zero.
  switch (quarters & 3) {
    case 0:
      return [sin + 0, cos];
    case 1:
      return [cos, 0 - sin];
    case 2:
      return [0 - sin, -cos];
    default:
      return [-cos, sin + 0];
  }
}
