import { hostname } from 'node:os';
import type { Command } from 'commander';
import { withDatabase } from '../../../jobs/store/database.js';
import { liveWorkers, type LiveWorker } from '../../../jobs/store/workers.js';
import { jsonOption } from '../options.js';
import { exitStatus, note, print, printJson, table } from '../output.js';

export function define(command: Command): void {
  command.option('--here', "only this machine's; exit 1 if it has none").addOption(jsonOption()).action(run);
}

function rowOf({ host, pid, busy, slots, results, rssMb, codeHash, runs }: LiveWorker): (string | number)[] {
  return [host, String(pid), `${busy} of ${slots}`, results, rssMb, codeHash, runs.join(', ')];
}

async function run({ here, json }: { here?: boolean; json?: boolean }): Promise<void> {
  const workers = (await withDatabase(liveWorkers)).filter(({ host }) => !here || host === hostname());
  if (here && workers.length === 0) process.exitCode = exitStatus.found;
  if (json) {
    for (const worker of workers) await printJson(worker);
    return;
  }
  if (workers.length === 0) return print('No worker is alive.');
  await print(table(['host', 'pid', 'busy', 'results', 'MB', 'code', 'runs'], workers.map(rowOf)));
  for (const { id, refusals } of workers) {
    for (const [runId, why] of Object.entries(refusals)) note(`${id} does not serve run ${runId}: ${why}`);
  }
}
