import type { Command } from 'commander';
import { newRegressions, type Comparison } from '../../../jobs/analysis/compare/comparison.js';
import { DEFAULT_RERUNS } from '../../../jobs/analysis/compare/confirm.js';
import { checkOperand, compare } from '../../../jobs/analysis/compare/index.js';
import { formatComparison, formatComparisonError } from '../../../jobs/analysis/formats/comparison.js';
import { describeError } from '../../../jobs/errors.js';
import { withFarm, type Farm } from '../../../jobs/farm.js';
import { readSources } from '../../../jobs/inputs/sources.js';
import { readAllowRules } from '../../../jobs/kernels/allow.js';
import { checkPlan, type RunPlan } from '../../../jobs/queue/producer.js';
import { sweep } from '../../../jobs/queue/sweep.js';
import { comparisonText } from '../findings.js';
import { withProgress } from '../follow-run.js';
import { deliver, showStep } from '../investigation.js';
import {
  addLimitOptions,
  addSamplingOptions,
  allowOption,
  integerFrom,
  jsonOption,
  numberFrom,
  workersOption,
} from '../options.js';
import type { LimitOptions, SamplingOptions } from '../options.js';
import { counted, exitStatus, note } from '../output.js';
import { addReportOptions, deliverReports, reportFiles, type Format, type ReportOptions } from '../reports.js';

interface Options extends LimitOptions, SamplingOptions, ReportOptions<Format> {
  reruns: number;
  sweep: boolean;
  workers?: number;
  allow?: string[];
  maxSlowdown?: number;
  all?: boolean;
}

const FORMATS = ['text', 'json', 'markdown', 'junit', 'csv'] as const;

export function define(command: Command): void {
  command
    .argument('<base>', 'a kernel, or a run: its number or "latest", with :KERNEL to pick one of its kernels')
    .argument('<head>', 'the same, for the side that may have got worse')
    .argument(
      '[family-or-file...]',
      'the cases for two kernels (default: those of the latest run of either, else all families)',
    );
  addLimitOptions(addSamplingOptions(command, 1000))
    .option('--reruns <n>', 'run each difference again at least so often', integerFrom(0, 1000), DEFAULT_RERUNS)
    .option('--no-sweep', 'compare two runs only on the cases that both have')
    .addOption(workersOption())
    .option(
      '--max-slowdown <factor>',
      'also fail on a case that takes over so many times as long',
      numberFrom(1.1, 1e6),
    )
    .addOption(allowOption());
  addReportOptions(command, FORMATS)
    .option('--all', 'list every case, and not only the first few')
    .addOption(jsonOption())
    .action(run);
}

function sweepWithProgress(farm: Farm, plan: RunPlan, workers?: number) {
  note(`sweeping ${counted(checkPlan(plan), 'case')} on ${plan.kernels.map(({ name }) => name).join(', ')}`);
  return withProgress(async (following) => {
    const swept = await sweep(farm, plan, { ...following, workers });
    if (following.signal?.aborted) process.exit(exitStatus.interrupted);
    return swept;
  });
}

async function carryOut(base: string, head: string, cases: string[], options: Options, command: Command) {
  const given = (name: string) => command.getOptionValueSource(name) === 'cli';
  const { count, seed, tolerance, reruns, maxSlowdown, workers } = options;
  [base, head].forEach(checkOperand);
  const sources = await readSources(cases, { count, seed, tolerances: tolerance });
  return withFarm((farm) =>
    compare(farm, base, head, {
      sources: cases.length > 0 || ['count', 'seed', 'tolerance'].some(given) ? sources : undefined,
      fallback: sources,
      fillIn: options.sweep,
      allow: readAllowRules(options.allow),
      reruns,
      maxSlowdown,
      timeoutSeconds: given('timeout') ? options.timeout : undefined,
      memoryMb: given('memory') ? options.memory : undefined,
      sweep: (plan) => sweepWithProgress(farm, plan, workers),
      onStep: showStep,
    }),
  );
}

async function run(base: string, head: string, cases: string[], options: Options, command: Command): Promise<void> {
  const files = reportFiles(FORMATS, options.out);
  const comparison = await carryOut(base, head, cases, options, command).catch(async (error: unknown) => {
    const message = describeError(error);
    for (const { file, format } of files)
      await deliver(format === 'text' ? `${message}\n` : formatComparisonError(message, format), file);
    throw error;
  });
  await deliverReports(FORMATS, options, (format) => render(comparison, format, options.all));
  if (newRegressions(comparison).length > 0 || comparison.slower?.length) process.exitCode = exitStatus.found;
  else if (comparison.faults) process.exitCode = exitStatus.farmFailed;
}

const render = (comparison: Comparison, format: Format, all?: boolean): string =>
  format === 'text' ? `${comparisonText(comparison, all)}\n` : formatComparison(comparison, format);
