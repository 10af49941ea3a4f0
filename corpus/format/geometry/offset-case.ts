import { z } from 'zod';
import { CaseError, within } from '../errors.js';
import { count, nonNegative, point, point2, positive } from '../fields.js';
import { defineKind } from '../kind.js';
import { checkNurbs } from '../surfaces.js';
import type { ValueOf } from '../variant.js';
import {
  checkChoice,
  checkCurve,
  curveField,
  patchField,
  soundCurve,
  soundPatch,
  type SplineCurve,
} from './splines.js';

const path = z.array(curveField).min(1);

const offset = z.strictObject({
  curves: path.optional(),
  profile: z.array(path).min(1).optional(),
  surface: patchField.optional(),
  distance: z.number().refine((distance) => distance !== 0, 'must not be zero'),
  accuracy: positive,
});

const expect = z.strictObject({
  cusps: count.optional(),
  ridges: count.optional(),
  crossings: count.optional(),
  paths: count.optional(),
});

function checkPath(curves: readonly SplineCurve[]): void {
  curves.forEach((curve, i) => {
    within([i], () => checkCurve(curve));
    const raised = curve.points.findIndex(([, , z]) => z !== 0);
    if (raised >= 0)
      throw new CaseError('must be 0: offsets of curves lie in the plane z = 0', [i, 'points', raised, 2]);
  });
}

export const offsetKind = defineKind({
  name: 'offset',
  key: 'offset',
  fields: { offset, expect: expect.optional() },
  check({ offset: job }) {
    within(['offset'], () => checkChoice(job, ['curves', 'profile', 'surface']));
    const { curves = [], profile = [], surface } = job;
    within(['offset', 'curves'], () => checkPath(curves));
    profile.forEach((ring, i) => within(['offset', 'profile', i], () => checkPath(ring)));
    if (surface) within(['offset', 'surface'], () => checkNurbs(surface));
  },
});

export type OffsetCase = ValueOf<typeof offsetKind>;

const foot = { curve: count, t: z.number() };
const paths = z.array(z.array(soundCurve).min(1));
/** `null` stands for an infinite distance. */
const criticalDistance = positive.nullable();

export const curveOffsetPayload = z.object({
  pieces: z.array(z.object({ curve: soundCurve, of: count, corner: z.boolean() })),
  trimmed: paths,
  cusps: z.array(z.object({ ...foot, point })),
  crossings: z.array(z.object({ point, feet: z.tuple([z.object(foot), z.object(foot)]).readonly() })),
  criticalDistance,
  criticalAt: z.object(foot).optional(),
  errorBound: nonNegative,
});

export const profileOffsetPayload = z.object({ loops: paths, errorBound: nonNegative });

export const surfaceOffsetPayload = z.object({
  surface: soundPatch,
  ridges: z.array(z.array(z.object({ point, uv: point2 }))),
  crossings: z.array(z.array(z.object({ point, uv: z.tuple([point2, point2]).readonly() }))),
  criticalDistance,
  criticalAt: point2.optional(),
  errorBound: nonNegative,
});

export type CurveOffsetPayload = z.infer<typeof curveOffsetPayload>;
export type ProfileOffsetPayload = z.infer<typeof profileOffsetPayload>;
export type SurfaceOffsetPayload = z.infer<typeof surfaceOffsetPayload>;
