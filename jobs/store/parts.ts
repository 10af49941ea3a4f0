// A STEP part may be a megabyte of text and stand in thousands of cases. So a stored case names it by its hash.
import type pg from 'pg';
import { CaseError, type Case } from '../../corpus/format/index.js';
import { shapesOfType } from '../inputs/file-shapes.js';
import type { Database } from './database.js';

/** Texts by their hash. */
export type Parts = ReadonlyMap<string, string>;

/** Finds each hash in a stored case, here and in SQL. It cannot match within a string, where quotes are escaped. */
export const PART_REFERENCE = '"sha256":"([0-9a-f]{64})"';

const referencesIn = (body: string): string[] =>
  Array.from(body.matchAll(new RegExp(PART_REFERENCE, 'g')), ([, hash]) => hash);

/** Sends only the texts that the database lacks. They go in one order, so that two writers cannot deadlock. */
export async function saveParts(client: pg.ClientBase | pg.Pool, parts: Parts): Promise<void> {
  if (parts.size === 0) return;
  const { rows } = await client.query<{ hash: string }>(
    'SELECT hash FROM unnest($1::text[]) AS hash WHERE NOT EXISTS (SELECT FROM parts WHERE sha256 = hash) ORDER BY hash',
    [[...parts.keys()]],
  );
  for (const { hash } of rows)
    await client.query('INSERT INTO parts VALUES ($1, $2) ON CONFLICT DO NOTHING', [hash, parts.get(hash)]);
}

/** The parts that these stored cases name. */
export async function loadParts(database: Pick<Database, 'promptQuery'>, bodies: readonly string[]): Promise<Parts> {
  const hashes = [...new Set(bodies.flatMap(referencesIn))];
  if (hashes.length === 0) return new Map();
  const rows = await database.promptQuery<{ sha256: string; text: string }>(
    'SELECT * FROM parts WHERE sha256 = ANY ($1)',
    [hashes],
  );
  return new Map(rows.map(({ sha256, text }) => [sha256, text]));
}

/** A stored case with its parts' texts put back. It is not checked. */
export function joinParts(body: string, parts: Parts): Case {
  const subject = JSON.parse(body) as Case;
  if (referencesIn(body).length === 0) return subject;
  for (const shape of shapesOfType(subject, 'step')) {
    const hash = String(Reflect.get(shape, 'sha256'));
    const text = parts.get(hash);
    if (text === undefined) throw new CaseError(`the STEP part ${hash.slice(0, 64)} is missing`);
    Reflect.deleteProperty(shape, 'sha256');
    shape.text = text;
  }
  return subject;
}

/** Stored cases, whole. Those that hold one part share its text. */
export async function restoreCases(
  database: Pick<Database, 'promptQuery'>,
  bodies: readonly string[],
): Promise<Case[]> {
  const parts = await loadParts(database, bodies);
  return bodies.map((body) => joinParts(body, parts));
}
