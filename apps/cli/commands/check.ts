import type { Command } from 'commander';
import { isFailure, type Case, type Verdict } from '../../../corpus/format/index.js';
import { describeError, FarmError } from '../../../jobs/errors.js';
import { readAllCases } from '../../../jobs/inputs/files.js';
import { resolveKernels, type Kernel } from '../../../jobs/kernels/resolve.js';
import { CaseRunner, pipelined } from '../../../jobs/kernels/runner.js';
import { printable } from '../../../jobs/log.js';
import { addLimitOptions, jsonOption, kernelNames, kernelsOption, limitsOf, type LimitOptions } from '../options.js';
import { exitStatus, note, print } from '../output.js';
import { formatLine, judgedLine, type ResultLine } from '../result-lines.js';
import { describeVerdicts, type VerdictCounts } from '../verdict-counts.js';

interface Options extends LimitOptions {
  kernel?: string[];
  failures?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .argument('<file...>', 'case files, meshes, ids of stored cases, or - for standard input')
    .addOption(kernelsOption())
    .option('--failures', 'print only the failures');
  addLimitOptions(command).addOption(jsonOption()).action(run);
}

/** A case on which the judge fails has no lines, and does not stop the others. */
async function linesOf(runner: CaseRunner, subject: Case, kernels: Kernel[]): Promise<ResultLine[]> {
  try {
    const examinations = await runner.examine(subject, kernels);
    return examinations.map(({ kernel, answer, ruling }) => judgedLine(subject.name, kernel.name, answer, ruling));
  } catch (error) {
    if (error instanceof FarmError) throw error;
    note(`brepfarm: the judge failed on ${subject.name}: ${describeError(error)}`);
    process.exitCode = exitStatus.farmFailed;
    return [];
  }
}

async function run(files: string[], options: Options): Promise<void> {
  const cases = await readAllCases(files);
  const kernels = await resolveKernels(kernelNames(options));
  const counts = kernels.map((): VerdictCounts => ({}));
  const runner = new CaseRunner(limitsOf(options));
  try {
    for await (const lines of pipelined(cases, (subject) => linesOf(runner, subject, kernels))) {
      for (const [index, line] of lines.entries()) {
        const verdict = line.verdict as Verdict;
        counts[index][verdict] = (counts[index][verdict] ?? 0) + 1;
        if (isFailure(verdict)) process.exitCode ??= exitStatus.found;
        if (isFailure(verdict) || !options.failures) await print(formatLine(line, options.json));
      }
    }
  } finally {
    runner.close();
  }
  if (options.json || (cases.length === 1 && !options.failures)) return;
  for (const [index, { name }] of kernels.entries())
    await print(`${printable(name)}: ${describeVerdicts(counts[index])}`);
}
