import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { caseId, isFailure, type Case } from '../../../corpus/format/index.js';
import { explain, type Explanation } from '../../../jobs/analysis/explain.js';
import { formatCase } from '../../../jobs/analysis/formats/case.js';
import { figure } from '../../../jobs/analysis/formats/words.js';
import { nameVerdict } from '../../../jobs/analysis/trial.js';
import { describeError, UsageError } from '../../../jobs/errors.js';
import { writeMesh } from '../../../jobs/inputs/meshes.js';
import { kernelEntries } from '../../../jobs/kernels/list.js';
import { resolveKernel, resolveKernels } from '../../../jobs/kernels/resolve.js';
import { readHome } from '../../../jobs/settings.js';
import {
  addInvestigationOptions,
  CASE_HELP,
  deliver,
  printLines,
  readOneCase,
  trialOptions,
} from '../investigation.js';
import type { InvestigationOptions } from '../investigation.js';
import { collect } from '../options.js';
import { exitStatus, print, printJson, table } from '../output.js';

interface Options extends InvestigationOptions {
  with?: string[];
  out?: string;
  meshFormat: string;
}

export function define(command: Command): void {
  command
    .argument('<case>', CASE_HELP)
    .option(
      '--with <kernel>',
      'a kernel whose answer to show too; may be repeated (default: the built-in ones)',
      collect,
    )
    .option('-o, --out <folder>', "where to write the meshes (default: explain/CASE-ID in the farm's home)")
    .addOption(
      new Option('--mesh-format <format>', 'STL rounds to float32').choices(['obj', 'off', 'stl']).default('obj'),
    );
  addInvestigationOptions(command).action(run);
}

async function writeFiles(subject: Case, { meshes, culprit }: Explanation, { out, meshFormat }: Options) {
  const folder = out ?? join(readHome(), 'explain', caseId(subject));
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw new UsageError(`cannot write to ${folder}: ${describeError(error)}`);
  });
  await deliver(formatCase(culprit?.case ?? subject), join(folder, 'case.json'));
  for (const [name, mesh] of meshes) await writeMesh(join(folder, `${name}.${meshFormat}`), mesh);
  return { folder, files: ['case.json', ...[...meshes.keys()].map((name) => `${name}.${meshFormat}`)] };
}

function findingLines({ name, kernel, ruling, culprit, tolerances: { tried, passes } }: Explanation): string[] {
  const title = `${kernel} on ${name}: ${nameVerdict(ruling)}`;
  if (!isFailure(ruling.verdict)) return [title, ...(ruling.reason ? [`  ${ruling.reason}`] : [])];
  const { check, verdict, reason, witness } = culprit?.ruling ?? ruling;
  return [
    title,
    '',
    ...(culprit
      ? [`First wrong  the ${culprit.operation} at ${culprit.path}, step ${culprit.step} of ${culprit.steps}`]
      : []),
    `Check        ${check ?? verdict}: ${reason}`,
    ...(witness ? [`Witness      (${witness.join(', ')})`] : []),
    passes === undefined
      ? `Tolerance    none passes of the ${tried.length} tried, from ${figure(tried[0])} to ${figure(tried.at(-1))}`
      : `Tolerance    the case passes with "tolerance": ${figure(passes)}`,
  ];
}

function answerTable({ answers }: Explanation): string {
  const shown = answers.filter(({ ruling }, index) => index === 0 || ruling.verdict !== 'unsupported');
  const names = [...new Set(shown.flatMap(({ measures }) => Object.keys(measures)))];
  const rows = shown.map(({ kernel, ruling, measures }) => [
    ...[kernel, nameVerdict(ruling), figure(ruling.deviation, 2), figure(ruling.tolerance, 2)],
    ...names.map((name) => figure(measures[name], 10)),
  ]);
  return table(['kernel', 'verdict', 'deviation', 'tolerance', ...names], rows);
}

async function run(argument: string, options: Options): Promise<void> {
  const subject = await readOneCase(argument);
  const kernel = await resolveKernel(options.kernel ?? 'native');
  const others = await resolveKernels(options.with ?? kernelEntries.map(({ name }) => name));
  const explanation = await explain(subject, kernel, others, trialOptions(options));
  const { verdict, reason } = explanation.ruling;
  if (verdict === 'unsupported') throw new UsageError(`the kernel ${kernel.name} does not support the case: ${reason}`);
  const { folder, files } = await writeFiles(subject, explanation, options);
  if (isFailure(explanation.ruling.verdict)) process.exitCode = exitStatus.found;
  // The culprit's case is among the files, and may be nested too deep for JSON.stringify.
  const culprit = explanation.culprit && { ...explanation.culprit, case: undefined };
  if (options.json) return printJson({ ...explanation, culprit, meshes: undefined, folder, files });
  await printLines(...findingLines(explanation), '');
  await print(answerTable(explanation));
  await printLines('', `In ${folder}: ${files.length > 12 ? `${files.length} files` : files.join(', ')}`);
}
