import { boxMagnitude } from '../../math/box-pairs.js';
import { signOf, type Homogeneous } from '../../math/exact.js';
import type { Integrals } from './face-integrals.js';
import type { ExactGeometry, Polyhedron } from './polyhedron.js';
import { roundingAt } from './precision.js';
import type { Space } from './space.js';

/** Whether a shell's volume is positive, even if it is thinner than the rounding of its coordinates. */
export function isOuterShell(
  { complex, margin }: Space,
  faces: readonly number[],
  { volume, area }: Integrals,
): boolean {
  if (!complex.exact) return volume > 0;
  const error = margin + roundingAt(boxMagnitude(complex.bounds));
  const extent = faces.reduce((sum, face) => sum + perimeterBound(complex, face), 0);
  if (Math.abs(volume) > 4 * error * (Math.abs(area) + extent * (extent + error))) return volume > 0;
  return exactVolumeSign(complex, complex.exact, faces) > 0;
}

function perimeterBound({ boxes }: Polyhedron, face: number): number {
  const at = 6 * face;
  return boxes[at + 3] - boxes[at] + (boxes[at + 4] - boxes[at + 1]) + (boxes[at + 5] - boxes[at + 2]);
}

/** Sums in fixed point, with more digits until the sum outweighs its truncations. */
function exactVolumeSign(polyhedron: Polyhedron, { points }: ExactGeometry, faces: readonly number[]): number {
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
  for (let digits = 256n; digits <= 65536n; digits *= 4n) {
    const sum = terms.reduce((total, [numerator, denominator]) => total + (numerator << digits) / denominator, 0n);
    if (sum * sum > BigInt(terms.length) ** 2n) return signOf(sum);
  }
  return 0;
}

function determinant(a: Homogeneous, b: Homogeneous, c: Homogeneous): bigint {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}
