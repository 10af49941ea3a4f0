import type { Command } from 'commander';
import { checkUp } from '../../../jobs/analysis/doctor.js';
import type { Finding } from '../../../jobs/analysis/finding.js';
import { parseKernelSpec } from '../../../jobs/kernels/resolve.js';
import { printLines } from '../investigation.js';
import { addLimitOptions, collect, jsonOption, limitsOf, type LimitOptions } from '../options.js';
import { exitStatus, printJson } from '../output.js';

export function define(command: Command): void {
  addLimitOptions(command)
    .option('-k, --kernel <kernel>', 'a kernel to try; may be repeated (default: the built-in ones)', collect)
    .addOption(jsonOption())
    .action(run);
}

async function run({ kernel, json, ...limits }: LimitOptions & { kernel?: string[]; json?: boolean }): Promise<void> {
  kernel?.forEach(parseKernelSpec);
  const findings: Finding[] = [];
  for await (const finding of checkUp(kernel, process.env, limitsOf(limits))) {
    findings.push(finding);
    if (!json) await printLines(`${finding.state.padEnd(7)}  ${finding.check.padEnd(14)}  ${finding.detail}`);
  }
  const ready = findings.every(({ state }) => state !== 'failed');
  if (json) await printJson({ ready, findings });
  if (!ready) process.exitCode = exitStatus.farmFailed;
}
