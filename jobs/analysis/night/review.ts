import { isFailure } from '../../../corpus/format/index.js';
import { UnusableKernelError, UsageError } from '../../errors.js';
import type { Kernel } from '../../kernels/resolve.js';
import {
  openRegressions,
  previousColumns,
  saveFlaky,
  unacceptedTimeouts,
  unexpectedPasses,
} from '../../store/accepted.js';
import { loadCase } from '../../store/cases.js';
import type { Column } from '../../store/comparisons.js';
import { saveMinimization } from '../../store/minimizations.js';
import { loadRun } from '../../store/runs.js';
import { mergeComparisons, newRegressions, type Comparison, type Shift } from '../compare/comparison.js';
import { contenderOf, kernelsOfRun } from '../compare/contenders.js';
import { comparePair } from '../compare/pair.js';
import { failureGroups, type FailureGroup } from '../failures.js';
import { DEFAULT_MINIMIZE_SECONDS, minimizeCase } from '../minimize.js';
import { nameVerdict, rule, withRunner } from '../trial.js';
import { findCulprit } from './culprits.js';
import type { Findings, MinimizedFailure, Swept } from './report.js';

interface Failure {
  kernel: string;
  case: string;
}

const isSame = (one: Failure, other: Failure) => one.case === other.case && one.kernel === other.kernel;

const MOST_MINIMIZED = 10;
const MOST_TIMEOUTS_RERUN = 20;

async function compareWithPrevious({ farm, run, allow, signal }: Swept, pairs: Shift<Column>[]) {
  const { timeoutSeconds, memoryMb } = run;
  const contender = async (column: Column) => {
    const own = await loadRun(farm.database, column.run);
    return contenderOf(farm, own, kernelsOfRun(own, column.kernel)[0], allow);
  };
  const parts: Comparison[] = [];
  for (const pair of pairs) {
    const [base, head] = [await contender(pair.base), await contender(pair.head)];
    parts.push(await comparePair(farm.database, { base, head }, { timeoutSeconds, memoryMb, signal }));
  }
  return parts.length > 0 ? mergeComparisons(parts) : undefined;
}

/** Timeouts that pass when run alone. Those of the new seed are in no comparison, so nothing else would clear them. */
function passingTimeouts({ farm, run, signal }: Swept, kernels: Map<string, Kernel>, settled: Failure[]) {
  return withRunner(run, async (runner) => {
    const passing: Failure[] = [];
    const timeouts = await unacceptedTimeouts(farm.database, run.id);
    const open = timeouts.filter((one) => !settled.some((other) => isSame(one, other)));
    for (const failure of open.slice(0, MOST_TIMEOUTS_RERUN)) {
      const kernel = kernels.get(failure.kernel);
      if (!kernel || signal.aborted) continue;
      const { verdict } = await rule(runner, (await loadCase(farm.database, failure.case)).case, kernel);
      if (!isFailure(verdict)) passing.push(failure);
    }
    return passing;
  });
}

/** One regression of each sort, and the smallest case of each group that the night before did not have. */
async function whatIsNew(
  { farm }: Swept,
  pairs: Shift<Column>[],
  groups: FailureGroup[],
  comparison?: Comparison,
): Promise<Failure[]> {
  const regressions = comparison ? newRegressions(comparison).filter(({ head }) => isFailure(head.verdict)) : [];
  const sorts = new Map(
    regressions.map((change) => [String([change.kernel, change.family, nameVerdict(change.head)]), change]),
  );
  const known: Pick<FailureGroup, 'kernel' | 'signature'>[] = [];
  for (const { base, head } of pairs)
    known.push(...(await failureGroups(farm.database, base)).map(({ signature }) => ({ ...head, signature })));
  const fresh = groups.flatMap(({ kernel, signature, smallestNews }) => {
    const covered =
      known.some((group) => group.kernel === kernel && group.signature === signature) ||
      regressions.some((change) => change.kernel === kernel && change.case === smallestNews);
    return smallestNews === null || covered ? [] : [{ kernel, case: smallestNews }];
  });
  return [...sorts.values(), ...fresh].slice(0, MOST_MINIMIZED);
}

async function minimizeAll({ farm, run, signal }: Swept, kernels: Map<string, Kernel>, failures: Failure[]) {
  const minimized: MinimizedFailure[] = [];
  const options = {
    timeoutSeconds: run.timeoutSeconds,
    memoryMb: run.memoryMb,
    seconds: DEFAULT_MINIMIZE_SECONDS,
    signal,
  };
  for (const failure of failures) {
    const kernel = kernels.get(failure.kernel);
    if (!kernel || signal.aborted) continue;
    try {
      const { case: subject } = await loadCase(farm.database, failure.case);
      const { case: smaller, ruling, after: size } = await minimizeCase(subject, kernel, options);
      const id = await saveMinimization(farm.database, { from: failure.case, kernel: kernel.name, case: smaller });
      // Several failures often shrink to one case.
      if (minimized.some((other) => other.case === id && other.kernel === kernel.name)) continue;
      minimized.push({ kernel: kernel.name, from: failure.case, case: id, verdict: nameVerdict(ruling), size });
    } catch (error) {
      // It passed this time. The report still shows the failure, as it was found.
      if (!(error instanceof UsageError || error instanceof UnusableKernelError)) throw error;
    }
  }
  return minimized;
}

/** Compares a night with the one before, groups its failures, and minimises and bisects what is new. */
export async function reviewNight(swept: Swept): Promise<Omit<Findings, 'newSeed'>> {
  const { farm, run, allow } = swept;
  const kernels = new Map<string, Kernel>();
  for (const kernel of run.kernels) {
    const { live } = await contenderOf(farm, run, kernel, allow);
    if (live) kernels.set(kernel.name, live);
  }
  const pairs = await previousColumns(farm.database, run.id);
  const comparison = await compareWithPrevious(swept, pairs);
  const { regressions = [], stillFailing = [], flaky = [] } = comparison ?? {};
  await saveFlaky(
    farm.database,
    run.id,
    await passingTimeouts(swept, kernels, [...regressions, ...stillFailing, ...flaky]),
  );
  const groups = await failureGroups(farm.database, { run: run.id });
  const open = await openRegressions(farm.database, run.id);
  const minimized = await minimizeAll(swept, kernels, await whatIsNew(swept, pairs, groups, comparison));
  for (const failure of minimized) {
    const since = open.find((each) => isSame(each, { kernel: failure.kernel, case: failure.from }));
    const previous = pairs.find(({ head }) => head.kernel === failure.kernel)?.base;
    Object.assign(
      failure,
      await findCulprit(swept, failure, since ? { run: since.baseRun, kernel: since.baseKernel } : previous),
    );
  }
  return {
    ...{ run: run.id, cases: run.cases, done: run.done, faults: run.faults, comparison, groups, minimized },
    stillOpen: open.filter((each) => each.accepted === undefined && !regressions.some((other) => isSame(each, other))),
    unexpectedPasses: await unexpectedPasses(farm.database, run.id),
  };
}
