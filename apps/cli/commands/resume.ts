import type { Command } from 'commander';
import { describeError, UsageError } from '../../../jobs/errors.js';
import { withFarm } from '../../../jobs/farm.js';
import { readAllowRules } from '../../../jobs/kernels/allow.js';
import { resumeRun } from '../../../jobs/queue/producer.js';
import { carryOutRun } from '../../../jobs/queue/sweep.js';
import { admit } from '../../../jobs/queue/worker/admission.js';
import { findRun } from '../../../jobs/store/runs.js';
import { followRun } from '../follow-run.js';
import { allowOption, jsonOption, workersOption } from '../options.js';

interface Options {
  workers?: number;
  allow?: string[];
  json?: boolean;
}

export function define(command: Command): void {
  command
    .argument('[run]', "a run's number", 'latest')
    .addOption(workersOption())
    .addOption(allowOption())
    .addOption(jsonOption())
    .action(run);
}

function run(name: string, { workers, allow: flags, json }: Options): Promise<void> {
  const rules = readAllowRules(flags);
  return withFarm(async (farm) => {
    const found = await findRun(farm.database, name);
    if (found.state === 'finished') return followRun(farm, json, async () => found);
    // Only its owner can write to the embedded database, so what a run there asks for, the owner asked for.
    const { databaseUrl, home } = farm.settings;
    const allow = databaseUrl ? rules : [...rules, ...found.kernels.map(({ spec }) => spec)];
    if (workers !== 0 && found.state !== 'cancelled') {
      await admit(found, allow, home).catch((error: unknown) => {
        throw new UsageError(`this node cannot resume run ${found.id}: ${describeError(error)}`);
      });
    }
    await resumeRun(farm, found.id);
    return followRun(farm, json, (following) => carryOutRun(farm, found.id, { ...following, workers, allow }));
  });
}
