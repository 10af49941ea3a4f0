import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packageRoot } from '../paths.js';
import { temporaryFarm } from '../testing/farm.js';
import { brepfarm } from '../testing/processes.js';
import { loadAnswer, loadCase } from './cases.js';
import { withDatabase } from './database.js';

const folder = join(packageRoot, 'jobs/store/testing');
const versions = readdirSync(folder).flatMap((name) => /^database-(.*)\.sql$/.exec(name)?.[1] ?? []);
const parseLines = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

const farm = await temporaryFarm();
afterAll(() => farm.close());

test('there is a database of an earlier or this version to open', () => expect(versions).toContain('0.1.0'));

describe.each(versions)('a database of version %s', (version) => {
  const name = `version_${version.replace(/\W/g, '_')}`;
  const settings = { ...farm.settings, databaseUrl: farm.database.url.replace('/postgres?', `/${name}?`) };
  const printed = parseLines(readFileSync(join(folder, `database-${version}.jsonl`), 'utf8'));

  beforeAll(async () => {
    await farm.database.query(`CREATE DATABASE ${name}`);
    const client = new pg.Client(settings.databaseUrl);
    await client.connect();
    await client.query(readFileSync(join(folder, `database-${version}.sql`), 'utf8')).finally(() => client.end());
  });

  test('gives the results that it gave then', async () => {
    expect(parseLines((await brepfarm(['results', '1', '--json'], { settings })).stdout)).toMatchObject(printed);
  });

  test('still has its failure, with the case and the answer', () =>
    withDatabase(async (database) => {
      const failure = printed.find(({ verdict }) => verdict === 'wrong');
      expect((await loadCase(database, failure.case)).case.name).toBe('touching');
      expect((await loadAnswer(database, 1, failure.kernel, failure.case))!.mesh!.triangles).toHaveLength(12);
    }, settings));

  test('takes a new run', async () => {
    const { stdout } = await brepfarm(['sweep', 'contacts', '--count', '2', '--workers', '1', '--json'], { settings });
    expect(JSON.parse(stdout)).toMatchObject({ run: 2, results: 2 });
  });

  test('was made by migrations that have not been edited since', () =>
    withDatabase(async (database) => {
      for (const { migration_name, checksum } of await database.query('SELECT * FROM _prisma_migrations')) {
        const sql = readFileSync(join(packageRoot, 'prisma/migrations', migration_name, 'migration.sql'));
        expect(createHash('sha256').update(sql).digest('hex'), migration_name).toBe(checksum);
      }
    }, settings));
});
