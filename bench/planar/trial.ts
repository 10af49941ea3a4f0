// One kernel on one workload, in a process of its own so that the peak memory is theirs alone.
import { pathToFileURL } from 'node:url';
import type { Case } from '../../corpus/format/index.js';
import type { Adapter } from '../../jobs/kernels/adapter.js';
import { resolveKernel } from '../../jobs/kernels/resolve.js';

export interface TrialRequest {
  kernel: string;
  /** A JSON array: text crosses between processes at any depth of nesting. */
  cases: string;
  repeats: number;
}

export interface TrialResult {
  /** For each repeat after the warm-up: all of the kernel's time, and the part that made primitives. */
  repeats: { ms: number; primitivesMs: number }[];
  volumes: number[];
  peakMb: number;
}

async function runTrial({ kernel, cases, repeats }: TrialRequest): Promise<TrialResult> {
  const { launch } = await resolveKernel(kernel);
  if ('command' in launch) throw new Error('outside programs cannot be timed here');
  const evaluate = await ((await import(pathToFileURL(launch.adapter).href)) as Adapter).load(launch.context);
  const subjects = JSON.parse(cases) as Case[];
  const result: TrialResult = { repeats: [], volumes: [], peakMb: 0 };
  for (let repeat = -WARM_UPS; repeat < repeats; repeat++) {
    const times = { ms: 0, primitivesMs: 0 };
    for (const [i, subject] of subjects.entries()) {
      const answer = await evaluate(subject, { mesh: false });
      if (answer.status !== 'ok') throw new Error(`${kernel} on ${subject.name}: ${answer.status}: ${answer.reason}`);
      times.ms += answer.ms ?? NaN;
      times.primitivesMs += answer.primitivesMs ?? 0;
      result.volumes[i] = answer.measures?.volume ?? NaN;
    }
    if (repeat >= 0) result.repeats.push(times);
  }
  return { ...result, peakMb: process.resourceUsage().maxRSS / 1024 };
}

const WARM_UPS = 2;

process.once('message', (request: TrialRequest) => {
  void runTrial(request).then((result) => process.send?.(result, () => process.disconnect()));
});
