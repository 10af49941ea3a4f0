import type { Column } from './comparisons.js';
import type { Database } from './database.js';

export interface TimedPair {
  case: string;
  name: string;
  family: string;
  /** In milliseconds. */
  base: number;
  head: number;
}

/** The cases that both sides answered, and that the head took over `factor` times and `leastMs` longer for. Worst first. */
export function slowCases(database: Database, base: Column, head: Column, factor: number, leastMs: number) {
  return database.query<TimedPair>(
    `SELECT * FROM (
       SELECT DISTINCT ON (case_id) case_id AS "case", head.name, head.family, base.ms AS base, head.ms AS head
       FROM results AS base JOIN results AS head USING (case_id)
       WHERE (base.run_id, base.kernel, head.run_id, head.kernel) = ($1, $2, $3, $4)
         AND base.status = 'ok' AND head.status = 'ok' AND head.ms > greatest($5 * base.ms, base.ms + $6)
     ) AS pairs ORDER BY base / head, "case"`,
    [base.run, base.kernel, head.run, head.kernel, factor, leastMs],
  );
}
