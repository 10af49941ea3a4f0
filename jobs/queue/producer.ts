import { findFamily } from '../../corpus/families/index.js';
import { farmCodeHash } from '../code-hash.js';
import { UsageError } from '../errors.js';
import type { Farm } from '../farm.js';
import { defaultLimits, type Limits } from '../kernels/sandbox/limits.js';
import { createRun, sizeOf, type Source } from '../store/create-run.js';
import { loadRun, setRunState, type Run, type RunKernel } from '../store/runs.js';
import { feedRun } from './feed.js';

export type { GeneratedSource, ListedCase, ListedSource, Source } from '../store/create-run.js';

/** Lower goes first. */
export const priorities = { high: 1, normal: 5, low: 10 } as const;
export const MOST_CASES = 1_000_000_000;
/** A run of up to this many cases is taken for an investigation that someone is waiting for. */
const SHORT_RUN = 2000;

export interface RunPlan {
  sources: readonly Source[];
  /** From `resolveKernels`. */
  kernels: readonly RunKernel[];
  /** A UUID. Submitting it a second time gives the first run again. */
  uid?: string;
  label?: string;
  /** By default high for a short run, and normal for any other. */
  priority?: number;
  /** Work that has not begun by then is dropped, and the run finishes without it. */
  deadline?: Date;
  limits?: Partial<Limits>;
}

/** Throws for a plan that cannot be run, and returns its number of cases. */
export function checkPlan({ sources, kernels }: Pick<RunPlan, 'sources' | 'kernels'>): number {
  for (const source of sources) if ('seed' in source) findFamily(source.family);
  const cases = sources.reduce((sum, source) => sum + sizeOf(source), 0);
  if (!Number.isInteger(cases) || cases < 1 || cases > MOST_CASES) {
    throw new UsageError(`a run must have from 1 to ${MOST_CASES} cases, but this one has ${cases}`);
  }
  const names = new Set(kernels.map(({ name }) => name));
  if (names.size === 0 || names.size < kernels.length) throw new UsageError('a run needs kernels, each named once');
  return cases;
}

/** Records a run and queues its first batches. From then on any worker can finish it. */
export async function submitRun(farm: Farm, plan: RunPlan): Promise<number> {
  const cases = checkPlan(plan);
  const id = await createRun(farm.database, {
    ...plan,
    sources: plan.sources.filter((source) => sizeOf(source) > 0),
    priority: plan.priority ?? (cases <= SHORT_RUN ? priorities.high : priorities.normal),
    codeHash: farmCodeHash(),
    timeoutSeconds: plan.limits?.timeoutSeconds ?? defaultLimits.timeoutSeconds,
    memoryMb: plan.limits?.memoryMb ?? defaultLimits.memoryMb,
  });
  // The run is on record, so if this fails the next node to tend it makes up for that.
  await loadRun(farm.database, id)
    .then((run) => feedRun(farm, run))
    .catch(() => undefined);
  return id;
}

async function moveRun({ database }: Pick<Farm, 'database'>, id: number, state: 'running' | 'cancelled'): Promise<Run> {
  const moved = await setRunState(database, id, state);
  const run = await loadRun(database, id);
  if (!moved && run.state !== state) throw new UsageError(`run ${id} is ${run.state} already`);
  return run;
}

/** Ends a run for good, and keeps the results that it has. Workers drop its batches at their next heartbeat. */
export function cancelRun(farm: Pick<Farm, 'database'>, id: number): Promise<Run> {
  return moveRun(farm, id, 'cancelled');
}

export function resumeRun(farm: Pick<Farm, 'database'>, id: number): Promise<Run> {
  return moveRun(farm, id, 'running');
}
