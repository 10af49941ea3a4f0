import { builtFarmCodeHash, farmCodeHash } from '../../code-hash.js';
import { FarmError } from '../../errors.js';
import { isAllowed } from '../../kernels/allow.js';
import { resolveKernel, type Kernel } from '../../kernels/resolve.js';
import type { Run } from '../../store/runs.js';

/** This node's own copies of a run's kernels. Throws an error that says why, if it may not or cannot serve the run. */
export async function admit(run: Run, allow: readonly string[], home: string): Promise<Kernel[]> {
  if (builtFarmCodeHash() !== farmCodeHash())
    throw new FarmError('its code has been rebuilt since it started: restart it');
  if (run.codeHash !== farmCodeHash()) {
    throw new FarmError(`its families, judge or adapters (${farmCodeHash()}) are not the run's (${run.codeHash})`);
  }
  const forbidden = run.kernels.find(({ spec }) => !isAllowed(spec, allow));
  if (forbidden) throw new FarmError(`it was not started with --allow ${JSON.stringify(forbidden.spec)}`);
  const kernels: Kernel[] = [];
  for (const { spec, version } of run.kernels) {
    const kernel = await resolveKernel(spec, home);
    if (kernel.version !== version)
      throw new FarmError(`its ${spec} is ${kernel.version}, but the run's is ${version}`);
    kernels.push(kernel);
  }
  return kernels;
}
