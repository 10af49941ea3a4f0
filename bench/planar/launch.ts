import { fork } from 'node:child_process';
import { stringifyCase, type Case } from '../../corpus/format/index.js';
import type { TrialRequest, TrialResult } from './trial.js';

export function trial(kernel: string, cases: readonly Case[], repeats: number): Promise<TrialResult> {
  const request: TrialRequest = { kernel, cases: `[${cases.map(stringifyCase).join()}]`, repeats };
  return new Promise((resolve, reject) => {
    // Garbage is collected on the same thread, and so within the time measured.
    const child = fork(new URL('trial.js', import.meta.url), { execArgv: ['--single-threaded-gc'] });
    child.once('message', (result: TrialResult) => resolve(result));
    child.once('close', (code) => reject(new Error(`the trial of ${kernel} ended with status ${code}`)));
    child.send(request);
  });
}

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
