import { extname } from 'node:path';
import { Option, type Command } from 'commander';
import { newRegressions, type Comparison } from '../../../jobs/analysis/compare/comparison.js';
import { DEFAULT_RERUNS } from '../../../jobs/analysis/compare/confirm.js';
import { checkOperand, compare } from '../../../jobs/analysis/compare/index.js';
import { formatComparison, type ComparisonFormat } from '../../../jobs/analysis/formats/comparison.js';
import { UsageError } from '../../../jobs/errors.js';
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
  collect,
  integerFrom,
  jsonOption,
  workersOption,
} from '../options.js';
import type { LimitOptions, SamplingOptions } from '../options.js';
import { counted, exitStatus, note } from '../output.js';

type Format = ComparisonFormat | 'text';

interface Options extends LimitOptions, SamplingOptions {
  reruns: number;
  sweep: boolean;
  workers?: number;
  allow?: string[];
  format: Format;
  out?: string[];
  all?: boolean;
  json?: boolean;
}

const FORMATS: Record<string, Format> = {
  '.txt': 'text',
  '.json': 'json',
  '.md': 'markdown',
  '.xml': 'junit',
  '.csv': 'csv',
};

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
    .addOption(allowOption())
    .addOption(new Option('--format <format>', 'what to print').choices(Object.values(FORMATS)).default('text'))
    .option('-o, --out <file>', 'also write a report: .md, .xml (JUnit), .csv, .json or .txt; may be repeated', collect)
    .option('--all', 'list every case, and not only the first few')
    .addOption(jsonOption().conflicts('format'))
    .action(run);
}

function formatOfFile(file: string): Format {
  const format = FORMATS[extname(file).toLowerCase()];
  if (!format) throw new UsageError(`--out ${file}: the name must end in one of ${Object.keys(FORMATS).join(', ')}`);
  return format;
}

function sweepWithProgress(farm: Farm, plan: RunPlan, workers?: number) {
  note(`sweeping ${counted(checkPlan(plan), 'case')} on ${plan.kernels.map(({ name }) => name).join(', ')}`);
  return withProgress(async (following) => {
    const swept = await sweep(farm, plan, { ...following, workers });
    if (following.signal?.aborted) process.exit(exitStatus.interrupted);
    return swept;
  });
}

async function run(base: string, head: string, cases: string[], options: Options, command: Command): Promise<void> {
  const given = (name: string) => command.getOptionValueSource(name) === 'cli';
  const { count, seed, tolerance, reruns, workers, out = [], all } = options;
  [base, head].forEach(checkOperand);
  out.forEach(formatOfFile);
  const sources = await readSources(cases, { count, seed, tolerances: tolerance });
  const comparison = await withFarm((farm) =>
    compare(farm, base, head, {
      sources: cases.length > 0 || ['count', 'seed', 'tolerance'].some(given) ? sources : undefined,
      fallback: sources,
      fillIn: options.sweep,
      allow: readAllowRules(options.allow),
      reruns,
      timeoutSeconds: given('timeout') ? options.timeout : undefined,
      memoryMb: given('memory') ? options.memory : undefined,
      sweep: (plan) => sweepWithProgress(farm, plan, workers),
      onStep: showStep,
    }),
  );
  await deliver(render(comparison, options.json ? 'json' : options.format, all));
  for (const file of out) await deliver(render(comparison, formatOfFile(file), all), file);
  if (newRegressions(comparison).length > 0) process.exitCode = exitStatus.found;
}

const render = (comparison: Comparison, format: Format, all?: boolean): string =>
  format === 'text' ? `${comparisonText(comparison, all)}\n` : formatComparison(comparison, format);
