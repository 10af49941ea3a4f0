import type { Database } from './database.js';

export interface DatabaseHealth {
  version: string;
  megabytes: number;
  connections: number;
  mostConnections: number;
  /** How far the server's clock is ahead of this node's. */
  skewSeconds: number;
}

export async function databaseHealth(database: Database): Promise<DatabaseHealth> {
  const [{ now, ...health }] = await database.promptQuery<Omit<DatabaseHealth, 'skewSeconds'> & { now: Date }>(
    `SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
       (pg_database_size(current_database()) / 1e6)::float8 AS megabytes,
       (SELECT count(*) FROM pg_stat_activity WHERE datid IS NOT NULL) AS connections,
       current_setting('max_connections')::int AS "mostConnections", clock_timestamp() AS now`,
  );
  return { ...health, skewSeconds: (now.getTime() - Date.now()) / 1000 };
}
