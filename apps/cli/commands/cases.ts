import type { Command } from 'commander';
import { stringifyCase } from '../../../corpus/format/index.js';
import { UsageError } from '../../../jobs/errors.js';
import { isCaseId, readAllCases } from '../../../jobs/inputs/files.js';
import { casesOfParts } from '../../../jobs/inputs/parts.js';
import { casesOf, generatedSources } from '../../../jobs/inputs/sources.js';
import { addSamplingOptions, jsonOption, type SamplingOptions } from '../options.js';
import { note, print } from '../output.js';

export function define(command: Command): void {
  command
    .argument('[family...]', 'families (all by default), or ids of stored cases')
    .option(
      '--from <part...>',
      'instead of families: stress cases of these meshes and STEP files, or of folders of them',
    );
  addSamplingOptions(command, 100).addOption(jsonOption().hideHelp()).action(run);
}

async function run(
  args: string[],
  { count, seed, tolerance, from }: SamplingOptions & { from?: string[] },
): Promise<void> {
  if (from) {
    if (args.length > 0) throw new UsageError('give either families or --from, not both');
    const skipped = (message: string) => note(`brepfarm: ${message}`);
    for (const subject of await casesOfParts(from, { count, seed, tolerances: tolerance }, skipped))
      await print(stringifyCase(subject));
    return;
  }
  const names = args.filter((argument) => !isCaseId(argument));
  const sources =
    names.length > 0 || args.length === 0 ? generatedSources(names, { count, seed, tolerances: tolerance }) : [];
  for (const subject of await readAllCases(args.filter(isCaseId))) await print(stringifyCase(subject));
  for (const subject of casesOf(sources)) await print(stringifyCase(subject));
}
