import { describeError, UsageError } from '../../errors.js';
import type { Farm } from '../../farm.js';
import { isAllowed } from '../../kernels/allow.js';
import { isExternal, resolveKernel, type Kernel } from '../../kernels/resolve.js';
import { isImported } from '../../store/reuse.js';
import type { Run, RunKernel } from '../../store/runs.js';
import type { Shift } from './comparison.js';
import type { StoredSide } from './stored.js';

/** One side of a comparison: its stored results, and its kernel if that very version can be run here. */
export interface Contender extends StoredSide {
  live?: Kernel;
  /** Why it cannot. */
  absence?: string;
}

/**
 * A run names kernels, and to resolve one may run code. That needs no rule only when no one but this user can have
 * named it: the run was made in their own embedded database.
 */
async function mayRun({ settings, database }: Farm, run: Run, kernel: RunKernel, allow: readonly string[]) {
  if (isAllowed(kernel.spec, allow)) return true;
  return !settings.databaseUrl && !(await isImported(database, run.id));
}

export async function contenderOf(
  farm: Farm,
  run: Run,
  kernel: RunKernel,
  allow: readonly string[],
): Promise<Contender> {
  const side = { run: run.id, kernel: kernel.name, version: kernel.version };
  try {
    if (!(await mayRun(farm, run, kernel, allow)))
      return { ...side, absence: `that needs --allow ${JSON.stringify(kernel.spec)}` };
    const live = await resolveKernel(kernel.spec, farm.settings.home);
    if (isExternal(kernel.spec) || live.version === kernel.version)
      return { ...side, live: { ...live, name: kernel.name } };
    return { ...side, absence: `it is ${live.version} here now` };
  } catch (error) {
    return { ...side, absence: describeError(error) };
  }
}

/** Kernels of the same name; or, when each side has just one, those two. */
export function pairKernels(base: readonly RunKernel[], head: readonly RunKernel[]): Shift<RunKernel>[] {
  if (base.length === 1 && head.length === 1) return [{ base: base[0], head: head[0] }];
  const matching = (key: (kernel: RunKernel) => string) =>
    head.flatMap((after) => {
      const before = base.filter((kernel) => key(kernel) === key(after));
      return before.length === 1 ? [{ base: before[0], head: after }] : [];
    });
  const byName = matching(({ name }) => name);
  const byProduct = matching(({ name }) => (name.startsWith('exec:') ? 'exec' : name.split('@', 1)[0]));
  const isFree = (pair: Shift<RunKernel>) =>
    !byName.some((taken) => taken.base === pair.base || taken.head === pair.head);
  return [...byName, ...byProduct.filter(isFree)];
}

export function kernelsOfRun(run: Run, name?: string): RunKernel[] {
  const kernels = run.kernels.filter((kernel) => name === undefined || kernel.name === name);
  if (kernels.length > 0) return kernels;
  throw new UsageError(
    `run ${run.id} has no kernel ${name}; it has ${run.kernels.map((kernel) => kernel.name).join(', ')}`,
  );
}
