import { Option, type Command } from 'commander';
import { listPins } from '../../../jobs/analysis/pins.js';
import { withDatabase } from '../../../jobs/store/database.js';
import { prune } from '../../../jobs/store/prune.js';
import { durationIn } from '../investigation.js';
import { integerFrom, jsonOption } from '../options.js';
import { counted, print, printJson } from '../output.js';

interface Options {
  olderThan: number;
  keepLast: number;
  meshes?: boolean;
  dryRun?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .addOption(
      new Option('--older-than <time>', 'thin out runs that ended so long ago')
        .argParser(durationIn('d'))
        .default(30 * 86_400, '30d'),
    )
    .option('--keep-last <n>', 'but leave so many of the latest runs of each label whole', integerFrom(0, 1e9), 3)
    .option('--meshes', "also delete the meshes returned for failures, save each group's example")
    .option('--dry-run', 'only say what would go')
    .addOption(jsonOption())
    .action(run);
}

async function run({ olderThan, keepLast, meshes = false, dryRun = false, json }: Options): Promise<void> {
  const pruned = await withDatabase(async (database) => {
    const pinned = (await listPins(database)).map(({ id }) => id);
    return prune(database, { olderThanSeconds: olderThan, keepLast, answers: meshes }, pinned, dryRun);
  });
  if (json) return printJson({ ...pruned, dryRun });
  if (pruned.runs.length === 0) return print('There is nothing to prune.');
  const what =
    counted(pruned.results, 'passing result') + (meshes ? ` and ${counted(pruned.answers, 'stored answer')}` : '');
  await print(
    `${dryRun ? 'Would delete' : 'Deleted'} ${what} of ${counted(pruned.runs.length, 'run')}. Trends, failures and pinned cases stay.`,
  );
}
