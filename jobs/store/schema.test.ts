import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { packageRoot } from '../paths.js';
import { temporaryFarm } from '../testing/farm.js';
import { Database } from './database.js';
import { migrationNames } from './migrate.js';

const farm = await temporaryFarm();
const { database } = farm;
afterAll(() => farm.close());

const SCALARS: Record<string, string> = {
  String: 'text',
  Int: 'int4',
  BigInt: 'int8',
  Float: 'float8',
  Boolean: 'bool',
  Json: 'jsonb',
  Bytes: 'bytea',
  DateTime: 'timestamp',
  Decimal: 'numeric',
};
const NATIVE: Record<string, string> = { smallint: 'int2', real: 'float4', doubleprecision: 'float8', integer: 'int4' };

/** A line for each column, key, index and foreign key that `schema.prisma` declares. */
function declaredFacts(): string[] {
  const text = readFileSync(join(packageRoot, 'prisma/schema.prisma'), 'utf8').replace(/\/\/.*/g, '');
  const models = [...text.matchAll(/^model (\w+) \{([^]*?)^\}/gm)];
  const tables = new Map(models.map(([, name, body]) => [name, /@@map\("(\w+)"\)/.exec(body)?.[1] ?? name]));
  return models.flatMap(([, model, body]) => {
    const table = tables.get(model);
    const fields = [...body.matchAll(/^ +(\w+) +(\w+)(\[\]|\?)?(.*)/gm)];
    const column = (name: string) => /@map\("(\w+)"\)/.exec(fields.find((field) => field[1] === name)![4])?.[1] ?? name;
    const columns = (list: string) =>
      list
        .replace(/\([^)]*\)/g, '')
        .split(/, */)
        .map(column)
        .join();
    const facts = [...body.matchAll(/@@(id|unique|index)\(\[(.*?)\]/g)].map(
      ([, kind, list]) => `${table} ${kind} ${columns(list)}`,
    );
    for (const [, name, type, modifier, attributes] of fields) {
      const foreign = /fields: \[(.*?)\]/.exec(attributes)?.[1];
      if (foreign)
        facts.push(
          `${table} references ${tables.get(type)} ${columns(foreign)}${/onDelete: Cascade/.test(attributes) ? ' cascade' : ''}`,
        );
      if (tables.has(type)) continue;
      const native = /@db\.(\w+)/.exec(attributes)?.[1].toLowerCase();
      const sqlType = native ? (NATIVE[native] ?? native) : SCALARS[type];
      facts.push(
        `${table} column ${column(name)} ${modifier === '[]' ? `_${sqlType}` : `${sqlType}${modifier ?? ''}`}`,
      );
      if (/@default\((?!uuid|cuid)/.test(attributes)) facts.push(`${table} default ${column(name)}`);
      for (const kind of ['id', 'unique'])
        if (attributes.includes(`@${kind}`)) facts.push(`${table} ${kind} ${column(name)}`);
    }
    return facts;
  });
}

/** The same of the database, less the partial and expression indexes that Prisma leaves alone. */
const ACTUAL_FACTS = `
  WITH tables AS (
    SELECT oid, relname FROM pg_class WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace AND relname <> '_prisma_migrations'
  ), columns AS (
    SELECT * FROM information_schema.columns JOIN tables ON relname = table_name WHERE table_schema = 'public'
  ), keys AS (
    SELECT indrelid AS oid, CASE WHEN indisprimary THEN 'id' WHEN indisunique THEN 'unique' ELSE 'index' END AS kind,
      (indkey::int2[])[0:indnkeyatts - 1] AS numbers, '' AS suffix
    FROM pg_index WHERE indpred IS NULL AND indexprs IS NULL
    UNION ALL
    SELECT conrelid, 'references ' || confrelid::regclass, conkey, CASE confdeltype WHEN 'c' THEN ' cascade' ELSE '' END
    FROM pg_constraint WHERE contype = 'f'
  )
  SELECT relname || ' column ' || column_name || ' ' || udt_name
    || CASE WHEN is_nullable = 'YES' AND data_type <> 'ARRAY' THEN '?' ELSE '' END AS fact FROM columns
  UNION ALL
  SELECT relname || ' default ' || column_name FROM columns WHERE column_default IS NOT NULL OR is_identity = 'YES'
  UNION ALL
  SELECT relname || ' ' || kind || ' ' || (
    SELECT string_agg(attname, ',' ORDER BY place) FROM unnest(numbers) WITH ORDINALITY AS n(attnum, place)
    JOIN pg_attribute USING (attnum) WHERE attrelid = keys.oid) || suffix
  FROM keys JOIN tables USING (oid)`;

test('the migrations make the database that schema.prisma describes', async () => {
  const actual = (await database.query<{ fact: string }>(ACTUAL_FACTS)).map(({ fact }) => fact);
  expect(actual).toContain('results id run_id,ordinal,kernel');
  expect(actual.sort()).toEqual(declaredFacts().sort());
});

test('each migration is applied once, and recorded as Prisma would', async () => {
  await (await Database.open(farm.settings)).close();
  const rows = await database.query(
    'SELECT migration_name, checksum, applied_steps_count FROM _prisma_migrations ORDER BY 1',
  );
  const checksum = expect.stringMatching(/^[0-9a-f]{64}$/);
  expect(rows).toEqual(migrationNames().map((name) => ({ migration_name: name, checksum, applied_steps_count: 1 })));
});

test('a database that a later version has migrated is refused', async () => {
  await database.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at) VALUES ('x', 'x', '99990101000000_later', now())`,
  );
  await expect(Database.open(farm.settings)).rejects.toThrow(/later brepfarm.*99990101000000_later/);
});
