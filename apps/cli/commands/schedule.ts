import { Option, type Command } from 'commander';
import { caseId } from '../../../corpus/format/index.js';
import { nightWriters } from '../../../jobs/analysis/formats/night.js';
import type { NightReport } from '../../../jobs/analysis/night/report.js';
import { UsageError } from '../../../jobs/errors.js';
import { withFarm } from '../../../jobs/farm.js';
import { readSources } from '../../../jobs/inputs/sources.js';
import { readAllowRules } from '../../../jobs/kernels/allow.js';
import { isExternal, resolveKernels } from '../../../jobs/kernels/resolve.js';
import { parseSchedulePlan, type SchedulePlan } from '../../../jobs/queue/schedule-plan.js';
import { refusalOf, seeNightThrough } from '../../../jobs/queue/schedule-worker.js';
import { addSchedule, checkSchedule, findSchedule, nextFiring, removeSchedule } from '../../../jobs/queue/schedules.js';
import { withDatabase, type Database } from '../../../jobs/store/database.js';
import { saveCase } from '../../../jobs/store/pins.js';
import { listNights, loadNightReport, loadSchedules, recordFiring } from '../../../jobs/store/schedules.js';
import type { Night, Schedule } from '../../../jobs/store/schedules.js';
import { liveWorkers } from '../../../jobs/store/workers.js';
import { nightText } from '../findings.js';
import { withProgress } from '../follow-run.js';
import { durationIn, moment, pasteable } from '../investigation.js';
import {
  addLimitOptions,
  allowOption,
  integerFrom,
  jsonOption,
  kernelNames,
  kernelsOption,
  limitsOf,
  workersOption,
} from '../options.js';
import type { LimitOptions } from '../options.js';
import { exitStatus, note, print, printJson, table } from '../output.js';
import { addReportOptions, deliverReports, reportFiles, type ReportOptions } from '../reports.js';

interface AddOptions extends LimitOptions {
  cron: string;
  tz: string;
  kernel?: string[];
  count: number;
  seed: string;
  explore?: number;
  budget: number;
  webhook?: string;
  replace?: boolean;
  json?: boolean;
}

const FORMATS = ['text', 'json', 'markdown', 'junit'] as const;

interface ShowOptions extends ReportOptions<(typeof FORMATS)[number]> {
  all?: boolean;
}

/** The rule that allows a kernel in whatever version it stands for tonight, and in those that a bisection needs. */
const ruleFor = (kernel: string): string => (isExternal(kernel) ? kernel : `${kernel.split('@', 1)[0]}@*`);

const nightStatus = { clean: exitStatus.well, news: exitStatus.found, error: exitStatus.farmFailed };

export function define(command: Command): void {
  const named = (name: string, description: string) =>
    command.command(name).description(description).argument('<name>', "the schedule's name").addOption(jsonOption());
  const allOption = () => new Option('--all', 'list every case and group, and not only the first few');
  addLimitOptions(named('add', 'add a sweep that runs by the clock, while a worker is up'))
    .argument('[family-or-file...]', 'families (all by default), and case files, which are read now')
    .option('--cron <pattern>', 'when: minute, hour, day, month and weekday', '0 2 * * *')
    .option('--tz <zone>', 'the time zone of the pattern', Intl.DateTimeFormat().resolvedOptions().timeZone)
    .addOption(kernelsOption())
    .option('-n, --count <n>', 'cases of the fixed seed, on which nights are compared', integerFrom(0, 1e9), 10_000)
    .option('-s, --seed <seed>', 'the fixed seed', '1')
    .option('--explore <n>', 'cases of a new seed each night (default: as many again)', integerFrom(0, 1e9))
    .addOption(
      new Option('--budget <time>', 'the longest that a night may take')
        .argParser(durationIn('s'))
        .default(4 * 3600, '4h'),
    )
    .option('--webhook <url>', "post each night's summary there")
    .option('--replace', 'change the schedule of this name, if there is one')
    .action(add);
  command.command('list').description('list the schedules').addOption(jsonOption()).action(list);
  addReportOptions(named('trigger', 'run a night now, and print its report'), FORMATS)
    .addOption(workersOption())
    .addOption(allowOption())
    .addOption(new Option('--detach', 'leave the night to the workers, and do not wait').conflicts(['workers', 'out']))
    .addOption(allOption())
    .action(trigger);
  addReportOptions(named('show', "print the report of a schedule's last night"), FORMATS)
    .addOption(allOption())
    .action(show);
  named('remove', 'remove a schedule; its past runs stay').action(remove);
}

/** The path of a webhook's address is its secret. */
function brief({ name, cron, timeZone, plan, webhook }: Schedule) {
  const next = nextFiring({ cron, timeZone });
  const { files = [], ...rest } = parseSchedulePlan(plan);
  const sizes = files.map((file) => ({ name: file.name, cases: file.ids.length }));
  return { name, cron, timeZone, next, ...rest, files: sizes, webhook: webhook && new URL(webhook).origin };
}

async function add(name: string, args: string[], options: AddOptions): Promise<void> {
  const { seed, budget: budgetSeconds, webhook = null } = options;
  const sources = args.length > 0 ? await readSources(args, { count: args.length, seed }) : [];
  const files = sources.filter((source) => 'cases' in source);
  const families = sources.flatMap((source) => ('seed' in source ? source.family : []));
  const onlyFiles = files.length > 0 && families.length === 0;
  const { count, explore = count } = onlyFiles ? { count: 0, explore: 0 } : options;
  const kernels = [...new Set(kernelNames(options))];
  const plan: SchedulePlan = {
    version: 1,
    families,
    files: files.map(({ family, cases }) => ({ name: family, ids: cases.map((each) => caseId(each.case)) })),
    kernels,
    count,
    seed,
    explore,
    budgetSeconds,
    ...limitsOf(options),
  };
  const schedule: Schedule = { name, cron: options.cron.trim(), timeZone: options.tz, plan, webhook };
  checkSchedule(schedule);
  // A version that does not exist is found out now, and not at night.
  await resolveKernels(kernels);
  const workers = await withFarm(async (farm) => {
    for (const listed of files.flatMap(({ cases }) => cases)) await saveCase(farm.database, listed.case);
    await addSchedule(farm, schedule, options);
    return liveWorkers(farm.database);
  });
  await (options.json
    ? printJson(brief(schedule))
    : print(`${name} first runs at ${moment(nextFiring(schedule))} UTC.`));
  const rules = kernels.filter((kernel) => refusalOf({ plan: { ...plan, kernels: [kernel] } }, []));
  const flags = rules.flatMap((kernel) => ['--allow', ruleFor(kernel)]);
  if (workers.length === 0 || flags.length > 0) note(`It runs while a worker is up: ${pasteable('worker', ...flags)}`);
}

async function list({ json }: ShowOptions): Promise<void> {
  const schedules = await withDatabase(async (database) => {
    const withLastNight = async (schedule: Schedule) => {
      const last = (await listNights(database, schedule.name, 1)).at(0);
      return {
        ...brief(schedule),
        last: last && {
          dueAt: last.dueAt,
          run: last.run,
          outcome: last.outcome ?? (last.startedAt ? 'running' : 'waiting'),
        },
      };
    };
    return Promise.all((await loadSchedules(database)).map(withLastNight));
  });
  if (json) return printJson(schedules);
  const rows = schedules.map(({ name, cron, timeZone, next, kernels, count, explore, files, last }) => [
    ...[
      name,
      cron,
      timeZone,
      moment(next),
      kernels.join(', '),
      files.reduce((sum, { cases }) => sum + cases, count + explore),
    ],
    last ? `${last.outcome}${last.run ? `, run ${last.run}` : ''}` : '-',
  ]);
  const headings = ['name', 'cron', 'time zone', 'next (UTC)', 'kernels', 'cases', 'last night'];
  return print(rows.length > 0 ? table(headings, rows) : 'There are no schedules.');
}

async function printNight(database: Database, night: Night, options: ShowOptions): Promise<void> {
  const stored = await loadNightReport(database, night.id);
  if (!stored) {
    process.exitCode = exitStatus.interrupted;
    return note('The night is not over. A worker, or the next trigger, goes on with it.');
  }
  const report: NightReport = JSON.parse(stored);
  await deliverReports(FORMATS, options, (format) => {
    if (format === 'json') return `${JSON.stringify({ ...report, run: night.run, webhook: night.webhookStatus })}\n`;
    return format === 'text' ? `${nightText(report, options.all)}\n` : nightWriters[format](report);
  });
  if (night.webhookStatus) note(`Webhook: ${night.webhookStatus}.`);
  process.exitCode = report.findings?.faults ? exitStatus.farmFailed : nightStatus[report.outcome];
}

function trigger(name: string, options: ShowOptions & { workers?: number; allow?: string[]; detach?: boolean }) {
  reportFiles(FORMATS, options.out);
  return withFarm(async (farm) => {
    const schedule = await findSchedule(farm.database, name);
    // No one but this user can have stored a schedule in their own embedded database.
    const own = farm.settings.databaseUrl ? [] : parseSchedulePlan(schedule.plan).kernels.map(ruleFor);
    const allow = [...readAllowRules(options.allow), ...own];
    const refusal = options.detach || options.workers === 0 ? undefined : refusalOf(schedule, allow);
    if (refusal) throw new UsageError(`cannot run ${name} here: ${refusal}, or --workers 0 to leave it to others`);
    const id = await recordFiring(farm.database, name, new Date());
    if (id === undefined) throw new UsageError(`the schedule ${name} has just been removed`);
    if (options.detach)
      return options.json ? printJson({ night: id }) : print(`A night of ${name} is waiting for a worker.`);
    const night = await withProgress(({ signal = new AbortController().signal, onProgress }) =>
      seeNightThrough(farm, id, { allow, workers: options.workers, log: note, signal, onProgress }),
    );
    return printNight(farm.database, night, options);
  });
}

function show(name: string, options: ShowOptions): Promise<void> {
  return withDatabase(async (database) => {
    // At most one night is under way, and one waiting.
    const night = (await listNights(database, name, 3)).find(({ finishedAt }) => finishedAt);
    if (night) return printNight(database, night, options);
    await findSchedule(database, name);
    throw new UsageError(`no night of ${name} has ended yet: "${pasteable('schedule', 'trigger', name)}" runs one now`);
  });
}

async function remove(name: string, { json }: ShowOptions): Promise<void> {
  await withFarm((farm) => removeSchedule(farm, name));
  await (json ? printJson({ removed: name }) : print(`Removed ${name}.`));
}
