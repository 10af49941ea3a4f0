import { z } from 'zod';
import { UsageError } from '../errors.js';

const schedulePlan = z.object({
  version: z.literal(1),
  /** None stands for every family, those of later releases included. */
  families: z.array(z.string()),
  /** Case files as they were when the schedule was added. The farm keeps their cases, so no node needs the files. */
  files: z.array(z.object({ name: z.string(), ids: z.array(z.string()) })).optional(),
  /** By name, so that `native@main` or `manifold@latest` is looked up anew each night. */
  kernels: z.array(z.string()).min(1),
  /** So many cases of the fixed seed, and so many of a new one. */
  count: z.int().min(0),
  seed: z.string(),
  explore: z.int().min(0),
  budgetSeconds: z
    .number()
    .min(1)
    .max(7 * 86_400),
  timeoutSeconds: z.number().positive().optional(),
  memoryMb: z.number().positive().optional(),
});

/** What each night of a schedule runs. */
export type SchedulePlan = z.infer<typeof schedulePlan>;

export function parseSchedulePlan(value: unknown): SchedulePlan {
  const { data, error } = schedulePlan.safeParse(value);
  if (data) return data;
  throw new UsageError(`the schedule's ${error.issues[0].path.join('.')} is wrong: ${error.issues[0].message}`);
}
