import { z } from 'zod';
import { CaseError, within } from '../errors.js';
import { count, point, positive } from '../fields.js';
import { defineKind } from '../kind.js';
import { checkPolyhedron } from '../polyhedron.js';
import type { ValueOf } from '../variant.js';
import { checkChoice, checkIndices, geometryLimits, pointList } from './splines.js';

const boxes = z.array(z.strictObject({ min: point, max: point })).max(geometryLimits.points);

const cover = z.strictObject({
  vertices: pointList.min(4),
  triangles: z
    .array(z.tuple([count, count, count]))
    .min(4)
    .max(geometryLimits.points),
  size: positive.optional(),
  gap: positive.optional(),
  boxes: boxes.optional(),
});

export const coverKind = defineKind({
  name: 'cover',
  key: 'cover',
  fields: { cover },
  check: ({ cover: job }) =>
    within(['cover'], () => {
      checkChoice(job, ['size', 'boxes']);
      checkChoice(job, ['boxes', 'gap'], true);
      checkIndices('triangles', job.triangles, job.vertices.length);
      const flat = job.boxes?.findIndex(({ min, max }) => min.some((low, k) => low >= max[k])) ?? -1;
      if (flat >= 0) throw new CaseError('must be more than "min" in each coordinate', ['boxes', flat, 'max']);
      if (job.gap !== undefined) return;
      try {
        checkPolyhedron({ vertices: job.vertices, faces: job.triangles });
      } catch (error) {
        throw error instanceof CaseError ? new CaseError(error.problem, ['triangles', ...error.path.slice(1)]) : error;
      }
    }),
});

export type CoverCase = ValueOf<typeof coverKind>;

/** `boxes` is empty when the case gives them. The condition `closed` fails when a model's gaps are wider than `gap`. */
export const coverPayload = z.object({
  boxes,
  failure: z
    .object({ condition: z.enum(['closed', 'C1', 'C2', 'C3']), boxes: z.array(count).readonly(), near: point })
    .optional(),
  topology: z.object({ shells: count, genus: count }).optional(),
});

export type CoverPayload = z.infer<typeof coverPayload>;
