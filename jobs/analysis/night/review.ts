import { isFailure } from '../../../corpus/format/index.js';
import { UsageError } from '../../errors.js';
import type { Farm } from '../../farm.js';
import type { Kernel } from '../../kernels/resolve.js';
import { unacceptedTimeouts, unexpectedPasses } from '../../store/accepted.js';
import { loadCase } from '../../store/cases.js';
import { saveCase } from '../../store/pins.js';
import type { Run } from '../../store/runs.js';
import { mergeComparisons, newRegressions, type Comparison } from '../compare/comparison.js';
import { contenderOf, pairKernels } from '../compare/contenders.js';
import { comparePair } from '../compare/pair.js';
import { failureGroups, type FailureGroup } from '../failures.js';
import { DEFAULT_MINIMIZE_SECONDS, minimizeCase } from '../minimize.js';
import { nameVerdict, rule, withRunner } from '../trial.js';
import type { Findings, MinimizedFailure } from './report.js';

/** A night whose sweep has ended. */
export interface Swept {
  farm: Farm;
  run: Run;
  previous?: Run;
  allow: readonly string[];
  /** Aborts when the night's budget is spent. */
  signal: AbortSignal;
}

interface Failure {
  kernel: string;
  case: string;
}

const MOST_MINIMIZED = 10;
const MOST_TIMEOUTS_RERUN = 20;

async function compareWithPrevious({ farm, run, previous, allow, signal }: Swept): Promise<Comparison | undefined> {
  if (!previous) return undefined;
  const { timeoutSeconds, memoryMb } = run;
  const parts: Comparison[] = [];
  for (const kernels of pairKernels(previous.kernels, run.kernels)) {
    const base = await contenderOf(farm, previous, kernels.base, allow);
    const head = await contenderOf(farm, run, kernels.head, allow);
    parts.push(await comparePair(farm.database, { base, head }, { timeoutSeconds, memoryMb, signal }));
  }
  return parts.length > 0 ? mergeComparisons(parts) : undefined;
}

/** Timeouts that pass when run alone. Those of the new seed are in no comparison, so nothing else would clear them. */
function passingTimeouts({ farm, run, signal }: Swept, kernels: Map<string, Kernel>, settled: Failure[]) {
  return withRunner(run, async (runner) => {
    const passing: Failure[] = [];
    const timeouts = await unacceptedTimeouts(farm.database, run.id);
    const open = timeouts.filter(
      (one) => !settled.some((other) => other.case === one.case && other.kernel === one.kernel),
    );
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
  { farm, previous }: Swept,
  groups: FailureGroup[],
  comparison?: Comparison,
): Promise<Failure[]> {
  const regressions = comparison ? newRegressions(comparison).filter(({ head }) => isFailure(head.verdict)) : [];
  const sorts = new Map(
    regressions.map((change) => [String([change.kernel, change.family, nameVerdict(change.head)]), change]),
  );
  const known = previous ? await failureGroups(farm.database, { run: previous.id }) : [];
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
      const id = await saveCase(farm.database, smaller);
      // Several failures often shrink to one case.
      if (minimized.some((other) => other.case === id && other.kernel === kernel.name)) continue;
      minimized.push({ kernel: kernel.name, from: failure.case, case: id, verdict: nameVerdict(ruling), size });
    } catch (error) {
      // It passed this time. The report still shows the failure, as it was found.
      if (!(error instanceof UsageError)) throw error;
    }
  }
  return minimized;
}

/** Compares a night with the one before, groups its failures, and minimises what is new. */
export async function reviewNight(swept: Swept): Promise<Omit<Findings, 'newSeed'>> {
  const { farm, run, allow } = swept;
  const kernels = new Map<string, Kernel>();
  for (const kernel of run.kernels) {
    const { live } = await contenderOf(farm, run, kernel, allow);
    if (live) kernels.set(kernel.name, live);
  }
  const comparison = await compareWithPrevious(swept);
  const { regressions = [], stillFailing = [], flaky = [] } = comparison ?? {};
  const cleared = await passingTimeouts(swept, kernels, [...regressions, ...stillFailing, ...flaky]);
  const groups = await failureGroups(farm.database, { run: run.id, flaky: [...flaky, ...cleared] });
  return {
    ...{ run: run.id, cases: run.cases, done: run.done, faults: run.faults, comparison, groups },
    minimized: await minimizeAll(swept, kernels, await whatIsNew(swept, groups, comparison)),
    unexpectedPasses: await unexpectedPasses(farm.database, run.id),
  };
}
