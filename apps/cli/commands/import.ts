import type { Command } from 'commander';
import { importRuns } from '../../../jobs/store/archive/import.js';
import { withDatabase } from '../../../jobs/store/database.js';
import { printLines } from '../investigation.js';
import { jsonOption } from '../options.js';
import { printJson } from '../output.js';

export function define(command: Command): void {
  command.argument('<file>', 'an archive that "export" wrote').addOption(jsonOption()).action(run);
}

async function run(file: string, { json }: { json?: boolean }): Promise<void> {
  const runs = await withDatabase((database) => importRuns(database, file));
  if (json) return printJson({ runs });
  await printLines(
    ...runs.map(({ from, run: id, added }) => `Run ${from} ${added ? 'is now' : 'was here already, as'} run ${id}.`),
  );
}
