import { caseId } from '../../corpus/format/index.js';
import { farmCodeHash } from '../code-hash.js';
import type { Limits } from '../kernels/sandbox/limits.js';
import type { Column } from './comparisons.js';
import { sizeOf, type Source } from './create-run.js';
import type { Database } from './database.js';
import type { RunKernel } from './runs.js';

/** The latest run in which today's judge ruled on this very kernel's answer to each of these cases, and no others. */
export async function findResults(
  database: Database,
  sources: readonly Source[],
  { spec, version }: RunKernel,
  { timeoutSeconds, memoryMb }: Limits,
): Promise<Column | undefined> {
  const filled = sources.filter((source) => sizeOf(source) > 0);
  const generated = filled.flatMap((source) =>
    'seed' in source ? [[source.family, String(source.seed), source.count, source.tolerance ?? null]] : [],
  );
  const listed = filled.flatMap((source) => ('cases' in source ? source.cases.map((each) => caseId(each.case)) : []));
  const [found] = await database.query<Column>(
    `WITH alike AS MATERIALIZED (
       SELECT id, name, cases FROM runs JOIN run_kernels ON run_id = id
       WHERE (state, code_hash, timeout_seconds, memory_mb, spec, version) = ('finished', $1, $2, $3, $4, $5)
         AND $6::jsonb = (
           SELECT coalesce(jsonb_agg(jsonb_build_array(family, seed, total, tolerance) ORDER BY position), '[]')
           FROM run_sources WHERE run_id = id AND seed IS NOT NULL)
         AND $7::text[] = ARRAY(SELECT case_id FROM run_inputs WHERE run_id = id ORDER BY ordinal)
       ORDER BY id DESC
     )
     SELECT id AS run, name AS kernel FROM alike
     WHERE cases = (SELECT count(*) FROM results WHERE run_id = id AND kernel = alike.name) LIMIT 1`,
    [farmCodeHash(), timeoutSeconds, memoryMb, spec, version, JSON.stringify(generated), listed],
  );
  return found;
}

/** The latest finished run that has any of these kernels, by name. */
export async function latestRunWith(database: Database, names: readonly string[]): Promise<number | undefined> {
  const [{ id }] = await database.query<{ id: number | null }>(
    `SELECT max(id) AS id FROM runs JOIN run_kernels ON run_id = id WHERE state = 'finished' AND name = ANY ($1)`,
    [names],
  );
  return id ?? undefined;
}

export async function isImported(database: Database, run: number): Promise<boolean> {
  return (await database.query('SELECT FROM imported_runs WHERE run_id = $1', [run])).length > 0;
}
