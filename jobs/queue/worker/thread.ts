// The thread on which a slot generates, runs and judges cases, so that the worker's own loop stays free to renew locks.
import { parentPort } from 'node:worker_threads';
import { describeError, FarmError } from '../../errors.js';
import { CaseRunner } from '../../kernels/runner.js';
import type { BatchOutcome } from '../../store/batches.js';
import { examineBatch, type Assignment } from './examine-batch.js';

export type ToThread = { type: 'examine'; assignment: Assignment } | { type: 'hurry' };
export type FromThread =
  { type: 'alive' } | { type: 'done'; outcome: BatchOutcome } | { type: 'unable'; reason: string };

const PULSE_MS = 2000;
const RUNNER_IDLE_MS = 10_000;

/** Each run has its own kernel processes: an outside program may have been rebuilt since the last. */
const runners = new Map<number, { runner: CaseRunner; idleSince: number }>();
let hurried = false;

function reply(message: FromThread): void {
  parentPort?.postMessage(message);
}

async function examine(assignment: Assignment): Promise<void> {
  const { runId } = assignment.batch;
  const entry = runners.get(runId) ?? { runner: new CaseRunner(assignment.limits), idleSince: 0 };
  runners.set(runId, entry);
  entry.idleSince = Infinity;
  hurried = false;
  try {
    reply({ type: 'done', outcome: await examineBatch(entry.runner, assignment, () => hurried) });
  } catch (error) {
    if (!(error instanceof FarmError)) throw error;
    entry.runner.close();
    reply({ type: 'unable', reason: describeError(error) });
  } finally {
    entry.idleSince = performance.now();
  }
}

setInterval(() => {
  reply({ type: 'alive' });
  for (const [runId, { runner, idleSince }] of runners) {
    if (performance.now() - idleSince < RUNNER_IDLE_MS) continue;
    runner.close();
    runners.delete(runId);
  }
}, PULSE_MS);

parentPort?.on('message', (message: ToThread) => {
  if (message.type === 'hurry') hurried = true;
  else void examine(message.assignment);
});
