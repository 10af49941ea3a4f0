import type { Case } from '../../corpus/format/index.js';
import type { Database } from './database.js';
import { saveCase } from './pins.js';

export interface Minimization {
  /** The ids of the case as it failed, and of the smaller one. */
  from: string;
  to: string;
  kernel: string;
}

/** Keeps the smaller case, and where it came from. Returns its id. */
export async function saveMinimization(database: Database, made: { from: string; kernel: string; case: Case }) {
  const id = await saveCase(database, made.case);
  await database.query(
    `INSERT INTO minimizations (case_id, kernel, smaller_id) SELECT $1::text, $2, $3::text WHERE $1 <> $3
     ON CONFLICT (case_id, kernel) DO UPDATE SET smaller_id = excluded.smaller_id, minimized_at = now()`,
    [made.from, made.kernel, id],
  );
  return id;
}

/** Those that began or ended with a case, the newest first. */
export const minimizationsOf = (database: Database, caseId: string): Promise<Minimization[]> =>
  database.query(
    `SELECT case_id AS "from", smaller_id AS "to", kernel FROM minimizations WHERE case_id = $1 OR smaller_id = $1
     ORDER BY minimized_at DESC LIMIT 50`,
    [caseId],
  );
