import type { Command } from 'commander';
import { checkUp, type Finding } from '../../../jobs/analysis/doctor.js';
import { parseKernelSpec } from '../../../jobs/kernels/resolve.js';
import { printLines } from '../investigation.js';
import { collect, jsonOption } from '../options.js';
import { exitStatus, printJson } from '../output.js';

export function define(command: Command): void {
  command
    .option('-k, --kernel <kernel>', 'a kernel to try; may be repeated (default: the built-in ones)', collect)
    .addOption(jsonOption())
    .action(run);
}

async function run({ kernel, json }: { kernel?: string[]; json?: boolean }): Promise<void> {
  kernel?.forEach(parseKernelSpec);
  const findings: Finding[] = [];
  for await (const finding of checkUp(kernel)) {
    findings.push(finding);
    if (!json) await printLines(`${finding.state.padEnd(7)}  ${finding.check.padEnd(14)}  ${finding.detail}`);
  }
  const ready = findings.every(({ state }) => state !== 'failed');
  if (json) await printJson({ ready, findings });
  if (!ready) process.exitCode = exitStatus.farmFailed;
}
