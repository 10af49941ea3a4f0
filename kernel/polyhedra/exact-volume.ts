import { boxMagnitude } from '../math/box-pairs.js';
import { scaledDoubles, type Homogeneous } from '../math/exact.js';
import type { ExactGeometry, Polyhedron } from './polyhedron.js';
import { roundingAt } from './precision.js';

/** How much rounding can change the volume that some faces of an exact polyhedron enclose. */
export function volumeError(polyhedron: Polyhedron, { error }: ExactGeometry, faces: readonly number[]): number {
  const extent = faces.reduce((sum, face) => sum + perimeterBound(polyhedron, face) ** 2, 0);
  return 4 * extent * (error + roundingAt(boxMagnitude(polyhedron.bounds)));
}

function perimeterBound({ boxes }: Polyhedron, face: number): number {
  const at = 6 * face;
  return boxes[at + 3] - boxes[at] + (boxes[at + 4] - boxes[at + 1]) + (boxes[at + 5] - boxes[at + 2]);
}

/** Sums in fixed point, with more digits until the truncations are lost in the sum's own rounding. */
export function exactVolume(polyhedron: Polyhedron, { points }: ExactGeometry, faces: readonly number[]): number {
  const terms: [numerator: bigint, denominator: bigint][] = [];
  for (const face of faces) {
    const loops = polyhedron.loopsOf(face);
    const a = points[loops[0][0]].value;
    for (const loop of loops) {
      loop.forEach((vertex, i) => {
        const [b, c] = [points[vertex].value, points[loop[(i + 1) % loop.length]].value];
        if (a !== b && a !== c) terms.push([determinant(a, b, c), a[3] * b[3] * c[3]]);
      });
    }
  }
  for (let digits = 256n; digits <= 1024n; digits *= 4n) {
    const sum = terms.reduce((total, [numerator, denominator]) => total + (numerator << digits) / denominator, 0n);
    if (sum * sum <= (BigInt(terms.length) << 53n) ** 2n) continue;
    const [numerator, denominator] = scaledDoubles([sum, 6n << digits]);
    return numerator / denominator;
  }
  return 0;
}

function determinant(a: Homogeneous, b: Homogeneous, c: Homogeneous): bigint {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}
