import type { Command } from 'commander';
import { readProjects } from '../../../jobs/kernels/config.js';
import { redact } from '../../../jobs/errors.js';
import { kernelEntries } from '../../../jobs/kernels/list.js';
import { resolveKernels } from '../../../jobs/kernels/resolve.js';
import { jsonOption } from '../options.js';
import { print, printJson, table } from '../output.js';

export function define(command: Command): void {
  command.addOption(jsonOption()).action(run);
}

async function run({ json }: { json?: boolean }): Promise<void> {
  const kernels = await resolveKernels(kernelEntries.map(({ name }) => name));
  const listed = kernelEntries.map(({ name, description }, index) => ({
    name,
    version: kernels[index].version,
    description,
  }));
  for (const { name, repository } of readProjects())
    listed.push({ name, version: 'any commit', description: `built from ${redact(repository)}` });
  if (json) {
    for (const kernel of listed) await printJson(kernel);
    return;
  }
  await print(table(['kernel', 'version', 'what it is'], listed.map(Object.values)));
  await print(
    '\nAlso PEER@VERSION for another release, NAME@GIT-REF for another commit, and exec:COMMAND for any program.',
  );
}
