import { rmSync } from 'node:fs';
import { readSettings, type Settings } from '../../jobs/settings.js';
import { temporaryFolder } from '../../jobs/testing/farm.js';
import { brepfarm, type ProgramOptions } from '../../jobs/testing/processes.js';
import { Census, type Usage } from './census.js';

export interface Measured {
  results: number;
  /** From the run's submission to its end, the workers' start-up included. */
  seconds: number;
  rate: number;
  usage: Usage[];
}

/** Does work with the default settings, on an embedded farm that is removed afterwards. */
export async function onNewFarm<T>(work: (settings: Settings) => Promise<T>): Promise<T> {
  const home = temporaryFolder();
  try {
    return await work(readSettings({ BREPFARM_HOME: home }));
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

export async function measureSweep(args: readonly string[], options: ProgramOptions): Promise<Measured> {
  const census = new Census();
  const { status, stdout, stderr } = await brepfarm(['sweep', ...args, '--json'], options);
  const usage = census.stop();
  if (status !== 0 && status !== 1) throw new Error(`the sweep failed:\n${stderr}`);
  const { results, seconds } = JSON.parse(stdout) as { results: number; seconds: number };
  return { results, seconds, rate: results / seconds, usage };
}

export function printMeasured({ results, seconds, rate, usage }: Measured): void {
  console.log(`${results} results judged and stored in ${seconds.toFixed(1)} s: ${rate.toFixed(0)} a second`);
  for (const { role, cpuSeconds, peakMb } of usage) {
    const cpu = ((1000 * cpuSeconds) / results).toFixed(3);
    console.log(`  ${role.padEnd(9)} ${cpu} ms of CPU a result, at most ${peakMb.toFixed(0)} MB in one process`);
  }
}
