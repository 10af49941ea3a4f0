import { isFailure } from '../../corpus/format/answer.js';
import type { Answer, Measures, Ruling, Stage, Status, Verdict } from '../../corpus/format/index.js';
import { versionOf, type Kernel } from '../../jobs/kernels/resolve.js';
import { keptLog, sanitizerWarning } from '../../jobs/kernels/sandbox/log.js';
import { printable } from '../../jobs/log.js';
import type { StoredResult } from '../../jobs/store/results.js';

/** One line of `eval`, `check` or `results`. In JSON the measures stand beside the other keys. */
export interface ResultLine {
  name: string;
  status: Status;
  measures?: Measures;
  valid?: boolean;
  ms?: number;
  kernel?: string;
  verdict?: Verdict;
  stage?: Stage;
  reason?: string;
  log?: string;
  [further: string]: unknown;
}

const toMicrosecond = (ms?: number) => (ms === undefined ? undefined : Math.round(ms * 1000) / 1000);

export function evaluatedLine(name: string, answer: Answer): ResultLine {
  const { status, measures, centroid, valid, ms, tolerance, reason, signal } = answer;
  const log = keptLog(answer, status !== 'ok' && status !== 'unsupported');
  return { name, status, measures, centroid, valid, ms: toMicrosecond(ms), tolerance, reason, signal, log };
}

export function judgedLine(name: string, kernel: Kernel, answer: Answer, ruling: Ruling): ResultLine {
  const {
    verdict,
    stage,
    check,
    reason,
    deviation,
    witness,
    measures = answer.measures,
    tolerance = answer.tolerance,
  } = ruling;
  return {
    ...evaluatedLine(name, answer),
    measures,
    tolerance,
    log: keptLog(answer, isFailure(verdict)),
    kernel: kernel.name,
    kernelVersion: versionOf(kernel, answer),
    verdict,
    stage,
    check,
    reason,
    deviation,
    witness,
  };
}

export function storedLine({ caseId, ordinal, ms, name, status, ...rest }: StoredResult): ResultLine {
  const given = Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== null));
  return { name, status, ...given, ms: toMicrosecond(ms ?? undefined), case: caseId, ordinal };
}

export function lineAsJson({ name, status, measures, ...rest }: ResultLine): string {
  // A kernel names its own measures, and must not be able to overwrite a verdict with one.
  const figures = Object.entries(measures ?? {}).filter(
    ([key]) => !(key in rest) && key !== 'name' && key !== 'status',
  );
  return JSON.stringify({ name, status, ...Object.fromEntries(figures), ...rest });
}

export function lineAsText(line: ResultLine, withLog = false): string {
  const figures = Object.entries(line.measures ?? {}).map(([key, value]) => `${key} ${Number(value?.toPrecision(12))}`);
  if (line.valid === false) figures.push('not valid by its own check');
  if (line.ms !== undefined) figures.push(`${Number(line.ms.toPrecision(3))} ms`);
  const subject = [line.case, line.kernel, line.name].filter((part) => part !== undefined).join('  ');
  const stage = line.stage && line.stage !== 'boolean' ? `in ${line.stage}, ` : '';
  const warning = line.status === 'crash' ? undefined : sanitizerWarning(line.log);
  return [
    `${(line.verdict ?? line.status).padEnd(11)} ${subject}: ${stage}${line.reason ?? figures.join(', ')}`,
    ...(withLog ? (line.log?.trimEnd().replaceAll('\t', '  ').split(/\r?\n/) ?? []) : warning ? [warning] : []).map(
      (each) => `    ${each}`,
    ),
  ]
    .map(printable)
    .join('\n');
}

export function formatLine(line: ResultLine, json?: boolean, withLog?: boolean): string {
  return json ? lineAsJson(line) : lineAsText(line, withLog);
}
