import { describeError, FarmError, UnusableKernelError, UsageError } from '../../errors.js';
import type { Farm } from '../../farm.js';
import { generatedSources } from '../../inputs/sources.js';
import { resolveKernels, type Kernel } from '../../kernels/resolve.js';
import { easiestCase } from '../../kernels/sandbox/roll-call.js';
import { cancelRun, priorities, submitRun, type Source } from '../../queue/producer.js';
import { parseSchedulePlan, type SchedulePlan } from '../../queue/schedule-plan.js';
import { carryOutRun } from '../../queue/sweep.js';
import { loadCase } from '../../store/cases.js';
import { loadRun } from '../../store/runs.js';
import { finishNight, loadNight, loadNightReport, loadSchedules, saveNightReport } from '../../store/schedules.js';
import type { Night } from '../../store/schedules.js';
import { casesLeftUndone } from '../../store/work.js';
import { counted } from '../formats/words.js';
import { columnsOfRun, requireWorkIn } from '../idle.js';
import { listPins } from '../pins.js';
import { rule, withRunner } from '../trial.js';
import { outcomeOf, type Findings, type NightReport } from './report.js';
import { reviewNight } from './review.js';
import { postSummary } from './webhook.js';

export interface ConductOptions {
  /** The kernels beyond the built-in ones that this node may run. */
  allow: readonly string[];
  /** Local workers for the night's sweep. */
  workers?: number;
  log(message: string): void;
}

/** The share of the budget that the sweep may take. The rest is for reruns and minimising. */
const SWEEP_SHARE = 0.75;
const MOST_ATTEMPTS = 3;

/** The night's own, and the same however often it is begun. */
const newSeedOf = ({ runUid }: Night): string => String(parseInt(runUid.slice(0, 8), 16));

/** In order of worth, since a budget that runs out cuts off the last. */
async function sourcesOf({ database }: Farm, plan: SchedulePlan, newSeed: string): Promise<Source[]> {
  const pins = await listPins(database);
  const files: Source[] = [];
  for (const { name, ids } of plan.files ?? []) {
    const cases = [];
    for (const id of ids) cases.push({ case: (await loadCase(database, id)).case });
    files.push({ family: name, cases });
  }
  return [
    { family: 'pinned', cases: pins.map((pin) => ({ case: pin.case })) },
    ...files,
    ...generatedSources(plan.families, { count: plan.count, seed: plan.seed }),
    ...generatedSources(plan.families, { count: plan.explore, seed: newSeed }),
  ];
}

/** Workers would turn down an outside kernel that does not work, and the night would wait for them to its end. */
async function workingKernels({ settings }: Farm, plan: SchedulePlan): Promise<Kernel[]> {
  const kernels = await resolveKernels(plan.kernels, settings.home);
  for (const kernel of kernels.filter(({ launch }) => 'command' in launch))
    await withRunner(plan, (runner) => rule(runner, easiestCase, kernel));
  return kernels;
}

async function carryOut(farm: Farm, night: Night, options: ConductOptions): Promise<Findings> {
  const plan = parseSchedulePlan(night.plan);
  const [startMs, budgetMs] = [night.startedAt?.getTime() ?? Date.now(), 1000 * plan.budgetSeconds];
  const newSeed = newSeedOf(night);
  const id =
    night.run ??
    (await submitRun(farm, {
      uid: night.runUid,
      label: night.schedule,
      priority: priorities.low,
      kernels: await workingKernels(farm, plan),
      sources: await sourcesOf(farm, plan, newSeed),
      deadline: new Date(Date.now() + SWEEP_SHARE * budgetMs),
      limits: plan,
    }));
  // A git ref or a partial version that is allowed by name is allowed as what it stands for tonight.
  const { kernels } = await loadRun(farm.database, id);
  const allow = [
    ...options.allow,
    ...kernels.filter(({ name }) => plan.kernels.includes(name)).map(({ spec }) => spec),
  ];
  const run = await carryOutRun(farm, id, { ...options, allow });
  if (run.state !== 'finished') throw new UsageError(`its run ${id} was ${run.state}`);
  if (run.done === run.faults)
    throw new UsageError(`its run ${id} got no result within the budget: can any worker serve it?`);
  await requireWorkIn(farm.database, columnsOfRun(id, run.kernels));

  // A night that is taken over late still gets time to look at what it found.
  const leftMs = Math.max(startMs + budgetMs - Date.now(), (1 - SWEEP_SHARE) * budgetMs);
  const signal = AbortSignal.timeout(Math.ceil(leftMs));
  return { ...(await reviewNight({ farm, run, allow, signal })), newSeed };
}

/** The new seed may be cut short, but a regression could hide in any other case that has no result. */
async function shortfallOf({ database }: Farm, { run, faults, newSeed }: Findings): Promise<string | undefined> {
  if (faults > 0) return `the farm itself failed on ${counted(faults, 'case')}`;
  const left = await casesLeftUndone(database, run, newSeed);
  return left > 0
    ? `${counted(left, 'case')} of the fixed ones did not run: raise --budget, or lower --count`
    : undefined;
}

async function reportOn(farm: Farm, night: Night, options: ConductOptions): Promise<NightReport> {
  const head = { version: 1, schedule: night.schedule, night: night.id, dueAt: night.dueAt.toISOString() } as const;
  try {
    if (night.attempts > MOST_ATTEMPTS) throw new FarmError(`it was begun ${MOST_ATTEMPTS} times, and never ended`);
    const findings = await carryOut(farm, night, options);
    const [outcome, error] = [outcomeOf(findings), await shortfallOf(farm, findings)];
    return { ...head, outcome: outcome === 'clean' && error ? 'error' : outcome, error, findings };
  } catch (error) {
    // A failure of the farm may pass, so the night is left for another attempt.
    if (!(error instanceof UsageError || error instanceof UnusableKernelError) && night.attempts < MOST_ATTEMPTS)
      throw error;
    const run = (await loadNight(farm.database, night.id))?.run;
    if (run) await cancelRun(farm, run).catch(() => undefined);
    return { ...head, outcome: 'error', error: describeError(error) };
  }
}

/** Sweeps, reviews and reports a night. Each step is on record before the next, so another node can go on from there. */
export async function conductNight(farm: Farm, id: number, options: ConductOptions): Promise<void> {
  const { database, settings } = farm;
  const night = await loadNight(database, id);
  if (!night || night.finishedAt) return;
  const stored = await loadNightReport(database, id);
  const report: NightReport = stored ? JSON.parse(stored) : await reportOn(farm, night, options);
  await saveNightReport(database, id, report.outcome, JSON.stringify(report));
  const webhook = (await loadSchedules(database)).find(({ name }) => name === night.schedule)?.webhook;
  await finishNight(database, id, webhook ? await postSummary(webhook, report, settings.heartbeatMs) : undefined);
}
