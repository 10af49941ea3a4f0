import { z } from 'zod';
import type { Database } from '../database.js';
import { figure, select } from './rows.js';
import { histogramBin } from './runs.js';

const stressBin = z.object({
  parameter: z.string(),
  kernel: z.string(),
  tolerance: figure.describe('The bin of the tolerance that the cases asked for; null for the kernel’s default'),
  bin: z.number().describe('The lower end of the bin: 0, a power of ten, or from 1 to 100 a power of two'),
  judged: z.int(),
  tolerated: z.int(),
  failures: z.int(),
});
export type StressBin = z.infer<typeof stressBin>;

const breakingPoint = z.object({
  family: z.string(),
  parameter: z.string(),
  kernel: z.string(),
  judged: z.int(),
  failures: z.int(),
  leastFailing: figure,
  greatestFailing: figure,
  breakingPoint: figure.describe('The mildest value that failed'),
});
export type BreakingPoint = z.infer<typeof breakingPoint>;

const passCount = z.object({ kernel: z.string(), tolerance: z.number(), judged: z.int(), passes: z.int() });
export type PassCount = z.infer<typeof passCount>;

export const toleranceReport = z.object({
  families: z.array(z.string()).describe('Those of the run that have stress parameters'),
  family: z.string().nullable(),
  contacts: z.array(z.string()),
  stress: z.array(stressBin).describe('Of the chosen family and contact'),
  breakingPoints: z.array(breakingPoint).describe('Of all families'),
  chosenPoints: z.array(breakingPoint).describe('Of the chosen family and contact'),
  deviations: z.array(histogramBin).describe('Of the chosen family'),
  passes: z
    .array(passCount)
    .describe('Of the chosen family: what would pass if all kernels were held to one tolerance'),
});
export type ToleranceReport = z.infer<typeof toleranceReport>;

export interface ToleranceFilter {
  run: number;
  family?: string;
  contact?: string;
  scale: 'absolute' | 'relative';
}

const CLASSIC_FAMILY = 'rotated-cubes';

export async function reportTolerance(database: Database, filter: ToleranceFilter): Promise<ToleranceReport> {
  const { run, contact, scale } = filter;
  const breakingPoints = await select(
    database,
    breakingPoint,
    'SELECT * FROM breaking_points WHERE run_id = $1 ORDER BY family, parameter, kernel',
    [run],
  );
  const families = [...new Set(breakingPoints.map(({ family }) => family))];
  const family = filter.family ?? (families.includes(CLASSIC_FAMILY) ? CLASSIC_FAMILY : families.at(0)) ?? null;
  const chosen = 'run_id = $1 AND ($2::text IS NULL OR family = $2)';
  const [contacts, stress, deviations, passes] = await Promise.all([
    database.query<{ contact: string }>(
      `SELECT DISTINCT contact FROM stress_summary WHERE ${chosen} AND contact <> '' ORDER BY 1`,
      [run, family],
    ),
    select(
      database,
      stressBin,
      `SELECT parameter, kernel, tolerance, bin, sum(judged) AS judged, sum(tolerated) AS tolerated, sum(failures) AS failures
       FROM stress_summary WHERE ${chosen} AND ($3::text IS NULL OR contact = $3) GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4`,
      [run, family, contact],
    ),
    select(
      database,
      histogramBin,
      `SELECT kernel, up_to, sum(results) AS results FROM deviation_summary WHERE ${chosen} AND scale = $3
       GROUP BY 1, 2 ORDER BY 1, 2`,
      [run, family, scale],
    ),
    select(
      database,
      passCount,
      `SELECT kernel, tolerance, sum(judged)::bigint AS judged, sum(passes)::bigint AS passes FROM tolerance_passes
       WHERE ${chosen} AND scale = $3 GROUP BY 1, 2 ORDER BY 1, 2`,
      [run, family, scale],
    ),
  ]);
  const chosenPoints =
    contact === undefined
      ? breakingPoints.filter((point) => point.family === family)
      : await select(
          database,
          breakingPoint,
          `SELECT * FROM contact_breaking_points WHERE ${chosen} AND contact = $3`,
          [run, family, contact],
        );
  return {
    families,
    family,
    contacts: contacts.map((row) => row.contact),
    stress,
    breakingPoints,
    chosenPoints,
    deviations,
    passes,
  };
}
