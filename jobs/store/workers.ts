import type { Database } from './database.js';
import { storableJson } from './json.js';

export interface Heartbeat {
  id: string;
  host: string;
  pid: number;
  codeHash: string;
  slots: number;
  busy: number;
  runs: number[];
  kernels: string[];
  /** For each running run that it does not serve, why not. */
  refusals: Record<number, string>;
  results: number;
  rssMb: number;
}

export interface LiveWorker extends Heartbeat {
  startedAt: Date;
  seenAt: Date;
}

/** Times come from the database's clock alone, so nodes need not agree on the time. */
export async function recordHeartbeat(database: Database, beat: Heartbeat, lifeMs: number): Promise<void> {
  const { id, host, pid, codeHash, slots, busy, runs, kernels, refusals, results, rssMb } = beat;
  await database.promptQuery(
    `INSERT INTO workers (id, host, pid, code_hash, slots, busy, runs, kernels, refusals, results, rss_mb, expires_at)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, now() + $12 * interval '1 ms')
     ON CONFLICT (id) DO UPDATE SET busy = $6, runs = $7, kernels = $8, refusals = $9, results = $10, rss_mb = $11,
       seen_at = now(), expires_at = excluded.expires_at`,
    [id, host, pid, codeHash, slots, busy, runs, kernels, storableJson(refusals), results, rssMb, lifeMs],
  );
}

/** Removes a worker that is leaving, and any that died over a day ago. */
export async function forgetWorker(database: Database, id: string): Promise<void> {
  await database.promptQuery(`DELETE FROM workers WHERE id = $1 OR expires_at < now() - interval '1 day'`, [id]);
}

export function liveWorkers(database: Database): Promise<LiveWorker[]> {
  return database.promptQuery<LiveWorker>(
    `SELECT id, host, pid, code_hash AS "codeHash", slots, busy, runs, kernels, refusals, results, rss_mb AS "rssMb",
       started_at AS "startedAt", seen_at AS "seenAt"
     FROM workers WHERE expires_at > now() ORDER BY host, pid`,
  );
}

/** Why nothing is working on a run, or nothing when something is. */
export function whyUnserved(runId: number, workers: readonly LiveWorker[]): string | undefined {
  if (workers.some(({ runs }) => runs.includes(runId))) return undefined;
  const refusals = workers.flatMap(({ host, refusals }) => (refusals[runId] ? [`on ${host}, ${refusals[runId]}`] : []));
  const why = refusals.length > 0 ? [...new Set(refusals)].join('; ') : 'start one with "brepfarm worker"';
  return `no worker can serve run ${runId}: ${why}`;
}
