/*
 * Where to sample. Models are full of symmetries, which put their special points at halves, thirds and right angles, so one
 * sample that is to speak for a whole range keeps away from those.
 */

/** A fraction near the middle of a range that no symmetry favours. */
export const OFF_CENTRE = 0.4637;

/** Three such fractions, spread over the range. */
export const INNER_FRACTIONS: readonly number[] = [0.2113, OFF_CENTRE, 0.7591];

/** Such fractions for repeated attempts, the most central first. */
export const TRIAL_FRACTIONS: readonly number[] = [OFF_CENTRE, 0.6173, 0.2893, 0.7591, 0.3779, 0.1847];

/** Keeps a quotient that is whole but for rounding from asking for one more step. */
const WHOLE = 1e-9;

/** How many equal steps cover a length, with none longer than `step`. */
export const stepCount = (length: number, step: number): number => Math.max(1, Math.ceil(length / step - WHOLE));

/** The ends of equal steps from a to b, none longer than `step`. */
export function steps(a: number, b: number, step: number): number[] {
  const count = stepCount(Math.abs(b - a), step);
  const ends = [a];
  for (let i = 1; i < count; i++) ends.push(a + ((b - a) * i) / count);
  ends.push(b);
  return ends;
}
