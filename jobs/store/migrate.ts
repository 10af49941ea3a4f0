import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type pg from 'pg';
import { describeError, errorCode, FarmError } from '../errors.js';
import { packageRoot } from '../paths.js';

const FOLDER = join(packageRoot, 'prisma/migrations');
/** The lock that `prisma migrate` takes, so that the two exclude each other. */
const PRISMA_LOCK = 72707369;
const UNDEFINED_TABLE = '42P01';

/** A setting for transactions of several statements, so that a node that freezes in one cannot block the others. */
export const DROP_IF_FROZEN = `idle_in_transaction_session_timeout = '60s'`;

const CREATE_LEDGER = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

export function migrationNames(): string[] {
  const folders = readdirSync(FOLDER, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.map((entry) => entry.name).sort();
}

async function pendingMigrations(client: pg.ClientBase): Promise<string[]> {
  const known = migrationNames();
  const { rows } = await client.query<{ name: string }>(
    'SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL',
  );
  const foreign = rows.find(({ name }) => !known.includes(name));
  if (foreign) {
    throw new FarmError(
      `it was made by a later brepfarm, or by another program (it has the migration ${foreign.name})`,
    );
  }
  return known.filter((name) => !rows.some((row) => row.name === name));
}

async function apply(client: pg.ClientBase, name: string): Promise<void> {
  const sql = readFileSync(join(FOLDER, name, 'migration.sql'), 'utf8');
  await client.query(sql).catch((error: unknown) => {
    throw new FarmError(`the migration ${name} failed: ${describeError(error)}`);
  });
  await client.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, clock_timestamp(), 1)`,
    [randomUUID(), createHash('sha256').update(sql).digest('hex'), name],
  );
}

/** Applies the migrations that the database lacks, all or none, and records them as Prisma does. */
export async function migrate(client: pg.ClientBase): Promise<void> {
  try {
    if ((await pendingMigrations(client)).length === 0) return;
  } catch (error) {
    if (errorCode(error) !== UNDEFINED_TABLE) throw error;
  }
  await client.query(`BEGIN; SET LOCAL ${DROP_IF_FROZEN}; SELECT pg_advisory_xact_lock(${PRISMA_LOCK})`);
  try {
    await client.query(CREATE_LEDGER);
    for (const name of await pendingMigrations(client)) await apply(client, name);
    await client.query('COMMIT');
  } catch (error) {
    await client.query('ROLLBACK').catch(() => undefined);
    throw error;
  }
}
