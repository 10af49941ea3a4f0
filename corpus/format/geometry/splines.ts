import { z } from 'zod';
import { CaseError } from '../errors.js';
import { point, positive } from '../fields.js';
import { checkNurbs, knotProblem, nurbsFields } from '../surfaces.js';

/** The most that a case of the kinds in this folder may hold. */
export const geometryLimits = { points: 200_000, degree: 15, edits: 10_000, depth: 9 } as const;

export const pointList = z.array(point).max(geometryLimits.points);

/** A NURBS curve. Without `degree` and `knots` it is one Bézier curve. */
export const curveField = z.strictObject({
  points: pointList.min(2),
  weights: z.array(positive).optional(),
  degree: z.int().min(1).max(geometryLimits.degree).optional(),
  knots: z.array(z.number()).optional(),
});

export const patchField = z.strictObject(nurbsFields);

export type SplineCurve = z.infer<typeof curveField>;

export function checkCurve({ points, weights, degree, knots }: SplineCurve): void {
  if (weights && weights.length !== points.length) {
    throw new CaseError(`must have ${points.length} entries, as points has, but has ${weights.length}`, ['weights']);
  }
  if (degree === undefined || !knots) {
    if (degree !== undefined || knots)
      throw new CaseError('is missing; "degree" and "knots" go together', [knots ? 'degree' : 'knots']);
    if (points.length <= geometryLimits.degree + 1) return;
    throw new CaseError(`a Bézier curve may have at most ${geometryLimits.degree + 1} points`, ['points']);
  }
  if (degree >= points.length)
    throw new CaseError(`needs at least ${degree + 1} points, but there are ${points.length}`, ['degree']);
  const problem = knotProblem(knots, degree, points.length);
  if (problem) throw new CaseError(problem, ['knots']);
}

const passes =
  <T>(check: (value: T) => void) =>
  (value: T): boolean => {
    try {
      check(value);
      return true;
    } catch (error) {
      if (error instanceof CaseError) return false;
      throw error;
    }
  };

/** Splines in an answer, where a bad one is the kernel's fault. */
export const soundCurve = curveField.refine(passes(checkCurve), 'is not a well-formed curve');
export const soundPatch = patchField.refine(passes(checkNurbs), 'is not a well-formed surface');

/** Throws unless the job has exactly one of the keys; or at most one, if they are `optional`. */
export function checkChoice<Job extends object>(
  job: Job,
  keys: readonly (keyof Job & string)[],
  optional = false,
): void {
  const given = keys.filter((key) => job[key] !== undefined);
  if (given.length > 1) throw new CaseError(`cannot go with "${given[0]}"`, [given[1]]);
  if (given.length === 0 && !optional)
    throw new CaseError(`needs one of the keys ${keys.map((key) => `"${key}"`).join(', ')}`);
}

/** Throws unless every index in the lists is that of one of `count` vertices. */
export function checkIndices(key: string, lists: readonly (readonly number[])[], count: number): void {
  lists.forEach((list, i) => {
    const k = list.findIndex((vertex) => vertex >= count);
    if (k >= 0)
      throw new CaseError(`there is no vertex ${list[k]}: the ${count} vertices are numbered from 0`, [key, i, k]);
  });
}
