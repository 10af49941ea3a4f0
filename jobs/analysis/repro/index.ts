import { isFailure, isKind, kindOf, type Case, type Measures, type Ruling } from '../../../corpus/format/index.js';
import { UsageError } from '../../errors.js';
import { kernelEntries, type KernelEntry } from '../../kernels/list.js';
import { parseKernelSpec, resolveKernel, type Kernel } from '../../kernels/resolve.js';
import { defaultLimits } from '../../kernels/sandbox/limits.js';
import { isRight, rule, withRunner, type TrialOptions } from '../trial.js';
import type { Dialect, DialectOptions } from './dialect.js';
import { headerOf } from './header.js';
import { jscadDialect } from './jscad.js';
import { manifoldDialect } from './manifold.js';
import { nativeDialect } from './native.js';
import { occtDialect } from './occt.js';
import { FAULT_LINE, runAlone } from './run-alone.js';
import { solidPrograms } from './solid.js';
import { observe } from './sources.js';
import { verbPrograms } from './verb.js';

export interface Repro {
  script: string;
  ruling: Ruling;
  /** Whether the script showed the fault when it was run alone, and what it printed. */
  shown: boolean;
  output: string;
}

/** By the kernel's adapter, since one may serve several names. */
const dialects: Partial<Record<string, (options: DialectOptions) => Dialect | Promise<Dialect>>> = {
  'native/index.js': nativeDialect,
  'manifold/index.js': manifoldDialect,
  'jscad/index.js': jscadDialect,
  'occt/index.js': occtDialect,
};

/** The built-in kernels for which a script of this case can be written. */
export function scriptedKernels(subject: Case): string[] {
  if (isKind(subject, 'surface')) return ['verb'];
  const entries = isKind(subject, 'solid') ? kernelEntries.filter(({ adapter }) => adapter in dialects) : [];
  return entries.map(({ name }) => name);
}

/** Loading Node and the kernel is not the case's time. */
const START_UP_SECONDS = 10;

const ENDING = `
console.log(faulty ? '${FAULT_LINE}' : 'No fault is seen.');
process.exitCode = faulty ? 1 : 0;
`;

const noScript = (subject: Case, kernel: Kernel) =>
  new UsageError(`there is no script for ${kindOf(subject)} cases on ${kernel.name}: attach the case file itself`);

/** Those of the native kernel's answer, if the judge accepts it. */
async function rightMeasures(subject: Case, options: TrialOptions): Promise<Measures> {
  const ruling = await withRunner(options, async (runner) => rule(runner, subject, await resolveKernel('native')));
  return (isRight(ruling) && ruling.measures) || {};
}

/** Each way to write the case and check it. A program ends by defining `faulty`. */
async function programsFor(subject: Case, kernel: Kernel, entry: KernelEntry, ruling: Ruling, options: TrialOptions) {
  if (isKind(subject, 'surface') && entry.name === 'verb') {
    return verbPrograms(subject, ruling, await rightMeasures(subject, options));
  }
  const dialectOf = dialects[entry.adapter];
  if (!dialectOf || !isKind(subject, 'solid')) throw noScript(subject, kernel);
  const common = { name: entry.name, version: kernel.version, tolerance: subject.tolerance };
  return solidPrograms(subject, ruling, [
    await dialectOf({ ...common, literal: false }),
    await dialectOf({ ...common, literal: true }),
  ]);
}

/**
 * Writes a script that builds a case with nothing but the kernel's own API, and exits 1 while the kernel gets it wrong.
 * Each way of writing it is run alone, and the most readable that shows the fault is kept.
 */
export async function writeRepro(subject: Case, kernel: Kernel, options: TrialOptions = {}): Promise<Repro> {
  const [spec, { launch }] = [parseKernelSpec(kernel.spec), kernel];
  if (spec.type === 'exec' || spec.type === 'project' || 'command' in launch) throw noScript(subject, kernel);
  const { ruling } = await observe(subject, kernel, options);
  const { verdict } = ruling;
  const packageName = spec.entry.package ?? 'brepfarm';
  const install = spec.entry.package ? `npm install ${packageName}@${kernel.version} && ` : '';
  const finding = { title: `${packageName} ${kernel.version}`, subject, ruling };
  const header = headerOf(finding, '//', [`Save as repro.mjs, then: ${install}node repro.mjs`]);
  const timeoutSeconds = (options.timeoutSeconds ?? defaultLimits.timeoutSeconds) + START_UP_SECONDS;
  const wanted = verdict === 'timeout' ? 'timeout' : verdict === 'crash' || verdict === 'refused' ? 'crash' : 'fault';

  let repro: Repro = { script: '', ruling, shown: false, output: '' };
  for (const program of new Set(await programsFor(subject, kernel, spec.entry, ruling, options))) {
    const script = `${header}\n${program}${ENDING}`;
    const { ending, output } = await runAlone(script, packageName, launch, timeoutSeconds);
    repro = { script, ruling, shown: ending === wanted, output };
    if (repro.shown || !isFailure(verdict)) break;
  }
  return repro;
}
