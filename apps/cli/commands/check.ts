import type { Command } from 'commander';
import { isFailure, type Case } from '../../../corpus/format/index.js';
import { countWork, requireWork } from '../../../jobs/analysis/idle.js';
import { describeError, FarmError } from '../../../jobs/errors.js';
import { readAllCases } from '../../../jobs/inputs/files.js';
import { resolveKernels, type Kernel } from '../../../jobs/kernels/resolve.js';
import { CaseRunner, pipelined, type Examination } from '../../../jobs/kernels/runner.js';
import { printable } from '../../../jobs/log.js';
import type { Work } from '../../../jobs/store/work.js';
import { addLimitOptions, jsonOption, kernelNames, kernelsOption, limitsOf, logOption } from '../options.js';
import type { LimitOptions } from '../options.js';
import { exitStatus, note, print } from '../output.js';
import { formatLine, judgedLine } from '../result-lines.js';
import { describeVerdicts } from '../verdict-counts.js';

interface Options extends LimitOptions {
  kernel?: string[];
  failures?: boolean;
  log?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .argument('<file...>', 'case files, meshes, ids of stored cases, or - for standard input')
    .addOption(kernelsOption())
    .option('--failures', 'print only the failures')
    .addOption(logOption());
  addLimitOptions(command).addOption(jsonOption()).action(run);
}

/** A case on which the judge fails has no lines, and does not stop the others. */
async function examine(runner: CaseRunner, subject: Case, kernels: Kernel[]): Promise<[Case, Examination[]]> {
  try {
    return [subject, await runner.examine(subject, kernels)];
  } catch (error) {
    if (error instanceof FarmError) throw error;
    note(`brepfarm: the judge failed on ${subject.name}: ${describeError(error)}`);
    process.exitCode = exitStatus.farmFailed;
    return [subject, []];
  }
}

async function run(files: string[], options: Options): Promise<void> {
  const cases = await readAllCases(files);
  const kernels = await resolveKernels(kernelNames(options));
  const work = kernels.map((): Work => ({ verdicts: {} }));
  const runner = new CaseRunner(limitsOf(options));
  try {
    for await (const [{ name }, examinations] of pipelined(cases, (subject) => examine(runner, subject, kernels))) {
      for (const [index, { kernel, answer, ruling }] of examinations.entries()) {
        const [line, failed] = [judgedLine(name, kernel, answer, ruling), isFailure(ruling.verdict)];
        countWork(work[index], ruling.verdict, answer);
        if (failed) process.exitCode ??= exitStatus.found;
        if (failed || line.log || !options.failures) await print(formatLine(line, options.json, options.log));
      }
    }
  } finally {
    runner.close();
  }
  if (!options.json && (cases.length > 1 || options.failures)) {
    for (const [index, { name }] of kernels.entries())
      await print(`${printable(name)}: ${describeVerdicts(work[index].verdicts)}`);
  }
  if (process.exitCode !== exitStatus.farmFailed) kernels.forEach(({ name }, index) => requireWork(name, work[index]));
}
