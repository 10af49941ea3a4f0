import type { Shells } from '../mesh/shells.js';
import { measureTriangles, pointWithin, type Triangle } from '../mesh/surface.js';
import { norm } from '../space/vectors.js';
import type { Comparison } from './measures.js';
import type { Fault } from './truth.js';

/** The count of solids that a kernel reports must be that of its own mesh, whose shells are held to the true ones. */
export function checkSolids(comparison: Comparison, shells: Shells): Fault | undefined {
  const reported = comparison.answer.measures?.solids;
  if (reported === undefined || reported === shells.solids) return undefined;
  const [least, most] = possibleCounts(comparison, shells);
  if (reported >= least && reported <= most) return undefined;
  const reason = `the answer reports ${reported} solids, but its mesh has ${shells.solids}`;
  return { verdict: 'wrong', check: 'solids', reason };
}

/** Chords or rounding can turn a thin shell inside out, make two shells touch, and muddle the faces round a shared edge. */
function possibleCounts({ truth, allowance }: Comparison, shells: Shells): [least: number, most: number] {
  // A triangle strays up to about twice as far at its worst as at the point that is tried.
  const stray = (triangle: Triangle) => (allowance.curved ? 3 * Math.abs(truth.field.at(...pointWithin(triangle))) : 0);
  const swept = (triangle: Triangle) => (norm(triangle.normal) / 2) * (allowance.distance + stray(triangle));
  let [least, most] = [0, shells.certain && !allowance.curved ? 0 : shells.junctions];
  for (const shell of shells.parts) {
    const { volume, volumeError } = measureTriangles(shell);
    const doubt = shell.reduce((sum, triangle) => sum + swept(triangle), volumeError);
    if (volume > doubt) least++;
    if (volume >= -doubt) most++;
  }
  return [shells.touching || shells.junctions > 0 ? Math.min(least, 1) : least, most];
}
