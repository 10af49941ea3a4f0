// The harm that a cluster must survive. Each does it to a run that is under way, and then puts the cluster right.
import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pause } from '../time.js';
import type { Backend, Cluster, Servers } from './cluster.js';
import { signalAll } from './processes.js';
import { findTool } from './servers.js';
import { until } from './wait.js';

export interface Fault {
  name: string;
  only?: Backend;
  /** `outageMs` is how long a freeze or an outage lasts. */
  inflict(cluster: Cluster, runId: number, outageMs: number): Promise<void>;
}

const KERNEL_PROCESS = /^\S*node .*(puppet|child)\.js/;

async function freeze(pids: number[], ms: number): Promise<void> {
  signalAll(pids, 'SIGSTOP');
  await pause(ms);
  signalAll(pids, 'SIGCONT');
}

async function kernelsOfBusyWorker(cluster: Cluster, runId: number): Promise<number[]> {
  const { worker } = await cluster.busyWorker(runId);
  const find = () => worker.family(KERNEL_PROCESS).filter((pid) => pid !== worker.child.pid);
  await until('its kernels run', () => find().length >= cluster.kernels.length);
  return find();
}

function onServers(
  name: string,
  inflict: (servers: Servers, outageMs: number, cluster: Cluster) => Promise<unknown>,
): Fault {
  return {
    name,
    only: 'servers',
    async inflict(cluster, _, outageMs) {
      if (!cluster.servers) throw new Error(`${name}: this cluster has no servers`);
      await inflict(cluster.servers, outageMs, cluster);
    },
  };
}

function linkFault(link: 'redisLink' | 'postgresLink', state: 'cut' | 'silent'): Fault {
  return onServers(
    `the link to ${link === 'redisLink' ? 'Redis' : 'Postgres'} is ${state}`,
    async (servers, outageMs) => {
      servers[link].set(state);
      await pause(outageMs);
      servers[link].set('up');
    },
  );
}

function restart(server: 'redis' | 'postgres', how: string, signal: NodeJS.Signals): Fault {
  return onServers(`${server === 'redis' ? 'Redis' : 'Postgres'} ${how}`, async (servers, outageMs) => {
    await servers[server].stop(signal);
    await pause(outageMs / 2);
    await servers[server].start();
  });
}

export function postmasterOf(home: string): number {
  return parseInt(readFileSync(join(home, 'postgres/data/postmaster.pid'), 'utf8'));
}

export function keeperOf(home: string): number {
  const pid = postmasterOf(home);
  if (process.platform === 'linux')
    return Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
  return Number(execFileSync('ps', ['-o', 'ppid=', '-p', String(pid)], { encoding: 'utf8' }));
}

function onEmbedded(name: string, harm: (home: string, cluster: Cluster) => unknown): Fault {
  return {
    name,
    only: 'embedded',
    async inflict(cluster) {
      const { home } = cluster.settings;
      const before = postmasterOf(home);
      await harm(home, cluster);
      await until(
        'another server is up',
        async () => postmasterOf(home) !== before && cluster.farm.database.query('SELECT'),
      );
    },
  };
}

/** Makes the system refuse the server's writes, as a full disk does. Postgres then panics, and cannot recover. */
async function refuseWrites(home: string, cluster: Cluster): Promise<void> {
  const { uid, gid } = statSync(join(home, 'postgres/data'));
  const backends = await cluster.farm.database.query<{ pid: number }>('SELECT pid FROM pg_stat_activity');
  const limit = (pid: number) => execFileSync('prlimit', [`--pid=${pid}`, '--fsize=0:'], { uid, gid, stdio: 'ignore' });
  limit(postmasterOf(home));
  for (const { pid } of backends) {
    try {
      limit(pid);
    } catch {
      // That backend has ended.
    }
  }
}

/** Fails every insertion of results with the error of a full disk, until some have failed and the outage is over. */
async function fillDisk({ farm: { database } }: Cluster, _: number, outageMs: number): Promise<void> {
  await database.pool.query(`
    CREATE SEQUENCE refused_writes;
    CREATE FUNCTION refuse_write() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      PERFORM nextval('refused_writes');
      RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device';
    END $$;
    CREATE TRIGGER refuse_write AFTER INSERT ON results EXECUTE FUNCTION refuse_write()`);
  await until(
    'a write has failed',
    async () => (await database.query('SELECT FROM refused_writes WHERE is_called')).length,
  );
  await pause(outageMs);
  await database.pool.query('DROP FUNCTION refuse_write CASCADE; DROP SEQUENCE refused_writes');
}

export const faults: readonly Fault[] = [
  {
    name: 'a worker is killed',
    async inflict(cluster, runId) {
      const staff = cluster.workers.length;
      await (await cluster.busyWorker(runId)).worker.end('SIGKILL');
      await cluster.staff(staff);
    },
  },
  {
    name: 'a worker is frozen and woken',
    inflict: async (cluster, runId, ms) => freeze([(await cluster.busyWorker(runId)).worker.child.pid ?? NaN], ms),
  },
  {
    name: "a worker's kernels are killed",
    inflict: async (cluster, runId) => signalAll(await kernelsOfBusyWorker(cluster, runId), 'SIGKILL'),
  },
  {
    name: "a worker's kernels are frozen and woken",
    inflict: async (cluster, runId, ms) => freeze(await kernelsOfBusyWorker(cluster, runId), ms),
  },
  { name: 'the disk is full', inflict: fillDisk },
  restart('redis', 'is killed and restarts', 'SIGKILL'),
  onServers('Redis loses all its data', async (_, __, { farm }) =>
    until('Redis is emptied', () => farm.queues.redis?.flushall()),
  ),
  onServers('Redis is out of memory', async (_, outageMs, { farm }) => {
    await farm.queues.redis?.config('SET', 'maxmemory', '1');
    await pause(outageMs);
    await farm.queues.redis?.config('SET', 'maxmemory', '0');
  }),
  restart('postgres', 'restarts', 'SIGINT'),
  restart('postgres', 'crashes and recovers', 'SIGQUIT'),
  linkFault('redisLink', 'cut'),
  linkFault('redisLink', 'silent'),
  linkFault('postgresLink', 'cut'),
  linkFault('postgresLink', 'silent'),
  onEmbedded('the embedded Postgres is killed', (home) => process.kill(postmasterOf(home), 'SIGKILL')),
  onEmbedded("the embedded database's owner is killed", (home) => process.kill(keeperOf(home), 'SIGKILL')),
  ...(findTool('prlimit') ? [onEmbedded('the system refuses the writes of the embedded Postgres', refuseWrites)] : []),
];

export const faultsOf = (backend: Backend): Fault[] => faults.filter(({ only = backend }) => only === backend);
