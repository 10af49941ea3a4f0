import { z } from 'zod';
import { CaseError, within } from '../errors.js';
import { direction, nonNegative, positive } from '../fields.js';
import { defineKind } from '../kind.js';
import { checkProfile, straightProfileField } from '../profile.js';
import type { ValueOf } from '../variant.js';
import { checkChoice, checkCurve, curveField } from './splines.js';

const pipe = z.strictObject({
  spine: curveField,
  radius: positive.optional(),
  profile: straightProfileField.optional(),
  across: direction.optional(),
  accuracy: positive,
});

export const pipeKind = defineKind({
  name: 'pipe',
  key: 'pipe',
  fields: { pipe, expect: z.strictObject({ safeRadius: positive }).optional() },
  check: ({ pipe: job }) =>
    within(['pipe'], () => {
      checkChoice(job, ['radius', 'profile']);
      within(['spine'], () => checkCurve(job.spine));
      if (!job.profile) return;
      checkProfile(job.profile);
      if (!job.across)
        throw new CaseError('is missing; a profile needs the direction of its x axis at the start', ['across']);
    }),
});

export type PipeCase = ValueOf<typeof pipeKind>;

/** The solid, if it was `built`, is the answer's mesh. A `safeRadius` of `null` is infinite. */
export const pipePayload = z.object({
  safeRadius: nonNegative.nullable(),
  kind: z.enum(['local', 'body-body', 'end-body', 'end-end']),
  at: z.tuple([z.number(), z.number()]).readonly(),
  built: z.boolean(),
});

export type PipePayload = z.infer<typeof pipePayload>;
