import { z } from 'zod';

const point = z.tuple([z.number(), z.number(), z.number()]).readonly();
const parameters = z.tuple([z.number(), z.number()]).readonly();

/** What a kernel answers to a surface case, as `Answer.payload`. Only `curves` is required. */
export const surfacePayload = z.object({
  version: z.literal(1).optional(),
  /** Polylines whose points lie on both surfaces. Curves are joined where their end points are the same. */
  curves: z.array(
    z.object({
      points: z.array(point).min(2),
      /** For each point, its parameters on the first and on the second surface. */
      uvA: z.array(parameters).optional(),
      uvB: z.array(parameters).optional(),
      tangent: z.boolean().optional(),
      /** The bound that the kernel states for this curve, where it is not the answer's `tolerance`. */
      errorBound: z.number().nonnegative().optional(),
    }),
  ),
  /** Isolated points have the kind `touch`. The others only mark the ends of curves, for drawing. */
  vertices: z
    .array(z.object({ point, kind: z.string(), uvA: parameters.optional(), uvB: parameters.optional() }))
    .optional(),
  /** Regions that lie on both surfaces: a point inside each, and the polylines round it. */
  overlaps: z.array(z.object({ point, boundary: z.array(z.array(point)) })).optional(),
  /** Balls in which the kernel has not proved its answer. */
  unproved: z.array(z.object({ point, radius: z.number(), reason: z.string() })).optional(),
});

export type SurfacePayload = z.infer<typeof surfacePayload>;
