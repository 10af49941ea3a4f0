import { z } from 'zod';
import { CaseError, within } from '../errors.js';
import { nonNegative, point2, positive } from '../fields.js';
import { defineKind } from '../kind.js';
import type { ValueOf } from '../variant.js';
import { checkChoice, pointList, soundCurve, soundPatch } from './splines.js';

const controls = z.int().min(4);

const fit = z.strictObject({
  points: pointList.min(2).optional(),
  grid: z.array(pointList.min(2)).min(2).optional(),
  accuracy: positive.optional(),
  controlPoints: z.union([controls, z.tuple([controls, controls])]).optional(),
  closed: z.boolean().optional(),
  spacing: z.enum(['chord', 'centripetal', 'uniform']).optional(),
  fair: positive.optional(),
});

export const fitKind = defineKind({
  name: 'fit',
  key: 'fit',
  fields: { fit },
  check: ({ fit: job }) =>
    within(['fit'], () => {
      checkChoice(job, ['points', 'grid']);
      checkChoice(job, ['accuracy', 'controlPoints', 'closed'], true);
      checkChoice(job, ['grid', 'closed'], true);
      const { grid, controlPoints } = job;
      const ragged = grid?.findIndex(({ length }) => length !== grid[0].length) ?? -1;
      if (ragged >= 0) throw new CaseError('must have as many points as the first row', ['grid', ragged]);
      if (controlPoints !== undefined && Array.isArray(controlPoints) !== (grid !== undefined)) {
        throw new CaseError('must be one number for "points", and two for a "grid"', ['controlPoints']);
      }
    }),
});

export type FitCase = ValueOf<typeof fitKind>;

/** The `plot` is of the faired curve if there is one. */
export const curveFitPayload = z.object({
  curve: soundCurve,
  parameters: z.array(z.number()),
  faired: soundCurve.optional(),
  plot: z.array(z.object({ t: z.number(), length: nonNegative, curvature: z.number() })).optional(),
});

export const surfaceFitPayload = z.object({
  surface: soundPatch,
  parameters: z.array(z.array(point2)),
  faired: soundPatch.optional(),
});

export type CurveFitPayload = z.infer<typeof curveFitPayload>;
export type SurfaceFitPayload = z.infer<typeof surfaceFitPayload>;
