import { accessSync, constants, existsSync, statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import { isFailure, type Case } from '../../corpus/format/index.js';
import { farmCodeHash } from '../code-hash.js';
import { describeError } from '../errors.js';
import type { Farm } from '../farm.js';
import { readAllowRules } from '../kernels/allow.js';
import { kernelEntries } from '../kernels/list.js';
import { resolveKernel, type Kernel } from '../kernels/resolve.js';
import type { Limits } from '../kernels/sandbox/limits.js';
import { runTool } from '../kernels/versions/tool.js';
import { Queues } from '../queue/queues.js';
import { readSettings, type Settings } from '../settings.js';
import { Database } from '../store/database.js';
import { databaseHealth } from '../store/health.js';
import { runningRuns } from '../store/runs.js';
import { loadSchedules } from '../store/schedules.js';
import { liveWorkers, whyUnserved } from '../store/workers.js';
import { within } from '../time.js';
import { failed, ok, warning, type Finding } from './finding.js';
import { counted, figure } from './formats/words.js';
import { examineAdapter } from './protocol.js';
import { nameVerdict, rule, withRunner } from './trial.js';

type Examine = () => Omit<Finding, 'check'> | Promise<Omit<Finding, 'check'>>;

const LEAST_NODE = [20, 19];
const LEAST_FREE_GB = 1;
const MOST_CLOCK_SKEW_SECONDS = 5;
const QUEUE_TIMEOUT_MS = 15_000;

async function attempt(check: string, examine: Examine): Promise<Finding> {
  try {
    return { check, ...(await examine()) };
  } catch (error) {
    return { check, ...failed(describeError(error)) };
  }
}

function examineNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  const recent = (major - LEAST_NODE[0] || minor - LEAST_NODE[1]) >= 0;
  return recent
    ? ok(process.version)
    : failed(`${process.version} is too old: install ${LEAST_NODE.join('.')} or later`);
}

function examineHome({ home }: Settings) {
  let folder = home;
  while (!existsSync(folder)) folder = dirname(folder);
  accessSync(folder, constants.W_OK);
  const { bavail, bsize } = statfsSync(folder);
  const freeGb = (bavail * bsize) / 1e9;
  const detail = `${home}, with ${figure(freeGb)} GB free`;
  return freeGb >= LEAST_FREE_GB ? ok(detail) : warning(`${detail}: "brepfarm prune" makes room`);
}

async function examineTool(tool: string, neededFor: string) {
  const result = await runTool(tool, ['--version'], process.cwd()).catch(() => undefined);
  return result?.ok ? ok(result.stdout.trim()) : warning(`not found: ${neededFor} needs it`);
}

/** Any kernel that supports one of these must get it right. */
const trialCases: Case[] = [
  {
    name: 'two overlapping boxes',
    model: {
      type: 'union',
      of: [
        { type: 'box', min: [0, 0, 0], max: [2, 2, 2] },
        { type: 'box', min: [1, 1, 1], max: [3, 3, 3] },
      ],
    },
  },
  {
    name: 'a plane through a sphere',
    intersect: [
      { type: 'sphere', radius: 1 },
      { type: 'plane', point: [0, 0, 0.3], normal: [0.1, 0.2, 1] },
    ],
  },
];

function examineKernel(kernel: Kernel, limits: Partial<Limits>) {
  return withRunner(limits, async (runner) => {
    for (const subject of trialCases) {
      const ruling = await rule(runner, subject, kernel);
      if (ruling.verdict === 'unsupported') continue;
      const outcome = `${kernel.version}: ${nameVerdict(ruling)} on ${subject.name}`;
      if (!isFailure(ruling.verdict)) return ok(outcome);
      // A wrong answer is the kernel's own affair; no answer points to the set-up.
      const answered = ruling.verdict === 'wrong' || ruling.verdict === 'invalid';
      return (answered ? warning : failed)(`${outcome}: ${ruling.reason}`);
    }
    return warning(`${kernel.version} answers, but supports neither of the trial cases`);
  });
}

async function* examineAny(name: string, home: string, limits: Partial<Limits>): AsyncGenerator<Finding> {
  try {
    const kernel = await resolveKernel(name, home);
    const found =
      'command' in kernel.launch ? examineAdapter(kernel, kernel.launch, limits) : [examineKernel(kernel, limits)];
    for await (const finding of found) yield { check: name, ...finding };
  } catch (error) {
    yield { check: name, ...failed(describeError(error)) };
  }
}

async function examineDatabase(database: Database) {
  const { version, megabytes, connections, mostConnections, skewSeconds } = await databaseHealth(database);
  const detail = `${database.description}: Postgres ${version}, ${figure(megabytes)} MB, ${connections} of ${mostConnections} connections`;
  if (Math.abs(skewSeconds) > MOST_CLOCK_SKEW_SECONDS) {
    return warning(
      `${detail}; its clock is ${figure(skewSeconds)} s from this node's, which shifts schedules and budgets`,
    );
  }
  return connections > 0.8 * mostConnections ? warning(`${detail}: raise max_connections`) : ok(detail);
}

/** Sends one job through the queue and back. */
async function examineQueue(queues: Queues) {
  const name = `doctor-${process.pid}-${Date.now()}`;
  let arrived = (): void => undefined;
  const arrival = new Promise<void>((resolve) => (arrived = resolve));
  const worker = queues.work(name, async () => arrived()).on('error', () => undefined);
  try {
    await within(QUEUE_TIMEOUT_MS, Promise.all([queues.queue(name).add('trial', {}), arrival]));
  } finally {
    const tidy = worker.close().then(() => queues.queue(name).obliterate({ force: true }));
    await within(QUEUE_TIMEOUT_MS, tidy).catch(() => undefined);
  }
  const policy = /maxmemory_policy:(\S+)/.exec((await queues.redis?.info('memory')) ?? '')?.[1] ?? 'noeviction';
  const detail = `${queues.description} carried a job`;
  return policy === 'noeviction'
    ? ok(detail)
    : warning(`${detail}, but may drop some: set maxmemory-policy to noeviction, not ${policy}`);
}

async function examineWorkers({ database }: Pick<Farm, 'database'>) {
  const [workers, runs, schedules] = [
    await liveWorkers(database),
    await runningRuns(database),
    await loadSchedules(database),
  ];
  const strangers = workers.filter(({ codeHash }) => codeHash !== farmCodeHash());
  const worries = [
    ...runs.flatMap(({ id }) => whyUnserved(id, workers) ?? []),
    ...[...new Set(strangers.map(({ host }) => host))].map(
      (host) => `a worker on ${host} has other code than this node, and will not take its runs`,
    ),
    ...(schedules.length > 0 && workers.length === 0 ? ['schedules fire only while a "brepfarm worker" is up'] : []),
  ];
  const detail = `${counted(workers.length, 'worker')} up, ${counted(runs.length, 'run')} under way`;
  return worries.length > 0 ? warning([detail, ...worries].join('; ')) : ok(detail);
}

async function* examineFarm(settings: Settings): AsyncGenerator<Finding> {
  const open: { database?: Database; queues?: Queues } = {};
  try {
    yield await attempt('database', async () => examineDatabase((open.database = await Database.open(settings))));
    const { database } = open;
    if (!database) return;
    yield await attempt('queue', async () => examineQueue((open.queues = await Queues.open(settings, database))));
    yield await attempt('workers', () => examineWorkers({ database }));
  } finally {
    await open.queues?.close();
    await open.database?.close();
  }
}

/** Tries each thing that a node needs, and goes on past any that fails. Without `kernels` it tries the built-in ones. */
export async function* checkUp(
  kernels?: readonly string[],
  environment = process.env,
  limits: Partial<Limits> = {},
): AsyncGenerator<Finding> {
  yield await attempt('node', examineNode);
  const read: { settings?: Settings } = {};
  yield await attempt('settings', () => {
    read.settings = readSettings(environment);
    const rules = readAllowRules([], environment);
    return ok(`code ${farmCodeHash()}; allowed: the built-in kernels${rules.map((each) => `, ${each}`).join('')}`);
  });
  const { settings } = read;
  if (!settings) return;
  yield await attempt('home', () => examineHome(settings));
  yield* examineFarm(settings);
  yield await attempt('npm', () => examineTool('npm', 'PEER@VERSION'));
  yield await attempt('git', () => examineTool('git', 'NAME@GIT-REF'));
  for (const name of kernels ?? kernelEntries.map((entry) => entry.name))
    yield* examineAny(name, settings.home, limits);
}
