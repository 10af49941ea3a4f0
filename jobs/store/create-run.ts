import type pg from 'pg';
import type { Parameters } from '../../corpus/families/index.js';
import { caseId, separateParts, type Case } from '../../corpus/format/index.js';
import type { Limits } from '../kernels/sandbox/limits.js';
import type { Database } from './database.js';
import { storableJson } from './json.js';
import { DROP_IF_FROZEN } from './migrate.js';
import { saveParts } from './parts.js';
import type { RunKernel, RunSource } from './runs.js';

export interface ListedCase {
  case: Case;
  parameters?: Parameters;
}

/** A family's cases 0 to `count` - 1 for one seed, each at `tolerance` if that is given. */
export interface GeneratedSource {
  family: string;
  seed: number | string;
  count: number;
  tolerance?: number;
}

/** Cases given in full, without `file` shapes. `family` is only the name under which their results are counted. */
export interface ListedSource {
  family: string;
  cases: readonly ListedCase[];
}

export type Source = GeneratedSource | ListedSource;

export interface NewRun extends Limits {
  uid?: string;
  label?: string;
  priority: number;
  deadline?: Date;
  codeHash: string;
  kernels: readonly RunKernel[];
  sources: readonly Source[];
}

const CASES_PER_STATEMENT = 500;

export function sizeOf(source: Source): number {
  return 'cases' in source ? source.cases.length : source.count;
}

function placeSources(sources: readonly Source[]): RunSource[] {
  let next = 0;
  return sources.map((source, position) => {
    const generated = 'cases' in source ? undefined : source;
    const [firstOrdinal, total] = [next, sizeOf(source)];
    next += total;
    const seed = generated ? String(generated.seed) : null;
    return { position, family: source.family, seed, tolerance: generated?.tolerance ?? null, firstOrdinal, total };
  });
}

async function insertListed(
  client: pg.ClientBase,
  runId: number,
  first: number,
  cases: readonly ListedCase[],
): Promise<void> {
  for (let start = 0; start < cases.length; start += CASES_PER_STATEMENT) {
    const texts = new Map<string, string>();
    const rows = cases.slice(start, start + CASES_PER_STATEMENT).map(({ case: subject, parameters = {} }, index) => {
      const ordinal = first + start + index;
      const { body, parts } = separateParts(subject);
      for (const [hash, text] of parts) texts.set(hash, text);
      return { ordinal, id: caseId(subject), name: subject.name, parameters, body };
    });
    await saveParts(client, texts);
    await client.query(
      `WITH given AS (
         SELECT * FROM json_to_recordset($2) AS given(ordinal int, id text, name text, parameters jsonb, body text)
       ), bodies AS (
         INSERT INTO cases (id, body) SELECT id, body FROM given ORDER BY id ON CONFLICT DO NOTHING
       )
       INSERT INTO run_inputs (run_id, ordinal, case_id, name, parameters)
       SELECT $1, ordinal, id, name, parameters FROM given`,
      [runId, storableJson(rows)],
    );
  }
}

/** Records a run with all that is needed to carry it out, and returns its id. */
export function createRun(database: Database, run: NewRun): Promise<number> {
  const placed = placeSources(run.sources);
  const cases = placed.reduce((sum, { total }) => sum + total, 0);
  const kernels = run.kernels.map(({ name, spec, version, commit }, position) => ({
    position,
    name,
    spec,
    version,
    ...commit,
  }));
  return database.transaction(async (client) => {
    await client.query(`SET LOCAL ${DROP_IF_FROZEN}`);
    const { rows } = await client.query<{ id: number }>(
      `WITH run AS (
         INSERT INTO runs (label, priority, code_hash, timeout_seconds, memory_mb, cases, deadline, uid)
         VALUES ($1, $2, $3, $4, $5, $6, $7, coalesce($10, gen_random_uuid())) ON CONFLICT (uid) DO NOTHING RETURNING id
       ), kernels AS (
         INSERT INTO run_kernels (run_id, position, name, spec, version, subject, committed_at)
         SELECT id, k.* FROM run, json_to_recordset($8)
           AS k(position int, name text, spec text, version text, subject text, date timestamptz)
       ), sources AS (
         INSERT INTO run_sources (run_id, position, family, seed, tolerance, first_ordinal, total)
         SELECT id, s.* FROM run, json_to_recordset($9)
           AS s(position int, family text, seed text, tolerance float8, "firstOrdinal" int, total int)
       )
       SELECT id FROM run`,
      [
        run.label,
        run.priority,
        run.codeHash,
        run.timeoutSeconds,
        run.memoryMb,
        cases,
        run.deadline,
        storableJson(kernels),
        storableJson(placed),
        run.uid,
      ],
    );
    if (rows.length === 0)
      return (await client.query<{ id: number }>('SELECT id FROM runs WHERE uid = $1', [run.uid])).rows[0].id;
    const [{ id }] = rows;
    for (const [position, source] of run.sources.entries()) {
      if ('cases' in source) await insertListed(client, id, placed[position].firstOrdinal, source.cases);
    }
    return id;
  });
}
