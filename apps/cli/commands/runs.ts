import type { Command } from 'commander';
import { withDatabase } from '../../../jobs/store/database.js';
import { listRuns, type Run } from '../../../jobs/store/runs.js';
import { liveWorkers, whyUnserved } from '../../../jobs/store/workers.js';
import { integerFrom, jsonOption } from '../options.js';
import { note, print, printJson, programName, table } from '../output.js';

export function define(command: Command): void {
  command.option('--limit <n>', 'how many of the newest', integerFrom(1, 1e6), 20).addOption(jsonOption()).action(run);
}

function rowOf({ id, createdAt, state, done, cases, kernels, families, label }: Run): (string | number)[] {
  const started = createdAt.toISOString().slice(0, 16).replace('T', ' ');
  const what = label ?? (families.length > 2 ? `${families.length} families` : families.join(', '));
  return [String(id), started, state, done, cases, kernels.map(({ name }) => name).join(', '), what];
}

async function run({ limit, json }: { limit: number; json?: boolean }): Promise<void> {
  const [runs, workers] = await withDatabase((database) =>
    Promise.all([listRuns(database, limit), liveWorkers(database)]),
  );
  const unserved = runs.map(({ id, state }) => (state === 'running' ? whyUnserved(id, workers) : undefined));
  if (json) {
    for (const [index, { id, ...rest }] of runs.entries())
      await printJson({ run: id, ...rest, unserved: unserved[index] });
    return;
  }
  if (runs.length === 0) return print(`There are no runs yet. Make one with: ${programName()} sweep`);
  await print(table(['run', 'started (UTC)', 'state', 'done', 'cases', 'kernels', 'what'], runs.map(rowOf)));
  for (const why of unserved) if (why) note(why);
}
