import { z } from 'zod';
import { changesReport } from '../../../jobs/store/reports/changes.js';
import { groupReport, newsReport } from '../../../jobs/store/reports/failures.js';
import { familyTotals, histogramBin, runReport, trendPoint, workerReport } from '../../../jobs/store/reports/runs.js';
import { lineReport } from '../../../jobs/store/reports/standings.js';
import { text } from './fields.js';

export type { RunChoice } from '../../../jobs/store/reports/runs.js';

export const overview = z.object({
  runs: z.array(runReport).describe('The latest, in any state'),
  latest: runReport.nullable().describe('The last that finished'),
  news: newsReport.describe('Of that run'),
  lines: z.array(lineReport).describe('How each schedule stands, and the runs that were started by hand'),
  trend: z.array(trendPoint),
});
export type Overview = z.infer<typeof overview>;

export const farmStatus = z.object({
  backEnd: z.enum(['Redis', 'Postgres']),
  runs: z
    .array(runReport.extend({ unserved: z.string().optional().describe('Why no worker takes it') }))
    .describe('Those that are running or paused'),
  queues: z
    .array(
      z.object({
        queue: z.string(),
        kernels: z.array(z.string()),
        runs: z.array(z.int()),
        waiting: z.int(),
        active: z.int(),
      }),
    )
    .nullable()
    .describe('Counts of batches; null when the queue does not answer'),
  workers: z.array(workerReport),
});
export type FarmStatus = z.infer<typeof farmStatus>;

const offer = z.object({ name: z.string(), description: z.string(), suggested: z.boolean() });
export const catalogue = z.object({ families: z.array(offer), kernels: z.array(offer) });
export type Catalogue = z.infer<typeof catalogue>;

export const runDetail = runReport.extend({
  unserved: z.string().optional().describe('Why no worker takes it'),
  families: z.array(familyTotals),
  times: z.array(histogramBin).describe('In milliseconds, with eight bins to a decade'),
});
export type RunDetail = z.infer<typeof runDetail>;

export const triagedGroup = groupReport.extend({
  news: z.int().describe('Its failures that are neither accepted nor flaky'),
  regressions: z.int().describe('Those of the news that did better in an earlier run'),
  reasons: z.array(z.string()).describe('For which the others are accepted'),
});
export type TriagedGroup = z.infer<typeof triagedGroup>;

export const session = z.object({ signedIn: z.boolean() });

export const comparison = changesReport.extend({ base: z.array(familyTotals), head: z.array(familyTotals) });
export type Comparison = z.infer<typeof comparison>;

export const sweepRequest = z.strictObject({
  families: z
    .array(text(100))
    .min(1, 'choose at least one')
    .max(100)
    .optional()
    .describe('Absent: all, or none if there are `cases`'),
  cases: z
    .array(z.unknown())
    .min(1)
    .max(10_000, 'must be at most 10000')
    .optional()
    .describe('In the case format, without `file` shapes'),
  kernels: z.array(text()).min(1, 'choose at least one').max(16, 'must be at most 16').default(['native']),
  count: z.int().min(1).max(10_000_000).default(1000).describe('Generated cases in all'),
  seed: z
    .union([z.int().min(0), z.string().regex(/^[\w.:+-]{1,64}$/)], { error: 'must be a whole number or a short word' })
    .default(1),
  tolerances: z
    .array(z.number({ error: 'must be a number from 0 to 1e6' }).min(0).max(1e6))
    .max(32, 'must be at most 32')
    .optional()
    .describe('Each case is run at each of these'),
  timeout: z.number().min(0.001).max(3600).optional().describe('A kernel’s seconds for one case'),
  label: text(200).optional(),
});
export type SweepRequest = z.infer<typeof sweepRequest>;
