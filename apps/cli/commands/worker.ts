import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { withFarm } from '../../../jobs/farm.js';
import { readAllowRules } from '../../../jobs/kernels/allow.js';
import { quietLog } from '../../../jobs/log.js';
import { Scheduler } from '../../../jobs/queue/schedule-worker.js';
import { WorkerNode } from '../../../jobs/queue/worker/index.js';
import { runUntilSignalled } from '../../../jobs/queue/worker/signals.js';
import { allowOption, integerFrom, jsonOption } from '../options.js';
import { counted, note } from '../output.js';

interface Options {
  slots?: number;
  allow?: string[];
}

export function define(command: Command): void {
  command
    .option('--slots <n>', 'batches to work on at once (default: one for each core)', integerFrom(1, 256))
    .addOption(allowOption())
    .addOption(jsonOption().hideHelp())
    .action(run);
}

function run({ slots = availableParallelism(), allow: flags }: Options): Promise<void> {
  const allow = readAllowRules(flags);
  const log = quietLog((line) => note(`${new Date().toISOString()} ${line}`));
  return withFarm(async (farm) => {
    const worker = new WorkerNode(farm, { slots, allow, log });
    const scheduler = new Scheduler(farm, { allow, log });
    const ended = runUntilSignalled(worker);
    log(`worker ${worker.id} is ready, with ${counted(slots, 'slot')}, on ${farm.queues.description}`);
    await ended;
    await scheduler.close();
    log(`worker ${worker.id} has left`);
  });
}
