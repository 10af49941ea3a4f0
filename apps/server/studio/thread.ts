import { parentPort } from 'node:worker_threads';
import { CaseError } from '../../../corpus/format/index.js';
import { describeError, UsageError } from '../../../jobs/errors.js';
import type { Question, Reply } from './index.js';
import { tasks } from './tasks.js';

async function replyTo({ id, task, args }: Question): Promise<Reply> {
  try {
    return { id, value: await (tasks[task] as (...values: unknown[]) => unknown)(...args) };
  } catch (error) {
    return {
      id,
      error: { message: describeError(error), isBadInput: error instanceof UsageError || error instanceof CaseError },
    };
  }
}

parentPort?.on('message', async (question: Question) => parentPort?.postMessage(await replyTo(question)));
