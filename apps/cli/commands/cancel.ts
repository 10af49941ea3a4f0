import type { Command } from 'commander';
import { withDatabase } from '../../../jobs/store/database.js';
import { cancelRun } from '../../../jobs/queue/producer.js';
import { findRun } from '../../../jobs/store/runs.js';
import { jsonOption } from '../options.js';
import { print, printJson, whole } from '../output.js';

export function define(command: Command): void {
  command.argument('<run>', `a run's number, or "latest"`).addOption(jsonOption()).action(run);
}

async function run(name: string, { json }: { json?: boolean }): Promise<void> {
  const { id, state, cases, done } = await withDatabase(async (database) =>
    cancelRun({ database }, (await findRun(database, name)).id),
  );
  if (json) await printJson({ run: id, state, cases, done });
  else await print(`Run ${id} is cancelled. The results of ${whole(done)} of its ${whole(cases)} cases are kept.`);
}
