import { resolve } from 'node:path';
import { UsageError } from './errors.js';

/** How a node reaches its farm, and how patient it is. Times are in milliseconds. */
export interface Settings {
  /** The folder of the embedded database and of cached kernel versions. */
  home: string;
  databaseUrl?: string;
  redisUrl?: string;
  /** How often a worker reports in, looks for runs and tends them. */
  heartbeatMs: number;
  /** How long a silent worker keeps its batch, and still counts as alive. */
  stallMs: number;
  /** The time that a batch should take. */
  batchMs: number;
  /** How long a command that waits for a run bears with a lost database before it gives up. */
  outageMs: number;
}

type Environment = Record<string, string | undefined>;

function readSeconds(environment: Environment, name: string, fallback: number): number {
  const text = environment[name]?.trim();
  const seconds = text ? Number(text) : fallback;
  if (!(seconds >= 0.01 && seconds <= 86_400)) {
    throw new UsageError(`${name} must be a number of seconds from 0.01 to 86400, but is "${text}"`);
  }
  return Math.round(seconds * 1000);
}

function readUrl(environment: Environment, name: string, schemes: string[]): string | undefined {
  const text = environment[name]?.trim();
  if (!text) return undefined;
  // The text is not echoed: in a malformed URL there is no telling which part is the password.
  if (!schemes.some((scheme) => text.startsWith(`${scheme}://`)) || !URL.canParse(text.replace('@/', '@host/'))) {
    throw new UsageError(
      `${name} must look like ${schemes[0]}://USER:PASSWORD@HOST:PORT, with special characters percent-encoded`,
    );
  }
  return text;
}

export function readHome(environment: Environment = process.env): string {
  return resolve(environment.BREPFARM_HOME || '.brepfarm');
}

export function readSettings(environment: Environment = process.env): Settings {
  return {
    home: readHome(environment),
    databaseUrl: readUrl(environment, 'DATABASE_URL', ['postgres', 'postgresql']),
    redisUrl: readUrl(environment, 'REDIS_URL', ['redis', 'rediss']),
    heartbeatMs: readSeconds(environment, 'BREPFARM_HEARTBEAT_SECONDS', 1),
    stallMs: readSeconds(environment, 'BREPFARM_STALL_SECONDS', 15),
    batchMs: readSeconds(environment, 'BREPFARM_BATCH_SECONDS', 1),
    outageMs: readSeconds(environment, 'BREPFARM_OUTAGE_SECONDS', 600),
  };
}

/** The variables from which a child process reads the same settings. */
export function settingsEnvironment(settings: Settings): Record<string, string> {
  return {
    BREPFARM_HOME: settings.home,
    DATABASE_URL: settings.databaseUrl ?? '',
    REDIS_URL: settings.redisUrl ?? '',
    BREPFARM_HEARTBEAT_SECONDS: String(settings.heartbeatMs / 1000),
    BREPFARM_STALL_SECONDS: String(settings.stallMs / 1000),
    BREPFARM_BATCH_SECONDS: String(settings.batchMs / 1000),
    BREPFARM_OUTAGE_SECONDS: String(settings.outageMs / 1000),
  };
}
