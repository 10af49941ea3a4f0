import { caseId, parseCase, separateParts, type Case } from '../../corpus/format/index.js';
import type { Database } from './database.js';
import { restoreCases, saveParts } from './parts.js';

export interface StoredPin {
  id: string;
  case: Case;
  note: string | null;
}

/** Keeps a case so that it can be found by its id, which is returned. */
export async function saveCase(database: Database, subject: Case): Promise<string> {
  const id = caseId(subject);
  const { body, parts } = separateParts(subject);
  await saveParts(database.pool, parts);
  await database.query('INSERT INTO cases VALUES ($1, $2) ON CONFLICT DO NOTHING', [id, body]);
  return id;
}

/** `kernel` is the one that failed on it. What is left out stays as it was. */
export async function savePin(database: Database, subject: Case, note?: string, kernel?: string): Promise<string> {
  const id = await saveCase(database, subject);
  await database.query(
    `INSERT INTO pinned_cases (case_id, note, kernel) VALUES ($1, $2, $3)
     ON CONFLICT (case_id) DO UPDATE
     SET note = coalesce(excluded.note, pinned_cases.note), kernel = coalesce(excluded.kernel, pinned_cases.kernel)`,
    [id, note, kernel],
  );
  return id;
}

export async function loadPins(database: Database): Promise<StoredPin[]> {
  const rows = await database.query<{ id: string; body: string; note: string | null }>(
    'SELECT id, body, note FROM pinned_cases JOIN cases ON id = case_id ORDER BY pinned_at, id',
  );
  const cases = await restoreCases(
    database,
    rows.map(({ body }) => body),
  );
  return rows.map(({ id, note }, index) => ({ id, case: parseCase(cases[index]), note }));
}

export async function deletePin(database: Database, id: string): Promise<void> {
  await database.query('DELETE FROM pinned_cases WHERE case_id = $1', [id]);
}
