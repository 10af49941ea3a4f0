import { Option, type Command } from 'commander';
import { withFarm } from '../../../jobs/farm.js';
import { readSources } from '../../../jobs/inputs/sources.js';
import { resolveKernels } from '../../../jobs/kernels/resolve.js';
import { checkPlan, priorities, submitRun, type RunPlan } from '../../../jobs/queue/producer.js';
import { carryOutRun } from '../../../jobs/queue/sweep.js';
import { followRun } from '../follow-run.js';
import {
  addLimitOptions,
  addSamplingOptions,
  jsonOption,
  kernelNames,
  kernelsOption,
  limitsOf,
  workersOption,
} from '../options.js';
import type { LimitOptions, SamplingOptions } from '../options.js';
import { counted, note, print, printJson } from '../output.js';

interface Options extends LimitOptions, SamplingOptions {
  kernel?: string[];
  workers?: number;
  label?: string;
  priority?: keyof typeof priorities;
  detach?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command.argument('[family-or-file...]', 'families (all by default), case files, meshes or ids of stored cases');
  addLimitOptions(addSamplingOptions(command, 1000).addOption(kernelsOption()))
    .addOption(workersOption())
    .option('--label <text>', 'a name for the run')
    .addOption(
      new Option('--priority <level>', 'by default high for up to 2,000 cases').choices(Object.keys(priorities)),
    )
    .addOption(new Option('--detach', 'leave the run to workers elsewhere, and do not wait').conflicts('workers'))
    .addOption(jsonOption())
    .action(run);
}

async function run(args: string[], options: Options): Promise<void> {
  const { count, seed, tolerance, label, priority, workers, json } = options;
  const plan: RunPlan = {
    sources: await readSources(args, { count, seed, tolerances: tolerance }),
    kernels: await resolveKernels(kernelNames(options)),
    label,
    priority: priority && priorities[priority],
    limits: limitsOf(options),
  };
  const cases = checkPlan(plan);
  await withFarm(async (farm) => {
    if (options.detach) {
      const id = await submitRun(farm, plan);
      return json ? printJson({ run: id, cases }) : print(`Run ${id} is queued, with ${counted(cases, 'case')}.`);
    }
    return followRun(farm, json, async (following) => {
      const id = await submitRun(farm, plan);
      note(`run ${id}: ${counted(cases, 'case')} on ${plan.kernels.map(({ name }) => name).join(', ')}`);
      return carryOutRun(farm, id, { ...following, workers, allow: plan.kernels.map(({ spec }) => spec) });
    });
  });
}
