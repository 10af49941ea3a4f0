import { z } from 'zod';

export type Point = readonly [x: number, y: number, z: number];
export type Point2 = readonly [x: number, y: number];

export const point: z.ZodType<Point> = z.tuple([z.number(), z.number(), z.number()]);
export const point2: z.ZodType<Point2> = z.tuple([z.number(), z.number()]);
export const direction = point.refine((vector) => vector.some((x) => x !== 0), 'must not be the zero vector');
export const positive = z.number().positive();
export const nonNegative = z.number().nonnegative();
export const count = z.int().nonnegative();

/** The keys that every kind of case has. */
export const commonFields = {
  name: z.string(),
  tolerance: nonNegative.optional(),
  tags: z.array(z.string()).optional(),
  note: z.string().optional(),
  source: z.string().optional(),
};

/** The relative error allowed in an expected size: one figure for all, or one for each. */
export const withinField = z
  .union([
    nonNegative,
    z.strictObject({ volume: nonNegative.optional(), area: nonNegative.optional(), length: nonNegative.optional() }),
  ])
  .optional();

export function allowedRelativeError(
  within: z.infer<typeof withinField>,
  measure: 'volume' | 'area' | 'length',
): number {
  return (typeof within === 'object' ? within[measure] : within) ?? 1e-6;
}
