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
  deviations: z.array(histogramBin).describe('Of the chosen family and contact'),
  passes: z.array(passCount).describe('Of the same: what would pass if all kernels were held to one tolerance'),
  pruned: z.boolean().describe('Those two are empty, since the results that tell one contact from another are gone'),
});
export type ToleranceReport = z.infer<typeof toleranceReport>;

export interface ToleranceFilter {
  run: number;
  family?: string;
  contact?: string;
  scale: 'absolute' | 'relative';
}

const CLASSIC_FAMILY = 'rotated-cubes';

const OF_FAMILY = 'run_id = $1 AND ($2::text IS NULL OR family = $2)';

async function familyDeviations(database: Database, values: unknown[]) {
  const [deviations, passes] = await Promise.all([
    select(
      database,
      histogramBin,
      `SELECT kernel, up_to, sum(results) AS results FROM deviation_summary WHERE ${OF_FAMILY} AND scale = $3
       GROUP BY 1, 2 ORDER BY 1, 2`,
      values,
    ),
    select(
      database,
      passCount,
      `SELECT kernel, tolerance, sum(judged)::bigint AS judged, sum(passes)::bigint AS passes FROM tolerance_passes
       WHERE ${OF_FAMILY} AND scale = $3 GROUP BY 1, 2 ORDER BY 1, 2`,
      values,
    ),
  ]);
  return { deviations, passes, pruned: false };
}

/** The totals do not tell contacts apart, so this bins the results themselves, as the trigger `count_results` does. */
const CONTACT_BINS = `
  SELECT kernel, histogram_bin(CASE $3 WHEN 'absolute' THEN distance ELSE relative_deviation(distance, coalesce(size, 1)) END, 1) AS up_to,
    count(*) AS results
  FROM results, LATERAL (SELECT CASE
    WHEN verdict IN ('pass', 'tolerated') THEN coalesce(deviation, 0)
    WHEN verdict = 'wrong' AND deviation > coalesce(tolerance, 0) THEN deviation
  END AS distance OFFSET 0) AS decisive
  WHERE ${OF_FAMILY} AND parameters ->> 'contact' = $4 AND verdict <> 'unsupported' GROUP BY 1, 2 ORDER BY 1, 2`;

const DECADES = Array.from({ length: 17 }, (_, index) => Number(`1e${index - 16}`));

async function contactDeviations(database: Database, values: unknown[], points: BreakingPoint[]) {
  const bins = await select(database, histogramBin.extend({ upTo: figure }), CONTACT_BINS, values);
  const count = (kernel: string, within: (upTo: number | null) => boolean = () => true) =>
    bins.reduce((sum, bin) => sum + (bin.kernel === kernel && within(bin.upTo) ? bin.results : 0), 0);
  if (points.some(({ kernel, judged }) => count(kernel) < judged)) return { deviations: [], passes: [], pruned: true };
  const passes = [...new Set(bins.map(({ kernel }) => kernel))].flatMap((kernel) =>
    DECADES.map((tolerance) => ({
      kernel,
      tolerance,
      judged: count(kernel),
      // Bins end at powers of ten, which Postgres may round otherwise.
      passes: count(kernel, (upTo) => upTo !== null && upTo < 2 * tolerance),
    })),
  );
  return {
    deviations: bins.flatMap(({ upTo, ...bin }) => (upTo === null ? [] : [{ ...bin, upTo }])),
    passes,
    pruned: false,
  };
}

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
  const [contacts, stress] = await Promise.all([
    database.query<{ contact: string }>(
      `SELECT DISTINCT contact FROM stress_summary WHERE ${OF_FAMILY} AND contact <> '' ORDER BY 1`,
      [run, family],
    ),
    select(
      database,
      stressBin,
      `SELECT parameter, kernel, tolerance, bin, sum(judged) AS judged, sum(tolerated) AS tolerated, sum(failures) AS failures
       FROM stress_summary WHERE ${OF_FAMILY} AND ($3::text IS NULL OR contact = $3) GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4`,
      [run, family, contact],
    ),
  ]);
  const chosenPoints =
    contact === undefined
      ? breakingPoints.filter((point) => point.family === family)
      : await select(
          database,
          breakingPoint,
          `SELECT * FROM contact_breaking_points WHERE ${OF_FAMILY} AND contact = $3`,
          [run, family, contact],
        );
  return {
    families,
    family,
    contacts: contacts.map((row) => row.contact),
    stress,
    breakingPoints,
    chosenPoints,
    ...(await (contact === undefined
      ? familyDeviations(database, [run, family, scale])
      : contactDeviations(database, [run, family, scale, contact], chosenPoints))),
  };
}
