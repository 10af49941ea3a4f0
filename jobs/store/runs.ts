import { quote } from '../../corpus/format/errors.js';
import { UsageError } from '../errors.js';
import type { Limits } from '../kernels/sandbox/limits.js';
import type { Database } from './database.js';

export type RunState = 'running' | 'paused' | 'cancelled' | 'finished';

export interface RunKernel {
  name: string;
  spec: string;
  version: string;
  /** For a commit: its subject, and when it was made. */
  commit?: { subject: string; date: string };
}

export interface Run extends Limits {
  id: number;
  label: string | null;
  state: RunState;
  priority: number;
  codeHash: string;
  kernels: RunKernel[];
  families: string[];
  cases: number;
  /** The cases that have their results, or a fault. Less than `cases` in a finished run whose deadline passed. */
  done: number;
  faults: number;
  deadline: Date | null;
  createdAt: Date;
  finishedAt: Date | null;
}

export interface RunSource {
  position: number;
  family: string;
  /** Null for listed cases. */
  seed: string | null;
  tolerance: number | null;
  firstOrdinal: number;
  total: number;
}

/** So many of a run's first cases are searched for one that names an outside program's version. */
const CASES_FOR_VERSION = 1000;

const SELECT_RUNS = `
  SELECT id, label, state, priority, code_hash AS "codeHash", timeout_seconds AS "timeoutSeconds",
    memory_mb AS "memoryMb", cases, deadline, created_at AS "createdAt", finished_at AS "finishedAt",
    (SELECT coalesce(json_agg(json_build_object('name', name, 'spec', spec, 'version', version) ORDER BY position), '[]')
     FROM run_kernels WHERE run_id = runs.id) AS kernels,
    ARRAY(SELECT family FROM run_sources WHERE run_id = runs.id GROUP BY family ORDER BY min(position)) AS families,
    (SELECT coalesce(sum(done), 0) FROM run_sources WHERE run_id = runs.id) AS done,
    (SELECT count(*) FROM faults WHERE run_id = runs.id) AS faults
  FROM runs`;

export async function loadRun(database: Database, id: number): Promise<Run> {
  const [run] = await database.promptQuery<Run>(`${SELECT_RUNS} WHERE id = $1::bigint`, [id]);
  if (!run) throw new UsageError(`there is no run ${id}; "brepfarm runs" lists them`);
  return run;
}

/** The newest first. */
export function listRuns(database: Database, limit: number): Promise<Run[]> {
  return database.query<Run>(`${SELECT_RUNS} ORDER BY id DESC LIMIT $1`, [limit]);
}

export function runningRuns(database: Database): Promise<Run[]> {
  return database.promptQuery<Run>(`${SELECT_RUNS} WHERE state = 'running' ORDER BY priority, id`);
}

/** The run that a user names by its id, or as `latest`. */
export async function findRun(database: Database, name: string): Promise<Run> {
  if (/^\d{1,15}$/.test(name)) return loadRun(database, Number(name));
  if (name !== 'latest') throw new UsageError(`${quote(name)} is not a run: give its number, or "latest"`);
  const [run] = await listRuns(database, 1);
  if (!run) throw new UsageError('there are no runs yet; "brepfarm sweep" makes one');
  return run;
}

export function loadSources(database: Database, runId: number): Promise<RunSource[]> {
  return database.promptQuery<RunSource>(
    `SELECT position, family, seed, tolerance, first_ordinal AS "firstOrdinal", total
     FROM run_sources WHERE run_id = $1 ORDER BY position`,
    [runId],
  );
}

/** Moves a run that has not ended to another state. Returns whether it had not. */
export async function setRunState(
  database: Database,
  id: number,
  state: Exclude<RunState, 'finished'>,
): Promise<boolean> {
  const changed = await database.promptQuery(
    `UPDATE runs SET state = $2, finished_at = CASE WHEN $2 = 'cancelled' THEN now() END
     WHERE id = $1 AND state IN ('running', 'paused') RETURNING id`,
    [id, state],
  );
  return changed.length > 0;
}

/**
 * Ends a run whose cases are all done, or whose deadline has passed and whose last batches have had time to end.
 * An outside program's version is known only now, from its answers.
 */
export async function finishRunIfDone(database: Database, id: number): Promise<void> {
  await database.promptQuery(
    `WITH finished AS (
       UPDATE runs SET state = 'finished', finished_at = now()
       WHERE id = $1 AND state = 'running' AND (
         cases = (SELECT coalesce(sum(done), 0) FROM run_sources WHERE run_id = $1)
         OR deadline < now() AND NOT EXISTS (
           SELECT FROM batches WHERE run_id = $1 AND finished_at IS NULL AND started_at > now() - interval '30 seconds'))
       RETURNING id
     )
     UPDATE run_kernels SET version = coalesce((
       SELECT kernel_version FROM results
       WHERE run_id = $1 AND ordinal < ${CASES_FOR_VERSION} AND kernel = run_kernels.name AND kernel_version <> version LIMIT 1
     ), version)
     FROM finished WHERE run_id = finished.id AND version = 'external'`,
    [id],
  );
}

/** Of all the nodes that ask, one is told yes in each interval. */
export async function claimAudit(database: Database, id: number, intervalMs: number): Promise<boolean> {
  const claimed = await database.promptQuery(
    `UPDATE runs SET audited_at = now()
     WHERE id = $1 AND state = 'running' AND audited_at NOT BETWEEN now() - $2 * interval '1 ms' AND now() + interval '1 s'
     RETURNING id`,
    [id, intervalMs],
  );
  return claimed.length > 0;
}
