import { z } from 'zod';
import { CaseError } from './errors.js';
import { direction, point, positive } from './fields.js';
import { checkCone, checkTorus, coneFields } from './primitives.js';
import { defineVariant, parseVariant, type ValueOf } from './variant.js';

const degree = z.int().min(1);

/** The keys of a NURBS patch, for every shape or job that holds one. */
export const nurbsFields = {
  points: z.array(z.array(point).min(2)).min(2),
  weights: z.array(z.array(positive)).optional(),
  degree: z.tuple([degree, degree]).optional(),
  knots: z.tuple([z.array(z.number()), z.array(z.number())]).optional(),
};

export type NurbsPatch = z.infer<z.ZodObject<typeof nurbsFields>>;

export function checkNurbs({ points, weights, degree, knots }: NurbsPatch): void {
  const size = [points.length, points[0].length];
  for (const [key, grid] of Object.entries({ points, weights })) {
    if (!grid) continue;
    if (grid.length !== size[0])
      throw new CaseError(`must have ${size[0]} rows, as points has, but has ${grid.length}`, [key]);
    const row = grid.findIndex(({ length }) => length !== size[1]);
    if (row >= 0)
      throw new CaseError(`must have ${size[1]} entries, as points[0] has, but has ${grid[row].length}`, [key, row]);
  }
  if (!degree && !knots) return;
  if (!degree) throw new CaseError('is missing; "degree" and "knots" go together', ['degree']);
  if (!knots) throw new CaseError('is missing; "degree" and "knots" go together', ['knots']);
  for (const side of [0, 1]) {
    if (degree[side] >= size[side]) {
      throw new CaseError(`needs at least ${degree[side] + 1} points that way, but there are ${size[side]}`, [
        'degree',
        side,
      ]);
    }
    const problem = knotProblem(knots[side], degree[side], size[side]);
    if (problem) throw new CaseError(problem, ['knots', side]);
  }
}

/** What is wrong with a full knot vector for so many control points, if anything. */
export function knotProblem(knots: readonly number[], degree: number, points: number): string | undefined {
  const wanted = points + degree + 1;
  if (knots.length !== wanted) return `must have ${wanted} knots (points + degree + 1), but has ${knots.length}`;
  const fall = knots.findIndex((knot, i) => i > 0 && knot < knots[i - 1]);
  if (fall >= 0) return `must not decrease, but ${knots[fall]} follows ${knots[fall - 1]}`;
  const [start, end] = [knots[degree], knots[points]];
  if (start === end) return 'spans no range of the parameter';
  const torn = knots.find((knot, i) => knot === knots[i + degree + (knot > start && knot < end ? 0 : 1)]);
  return torn === undefined ? undefined : `repeats the knot ${torn} too often for degree ${degree}`;
}

const surfaces = [
  defineVariant('plane', { point, normal: direction }),
  defineVariant('sphere', { radius: positive }),
  defineVariant('torus', { major: positive, minor: positive }, checkTorus),
  defineVariant('cylinder', { radius: positive, height: positive }),
  defineVariant('cone', coneFields, checkCone),
  defineVariant('nurbs', nurbsFields, checkNurbs),
] as const;

export type Surface = ValueOf<(typeof surfaces)[number]>;

export function parseSurface(value: unknown): Surface {
  return parseVariant(surfaces, 'surface', value);
}
