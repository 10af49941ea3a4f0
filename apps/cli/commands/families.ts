import type { Command } from 'commander';
import { families } from '../../../corpus/families/index.js';
import { jsonOption } from '../options.js';
import { print, printJson, table } from '../output.js';

export function define(command: Command): void {
  command.addOption(jsonOption()).action(run);
}

async function run({ json }: { json?: boolean }): Promise<void> {
  if (json) {
    for (const { name, kind, curved = false, description, stresses } of families) {
      await printJson({ name, kind, curved, description, stresses });
    }
    return;
  }
  const rows = families.map(({ name, kind, curved, description }) => [
    name,
    curved ? `curved ${kind}` : kind,
    description,
  ]);
  await print(table(['family', 'kind', 'cases'], rows));
}
