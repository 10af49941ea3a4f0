import type { Shells } from '../mesh/shells.js';
import { measureTriangles, pointWithin, type Triangle } from '../mesh/surface.js';
import { diagonal } from '../space/box.js';
import { norm } from '../space/vectors.js';
import { areaIsExact, type Comparison } from './measures.js';
import type { Fault } from './truth.js';

/** The count of solids that a kernel reports must be that of its own mesh, whose shells are held to the true ones. */
export function checkSolids(comparison: Comparison, shells: Shells): Fault | undefined {
  const reported = comparison.answer.measures?.solids;
  if (reported === undefined || reported === shells.solids) return undefined;
  const mayBe = comparison.allowance.curved ? curvedMayCount : flatMayCount;
  if (mayBe(comparison, shells, reported)) return undefined;
  const reason = `the answer reports ${reported} solids, but its mesh has ${shells.solids}`;
  return { verdict: 'wrong', check: 'solids', reason };
}

/** Whether some feature is so fine that rounding the mesh could have joined or parted two solids. */
function flatMayCount(comparison: Comparison, { certain, touching }: Shells): boolean {
  const { surface, allowance } = comparison;
  if (!certain || touching || !areaIsExact(comparison)) return true;
  return surface.triangles.some(({ normal, box }) => norm(normal) <= 100 * allowance.distance * diagonal(box));
}

/** Chords can turn a thin shell inside out, and can muddle the order of the faces round an edge that several share. */
function curvedMayCount({ truth, allowance }: Comparison, shells: Shells, reported: number): boolean {
  // A triangle strays up to about twice as far at its worst as at the point that is tried.
  const swept = (triangle: Triangle) =>
    (norm(triangle.normal) / 2) * (allowance.distance + 3 * Math.abs(truth.field.at(...pointWithin(triangle))));
  let [least, most] = [0, shells.junctions];
  for (const shell of shells.parts) {
    const { volume, volumeError } = measureTriangles(shell);
    const doubt = shell.reduce((sum, triangle) => sum + swept(triangle), volumeError);
    if (volume > doubt) least++;
    if (volume >= -doubt) most++;
  }
  if (shells.touching || shells.junctions > 0) least = Math.min(least, 1);
  return reported >= least && reported <= most;
}
