import { createPostgresBackend, createRedisBackend, Queue, runMigrations, Worker } from 'bullmq';
import type { BackendFactory, IQueueBackend, Job, JobProgress, WorkerOptions } from 'bullmq';
import { Redis } from 'ioredis';
import { describeError, FarmError, redactUrl } from '../errors.js';
import type { Settings } from '../settings.js';
import { connectionOptions, type Database } from '../store/database.js';
import { DROP_IF_FROZEN } from '../store/migrate.js';
import { within } from '../time.js';

export type FarmQueue<Data> = Queue<Data, void, string, Data, void, string, IQueueBackend, unknown>;
export type FarmWorker<Data> = Worker<Data, void, string, IQueueBackend, JobProgress, unknown>;
export type WorkOptions = Pick<WorkerOptions, 'concurrency'>;

const CONNECT_TIMEOUT_MS = 4000;
const CLOSE_TIMEOUT_MS = 2000;
const IDLE_MS = 300_000;

async function connectRedis(url: string): Promise<Redis> {
  const redis = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    keepAlive: 10_000,
    retryStrategy: (attempt) => Math.min(100 * attempt, 2000),
  });
  let cause: unknown;
  redis.on('error', (error) => (cause ??= error));
  try {
    await within(CONNECT_TIMEOUT_MS, redis.connect());
    return redis;
  } catch (error) {
    redis.disconnect();
    throw cause ?? error;
  }
}

async function migrateQueueSchema(database: Database): Promise<void> {
  const client = await database.pool.connect();
  try {
    await client.query(`SET ${DROP_IF_FROZEN}`);
    await runMigrations(client);
  } finally {
    client.release(true);
  }
}

/** BullMQ, on Redis when there is one and else on the farm's database. Nothing outside this class knows which. */
export class Queues {
  private readonly queues = new Map<string, { queue: FarmQueue<unknown>; usedAt: number }>();

  private constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly farmId: string,
    /** Names the queue in messages. */
    readonly description: string,
    readonly redis?: Redis,
  ) {}

  static async open(settings: Settings, database: Database): Promise<Queues> {
    const { redisUrl } = settings;
    const description = redisUrl ? `the queue at ${redactUrl(redisUrl)}` : `the queue in ${database.description}`;
    try {
      const [farm] = await database.query<{ id: string }>('SELECT id FROM farm');
      if (!redisUrl) await migrateQueueSchema(database);
      return new Queues(settings, database, farm.id, description, redisUrl ? await connectRedis(redisUrl) : undefined);
    } catch (error) {
      throw new FarmError(`cannot use ${description}: ${describeError(error)}`);
    }
  }

  /** The queue of that name. Ask for it at each use: one that has lain idle is closed, and then never answers. */
  queue<Data>(name: string): FarmQueue<Data> {
    for (const [other, { usedAt }] of this.queues) if (Date.now() - usedAt > IDLE_MS) void this.forget(other);
    const queue = this.queues.get(name)?.queue ?? this.openQueue(name);
    this.queues.set(name, { queue, usedAt: Date.now() });
    return queue as FarmQueue<Data>;
  }

  /** Starts taking jobs. The caller listens for `error`, and closes the worker. */
  work<Data>(name: string, process: (job: Job<Data>) => Promise<void>, options: WorkOptions = {}): FarmWorker<Data> {
    const { stallMs, heartbeatMs } = this.settings;
    const all = {
      ...options,
      lockDuration: stallMs,
      lockRenewTime: stallMs / 3,
      stalledInterval: stallMs / 2,
      // A stall is the worker's doing and never the job's, however often it happens.
      maxStalledCount: 1_000_000,
      runRetryDelay: heartbeatMs,
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
    };
    return new Worker(name, process, { ...all, ...this.connection() }, this.backend());
  }

  /** Commands for a lost Redis pile up in the client until it is back, so callers that repeat themselves ask first. */
  assertConnected(): void {
    if (this.redis && this.redis.status !== 'ready') throw new FarmError(`cannot reach ${this.description}`);
  }

  async close(): Promise<void> {
    await Promise.all([...this.queues.keys()].map((name) => this.forget(name)));
    this.redis?.disconnect();
  }

  private openQueue(name: string): FarmQueue<unknown> {
    // Nothing reads the event stream, so it is kept short.
    const options = { streams: { events: { maxLen: 100 } }, ...this.connection() };
    const queue: FarmQueue<unknown> = new Queue(name, options, this.backend());
    // Each failure also rejects the call that met it.
    queue.on('error', () => undefined);
    // A queue that could not connect at first never tries again.
    queue.waitUntilReady().catch(() => (this.queues.get(name)?.queue === queue ? this.forget(name) : undefined));
    return queue;
  }

  private async forget(name: string): Promise<void> {
    const queue = this.queues.get(name)?.queue;
    this.queues.delete(name);
    if (queue) await within(CLOSE_TIMEOUT_MS, queue.close()).catch(() => undefined);
  }

  /** Its type forgets which kind of connection it takes; `connection` gives the matching one. */
  private backend(): BackendFactory<IQueueBackend, unknown> {
    return (this.redis ? createRedisBackend : createPostgresBackend) as BackendFactory<IQueueBackend, unknown>;
  }

  private connection(): { connection: unknown; prefix?: string } {
    if (this.redis) return { connection: this.redis, prefix: `brepfarm-${this.farmId}` };
    return { connection: { ...connectionOptions(this.database.url), max: 2, query_timeout: this.database.patienceMs } };
  }
}
