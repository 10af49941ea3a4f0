import { isFailure, stages, verdicts } from '../../corpus/format/answer.js';
import { columnsOfRun, requireWorkIn } from '../../jobs/analysis/idle.js';
import { defaultLimits } from '../../jobs/kernels/sandbox/limits.js';
import { sanitizerWarning } from '../../jobs/kernels/sandbox/log.js';
import { printable } from '../../jobs/log.js';
import { countNews } from '../../jobs/store/accepted.js';
import type { Database } from '../../jobs/store/database.js';
import { loadFaults, tallyResults, tallyStages, worstFailures } from '../../jobs/store/results.js';
import type { StageTally, StoredResult, Tally } from '../../jobs/store/results.js';
import { survivedWarnings } from '../../jobs/store/work.js';
import type { Run } from '../../jobs/store/runs.js';
import {
  counted,
  duration,
  exitStatus,
  note,
  print,
  printJson,
  programName,
  shellWord,
  table,
  whole,
} from './output.js';
import { countVerdicts } from './verdict-counts.js';

const FAILURES_PER_KERNEL = 3;
const FAULTS_SHOWN = 5;

const total = (tallies: readonly { count: number }[]) => tallies.reduce((sum, { count }) => sum + count, 0);

/** A row for each family and kernel, and a column for each verdict that occurs. */
function verdictTable(run: Run, tallies: readonly Tally[]): string {
  const columns = verdicts.filter(
    (verdict) => verdict === 'pass' || tallies.some((tally) => tally.verdict === verdict),
  );
  const rowsOf = (label: string, chosen: readonly Tally[]) =>
    run.kernels.map(({ name }, index) => {
      const counts = countVerdicts(chosen.filter(({ kernel }) => kernel === name));
      return [index === 0 ? label : '', name, ...columns.map((verdict) => counts[verdict] ?? '-')];
    });
  const rows = run.families.flatMap((name) =>
    rowsOf(
      name,
      tallies.filter(({ family }) => family === name),
    ),
  );
  return table(['family', 'kernel', ...columns], run.families.length > 1 ? [...rows, ...rowsOf('all', tallies)] : rows);
}

/** For each kernel that failed on a solid case: how often at each stage. */
function failuresByStage(run: Run, tallies: readonly StageTally[]): [kernel: string, counts: Record<string, number>][] {
  return run.kernels.flatMap(({ name }) => {
    const own = tallies.filter(({ kernel }) => kernel === name);
    const counts = stages.map((stage) => [stage, total(own.filter((tally) => tally.stage === stage))] as const);
    return own.length > 0 ? [[name, Object.fromEntries(counts)]] : [];
  });
}

function reproduction(run: Run, { caseId, kernel }: StoredResult): string {
  const spec = run.kernels.find(({ name }) => name === kernel)?.spec ?? kernel;
  const words = [programName(), 'check', caseId, '--kernel', shellWord(spec)];
  if (run.timeoutSeconds !== defaultLimits.timeoutSeconds) words.push(`--timeout ${run.timeoutSeconds}`);
  if (run.memoryMb !== defaultLimits.memoryMb) words.push(`--memory ${run.memoryMb}`);
  return words.join(' ');
}

async function printWorstFailures(database: Database, run: Run): Promise<void> {
  await print('\nThe worst failures:');
  for (const failure of await worstFailures(database, run.id, FAILURES_PER_KERNEL)) {
    const { kernel, verdict, stage, name, reason } = failure;
    const where = stage && stage !== 'boolean' ? ` in ${stage}` : '';
    const lines = [`  ${kernel}: ${verdict}${where} on ${name}`, `    ${reason}`, `    ${reproduction(run, failure)}`];
    await print(lines.map(printable).join('\n'));
  }
  await print(`In groups: ${programName()} failures ${run.id}`);
  await print(`All of them: ${programName()} results ${run.id} --failures`);
}

async function noteWhatIsMissing(database: Database, run: Run): Promise<void> {
  const left = counted(run.cases - run.done, 'case');
  if (run.state === 'cancelled') note(`Run ${run.id} was cancelled with ${left} to go.`);
  else if (run.state !== 'finished')
    note(`Run ${run.id} has ${left} to go. Carry on with: ${programName()} resume ${run.id}`);
  else if (run.done < run.cases) note(`Time ran out with ${left} to go.`);
  if (run.faults === 0) return;
  note(`The farm itself failed on ${counted(run.faults, 'case')}, for which no kernel is blamed:`);
  for (const { ordinal, caseId, message } of await loadFaults(database, run.id, FAULTS_SHOWN)) {
    note(`  ${caseId ?? `number ${whole(ordinal)}`}: ${message}`);
  }
}

async function noteWarnings(database: Database, run: Run): Promise<void> {
  for (const { kernel, count, case: id, log } of await survivedWarnings(database, run.id)) {
    note(`A sanitizer warned on ${counted(count, 'case')} that ${kernel} did not fail, such as ${id}:`);
    note(`  ${sanitizerWarning(log)}`);
  }
}

/** Prints how a run came out, and returns the exit status that goes with it. */
export async function reportRun(database: Database, run: Run, seconds: number, json?: boolean): Promise<number> {
  const tallies = await tallyResults(database, run.id);
  const results = total(tallies);
  const failed = tallies.some(({ verdict }) => isFailure(verdict));
  const byStage = failuresByStage(run, failed ? await tallyStages(database, run.id) : []);
  if (json) {
    const kernels = run.kernels.map(({ name }) => [
      name,
      countVerdicts(tallies.filter(({ kernel }) => kernel === name)),
    ]);
    const { id, cases, state, faults } = run;
    await printJson({
      run: id,
      cases,
      results,
      seconds,
      kernels: Object.fromEntries(kernels),
      stages: Object.fromEntries(byStage),
      state,
      faults,
    });
  } else {
    await print(`Run ${run.id}: ${counted(run.done, 'case')}, ${counted(results, 'result')}, ${duration(seconds)}\n`);
    await print(verdictTable(run, tallies));
    const stageRows = byStage.map(([kernel, counts]) => [kernel, ...stages.map((stage) => counts[stage])]);
    if (stageRows.length > 0) await print(`\n${table(['failures of', ...stages], stageRows)}`);
    if (failed) await printWorstFailures(database, run);
  }
  await noteWhatIsMissing(database, run);
  await noteWarnings(database, run);
  if (run.state !== 'finished') return exitStatus.interrupted;
  if (run.faults > 0) return exitStatus.farmFailed;
  await requireWorkIn(database, columnsOfRun(run.id, run.kernels));
  return failed && (await countNews(database, run.id)) > 0 ? exitStatus.found : exitStatus.well;
}
