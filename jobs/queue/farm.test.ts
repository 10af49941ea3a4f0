import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { generateCase } from '../../corpus/families/index.js';
import { caseId, type Case } from '../../corpus/format/index.js';
import { generatedSources } from '../inputs/sources.js';
import { resolveKernels } from '../kernels/resolve.js';
import { defaultLimits } from '../kernels/sandbox/limits.js';
import { decodeAnswer, encodeAnswer, MESH_LIMIT_BYTES } from '../store/answer-codec.js';
import { finishBatch, openBatches, startBatch } from '../store/batches.js';
import { loadAnswer, loadCase, sourcesOfRun } from '../store/cases.js';
import { loadFaults, readResults, type StoredResult } from '../store/results.js';
import { loadRun, runningRuns } from '../store/runs.js';
import { liveWorkers, whyUnserved } from '../store/workers.js';
import { temporaryFarm } from '../testing/farm.js';
import { boxCase, puppetName } from '../testing/kernels.js';
import { until } from '../testing/wait.js';
import { queueCounts, queueNameOf } from './feed.js';
import { cancelRun, checkPlan, priorities, submitRun, type RunPlan } from './producer.js';
import { awaitRun } from './sweep.js';
import { WorkerNode } from './worker/index.js';
import { BatchRows } from './worker/rows.js';
import { Slot } from './worker/slots.js';

const farm = await temporaryFarm({ heartbeatMs: 150 });
const { database } = farm;
const kernels = await resolveKernels([puppetName()]);
const worker = new WorkerNode(farm, { slots: 1, allow: [puppetName()], log: () => undefined });

afterEach(async () => {
  for (const { id } of await runningRuns(database)) await cancelRun(farm, id).catch(() => undefined);
});
afterAll(() => worker.stop().then(() => farm.close()));

const listed = (...cases: Case[]) => [{ family: 'mine', cases: cases.map((each) => ({ case: each })) }];
const boxes = (...names: string[]) => listed(...names.map((name) => boxCase(name)));
const generated = (count: number) => [{ family: 'rotated-cubes', seed: 1, count }];

async function resultsOf(id: number): Promise<StoredResult[]> {
  const results: StoredResult[] = [];
  for await (const result of readResults(database, await awaitRun(farm, id))) results.push(result);
  return results;
}

async function carryOut(plan: Omit<RunPlan, 'kernels'>) {
  const id = await submitRun(farm, { kernels, ...plan });
  return { id, results: await resultsOf(id) };
}

const unserved = (id: number, text: string) =>
  until(`the run says ${text}`, async () => whyUnserved(id, await liveWorkers(database))?.includes(text));

test('a case that always kills or hangs its kernel gets a verdict, and does not stall the run', async () => {
  const { results } = await carryOut({
    sources: boxes('a', 'exit', 'b', 'hang', 'suicide', 'wrong', 'c'),
    limits: { timeoutSeconds: 3 },
  });
  expect(results.map(({ verdict }) => verdict)).toEqual(['pass', 'crash', 'pass', 'timeout', 'crash', 'wrong', 'pass']);
});

test('a failure keeps its case and its answer, and a generated case is found again from its result', async () => {
  const sources = [
    ...boxes('wrong twice', 'wrong twice', 'right'),
    { ...generated(3)[0], seed: 'night-1', tolerance: 1e-6 },
  ];
  const { id, results } = await carryOut({ sources });
  expect(results).toHaveLength(6);
  const wrong = caseId(boxCase('wrong twice'));
  expect((await loadCase(database, wrong.slice(0, 8))).case).toEqual(boxCase('wrong twice'));
  expect(Math.max(...(await loadAnswer(database, id, puppetName(), wrong))!.mesh!.positions)).toBe(1.5);
  expect(await loadAnswer(database, id, puppetName(), results[2].caseId)).toBeUndefined();

  const { model } = generateCase('rotated-cubes', 'night-1', 2).case as { model: unknown };
  expect(await loadCase(database, results[5].caseId)).toMatchObject({ case: { model, tolerance: 1e-6 }, index: 2 });
  await expect(loadCase(database, '0000000000')).rejects.toThrow('there is no case');
  expect(await sourcesOfRun(database, id)).toMatchObject(sources);
});

test('text that Postgres cannot hold costs no result, and the case itself is kept exactly', async () => {
  const name = "refuse \0 \ud800 \\u0000 '); DROP TABLE results; -- 😀";
  const { results } = await carryOut({ sources: boxes(name) });
  expect(results[0].name).toBe("refuse \uFFFD \uFFFD \\u0000 '); DROP TABLE results; -- 😀");
  expect((await loadCase(database, results[0].caseId)).case.name).toBe(name);
});

test('a batch that runs long hands its other cases back', async () => {
  const sources = boxes(...Array.from({ length: 40 }, (_, i) => (i < 6 ? `slow ${i}` : `quick ${i}`)));
  const { id, results } = await carryOut({ sources });
  expect(results.map(({ ordinal }) => ordinal)).toEqual(sources[0].cases.map((_, index) => index));
  const handedBack = `SELECT FROM batches long JOIN batches rest USING (run_id)
    WHERE run_id = $1 AND rest.first = long.first + long.count AND rest.queued_at = long.finished_at`;
  expect(await database.query(handedBack, [id])).not.toEqual([]);
});

test('a batch that two workers finish is stored once', async () => {
  const id = await submitRun(farm, { sources: boxes('a'), kernels: await resolveKernels(['exec:not allowed']) });
  const batch = (await startBatch(database, (await openBatches(database, id))[0], id, 'me'))!;
  const rows = new BatchRows(batch);
  const examination = { kernel: kernels[0], answer: { status: 'crash' }, ruling: { verdict: 'crash' } } as const;
  rows.add({ case: boxCase('a'), parameters: {}, examinations: [examination] });
  await Promise.all([1, 2, 3].map(() => finishBatch(database, batch, rows.outcome(1))));
  expect(await resultsOf(id)).toHaveLength(1);
  expect((await loadRun(database, id)).done).toBe(1);
});

test('a run of any size has only a few batches open, and a short run overtakes it', async () => {
  const long = await submitRun(farm, { kernels, sources: generated(1e9), priority: priorities.low });
  await until('it is under way', async () => (await loadRun(database, long)).done > 0);
  expect((await carryOut({ sources: generated(20) })).results).toHaveLength(20);
  expect((await loadRun(database, long)).state).toBe('running');
  expect((await openBatches(database, long)).length).toBeLessThan(50);
  expect(await queueCounts(farm)).toMatchObject([{ runs: [long], kernels: [puppetName()] }]);
});

test('a run finishes at its deadline with what it has', async () => {
  const id = await submitRun(farm, { kernels, sources: generated(1e9), deadline: new Date(Date.now() + 3_600_000) });
  await until('it is under way', async () => (await loadRun(database, id)).done > 0);
  await database.query('UPDATE runs SET deadline = now() WHERE id = $1', [id]);
  const run = await awaitRun(farm, id);
  expect(run.state).toBe('finished');
  expect(await database.query('SELECT count(*) FROM results WHERE run_id = $1', [id])).toEqual([{ count: run.done }]);
});

test('a run that is submitted again under its uid is not made twice', async () => {
  const plan = { kernels, sources: boxes('a'), uid: crypto.randomUUID() };
  expect(await submitRun(farm, plan)).toBe(await submitRun(farm, plan));
});

test.each([
  ['a command', 'exec:echo uninvited'],
  ['a package version', 'manifold@2.5.1'],
  ['a git ref', 'native@main'],
])('a worker does not take %s from the queue unless allowed, and the run says so', async (_, spec) => {
  const id = await submitRun(farm, { sources: boxes('a'), kernels: [{ name: 'native', spec, version: 'external' }] });
  await unserved(id, `--allow "${spec}"`);
  expect((await loadRun(database, id)).done).toBe(0);
});

test('a worker with other kernel, family or judge code does not take the work', async () => {
  const otherKernel = await submitRun(farm, {
    sources: boxes('a'),
    kernels: [{ name: 'native', spec: 'native', version: 'older' }],
  });
  await unserved(otherKernel, "but the run's is older");
  await database.query(`UPDATE runs SET code_hash = 'other' WHERE id = $1`, [otherKernel]);
  await unserved(otherKernel, 'families, judge or adapters');
  expect((await loadRun(database, otherKernel)).done).toBe(0);
});

test('a job in the wrong queue, or one that is nonsense, runs nothing', async () => {
  const foreign = await submitRun(farm, { sources: boxes('a'), kernels: await resolveKernels(['exec:not allowed']) });
  const queue = farm.queues.queue(queueNameOf({ ...(await loadRun(database, foreign)), kernels }));
  for (const data of [
    { run: foreign, batch: (await openBatches(database, foreign))[0] },
    { kernel: 'exec:echo' },
    null,
  ]) {
    await queue.add('batch', data);
  }
  expect((await carryOut({ sources: boxes('a') })).results).toHaveLength(1);
  expect(await queue.getJobCountByTypes('waiting')).toBe(0);
  expect((await loadRun(database, foreign)).done).toBe(0);
});

test('a queued case that names a file is not read: it is a fault of the farm, and no verdict', async () => {
  const { id, results } = await carryOut({
    sources: listed(boxCase('a'), { name: 'b', model: { type: 'file', path: 'part.stl' } }),
  });
  expect(results.map(({ name }) => name)).toEqual(['a']);
  expect(await loadFaults(database, id, 9)).toMatchObject([
    { ordinal: 1, message: expect.stringContaining('may not name a file') },
  ]);
});

test('a case whose result can never be stored is singled out as a fault, and the rest are kept', async () => {
  await database.pool.query(`ALTER TABLE results ADD CONSTRAINT trap CHECK (1 / (name <> 'poison')::int = 1)`);
  const names = Array.from({ length: 30 }, (_, index) => (index === 13 ? 'poison' : `fine ${index}`));
  const { id, results } = await carryOut({ sources: boxes(...names) });
  await database.pool.query('ALTER TABLE results DROP CONSTRAINT trap');
  expect(results.map(({ name }) => name)).toEqual(names.toSpliced(13, 1));
  expect(await loadFaults(database, id, 9)).toMatchObject([
    { ordinal: 13, message: expect.stringContaining('cannot store') },
  ]);
});

test('a count is shared among families, and each case is taken at each tolerance', () => {
  const sources = generatedSources(['contacts', 'iterated', 'contacts'], { count: 5, seed: 1, tolerances: [0, 1e-3] });
  expect(sources.map(({ family, count, tolerance }) => `${family} ${count} ${tolerance}`)).toEqual([
    'contacts 3 0',
    'contacts 3 0.001',
    'iterated 2 0',
    'iterated 2 0.001',
  ]);
});

test('a stored answer comes back bit for bit', () => {
  const mesh = {
    positions: Float64Array.of(9, 0.1, -0, NaN).subarray(1),
    triangles: Uint32Array.of(0, 1, 2 ** 32 - 1),
  };
  const answer = { status: 'ok', reason: 'é', payload: { curves: [[1, 2]] }, mesh } as const;
  expect(decodeAnswer(encodeAnswer(answer))).toEqual(answer);
  expect(() => decodeAnswer(Uint8Array.of(2))).toThrow('later brepfarm');
});

test('a mesh of up to 16 MiB is stored, and of a larger one only the rest of the answer', () => {
  const answerOf = (corners: number) => ({
    status: 'ok' as const,
    mesh: { positions: new Float64Array(MESH_LIMIT_BYTES / 8), triangles: new Uint32Array(corners) },
  });
  expect(decodeAnswer(encodeAnswer(answerOf(0))).mesh?.positions.byteLength).toBe(16 * 2 ** 20);
  expect(decodeAnswer(encodeAnswer(answerOf(3)))).toEqual({ status: 'ok' });
});

test('a run may have a billion cases, and no more', async () => {
  expect(checkPlan({ kernels, sources: generated(1e9) })).toBe(1e9);
  const sources = [...generated(1e9), ...boxes('a')];
  await expect(submitRun(farm, { kernels, sources })).rejects.toThrow('1000000000 cases, but this one has 1000000001');
});

test('a slot whose thread is silent for ten minutes gives its batch up, and takes the next', async () => {
  const slot = new Slot();
  const examine = (name: string) =>
    slot.examine({
      batch: { id: 1, runId: 1, first: 0, count: 1, ordinal: 0, family: 'mine', seed: null, tolerance: null },
      inputs: [{ body: JSON.stringify(boxCase(name)), parameters: {} }],
      kernels,
      limits: defaultLimits,
      budgetMs: 1000,
    });
  // The thread cannot be heard while this clock is wound on, just as if the judge held it.
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  try {
    const overdue = examine('a');
    vi.advanceTimersByTime(601_000);
    expect(await overdue).toEqual({ type: 'died', reason: 'the judge took over 600 s' });
    const timely = examine('b');
    vi.advanceTimersByTime(600_000);
    expect(await timely).toMatchObject({ type: 'done', outcome: { done: 1 } });
  } finally {
    vi.useRealTimers();
    await slot.abandon();
  }
});
