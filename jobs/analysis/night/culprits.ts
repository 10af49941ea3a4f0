import { describeError, UsageError } from '../../errors.js';
import { isAllowed } from '../../kernels/allow.js';
import { parseKernelSpec } from '../../kernels/resolve.js';
import { loadCase } from '../../store/cases.js';
import type { Column } from '../../store/comparisons.js';
import { loadRun } from '../../store/runs.js';
import { bisect } from '../bisect.js';
import type { MinimizedFailure, Swept } from './report.js';

/** Bisects between tonight's version and that of `base`, if the kernel follows a branch or a line of releases. */
export async function findCulprit(
  { farm, run, allow, signal }: Swept,
  failure: MinimizedFailure,
  base?: Column,
): Promise<Pick<MinimizedFailure, 'culprit' | 'unbisected'>> {
  const earlier = base && (await loadRun(farm.database, base.run));
  const good = earlier?.kernels.find(({ name }) => name === base?.kernel)?.spec;
  const bad = run.kernels.find(({ name }) => name === failure.kernel)?.spec;
  if (!good || !bad || good === bad) return {};
  const spec = parseKernelSpec(bad);
  if (spec.type === 'exec' || spec.type === 'builtin') return {};
  const everyVersion = `${spec.entry.name}@*`;
  if (!isAllowed(everyVersion, allow)) return { unbisected: `that needs --allow ${JSON.stringify(everyVersion)}` };

  const options = { timeoutSeconds: run.timeoutSeconds, memoryMb: run.memoryMb, home: farm.settings.home, signal };
  let unbisected = '';
  // The smaller case is quicker, but may also meet an older fault, which the good version has too.
  for (const id of new Set([failure.case, failure.from])) {
    try {
      const { firstBad, lastGood, untested } = await bisect(
        (await loadCase(farm.database, id)).case,
        good,
        bad,
        options,
      );
      return { culprit: { firstBad, lastGood, untested } };
    } catch (error) {
      // The night's findings stand without it.
      unbisected = describeError(error);
      if (!(error instanceof UsageError)) break;
    }
  }
  return { unbisected };
}
