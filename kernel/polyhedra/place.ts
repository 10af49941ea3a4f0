import { boxMagnitude } from '../math/box-pairs.js';
import { InputError } from '../math/errors.js';
import { ExactMap } from '../math/exact.js';
import { greatestStretch, type Transform } from '../math/transform.js';
import { Polyhedron } from './polyhedron.js';
import { EPSILON } from './precision.js';

/** Products of three coordinates must stay within the range of doubles. */
export const LARGEST_COORDINATE = 1e75;

/** A polyhedron after some transforms, applied first to last. Exact geometry stays exact. */
export function place(polyhedron: Polyhedron, transforms: readonly Transform[]): Polyhedron {
  if (transforms.length === 0 || polyhedron.faceCount === 0) return polyhedron;
  const positions = polyhedron.positions.slice();
  const planes = polyhedron.planes.slice();
  let { size, detail, slack, noise } = polyhedron.precision;
  let magnitude = boxMagnitude(polyhedron.bounds);
  let error = polyhedron.exact?.error ?? 0;
  let mirrored = false;
  for (const transform of transforms) {
    const { rows, determinant } = transform;
    const stretch = greatestStretch(transform);
    const before = magnitude * stretch;
    magnitude = movePoints(positions, rows);
    turnNormals(planes, rows, Math.sign(determinant));
    if (determinant < 0) mirrored = !mirrored;
    size *= Math.cbrt(Math.abs(determinant));
    detail *= Math.abs(determinant) / (stretch * stretch);
    slack *= stretch;
    noise = noise * stretch + (before > 4 * magnitude ? 8 * EPSILON * before : 0);
    error = 2 * error * stretch + 16 * EPSILON * (before + magnitude);
  }
  if (!(magnitude <= LARGEST_COORDINATE)) {
    throw new InputError('transform', `takes the solid beyond the largest coordinate, ${LARGEST_COORDINATE}`);
  }
  const corners = mirrored ? reversedCorners(polyhedron) : polyhedron.corners;
  for (let face = 0; face < polyhedron.faceCount; face++) {
    const at = 3 * corners[polyhedron.firstCorner(face)];
    const p = 4 * face;
    planes[p + 3] = planes[p] * positions[at] + planes[p + 1] * positions[at + 1] + planes[p + 2] * positions[at + 2];
  }
  let exact = polyhedron.exact;
  for (const transform of transforms) {
    if (!exact) break;
    const map = new ExactMap(transform);
    exact = { points: exact.points.map((p) => p.mapped(map)), planes: exact.planes.map((p) => p.mapped(map)), error };
  }
  const { faceLoops, loopCorners, sources } = polyhedron;
  const precision = { size, detail, slack, noise };
  return new Polyhedron({ positions, planes, faceLoops, loopCorners, corners, sources, precision, exact });
}

/** Returns the largest absolute coordinate afterwards. */
function movePoints(positions: Float64Array, rows: readonly number[]): number {
  const [a, b, c, d, e, f, g, h, i, j, k, l] = rows;
  let magnitude = 0;
  for (let at = 0; at < positions.length; at += 3) {
    const x = positions[at];
    const y = positions[at + 1];
    const z = positions[at + 2];
    const u = (positions[at] = a * x + b * y + c * z + d);
    const v = (positions[at + 1] = e * x + f * y + g * z + h);
    const w = (positions[at + 2] = i * x + j * y + k * z + l);
    magnitude = Math.max(magnitude, Math.abs(u), Math.abs(v), Math.abs(w));
  }
  return magnitude;
}

function turnNormals(planes: Float64Array, rows: readonly number[], sign: number): void {
  const [a, b, c, , e, f, g, , i, j, k] = rows;
  if (a === 1 && f === 1 && k === 1 && b === 0 && c === 0 && e === 0 && g === 0 && i === 0 && j === 0) return;
  const [c0, c1, c2] = [f * k - g * j, g * i - e * k, e * j - f * i];
  const [c3, c4, c5] = [c * j - b * k, a * k - c * i, b * i - a * j];
  const [c6, c7, c8] = [b * g - c * f, c * e - a * g, a * f - b * e];
  for (let at = 0; at < planes.length; at += 4) {
    const x = c0 * planes[at] + c1 * planes[at + 1] + c2 * planes[at + 2];
    const y = c3 * planes[at] + c4 * planes[at + 1] + c5 * planes[at + 2];
    const z = c6 * planes[at] + c7 * planes[at + 1] + c8 * planes[at + 2];
    const length = sign * Math.sqrt(x * x + y * y + z * z) || 1;
    planes[at] = x / length;
    planes[at + 1] = y / length;
    planes[at + 2] = z / length;
  }
}

function reversedCorners({ corners, loopCorners }: Polyhedron): Int32Array {
  const reversed = new Int32Array(corners.length);
  for (let loop = 0; loop + 1 < loopCorners.length; loop++) {
    const [start, end] = [loopCorners[loop], loopCorners[loop + 1]];
    for (let c = start; c < end; c++) reversed[c] = corners[start + end - 1 - c];
  }
  return reversed;
}
