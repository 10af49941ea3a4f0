import type { Command } from 'commander';
import { stringifyCase } from '../../../corpus/format/index.js';
import { isCaseId, readAllCases } from '../../../jobs/inputs/files.js';
import { casesOf, generatedSources } from '../../../jobs/inputs/sources.js';
import { addSamplingOptions, jsonOption, type SamplingOptions } from '../options.js';
import { print } from '../output.js';

export function define(command: Command): void {
  command.argument('[family...]', 'families (all by default), or ids of stored cases');
  addSamplingOptions(command, 100).addOption(jsonOption().hideHelp()).action(run);
}

async function run(args: string[], { count, seed, tolerance }: SamplingOptions): Promise<void> {
  const names = args.filter((argument) => !isCaseId(argument));
  const sources =
    names.length > 0 || args.length === 0 ? generatedSources(names, { count, seed, tolerances: tolerance }) : [];
  for (const subject of await readAllCases(args.filter(isCaseId))) await print(stringifyCase(subject));
  for (const subject of casesOf(sources)) await print(stringifyCase(subject));
}
