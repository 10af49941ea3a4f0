import type pg from 'pg';
import { z } from 'zod';
import { CaseError, caseId, parseCase, partHash, quote } from '../../../corpus/format/index.js';
import { describeError, errorCode, UsageError } from '../../errors.js';
import type { Database } from '../database.js';
import { restoreCases } from '../parts.js';
import { ARCHIVE_FORMAT, ARCHIVE_VERSION, RUN_TABLES, TOTALS } from './format.js';
import { linesOf } from './lines.js';

export interface ImportedRun {
  /** Its id in the farm that it came from, and in this one. */
  from: number;
  run: number;
  /** False when this farm had it already. */
  added: boolean;
}

const headerLine = z.object({ format: z.literal(ARCHIVE_FORMAT), version: z.int() });
const endLine = z.object({ end: z.int() });
const rowsLine = z.object({ table: z.string(), rows: z.array(z.record(z.string(), z.unknown())).min(1) });
/** A run that was still going would be taken up by this farm's workers, with whatever kernels it names. */
const runRow = z.object({ id: z.int(), uid: z.guid(), state: z.enum(['finished', 'cancelled']) });
const caseRow = z.object({ id: z.string(), body: z.string() });
const partRow = z.object({ sha256: z.string(), text: z.string() });

type Rows = z.infer<typeof rowsLine>;

/** Takes an archive's lines of rows, in order, within one transaction. */
class Importer {
  readonly runs: ImportedRun[] = [];
  private readonly replacedTotals = new Set<string>();

  constructor(
    private readonly client: pg.ClientBase,
    private readonly columns: ReadonlyMap<string, string[]>,
  ) {}

  async take(line: Rows): Promise<void> {
    const { table, rows } = line;
    if (table === 'runs') return this.beginRun(line);
    const current = this.runs.at(-1);
    if (!this.columns.has(table)) throw new UsageError(`unknown table ${quote(table)}`);
    if (!current) throw new UsageError(`rows of ${table} come before any run`);
    if (!current.added) return;
    if (table === 'parts' || table === 'cases') {
      if (table === 'parts') rows.forEach(checkPart);
      else await checkCases(this.client, rows);
      await this.insert(line, undefined, 'ON CONFLICT DO NOTHING');
      return;
    }
    if (TOTALS.includes(table) && !this.replacedTotals.has(table)) {
      this.replacedTotals.add(table);
      await this.client.query(`DELETE FROM ${table} WHERE run_id = $1`, [current.run]);
    }
    await this.insert(line, current.run);
  }

  private async beginRun(line: Rows): Promise<void> {
    const [{ id: from, uid }] = z.tuple([runRow]).parse(line.rows);
    const [known] = (await this.client.query('SELECT id FROM runs WHERE uid = $1', [uid])).rows;
    const [{ id }] = known ? [known] : (await this.insert(line, undefined, 'RETURNING id')).rows;
    if (!known) await this.client.query('INSERT INTO imported_runs VALUES ($1)', [id]);
    this.runs.push({ from, run: id, added: !known });
    this.replacedTotals.clear();
  }

  /** Only names from the database's own catalogue reach the statement. */
  private insert({ table, rows }: Rows, run?: number, suffix = ''): Promise<pg.QueryResult> {
    const known = this.columns.get(table) ?? [];
    const stray = Object.keys(rows[0]).find((key) => !known.includes(key));
    if (stray !== undefined)
      throw new UsageError(`${table} has no column ${quote(stray)}: is the file from a later release?`);
    const given = known.filter((column) => column in rows[0] && !(table === 'runs' && column === 'id'));
    const list = given.map((column) => `"${column}"`).join(', ');
    const own = run === undefined ? rows : rows.map((row) => ({ ...row, run_id: run }));
    return this.client.query(
      `INSERT INTO ${table} (${list}) SELECT ${list} FROM json_populate_recordset(NULL::${table}, $1) ${suffix}`,
      [JSON.stringify(own)],
    );
  }
}

/** Cases are shared between runs by their id, so a false one would spoil this farm's own results. */
async function checkCases(client: pg.ClientBase, rows: readonly unknown[]): Promise<void> {
  const given = rows.map((row) => caseRow.parse(row));
  const promptQuery = async (text: string, values?: unknown[]) => (await client.query(text, values)).rows;
  const cases = await restoreCases(
    { promptQuery },
    given.map(({ body }) => body),
  );
  const spoilt = given.find(({ id }, index) => caseId(parseCase(cases[index])) !== id);
  if (spoilt) throw new UsageError(`the case ${quote(spoilt.id)} does not match its id`);
}

function checkPart(row: unknown): void {
  const { sha256, text } = partRow.parse(row);
  if (partHash(text) !== sha256) throw new UsageError(`the part ${quote(sha256)} does not match its hash`);
}

async function columnsOfTables(client: pg.ClientBase): Promise<Map<string, string[]>> {
  const { rows } = await client.query<{ name: string; columns: string[] }>(
    `SELECT name, array_agg(attname::text) AS columns FROM unnest($1::text[]) AS name
     JOIN pg_attribute ON attrelid = name::regclass AND attnum > 0 AND NOT attisdropped GROUP BY name`,
    [['runs', 'parts', 'cases', ...RUN_TABLES]],
  );
  return new Map(rows.map(({ name, columns }) => [name, columns]));
}

function checkHeader(text: string): void {
  const header = text.includes(ARCHIVE_FORMAT) ? headerLine.safeParse(JSON.parse(text)).data : undefined;
  if (!header) throw new UsageError('this is not an archive that "brepfarm export" wrote');
  if (header.version > ARCHIVE_VERSION) {
    throw new UsageError(`the archive is of version ${header.version}; this release reads up to ${ARCHIVE_VERSION}`);
  }
}

/** What is wrong with the file, if the error is its fault and not the database's. */
function problemOf(error: unknown): string | undefined {
  if (error instanceof z.ZodError) return `${error.issues[0].path.join('.')}: ${error.issues[0].message}`;
  if (error instanceof SyntaxError) return 'the line is not whole JSON: the file is damaged or cut short';
  const badData = /^2[123]/.test(errorCode(error) ?? '');
  return badData || error instanceof UsageError || error instanceof CaseError ? describeError(error) : undefined;
}

/** Adds an archive's runs under new ids, all or none. A run that this farm has already is left as it is. */
export function importRuns(database: Database, file: string): Promise<ImportedRun[]> {
  return database.transaction(async (client) => {
    await client.query(`SELECT pg_advisory_xact_lock(hashtext('brepfarm import'))`);
    const importer = new Importer(client, await columnsOfTables(client));
    let [read, ended] = [0, false];
    for await (const { text, number } of linesOf(file)) {
      try {
        // Archives may be joined end to end.
        if (read === 0) checkHeader(text);
        const value: unknown = JSON.parse(text);
        const end = endLine.safeParse(value).data?.end;
        if (end !== undefined && end !== read)
          throw new UsageError(`${end} lines should come before this one, not ${read}`);
        if (end === undefined && read > 0) await importer.take(rowsLine.parse(value));
        ended = end !== undefined;
        read = ended ? 0 : read + 1;
      } catch (error) {
        const problem = problemOf(error);
        throw problem ? new UsageError(`${file}:${number}: ${problem}; nothing was imported`) : error;
      }
    }
    if (!ended) throw new UsageError(`${file}: the file is ${read ? 'cut short' : 'empty'}; nothing was imported`);
    return importer.runs;
  });
}
