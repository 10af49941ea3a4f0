import pg from 'pg';
import { describeError, FarmError, redactUrl } from '../errors.js';
import { readSettings, type Settings } from '../settings.js';
import { within } from '../time.js';
import { Lease } from './embedded/lease.js';
import type { PrismaClient } from './generated/client.js';
import { migrate } from './migrate.js';

const CONNECT_TIMEOUT_MS = 4000;

/** Counts and ids are far below 2^53, so they are read as numbers. */
const types: pg.CustomTypesConfig = {
  getTypeParser: (id, format) => (id === pg.types.builtins.INT8 ? Number : pg.types.getTypeParser(id, format)),
};

export function connectionOptions(url: string): pg.PoolConfig {
  return {
    connectionString: url,
    application_name: 'brepfarm',
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
}

/** The farm's Postgres, migrated and ready. */
export class Database {
  private client?: Promise<PrismaClient>;

  private constructor(
    readonly pool: pg.Pool,
    /** Holds the password: never print it. */
    readonly url: string,
    /** Names the database in messages. */
    readonly description: string,
    /** How long a short statement may take before the link counts as lost. */
    readonly patienceMs: number,
    private readonly lease?: Lease,
  ) {}

  /** Connects to `DATABASE_URL`, or else to the embedded server, which it starts if need be. */
  static async open({ home, databaseUrl, stallMs }: Settings): Promise<Database> {
    const description = databaseUrl ? `the database at ${redactUrl(databaseUrl)}` : `the embedded database in ${home}`;
    let database: Database | undefined;
    try {
      const lease = databaseUrl ? undefined : await Lease.take(home);
      const url = lease?.url ?? databaseUrl ?? '';
      const pool = new pg.Pool({ ...connectionOptions(url), max: 8, idleTimeoutMillis: 60_000, types });
      // A broken connection fails its query, or is replaced unseen when idle.
      pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
      database = new Database(pool, url, description, Math.max(2 * stallMs, 5000), lease);
      const client = await pool.connect();
      await migrate(client).finally(() => client.release());
      return database;
    } catch (error) {
      await database?.close();
      throw new FarmError(`cannot use ${description}: ${describeError(error)}`);
    }
  }

  async query<Row extends pg.QueryResultRow>(text: string, values: unknown[] = []): Promise<Row[]> {
    return (await this.pool.query<Row>(text, values)).rows;
  }

  /** For short statements in loops that must go on: fails, and drops the connection, when the link has gone silent. */
  async promptQuery<Row extends pg.QueryResultRow>(text: string, values: unknown[] = []): Promise<Row[]> {
    const query: pg.QueryConfig & { query_timeout: number } = { text, values, query_timeout: this.patienceMs };
    return (await this.pool.query<Row>(query)).rows;
  }

  async transaction<T>(work: (client: pg.PoolClient) => Promise<T>): Promise<T> {
    const client = await this.pool.connect();
    try {
      await client.query('BEGIN');
      const result = await work(client);
      await client.query('COMMIT');
      client.release();
      return result;
    } catch (error) {
      // Dropping the connection rolls back, and works on a broken one too.
      client.release(true);
      throw error;
    }
  }

  /** The Prisma client, on the same pool. It is loaded on first use, since workers do without it. */
  prisma(): Promise<PrismaClient> {
    this.client ??= Promise.all([import('./generated/client.js'), import('@prisma/adapter-pg')]).then(
      ([{ PrismaClient }, { PrismaPg }]) => new PrismaClient({ adapter: new PrismaPg(this.pool) }),
    );
    return this.client;
  }

  async close(): Promise<void> {
    await (await this.client)?.$disconnect();
    await within(CONNECT_TIMEOUT_MS, this.pool.end()).catch(() => undefined);
    await this.lease?.release();
  }
}

/** For commands that only read or write the store, and so need no queue. */
export async function withDatabase<T>(work: (database: Database) => Promise<T>, settings = readSettings()): Promise<T> {
  const database = await Database.open(settings);
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}
