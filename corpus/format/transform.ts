import { z } from 'zod';
import { direction, point, type Point } from './fields.js';

export type TransformStep =
  | { translate: Point }
  | { rotate: { axis: Point; degrees: number; about?: Point } }
  | { scale: number | Point }
  | { mirror: { normal: Point; about?: Point } }
  | { matrix: readonly number[] };

/** The three rows of an affine map, four numbers each. */
export type Matrix = readonly number[];

export const identityMatrix: Matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];

const factor = z.number().refine((s) => s !== 0, 'a scale of 0 is singular: it flattens the shape');

const stepFields = {
  translate: point,
  rotate: z.strictObject({ axis: direction, degrees: z.number(), about: point.optional() }),
  scale: z.union([factor, z.tuple([factor, factor, factor])]),
  mirror: z.strictObject({ normal: direction, about: point.optional() }),
  matrix: z
    .array(z.number())
    .length(12)
    .refine((m) => m.length !== 12 || !isSingular(m), 'the matrix is singular: it flattens the shape'),
};

// The refinement leaves exactly one key, which is what the type says.
const step = z
  .strictObject(stepFields)
  .partial()
  .refine(
    (value) => Object.keys(value).length === 1,
    `a step must have exactly one of the keys ${Object.keys(stepFields).join(', ')}`,
  ) as z.ZodType<TransformStep>;

/** The `transform` key of a shape or surface. */
export const transformField = z
  .array(step)
  .refine((steps) => staysInRange(matrixOf(steps)), {
    message: 'the steps together are singular or not finite: they leave the range of floating-point numbers',
    when: ({ issues }) => issues.length === 0,
  })
  .optional();

function staysInRange(m: Matrix): boolean {
  const volumeFactor = determinant(m);
  return m.every(Number.isFinite) && Number.isFinite(volumeFactor) && volumeFactor !== 0;
}

/** True when the determinant is zero as far as the rounding of its own terms can tell. */
function isSingular(m: Matrix): boolean {
  const [a, b, c, , d, e, f, , g, h, i] = m.map(Math.abs);
  const terms = a * (e * i + f * h) + b * (d * i + f * g) + c * (d * h + e * g);
  return Math.abs(determinant(m)) <= 4 * Number.EPSILON * terms;
}

export function determinant(m: Matrix): number {
  return m[0] * (m[5] * m[10] - m[6] * m[9]) - m[1] * (m[4] * m[10] - m[6] * m[8]) + m[2] * (m[4] * m[9] - m[5] * m[8]);
}

/** The map that applies `first` and then `second`. */
export function composeMatrices(first: Matrix, second: Matrix): Matrix {
  if (first === identityMatrix) return second;
  if (second === identityMatrix) return first;
  const product: number[] = [];
  for (let row = 0; row < 12; row += 4) {
    for (let column = 0; column < 4; column++) {
      const sum =
        second[row] * first[column] + second[row + 1] * first[4 + column] + second[row + 2] * first[8 + column];
      product.push(column === 3 ? sum + second[row + 3] : sum);
    }
  }
  return product;
}

export function invertMatrix(m: Matrix): Matrix {
  const scale = 1 / determinant(m);
  const inverse: number[] = [];
  for (let row = 0; row < 3; row++) {
    const [p, q] = [(row + 1) % 3, (row + 2) % 3];
    const x = (m[4 + p] * m[8 + q] - m[4 + q] * m[8 + p]) * scale;
    const y = (m[8 + p] * m[q] - m[8 + q] * m[p]) * scale;
    const z = (m[p] * m[4 + q] - m[q] * m[4 + p]) * scale;
    inverse.push(x, y, z, 0 - (x * m[3] + y * m[7] + z * m[11]));
  }
  return inverse;
}

export function applyMatrix(m: Matrix, p: Point): Point {
  return [
    m[0] * p[0] + m[1] * p[1] + m[2] * p[2] + m[3],
    m[4] * p[0] + m[5] * p[1] + m[6] * p[2] + m[7],
    m[8] * p[0] + m[9] * p[1] + m[10] * p[2] + m[11],
  ];
}

/** The one map that a list of steps amounts to. */
export function matrixOf(steps: readonly TransformStep[] = []): Matrix {
  return steps.reduce((matrix, next) => composeMatrices(matrix, matrixOfStep(next)), identityMatrix);
}

function matrixOfStep(step: TransformStep): Matrix {
  if ('matrix' in step) return step.matrix;
  if ('translate' in step) return [1, 0, 0, step.translate[0], 0, 1, 0, step.translate[1], 0, 0, 1, step.translate[2]];
  if ('rotate' in step) return fixing(step.rotate.about, rotation(unit(step.rotate.axis), step.rotate.degrees));
  if ('mirror' in step) return fixing(step.mirror.about, reflection(unit(step.mirror.normal)));
  const [x, y, z] = typeof step.scale === 'number' ? [step.scale, step.scale, step.scale] : step.scale;
  return [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0];
}

function unit([x, y, z]: Point): Point {
  const length = Math.hypot(x, y, z);
  return [x / length, y / length, z / length];
}

function rotation([x, y, z]: Point, degrees: number): number[] {
  const [c, s] = cosSin(degrees);
  const t = 1 - c;
  // Written so, the diagonal entry along a coordinate axis is exactly 1.
  const diagonal = (u: number) => u * u + c * (1 - u * u);
  return [
    ...[diagonal(x), t * x * y - s * z, t * x * z + s * y, 0],
    ...[t * x * y + s * z, diagonal(y), t * y * z - s * x, 0],
    ...[t * x * z - s * y, t * y * z + s * x, diagonal(z), 0],
  ];
}

function reflection(normal: Point): number[] {
  return normal.flatMap((a, row) => [...normal.map((b, column) => (row === column ? 1 : 0) - 2 * a * b), 0]);
}

/** Gives a linear map the translation that keeps `centre` where it is. */
function fixing(centre: Point | undefined, linear: number[]): Matrix {
  if (centre) applyMatrix(linear, centre).forEach((moved, axis) => (linear[4 * axis + 3] = centre[axis] - moved));
  return linear;
}

/** The cosine and sine of an angle in degrees, exact at multiples of 90° and equal in size at odd multiples of 45°. */
export function cosSin(degrees: number): [cos: number, sin: number] {
  const turn = degrees % 360;
  const quadrant = Math.round(turn / 90);
  const radians = ((turn - quadrant * 90) / 180) * Math.PI;
  let cos = Math.cos(radians);
  let sin = Math.abs(radians) === Math.PI / 4 ? Math.sign(radians) * cos : Math.sin(radians);
  for (let turns = (quadrant + 4) % 4; turns > 0; turns--) [cos, sin] = [0 - sin, cos];
  return [cos, sin];
}
