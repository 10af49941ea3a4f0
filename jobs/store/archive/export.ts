import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type pg from 'pg';
import { describeError, errorCode, FarmError, UsageError } from '../../errors.js';
import type { Database } from '../database.js';
import { PART_REFERENCE } from '../parts.js';
import { ARCHIVE_FORMAT, ARCHIVE_VERSION, RUN_TABLES } from './format.js';

/** A line ends after this many characters, or after the row that passes them. */
const LINE_LENGTH = 1 << 20;

const CASES_OF_RUN = `cases WHERE id IN (
  SELECT case_id FROM results WHERE run_id = $1 UNION SELECT case_id COLLATE "C" FROM run_inputs WHERE run_id = $1)`;

const PARTS_OF_RUN = `parts WHERE sha256 IN (SELECT (regexp_matches(body, '${PART_REFERENCE}', 'g'))[1] FROM ${CASES_OF_RUN})`;

const ROWS_PER_FETCH: Partial<Record<string, number>> = { parts: 1, answers: 50, cases: 50 };

async function* tableLines(client: pg.ClientBase, table: string, rows: string, run: number): AsyncGenerator<string> {
  await client.query(`DECLARE rows NO SCROLL CURSOR FOR SELECT to_json(${table})::text AS row FROM ${rows}`, [run]);
  const next = `FETCH ${ROWS_PER_FETCH[table] ?? 1000} FROM rows`;
  const line = (joined: string) => `{"table":"${table}","rows":[${joined}]}\n`;
  let joined = '';
  for (let page = await client.query(next); page.rows.length > 0; page = await client.query(next)) {
    for (const { row } of page.rows) {
      joined += joined ? `,${row}` : row;
      if (joined.length < LINE_LENGTH) continue;
      yield line(joined);
      joined = '';
    }
  }
  if (joined) yield line(joined);
  await client.query('CLOSE rows');
}

async function* archiveLines(client: pg.ClientBase, runs: readonly number[]): AsyncGenerator<string> {
  yield `${JSON.stringify({ format: ARCHIVE_FORMAT, version: ARCHIVE_VERSION })}\n`;
  let lines = 1;
  const tables = [
    ['runs', 'runs WHERE id = $1'],
    ['parts', PARTS_OF_RUN],
    ['cases', CASES_OF_RUN],
    ...RUN_TABLES.map((table) => [table, `${table} WHERE run_id = $1`]),
  ];
  for (const run of runs) {
    for (const [table, rows] of tables) {
      for await (const line of tableLines(client, table, rows, run)) {
        lines++;
        yield line;
      }
    }
  }
  yield `${JSON.stringify({ end: lines })}\n`;
}

/** Writes ended runs to a file, gzipped if its name ends in `.gz`. The file appears whole or not at all. */
export async function exportRuns(database: Database, runs: readonly number[], file: string): Promise<void> {
  const [open] = await database.query<{ id: number; state: string }>(
    `SELECT id, state FROM runs WHERE id = ANY ($1) AND state NOT IN ('finished', 'cancelled')`,
    [runs],
  );
  if (open) throw new UsageError(`run ${open.id} is ${open.state}: let it finish, or cancel it, before exporting it`);
  const partial = `${file}.${process.pid}.partial`;
  try {
    await database.transaction(async (client) => {
      await client.query(
        'SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL extra_float_digits = 3',
      );
      const [lines, output] = [archiveLines(client, runs), createWriteStream(partial)];
      await (/\.gz$/i.test(file) ? pipeline(lines, createGzip(), output) : pipeline(lines, output));
    });
    await rename(partial, file);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    const badPath = ['ENOENT', 'EACCES', 'EISDIR', 'ENOTDIR', 'EROFS'].includes(errorCode(error) ?? '');
    throw new (badPath ? UsageError : FarmError)(
      `cannot write ${file}: ${describeError(error).replace(/, \w+ '.*/, '')}`,
    );
  }
}
