import {
  foldModel,
  isFailure,
  isKind,
  kindOf,
  type Case,
  type Ruling,
  type SolidCase,
} from '../../../corpus/format/index.js';
import { UsageError } from '../../errors.js';
import { parseKernelSpec, type Kernel } from '../../kernels/resolve.js';
import { defaultLimits } from '../../kernels/sandbox/limits.js';
import { oneLine } from '../formats/escape.js';
import { shortened } from '../formats/words.js';
import { examineFully, nameVerdict, withRunner, type TrialOptions } from '../trial.js';
import { checkHelpers, checksFor, completionCheck, type Check } from './checks.js';
import type { Dialect, DialectOptions } from './dialect.js';
import { jscadDialect } from './jscad.js';
import { manifoldDialect } from './manifold.js';
import { nativeDialect } from './native.js';
import { FAULT_LINE, runAlone } from './run-alone.js';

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
};

/** Loading Node and the kernel is not the case's time. */
const START_UP_SECONDS = 5;

/** One statement for each primitive, transform and Boolean; the last defines `result`. */
function modelCode(subject: SolidCase, dialect: Dialect): string {
  const expressions: string[] = [];
  const define = (expression: string) => `s${expressions.push(expression)}`;
  foldModel<string>(subject, {
    leaf: (shape) => define(dialect.leaf(shape)),
    transform: (solid, steps) => define(dialect.transform(solid, steps)),
    combine: (operation, operands) => define(dialect.combine(operation, operands)),
  });
  const nameOf = (index: number) => (index === expressions.length - 1 ? 'result' : `s${index + 1}`);
  return expressions.map((expression, index) => `const ${nameOf(index)} = ${expression};`).join('\n');
}

function programOf(subject: SolidCase, dialect: Dialect, check: Check): string {
  const verdict = `console.log(faulty ? '${FAULT_LINE}' : 'No fault is seen.');\nprocess.exitCode = faulty ? 1 : 0;`;
  const parts = [modelCode(subject, dialect), `${check(dialect)}\n${verdict}`];
  for (const [name, helper] of Object.entries({ ...dialect.helpers, ...checkHelpers }).reverse()) {
    if (parts.some((part) => part.includes(`${name}(`))) parts.unshift(helper);
  }
  return `${[dialect.imports, ...parts].join('\n\n')}\n`;
}

/** Comment lines. A user's text stays within them, whatever line breaks it holds. */
function commented(paragraphs: readonly string[]): string {
  const lines = paragraphs.flatMap((text) => shortened(oneLine(text), 1000).match(/\S.{0,115}(?=\s|$)|\S+/g) ?? ['']);
  return lines.map((line) => `// ${line}`.trimEnd() + '\n').join('');
}

/**
 * Writes a script that builds a case with nothing but the kernel's own API, and exits 1 while the kernel gets it wrong.
 * Each way of writing it is run alone, and the most readable that shows the fault is kept.
 */
export async function writeRepro(subject: Case, kernel: Kernel, options: TrialOptions = {}): Promise<Repro> {
  const spec = parseKernelSpec(kernel.spec);
  const dialectOf = spec.type === 'exec' ? undefined : dialects[spec.entry.adapter];
  if (spec.type === 'exec' || !dialectOf || 'command' in kernel.launch || !isKind(subject, 'solid')) {
    throw new UsageError(
      `there is no script for ${kindOf(subject)} cases on ${kernel.name}: attach the case file itself`,
    );
  }
  const { ruling } = await withRunner(options, (runner) => examineFully(runner, subject, kernel));
  if (ruling.verdict === 'unsupported')
    throw new UsageError(`${kernel.name} does not support the case: ${ruling.reason}`);
  const packageName = spec.entry.package ?? 'brepfarm';
  const header = commented([
    `${packageName} ${kernel.version} on the case "${subject.name}": ${nameVerdict(ruling)}.`,
    ...(ruling.reason ? [`Found by brepfarm: ${ruling.reason}.`] : []),
    '',
    `${spec.entry.package ? `npm install ${packageName}@${kernel.version} && ` : ''}node repro.mjs`,
  ]);
  const timeoutSeconds = (options.timeoutSeconds ?? defaultLimits.timeoutSeconds) + START_UP_SECONDS;
  const wanted =
    ruling.verdict === 'timeout' ? 'timeout' : ['crash', 'refused'].includes(ruling.verdict) ? 'crash' : 'fault';
  const checks = checksFor(subject, ruling);

  let repro: Repro = { script: '', ruling, shown: false, output: '' };
  for (const check of checks.length > 0 ? checks : [completionCheck]) {
    for (const literal of [false, true]) {
      const dialect = await dialectOf({ version: kernel.version, tolerance: subject.tolerance, literal });
      const script = header + programOf(subject, dialect, check);
      if (script === repro.script) continue;
      const { ending, output } = await runAlone(script, packageName, kernel.launch, timeoutSeconds);
      repro = { script, ruling, shown: ending === wanted, output };
      if (repro.shown || !isFailure(ruling.verdict)) return repro;
    }
  }
  return repro;
}
