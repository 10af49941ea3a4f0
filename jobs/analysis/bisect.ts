import { isFailure, type Case, type Ruling } from '../../corpus/format/index.js';
import { FarmError, UsageError } from '../errors.js';
import { parseKernelSpec, resolveKernel, type Kernel } from '../kernels/resolve.js';
import { commitsBetween, compareVersions, listReleases, resolveRelease } from '../kernels/versions/index.js';
import { findFirstBad, type Standing } from './first-bad.js';
import { oneLine } from './formats/escape.js';
import { examineFully, nameVerdict, rule, withRunner, type TrialOptions } from './trial.js';

export interface Version {
  /** The name by which to run it: `native@COMMIT` or `manifold@3.0.0`. */
  kernel: string;
  /** The commit's hash, or the release. */
  version: string;
  /** The commit's subject. */
  subject?: string;
}

export interface BisectStep extends Version {
  standing: Standing;
  /** The verdict, or why there is none. */
  outcome: string;
}

export interface Bisection {
  firstBad: Version;
  lastGood: Version;
  /** Versions between the two that could not be tested. The fault may have come with any of them. */
  untested: Version[];
  /** How the first bad version fails. */
  ruling: Ruling;
  steps: BisectStep[];
}

export interface BisectOptions extends TrialOptions {
  home: string;
  /** Ends the search with an error, before its next step. */
  signal?: AbortSignal;
}

/** One wrong step sends a bisection astray, so each verdict must come this many times in a row. */
const REPEATS = 3;

/** The versions from `good` to `bad`. A bare `native`, or kernel of brepfarm.json, stands for the commit that is checked out. */
async function versionsBetween(good: string, bad: string, home: string): Promise<Version[]> {
  const [from, to] = [good, bad].map(parseKernelSpec);
  if (from.type === 'exec' || to.type === 'exec' || from.entry.name !== to.entry.name) {
    throw new UsageError('the good and the bad kernel must be two commits of one kernel, or two releases of one peer');
  }
  const { name } = from.entry;
  const packageName = from.type === 'project' ? undefined : from.entry.package;
  if (!packageName) {
    const [first, last] = [from, to].map((spec) => ('ref' in spec ? spec.ref : 'HEAD'));
    const commits = await commitsBetween(first, last, home, from.type === 'project' ? from.entry : undefined);
    return commits.map(({ hash, subject }) => ({ kernel: `${name}@${hash}`, version: hash, subject }));
  }
  const exact = async (text: string) => resolveRelease(packageName, (await resolveKernel(text, home)).version);
  const [first, last] = [await exact(good), await exact(bad)];
  if (compareVersions(first, last) >= 0) throw new UsageError(`${name} ${first} does not come before ${last}`);
  const isInside = (release: string) => compareVersions(first, release) < 0 && compareVersions(release, last) < 0;
  const releases = [first, ...(await listReleases(packageName)).filter(isInside), last];
  return releases.map((version) => ({ kernel: `${name}@${version}`, version }));
}

function steadyRuling(subject: Case, kernel: Kernel, options: TrialOptions): Promise<Ruling> {
  return withRunner(options, async (runner) => {
    const { ruling, judging } = await examineFully(runner, subject, kernel);
    for (let repeat = 1; repeat < REPEATS; repeat++) {
      const again = await rule(runner, subject, kernel, judging);
      if (isFailure(again.verdict) === isFailure(ruling.verdict)) continue;
      throw new UsageError(`the case is flaky on ${kernel.name}: first ${ruling.verdict}, then ${again.verdict}`);
    }
    return ruling;
  });
}

/** Finds the first commit, or release of a peer, that fails a case which `good` passes and `bad` fails. */
export async function bisect(subject: Case, good: string, bad: string, options: BisectOptions): Promise<Bisection> {
  const versions = await versionsBetween(good, bad, options.home);
  const last = versions.length - 1;
  const steps: BisectStep[] = [];
  const rulings: Ruling[] = [];

  async function examine(index: number): Promise<Pick<BisectStep, 'standing' | 'outcome'>> {
    const kernel = await resolveKernel(versions[index].kernel, options.home).catch((error: unknown) => {
      if (error instanceof UsageError) return error;
      throw error;
    });
    if (kernel instanceof UsageError) return { standing: 'untestable', outcome: kernel.message };
    try {
      rulings[index] = await steadyRuling(subject, kernel, options);
    } catch (error) {
      // A release with another API than its adapter knows does not load.
      if (error instanceof FarmError) return { standing: 'untestable', outcome: error.message };
      throw error;
    }
    const { verdict } = rulings[index];
    // A version that crashes where the bad one answers has another fault, which hides the one that is sought.
    const hidden = verdict === 'unsupported' || (verdict === 'crash' && rulings[last].verdict !== 'crash');
    return {
      standing: hidden ? 'untestable' : isFailure(verdict) ? 'bad' : 'good',
      outcome: nameVerdict(rulings[index]),
    };
  }

  async function test(index: number, required?: Standing): Promise<Standing> {
    if (options.signal?.aborted) throw new UsageError('time ran out');
    const step = { ...versions[index], ...(await examine(index)) };
    steps.push(step);
    options.onStep?.(`${nameVersion(step)}: ${oneLine(step.outcome)}`);
    if (required && step.standing !== required) {
      throw new UsageError(
        `the ${required} version must ${required === 'good' ? 'pass' : 'fail'} the case, but ${nameVersion(step)} gives: ${oneLine(step.outcome)}`,
      );
    }
    return step.standing;
  }

  await test(last, 'bad');
  await test(0, 'good');
  const { lastGood, firstBad } = await findFirstBad(versions.length, test);
  const untested = versions.slice(lastGood + 1, firstBad);
  return { firstBad: versions[firstBad], lastGood: versions[lastGood], untested, ruling: rulings[firstBad], steps };
}

export const nameVersion = ({ kernel, version, subject }: Version): string =>
  subject === undefined ? kernel : `${version.slice(0, 12)} "${oneLine(subject)}"`;
