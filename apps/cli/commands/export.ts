import type { Command } from 'commander';
import { UsageError } from '../../../jobs/errors.js';
import { exportRuns } from '../../../jobs/store/archive/export.js';
import { withDatabase } from '../../../jobs/store/database.js';
import { findRun, listRuns } from '../../../jobs/store/runs.js';
import { printLines } from '../investigation.js';
import { jsonOption } from '../options.js';
import { counted, printJson } from '../output.js';

export function define(command: Command): void {
  command
    .argument('[run...]', 'their numbers, or "latest" (default: every run that has ended)')
    .requiredOption('-o, --out <file>', 'the archive; it is compressed if its name ends in .gz')
    .addOption(jsonOption())
    .action(run);
}

function run(names: string[], { out, json }: { out: string; json?: boolean }): Promise<void> {
  return withDatabase(async (database) => {
    const chosen =
      names.length > 0
        ? await Promise.all(names.map((name) => findRun(database, name)))
        : (await listRuns(database, Number.MAX_SAFE_INTEGER)).filter(({ finishedAt }) => finishedAt);
    const runs = [...new Set(chosen.map(({ id }) => id))].sort((a, b) => a - b);
    if (runs.length === 0) throw new UsageError('no run has ended, so there is nothing to export');
    await exportRuns(database, runs, out);
    await (json ? printJson({ file: out, runs }) : printLines(`Wrote ${counted(runs.length, 'run')} to ${out}.`));
  });
}
