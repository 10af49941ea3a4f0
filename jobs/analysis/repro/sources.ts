// C++ and DRAW, for the built-in Open CASCADE and for any outside kernel that says it is Open CASCADE.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isKind, kindOf, type Case } from '../../../corpus/format/index.js';
import { UsageError } from '../../errors.js';
import { Declined } from '../../kernels/adapter.js';
import { plainSteps } from '../../kernels/plain-form.js';
import type { Kernel } from '../../kernels/resolve.js';
import type { Examination } from '../../kernels/runner.js';
import type { Greeting } from '../../kernels/sandbox/greeting.js';
import { examineFully, withRunner, type TrialOptions } from '../trial.js';
import { CPP_USAGE, cppProgram, STEP_USAGE, type OcctJob } from './cpp.js';
import { DRAW_USAGE, drawScript } from './draw.js';
import { headerOf } from './header.js';
import { symptomsOf } from './symptoms.js';

export interface Observation extends Examination {
  subject: Case;
  greeting?: Greeting;
}

/** Runs a case, and throws if there is nothing to reproduce it with. */
export function observe(subject: Case, kernel: Kernel, options: TrialOptions): Promise<Observation> {
  return withRunner(options, async (runner) => {
    const examination = await examineFully(runner, subject, kernel);
    const { verdict, reason } = examination.ruling;
    if (verdict === 'unsupported') throw new UsageError(`${kernel.name} does not support the case: ${reason}`);
    return { ...examination, subject, greeting: runner.greetingOf(kernel) };
  });
}

/** The package does not say which release it was built from, but the release's name is in its code. */
function releaseInside(packageFolder: string): string {
  const folder = join(packageFolder, readdirSync(packageFolder).includes('dist') ? 'dist' : 'src');
  const module = readdirSync(folder).find((name) => name.endsWith('.wasm'));
  return (module && /Open CASCADE \d[\d.]*/.exec(readFileSync(join(folder, module), 'latin1'))?.[0]) ?? 'Open CASCADE';
}

/** Which Open CASCADE a kernel is, if it is one, and whether it merges faces after each Boolean. */
export function occtIn({ kernel: { launch, version }, answer, greeting }: Observation) {
  if ('command' in launch) {
    const title = answer.version ?? '';
    const simplify = greeting?.stages?.includes('clean-up') ?? false;
    return /^(open ?cascade|occt)/i.test(title) ? { title, simplify } : undefined;
  }
  const { name, packageFolder } = launch.context;
  if (!name.startsWith('occt')) return undefined;
  return { title: `${releaseInside(packageFolder)} (replicad-opencascadejs ${version})`, simplify: name === 'occt' };
}

export function occtSource(observation: Observation, format: 'cpp' | 'draw'): string {
  const { kernel, subject, ruling } = observation;
  const occt = occtIn(observation);
  if (!occt) throw new UsageError(`C++ and DRAW are written for Open CASCADE, and ${kernel.name} is another kernel`);
  if (!isKind(subject, 'solid')) throw new UsageError(`there is no C++ or DRAW for ${kindOf(subject)} cases`);
  try {
    const steps = plainSteps(subject, { stretch: false });
    const job: OcctJob = { steps, fuzzy: subject.tolerance ?? 0, ...occt, symptoms: symptomsOf(subject, ruling) };
    const finding = { title: occt.title, subject, ruling };
    if (format === 'draw') return `${headerOf(finding, '#', DRAW_USAGE)}\n${drawScript(job)}`;
    const usage = steps.some(({ type }) => type === 'step') ? [...CPP_USAGE, STEP_USAGE] : CPP_USAGE;
    return `${headerOf(finding, '//', usage)}\n${cppProgram(job)}`;
  } catch (error) {
    throw error instanceof Declined
      ? new UsageError(`the case cannot be written for Open CASCADE: ${error.message}`)
      : error;
  }
}
