import type { Command } from 'commander';
import { bisect, nameVersion } from '../../../jobs/analysis/bisect.js';
import { nameVerdict } from '../../../jobs/analysis/trial.js';
import { readProjects } from '../../../jobs/kernels/config.js';
import { kernelEntries } from '../../../jobs/kernels/list.js';
import { readHome } from '../../../jobs/settings.js';
import { CASE_HELP, printLines, readOneCase, type InvestigationOptions } from '../investigation.js';
import { addLimitOptions, jsonOption, limitsOf } from '../options.js';
import { note, printJson } from '../output.js';

interface Options extends InvestigationOptions {
  good: string;
  bad?: string;
}

export function define(command: Command): void {
  command
    .argument('<case>', CASE_HELP)
    .requiredOption('--good <version>', 'a git ref or a release that passes the case, bare or as KERNEL@VERSION')
    .option('--bad <version>', 'one that fails it (default: HEAD, or the installed release)')
    .option('-k, --kernel <kernel>', 'native (the default), a peer, or a kernel of brepfarm.json');
  addLimitOptions(command).addOption(jsonOption()).action(run);
}

/** The kernel that a version names, if it is not a bare one. */
const kernelIn = (version?: string) =>
  [...kernelEntries, ...readProjects()].find(({ name }) => version?.split('@', 1)[0] === name)?.name;

async function run(argument: string, options: Options): Promise<void> {
  const subject = await readOneCase(argument);
  const kernel = options.kernel ?? kernelIn(options.good) ?? kernelIn(options.bad) ?? 'native';
  const [good, bad] = [options.good, options.bad].map((version) =>
    version === undefined ? kernel : kernelIn(version) ? version : `${kernel.split('@', 1)[0]}@${version}`,
  );
  const bisection = await bisect(subject, good, bad, { ...limitsOf(options), home: readHome(), onStep: note });
  if (options.json) return printJson(bisection);
  const { firstBad, lastGood, untested, ruling } = bisection;
  await printLines(
    `The first bad ${firstBad.subject === undefined ? 'release' : 'commit'} is ${nameVersion(firstBad)}`,
    `  ${nameVerdict(ruling)}: ${ruling.reason}`,
    `The last good one is ${nameVersion(lastGood)}`,
    ...(untested.length > 0 ? ['The fault may also have come with one of these, which could not be tested:'] : []),
    ...untested.map((version) => `  ${nameVersion(version)}`),
  );
}
