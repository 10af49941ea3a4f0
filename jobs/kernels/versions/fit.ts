import type { Case } from '../../../corpus/format/index.js';
import { describeError } from '../../errors.js';
import { rehearsals } from '../rehearsal.js';
import type { Kernel } from '../resolve.js';
import { CaseRunner } from '../runner.js';
import { VersionError } from './errors.js';

const fitting = new Set<string>();

async function faultOf(kernel: Kernel, cases: readonly Case[]): Promise<string | undefined> {
  const runner = new CaseRunner();
  try {
    for (const subject of cases) {
      const { status, reason } = await runner.evaluate(subject, kernel);
      if (status === 'crash') return `on an easy case it ${reason}`;
    }
    return undefined;
  } catch (error) {
    return describeError(error).replace(`the kernel ${kernel.name} `, 'it ');
  } finally {
    runner.close();
  }
}

/** Refuses a release with another API than its adapter knows, which would be charged with a crash on case after case. */
export async function requireFit(kernel: Kernel, cases: readonly Case[] = rehearsals): Promise<void> {
  const key = JSON.stringify(kernel.launch);
  const fault = fitting.has(key) ? undefined : await faultOf(kernel, cases);
  if (fault)
    throw new VersionError('input', `the adapter does not fit ${kernel.spec}, so choose another release: ${fault}`);
  fitting.add(key);
}
