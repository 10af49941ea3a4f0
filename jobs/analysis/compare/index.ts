import { FarmError, UsageError } from '../../errors.js';
import type { Farm } from '../../farm.js';
import { parseKernelSpec, resolveKernel, type Kernel } from '../../kernels/resolve.js';
import { defaultLimits, type Limits } from '../../kernels/sandbox/limits.js';
import type { RunPlan, Source } from '../../queue/producer.js';
import { sweep } from '../../queue/sweep.js';
import { sourcesOfRun } from '../../store/cases.js';
import { sourcesMissingFrom, type Column } from '../../store/comparisons.js';
import { findResults, latestRunWith } from '../../store/reuse.js';
import { findRun, loadRun, type Run, type RunKernel } from '../../store/runs.js';
import { shareWork } from '../../store/work.js';
import { requireWorkIn } from '../idle.js';
import { mergeComparisons, type Comparison, type Shift, type SlowCase } from './comparison.js';
import { contenderOf, kernelsOfRun, pairKernels, type Contender } from './contenders.js';
import { comparePair, withoutStaleProgram, type ConfirmOptions } from './pair.js';
import { columnsOf } from './stored.js';
import { confirmedSlowCases } from './time-gate.js';

export interface CompareOptions extends ConfirmOptions {
  /** The cases on which two kernels are compared. Without them: those of the latest run of either, or `fallback`. */
  sources?: readonly Source[];
  fallback: readonly Source[];
  /** Whether two runs' kernels are swept over the cases that only the other run has. */
  fillIn?: boolean;
  /** Kernels that may be run because a stored run names them: see `isAllowed`. */
  allow?: readonly string[];
  /** A case that the head takes more than so many times as long for is listed in `slower`. */
  maxSlowdown?: number;
  /** Carries out a sweep; by default with a local worker for each core. */
  sweep?: (plan: RunPlan) => Promise<Run>;
}

/** `12`, `latest`, or either followed by `:KERNEL`. */
const RUN_OPERAND = /^(\d+|latest)(?::(.+))?$/s;

/** Throws for an operand that names neither a run nor a kernel, and touches nothing. */
export function checkOperand(text: string): void {
  if (!RUN_OPERAND.test(text)) parseKernelSpec(text);
}

/** An outside program's version is known only once it has been swept. */
type Swept = Column & { version?: string };

interface StoredOperand {
  run: Run;
  kernels: RunKernel[];
}

class Comparer {
  private readonly notes: string[] = [];
  private limits: Limits = defaultLimits;

  constructor(
    private readonly farm: Farm,
    private readonly options: CompareOptions,
  ) {}

  async compare(baseText: string, headText: string): Promise<Comparison> {
    const [base, head] = [await this.storedOperand(baseText), await this.storedOperand(headText)];
    const stored = head ?? base;
    if (stored && this.options.sources)
      throw new UsageError('a run brings its own cases: name cases only with two kernels');
    this.adoptLimits(stored?.run);
    const pairs =
      base && head
        ? await this.twoRuns(base, head)
        : stored
          ? [await this.runAndKernel(stored, head ? baseText : headText, head ? 'head' : 'base')]
          : [await this.twoKernels(baseText, headText)];
    const { database } = this.farm;
    const options = { ...this.options, ...this.limits };
    const sides = pairs.flatMap((pair) => [pair.base, pair.head]);
    await requireWorkIn(database, sides);
    const parts: Comparison[] = [];
    for (const pair of pairs) parts.push(await comparePair(database, pair, options));
    const comparison = mergeComparisons(parts);
    if (comparison.families.length === 0) {
      throw new UsageError([`${baseText} and ${headText} have no case in common.`, ...this.notes].join(' '));
    }
    const slower: SlowCase[] = [];
    for (const [index, pair] of pairs.entries()) {
      if (parts[index].regressions.length === 0) await this.requireCommonGround(pair);
      if (options.maxSlowdown)
        slower.push(...(await confirmedSlowCases(database, withoutStaleProgram(pair), options.maxSlowdown, options)));
    }
    const faults = await this.faultsIn(sides.flatMap(columnsOf));
    const notes = [...this.notes, ...comparison.notes];
    return { ...comparison, ...(options.maxSlowdown && { slower }), faults, notes };
  }

  private async requireCommonGround({ base, head }: Shift<Contender>): Promise<void> {
    if (await shareWork(this.farm.database, columnsOf(base), columnsOf(head))) return;
    throw new UsageError(`${base.kernel} and ${head.kernel} support no case in common, so nothing was compared`);
  }

  private async faultsIn(columns: readonly Column[]): Promise<number> {
    let total = 0;
    for (const id of new Set(columns.map(({ run }) => run))) {
      const { faults } = await loadRun(this.farm.database, id);
      if (faults > 0) this.notes.push(`The farm itself failed on ${faults} of the cases of run ${id}.`);
      total += faults;
    }
    return total;
  }

  private async storedOperand(text: string): Promise<StoredOperand | undefined> {
    const [, name, kernel] = RUN_OPERAND.exec(text) ?? [];
    if (name === undefined) return undefined;
    const run = await findRun(this.farm.database, name);
    if (run.state === 'running') throw new UsageError(`run ${run.id} is still running: wait for it, or cancel it`);
    return { run, kernels: kernelsOfRun(run, kernel) };
  }

  /** Whatever is run now gets the limits that the stored results had, unless others were asked for. */
  private adoptLimits(stored: Limits = defaultLimits): void {
    const { timeoutSeconds = stored.timeoutSeconds, memoryMb = stored.memoryMb } = this.options;
    this.limits = { timeoutSeconds, memoryMb };
  }

  private async twoRuns(base: StoredOperand, head: StoredOperand): Promise<Shift<Contender>[]> {
    const kernels = pairKernels(base.kernels, head.kernels);
    if (kernels.length === 0) {
      const example = `${base.run.id}:${base.kernels[0].name} ${head.run.id}:${head.kernels[0].name}`;
      throw new UsageError(`the runs have no kernel in common: say which two to compare, as in "compare ${example}"`);
    }
    const pairs: Shift<Contender>[] = [];
    for (const { base: before, head: after } of kernels) {
      const { allow = [] } = this.options;
      const pair = withoutStaleProgram({
        base: await contenderOf(this.farm, base.run, before, allow),
        head: await contenderOf(this.farm, head.run, after, allow),
      });
      pairs.push({ base: await this.filledIn(pair.base, pair.head), head: await this.filledIn(pair.head, pair.base) });
    }
    return pairs;
  }

  /** `side`, with results for the cases that only `other` has, if its kernel can still be run. */
  private async filledIn(side: Contender, other: Contender): Promise<Contender> {
    if (this.options.fillIn === false) return side;
    const missing = await sourcesMissingFrom(this.farm.database, other, side);
    if (missing.length === 0) return side;
    if (!side.live) {
      const why = side.absence ?? 'the program may have changed since';
      this.notes.push(`The cases that run ${side.run} lacks were not swept with its ${side.kernel}: ${why}.`);
      return side;
    }
    const sources = (await sourcesOfRun(this.farm.database, other.run)).filter((_, at) => missing.includes(at));
    const [supplement] = await this.resultsFor(sources, [side.live]);
    return { ...side, supplement };
  }

  private async runAndKernel({ run, kernels }: StoredOperand, name: string, runIs: 'base' | 'head') {
    const kernel = await resolveKernel(name, this.farm.settings.home);
    const [pair] = pairKernels(kernels, [kernel]);
    if (!pair) throw new UsageError(`run ${run.id} has several kernels: say which, as in ${run.id}:${kernels[0].name}`);
    const stored = await contenderOf(this.farm, run, pair.base, [...(this.options.allow ?? []), kernel.spec]);
    const [column] = await this.resultsFor(await sourcesOfRun(this.farm.database, run.id), [kernel]);
    const fresh = { version: kernel.version, ...column, live: kernel };
    return runIs === 'base' ? { base: stored, head: fresh } : { base: fresh, head: stored };
  }

  private async twoKernels(baseName: string, headName: string): Promise<Shift<Contender>> {
    const { home } = this.farm.settings;
    const kernels = [await resolveKernel(baseName, home), await resolveKernel(headName, home)];
    const sources = this.options.sources ?? (await this.recentSources([baseName, headName]));
    // A kernel against itself shows how far two runs differ by chance, so it takes two.
    const columns =
      kernels[0].spec === kernels[1].spec
        ? [...(await this.resultsFor(sources, [kernels[0]])), ...(await this.swept(sources, [kernels[1]]))]
        : await this.resultsFor(sources, kernels);
    const [base, head] = kernels.map((live, index) => ({ version: live.version, ...columns[index], live }));
    return { base, head };
  }

  private async recentSources(names: string[]): Promise<readonly Source[]> {
    const id = await latestRunWith(this.farm.database, names);
    if (id === undefined) return this.options.fallback;
    this.adoptLimits(await loadRun(this.farm.database, id));
    this.notes.push(
      `The cases are those of run ${id}, the latest of either kernel. Name families or files for others.`,
    );
    return sourcesOfRun(this.farm.database, id);
  }

  /** Each kernel's results for these cases: stored ones where they still hold, and one sweep for the rest. */
  private async resultsFor(sources: readonly Source[], kernels: readonly Kernel[]): Promise<Swept[]> {
    const stored = await Promise.all(
      kernels.map((kernel) =>
        // An outside program may have changed, and so may the way in which a commit is built or run.
        'command' in kernel.launch ? undefined : findResults(this.farm.database, sources, kernel, this.limits),
      ),
    );
    const missing = kernels.filter((_, index) => !stored[index]);
    const swept = missing.length > 0 ? await this.swept(sources, missing) : [];
    return kernels.map((kernel, index) => stored[index] ?? swept[missing.indexOf(kernel)]);
  }

  private async swept(sources: readonly Source[], kernels: readonly Kernel[]): Promise<Swept[]> {
    const plan: RunPlan = { sources, kernels, label: 'compare', limits: this.limits };
    const run = await (this.options.sweep?.(plan) ?? sweep(this.farm, plan));
    if (run.state !== 'finished') throw new FarmError(`run ${run.id} is ${run.state}, so there is nothing to compare`);
    return run.kernels.map(({ name, version }) => ({ run: run.id, kernel: name, version }));
  }
}

/** Compares two kernels, two runs, or one of each, and sweeps what is missing. */
export function compare(farm: Farm, base: string, head: string, options: CompareOptions): Promise<Comparison> {
  return new Comparer(farm, options).compare(base, head);
}
