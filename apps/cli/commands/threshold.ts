import { InvalidArgumentError, type Command } from 'commander';
import { families } from '../../../corpus/families/index.js';
import { stringifyCase } from '../../../corpus/format/index.js';
import { figure } from '../../../jobs/analysis/formats/words.js';
import {
  DEFAULT_SCAN_POINTS,
  familyDial,
  findThreshold,
  numberDial,
  withRange,
} from '../../../jobs/analysis/threshold.js';
import type { Dial, Threshold } from '../../../jobs/analysis/threshold.js';
import { isCaseId } from '../../../jobs/inputs/files.js';
import { resolveKernel } from '../../../jobs/kernels/resolve.js';
import { loadCase } from '../../../jobs/store/cases.js';
import { withDatabase } from '../../../jobs/store/database.js';
import { addInvestigationOptions, deliver, printLines, readOneCase, trialOptions } from '../investigation.js';
import type { InvestigationOptions } from '../investigation.js';
import { integerFrom } from '../options.js';
import { counted, exitStatus, print, printJson, table } from '../output.js';

interface Options extends InvestigationOptions {
  parameter?: string;
  from?: number;
  to?: number;
  points: number;
  count: number;
  seed: string;
  out?: string;
}

function finiteNumber(text: string): number {
  if (text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number.');
}

export function define(command: Command): void {
  command
    .argument('<family-or-case>', 'a family, the id of a stored case, or a file with one case')
    .option(
      '-p, --parameter <name>',
      "a stress parameter (default: the family's first); for a file, the path of a number",
    )
    .option('--from <value>', "the low end (default: the family's)", finiteNumber)
    .option('--to <value>', 'the high end', finiteNumber)
    .option(
      '--points <n>',
      'values to scan before the edges are narrowed',
      integerFrom(2, 100_000),
      DEFAULT_SCAN_POINTS,
    )
    .option('-n, --count <n>', 'for a family: cases at each value, of which any may fail', integerFrom(1, 10_000), 8)
    .option('-s, --seed <seed>', 'for a family: the seed of those cases', '1')
    .option('-o, --out <file>', 'write a failing case from each band there');
  addInvestigationOptions(command).action(run);
}

async function dialOf(argument: string, { parameter, count, seed }: Options): Promise<Dial> {
  if (families.some(({ name }) => name === argument)) {
    return familyDial({ family: argument, seed, indices: [...Array(count).keys()] }, parameter);
  }
  if (!isCaseId(argument)) return numberDial(await readOneCase(argument), parameter);
  const stored = await withDatabase((database) => loadCase(database, argument));
  const { family, index } = stored;
  if (family === undefined || stored.seed === undefined || index === undefined)
    return numberDial(stored.case, parameter);
  return familyDial({ family, seed: stored.seed, indices: [index], tolerance: stored.case.tolerance }, parameter);
}

async function printBands({ kernel, parameter, range, bands, samples }: Threshold): Promise<void> {
  const scope = `${parameter} from ${figure(range.min)} to ${figure(range.max)} (${counted(samples.length, 'value')} tried)`;
  if (bands.length === 0) return printLines(`${kernel} fails nowhere in ${scope}.`);
  await printLines(`${kernel} fails in ${counted(bands.length, 'band')} of ${scope}:`, '');
  const rows = bands.map(({ passesBelow, from, to, passesAbove, values, verdicts }) => [
    ...[passesBelow, from, to, passesAbove].map((value) => figure(value, 6)),
    ...[values, verdicts.join(', ')],
  ]);
  await print(table(['passes at', 'fails from', 'fails to', 'passes at', 'values', 'verdicts'], rows));
}

async function run(argument: string, options: Options): Promise<void> {
  const dial = withRange(await dialOf(argument, options), options.from, options.to);
  const kernel = await resolveKernel(options.kernel ?? 'native');
  const threshold = await findThreshold(dial, kernel, { ...trialOptions(options), points: options.points });
  const { bands } = threshold;
  await (options.json ? printJson(threshold) : printBands(threshold));
  if (bands.length === 0) return;
  process.exitCode = exitStatus.found;
  if (options.out) await deliver(bands.map(({ example }) => `${stringifyCase(example)}\n`).join(''), options.out);
}
